// What `build.js` makes of an import.

/** A script with all that it imports, as text, to be started as a worker or a worklet. */
declare module 'source:*' {
  const text: string;
  export default text;
}

declare module '*.css' {
  const text: string;
  export default text;
}

declare module '*.strd' {
  const text: string;
  export default text;
}
