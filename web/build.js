// Builds the site in `dist/` and the npm package in `npm/dist/`, from the modules in `build/`. `scripts/web` runs it.

import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

import { build } from 'esbuild';

process.chdir(dirname(fileURLToPath(import.meta.url)));

/** esbuild notes the working folder as it loads, which is before the change above. */
const absWorkingDir = process.cwd();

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
    absWorkingDir,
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
      execFileSync('xz', ['--check=crc32', '--lzma2=preset=9e,dict=8MiB,pb=0,lc=4'], {
        input: wasm,
        maxBuffer: Infinity,
      }),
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
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
}

/**
 * @param {string[]} paths They come after the editor's own.
 * @returns {Promise<string>}
 */
async function styleSheet(...paths) {
  const contents = ['editor/editor.css', ...paths].map(read).join('');
  return (await bundle({ stdin: { contents, loader: 'css' } }))[0].text;
}

/**
 * @param {{ lean: string, full: string }} modules The names of the site's own, which the manual plays with.
 * @returns {Promise<Record<string, string | Buffer>>} Its files, by their paths in the site.
 */
async function buildManual({ lean, full }) {
  const style = await styleSheet('manual/manual.css');
  const main = await script('manual/main.ts');
  const player = (await bundle({ entryPoints: ['manual/player.ts'], format: 'esm' }))[0].text;
  const names = {
    style: `manual/style-${hashOf(style)}.css`,
    script: `manual/main-${hashOf(main)}.js`,
    player: `manual/player-${hashOf(player)}.js`,
  };
  // Node 20 cannot run TypeScript.
  const outfile = 'build/manual.js';
  const entryPoints = ['manual/render/manual.ts'];
  await build({ absWorkingDir, entryPoints, bundle: true, packages: 'external', format: 'esm', outfile });
  /** @type {typeof import('./manual/render/manual.ts')} */
  const { renderManual } = await import(pathToFileURL(outfile).href);
  const pages = renderManual('..', readFileSync('build/full.wasm'), { ...names, lean, full });
  return { ...pages, [names.style]: style, [names.script]: main, [names.player]: player };
}

async function buildSite() {
  const app = await script('page/main.ts');
  const style = `<style>${await styleSheet('page/page.css', 'page/course/course.css')}</style>`;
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
    ...(await buildManual(names)),
    'licences.txt': licences(),
  };
  const version = hashOf([index, ...Object.values(kept)].map(hashOf).join());
  const define = { FILES: JSON.stringify(['./', ...Object.keys(kept)]), VERSION: JSON.stringify(version) };
  const offline = await script('page/offline.worker.ts', define);
  // A room needs its server, so its page is not kept for offline use.
  const roomApp = await script('room/main.ts');
  const roomName = `room-${hashOf(roomApp)}.js`;
  const roomStyle = `<style>${(await bundle({ stdin: { contents: read('room/room.css'), loader: 'css' } }))[0].text}</style>`;
  const room = page([icon, ...links.slice(1), style, roomStyle], [`<script src="${roomName}"></script>`]);
  writeFolder('dist', {
    ...kept,
    'room.html': room,
    [roomName]: roomApp,
    'licences.txt': licences(),
    'index.html': index,
    'offline.js': offline,
    'host.json': '{}\n',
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
