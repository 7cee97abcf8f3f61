// Builds the site in `dist/` and the npm package in `npm/dist/`, from the modules in `build/`. `scripts/web` runs it.

import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

import { build } from 'esbuild';

process.chdir(dirname(fileURLToPath(import.meta.url)));

/** The oldest browsers that have all that the page uses. */
const BROWSERS = ['chrome123', 'firefox124', 'safari17.5'];

/** The folders of the packages whose code has gone into a script. @type {Set<string>} */
const bundled = new Set();

/**
 * @param {string} path
 * @returns {string}
 */
function read(path) {
  return readFileSync(path, 'utf8');
}

/**
 * @param {string | Buffer} contents
 * @returns {string}
 */
function hashOf(contents) {
  return createHash('sha256').update(contents).digest('hex').slice(0, 10);
}

/** @returns {object[]} */
function examples() {
  const rows = read('../examples/README.md').matchAll(/^\| `([\w-]+)` \| (.*) \| (.*) \|$/gm);
  return [...rows].map(([, name, style, shows]) => ({ name, style, shows, text: read(`../examples/${name}.strd`) }));
}

/** The imports that `engine/sources.d.ts` declares. @type {import('esbuild').Plugin} */
const sources = {
  name: 'sources',
  setup(builder) {
    builder.onResolve({ filter: /^source:/ }, ({ path, resolveDir }) => ({
      path: resolve(resolveDir, path.slice('source:'.length)),
      namespace: 'source',
    }));
    builder.onLoad({ filter: /./, namespace: 'source' }, async ({ path }) => ({
      contents: await script(path),
      loader: 'text',
    }));
    builder.onResolve({ filter: /^examples:/ }, ({ path }) => ({ path, namespace: 'examples' }));
    builder.onLoad({ filter: /./, namespace: 'examples' }, () => ({
      contents: JSON.stringify(examples()),
      loader: 'json',
    }));
    // xz-decompress asks for Node's streams, and uses them only where there are no others.
    builder.onResolve({ filter: /^stream\/web$/ }, ({ path }) => ({ path, namespace: 'empty' }));
    builder.onLoad({ filter: /./, namespace: 'empty' }, () => ({ contents: '' }));
  },
};

/**
 * @param {import('esbuild').BuildOptions} options
 * @returns {Promise<import('esbuild').OutputFile[]>}
 */
async function bundle(options) {
  const usual = {
    bundle: true,
    minify: true,
    target: BROWSERS,
    plugins: [sources],
    legalComments: /** @type {const} */ ('none'),
  };
  const { outputFiles, metafile } = await build({
    ...usual,
    loader: { '.css': 'text', '.strd': 'text' },
    ...options,
    write: false,
    metafile: true,
  });
  for (const input of Object.keys(metafile.inputs)) {
    const [folder] = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input) ?? [];
    if (folder) bundled.add(folder);
  }
  return outputFiles;
}

/**
 * @param {string} entry
 * @param {Record<string, string>} [define]
 * @returns {Promise<string>}
 */
async function script(entry, define = {}) {
  return (await bundle({ entryPoints: [entry], format: 'iife', define }))[0].text;
}

/**
 * Packing takes seconds, so the result is kept.
 * @param {string} name
 * @returns {Buffer}
 */
function packedModule(name) {
  const wasm = readFileSync(`build/${name}.wasm`);
  const kept = `build/${hashOf(wasm)}.xz`;
  if (!existsSync(kept)) {
    writeFileSync(
      kept,
      execFileSync('xz', ['--check=crc32', '--lzma2=preset=9e,dict=8MiB'], { input: wasm, maxBuffer: Infinity }),
    );
  }
  return readFileSync(kept);
}

/** @returns {string} */
function licences() {
  const notices = [...bundled].sort().map((folder) => {
    const { name, license } = JSON.parse(read(join(folder, 'package.json')));
    const file = readdirSync(folder).find((each) => /^licen[sc]e/i.test(each));
    return `${name} (${license})\n\n${file ? read(join(folder, file)) : ''}`;
  });
  return [`strd\n\n${read('../LICENSE')}`, ...notices].join(`\n${'-'.repeat(80)}\n`);
}

/**
 * @param {string} folder
 * @param {Record<string, string | Uint8Array>} files
 */
function writeFolder(folder, files) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(folder, name), contents);
}

async function buildSite() {
  const app = await script('page/main.ts');
  const stdin = { contents: read('editor/editor.css') + read('page/page.css'), loader: /** @type {const} */ ('css') };
  const style = `<style>${(await bundle({ stdin }))[0].text}</style>`;
  const [lean, full] = ['lean', 'full'].map(packedModule);
  const icon = `<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(read('page/icon.svg').trim())}">`;
  // A name that changes with the contents keeps a cache from mixing two builds.
  const names = {
    app: `app-${hashOf(app)}.js`,
    lean: `lean-${hashOf(lean)}.wasm.xz`,
    full: `full-${hashOf(full)}.wasm.xz`,
  };
  /** @type {(head: string[], body: string[]) => string} */
  const page = (head, body) =>
    read('page/index.html')
      .replace('<!--head-->', () => head.join('\n'))
      .replace('<!--body-->', () => body.join('\n'));
  const links = [
    '<link rel="manifest" href="manifest.webmanifest">',
    `<link rel="preload" as="fetch" crossorigin href="${names.lean}">`,
    `<meta name="strd-lean" content="${names.lean}">`,
    `<meta name="strd-full" content="${names.full}">`,
  ];
  const inside = [
    `<script type="application/octet-stream" id="strd-module">${full.toString('base64')}</script>`,
    '<!--strd-bundle-->',
    `<script>${app.replaceAll('<!--', '\\x3c!--')}</script>`,
  ];
  const index = page([icon, ...links, style], [`<script src="${names.app}"></script>`]);
  const kept = {
    [names.app]: app,
    [names.lean]: lean,
    [names.full]: full,
    'share.html': page([icon, style], inside),
    'icon.svg': read('page/icon.svg'),
    'manifest.webmanifest': read('page/manifest.webmanifest'),
  };
  const define = { FILES: JSON.stringify(['./', ...Object.keys(kept)]), VERSION: JSON.stringify(hashOf(index)) };
  const offline = await script('page/offline.worker.ts', define);
  writeFolder('dist', {
    ...kept,
    'index.html': index,
    'offline.js': offline,
    'host.json': '{}\n',
    'licences.txt': licences(),
  });
}

async function buildPackage() {
  const outdir = 'npm/dist';
  const forBrowsers = await bundle({
    entryPoints: ['npm/browser.ts', 'npm/editor.ts'],
    format: 'esm',
    splitting: true,
    outdir,
  });
  const forNode = await bundle({
    entryPoints: ['npm/node.ts'],
    format: 'esm',
    platform: 'node',
    target: 'node20',
    minify: false,
    outdir,
  });
  const scripts = [...forBrowsers, ...forNode].map(({ path, contents }) => [
    path.slice(resolve(outdir).length + 1),
    contents,
  ]);
  writeFolder(outdir, { ...Object.fromEntries(scripts), 'licences.txt': licences() });
  copyFileSync('build/full.wasm', join(outdir, 'strd.wasm'));
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--project', 'npm'], { stdio: 'inherit' });
}

await buildSite();
if (process.argv.includes('--package')) await buildPackage();
