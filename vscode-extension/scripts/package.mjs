// Builds `target/neutral.vsix` for this system. Run it with `npm run vsix`, which takes these after `--`:
//   --server FILE   the neutral-lsp to put inside, instead of building one
//   --notices FILE  the licences of the crates in it, for a package that is passed on
//   --target NAME   the system that it is for, as vsce names them
//   --out FILE      where to write it

import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';

import { createVSIX } from '@vscode/vsce';
import { build } from 'esbuild';

const extension = path.dirname(import.meta.dirname);
const [root, dist] = [path.dirname(extension), path.join(extension, 'dist')];
const { values: { server, notices, target, out } } = parseArgs({
  options: {
    server: { type: 'string' },
    notices: { type: 'string' },
    target: { type: 'string', default: `${process.platform}-${process.arch}` },
    out: { type: 'string', default: path.join(root, 'target/neutral.vsix') },
  },
});

/** @returns {string} */
function buildServer() {
  const command = ['build', '--release', '--locked', '--bin', 'neutral-lsp', '--message-format=json-render-diagnostics'];
  const output = execFileSync('cargo', command, { cwd: root, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'], maxBuffer: 1 << 26 });
  return output.trim().split('\n').map((line) => JSON.parse(line).executable).findLast(Boolean);
}

/**
 * The licences of the packages that were bundled.
 * @param {import('esbuild').Metafile} bundle
 */
function bundledNotices(bundle) {
  const folders = new Set(Object.keys(bundle.inputs).flatMap((file) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  return [...folders].flatMap((folder) => readdirSync(folder).filter((name) => /^licen[cs]e/i.test(name))
    .map((name) => `The extension includes ${path.basename(folder)}:\n\n${readFileSync(path.join(folder, name), 'utf8')}`));
}

rmSync(dist, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: [path.join(extension, 'src/extension.ts')],
  outdir: dist,
  bundle: true,
  platform: 'node',
  target: 'node20',
  external: ['vscode'],
  metafile: true,
});
copyFileSync(server ?? buildServer(), path.join(dist, target.startsWith('win32') ? 'neutral-lsp.exe' : 'neutral-lsp'));
const licences = ['LICENSE-MIT', 'LICENSE-APACHE'].map((name) => readFileSync(path.join(root, name), 'utf8'));
if (notices) licences.push(readFileSync(notices, 'utf8'));
writeFileSync(path.join(extension, 'LICENSE.txt'), ['You may use either of these two licences.\n', ...licences, ...bundledNotices(metafile)].join('\n'));

const packagePath = path.resolve(out);
mkdirSync(path.dirname(packagePath), { recursive: true });
await createVSIX({ cwd: extension, packagePath, target, dependencies: false, allowMissingRepository: true });
