// Real Helix, set up as docs/editors.md says.

import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { stripVTControlCharacters } from 'node:util';

import { eventually, neutral, project, root, scratchFolder } from './support.mjs';

/** The theme gives each the shade of red that is its index. */
const SCOPES = ['keyword', 'variable', 'function', 'string', 'tag', 'comment'];
const ESCAPE = '\x1b';

/** Returns the environment of a Helix that knows Neutral. */
function setUp() {
  const home = scratchFolder();
  const folder = path.join(home, 'helix');
  for (const name of ['themes', 'runtime/grammars', 'runtime/queries/neutral']) mkdirSync(path.join(folder, name), { recursive: true });

  const manual = readFileSync(path.join(root, 'docs/editors.md'), 'utf8');
  const languages = /## Helix[^]*?```toml\n([^]*?)```/.exec(manual)[1].replace('/path/to/clone', root);
  writeFileSync(path.join(folder, 'languages.toml'), `use-grammars = { only = ["neutral"] }\n${languages}`);
  for (const name of ['highlights.scm', 'injections.scm']) {
    copyFileSync(path.join(root, 'tree-sitter-grammar/queries', name), path.join(folder, 'runtime/queries/neutral', name));
  }
  const colours = SCOPES.map((scope, index) => `${scope} = "#0${index}0000"\n`).join('');
  writeFileSync(path.join(folder, 'themes/shades.toml'), `${colours}"ui.selection" = { bg = "#ffffff" }\n`);
  writeFileSync(path.join(folder, 'config.toml'), 'theme = "shades"\n');

  const env = {
    ...process.env,
    XDG_CONFIG_HOME: home,
    XDG_CACHE_HOME: home,
    TERM: 'xterm-256color',
    COLORTERM: 'truecolor',
    PATH: path.dirname(neutral) + path.delimiter + process.env.PATH,
  };
  execFileSync('hx', ['--grammar', 'build'], { env, stdio: 'pipe' });
  return env;
}

/** The scope in whose colour each word was drawn. */
function scopesIn(output) {
  const scopes = {};
  for (const run of output.split(`${ESCAPE}[38;2;`).slice(1)) {
    const drawn = stripVTControlCharacters(run.slice(run.indexOf('m') + 1).split(`${ESCAPE}[39`)[0]).trim();
    scopes[drawn] = SCOPES[Number.parseInt(run, 10)];
  }
  return scopes;
}

test('Helix colours BIFs and the HTML around them, and shows what the server finds', async (t) => {
  const site = project({ 'page.ntpl': '\n<main>{:each; list k v >> <b>{:trans; Hello :}</b> :}</main>{:*note*:}{:filed; a :}\n' });
  // `script` gives it a terminal.
  const command = ['--quiet', '--flush', '--command', 'stty cols 120 rows 20; exec hx page.ntpl', '/dev/null'];
  const editor = spawn('script', command, { cwd: site.folder, env: setUp(), stdio: ['pipe', 'pipe', 'ignore'] });
  t.after(() => editor.kill());
  let output = '';
  editor.stdout.setEncoding('utf8').on('data', (chunk) => (output += chunk));

  const expected = { main: 'tag', each: 'keyword', 'list k v': 'variable', b: 'tag', trans: 'function', Hello: 'string', '{:*note*:}': 'comment' };
  await eventually(() => Object.fromEntries(Object.keys(expected).map((word) => [word, scopesIn(output)[word]])), expected);

  assert.doesNotMatch(output, /unknown-bif/);
  await eventually(() => output, /●/);
  editor.stdin.write(']d');
  await eventually(() => output, /unknown-bif/);
});
