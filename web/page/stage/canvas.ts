// What the pictures share.

export interface Surface {
  pen: CanvasRenderingContext2D;
  /** In the page's pixels, whatever the screen's are. */
  width: number;
  height: number;
}

/** Gives a cleared canvas of the size that it is shown at, unless it is hidden. */
export function cleared(canvas: HTMLCanvasElement): Surface | undefined {
  const { clientWidth: width, clientHeight: height } = canvas;
  const pen = canvas.getContext('2d');
  if (!pen || width === 0 || height === 0) return undefined;
  const [wide, high] = [width, height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== wide || canvas.height !== high) Object.assign(canvas, { width: wide, height: high });
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  return { pen, width, height };
}

export function colourOf(element: Element): string {
  return getComputedStyle(element).color;
}

export const prefersStillness = matchMedia('(prefers-reduced-motion: reduce)');
