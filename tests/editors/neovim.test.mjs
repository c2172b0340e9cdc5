// `:NeutralPreview` in Neovim and Chromium. The rest of the plugin is tested in `neovim/tests`.

import { execFile, spawn } from 'node:child_process';
import path from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';

import { eventually, launchBrowser, neutral, project, renderedIn, root, scratchFolder } from './support.mjs';

test('the browser follows keys and the cursor, and a click moves the cursor', async (t) => {
  const [site, home] = [project({}, { example: 'site' }), scratchFolder()];
  const socket = path.join(home, 'socket');
  const env = { ...process.env, XDG_CACHE_HOME: home, XDG_STATE_HOME: home, PATH: path.dirname(neutral) + path.delimiter + process.env.PATH };
  const setUp = `lua vim.opt.runtimepath:append(${JSON.stringify(path.join(root, 'neovim'))}); vim.ui.open = function(url) vim.g.opened = url end`;
  const options = ['--clean', '-n', '--headless', '--listen', socket, '--cmd', setUp];
  const editor = spawn('nvim', [...options, 'pages/home-snippets.ntpl', '+NeutralPreview'], { cwd: site.folder, env, stdio: 'ignore' });
  t.after(() => editor.kill());
  const remote = async (...args) => (await promisify(execFile)('nvim', ['--clean', '--headless', '--server', socket, ...args], { env })).stdout;
  const [value, type] = [(expression) => remote('--remote-expr', expression), (keys) => remote('--remote-send', keys)];

  await eventually(() => value('g:opened'), /^http:\/\/127\.0\.0\.1:\d+\/$/);
  const browser = await launchBrowser();
  t.after(() => browser.close());
  const shell = await browser.newPage();
  await shell.goto(await value('g:opened'));
  const page = renderedIn(shell);
  await eventually(() => page.text('h1'), 'Out of the oven at seven');

  await type('/seven<CR>cwé😀 six');
  await eventually(() => page.text('h1'), 'Out of the oven at é😀 six');
  await type('<Esc>/snip; card<CR>');
  await eventually(page.outlined, ['li', 'li', 'li']);
  await shell.setViewportSize({ width: 800, height: 220 });
  await page.frame.getByText("Go to the cursor's output").click();
  await eventually(page.outlined, ['li', 'li', 'li']);
  await shell.setViewportSize({ width: 1280, height: 720 });
  await type(':edit schema.json<CR>/Low<CR>cwHigh<Esc>');
  await eventually(() => page.text('header strong'), 'High Tide Bakery');
  await type(':edit!<CR>');
  await eventually(() => page.text('header strong'), 'Low Tide Bakery');

  await page.frame.locator('.card').first().click({ position: { x: 6, y: 8 } });
  await eventually(() => value('expand("%:t") . ":" . line(".") . ":" . col(".")'), 'snippets.ntpl:18:3');
});
