// Bundles the modules of the preview's two programs into `page/bundled`, which the Rust build includes.
// With `--check` it writes nothing, and fails if a bundle is out of date.

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';

import { build } from 'esbuild';

const { values: { check } } = parseArgs({ options: { check: { type: 'boolean' } } });
const page = path.join(import.meta.dirname, 'page');

for (const program of ['shell', 'frame']) {
  const { outputFiles: [{ text }] } = await build({
    absWorkingDir: page,
    entryPoints: [`${program}/main.js`],
    bundle: true,
    // Not modules: the scripts of a previewed page could import those, and so reach the frame's line to the shell.
    format: 'iife',
    banner: { js: `// Generated from \`page/${program}\`. Rewrite it with \`npm run bundle\`.` },
    write: false,
  });
  const file = path.join(page, 'bundled', `${program}.js`);
  if (!check) {
    writeFileSync(file, text);
  } else if (!existsSync(file) || readFileSync(file, 'utf8') !== text) {
    console.error(`${file} is out of date; run \`npm run bundle\`.`);
    process.exitCode = 1;
  }
}
