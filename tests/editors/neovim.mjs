// Real Neovim, with the plugin, driven through its socket.

import { execFile, spawn } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';

import { neutral, root, scratchFolder } from './support.mjs';

/** Starts Neovim in a project for the length of a test. */
export function startNeovim(t, site, ...args) {
  const home = scratchFolder();
  const socket = path.join(home, 'socket');
  const env = { ...process.env, XDG_CACHE_HOME: home, XDG_STATE_HOME: home, PATH: path.dirname(neutral) + path.delimiter + process.env.PATH };
  const setUp = `lua vim.opt.runtimepath:append(${JSON.stringify(path.join(root, 'neovim'))}); vim.ui.open = function(url) vim.g.opened = url end`;
  const editor = spawn('nvim', ['--clean', '-n', '--headless', '--listen', socket, '--cmd', setUp, ...args], { cwd: site.folder, env, stdio: 'ignore' });
  t.after(() => editor.kill());
  const remote = async (...words) => (await promisify(execFile)('nvim', ['--clean', '--headless', '--server', socket, ...words], { env })).stdout;
  const value = (expression) => remote('--remote-expr', expression);
  const lua = async (expression) => JSON.parse(await value(`json_encode(luaeval(${JSON.stringify(expression)}))`));
  return { value, lua, type: (keys) => remote('--remote-send', keys) };
}
