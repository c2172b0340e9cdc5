// `:NeutralPreview` in Neovim and Chromium, and the languages that share HTML's files.
// The rest of the plugin is tested in `neovim/tests`.

import assert from 'node:assert/strict';
import { after, test } from 'node:test';

import { FOREIGN, LANGUAGES } from './languages.mjs';
import { startNeovim } from './neovim.mjs';
import { eventually, launchBrowser, project, renderedIn } from './support.mjs';

const browser = await launchBrowser();
after(() => browser.close());

/** Neovim, with ways to see its file types and its preview. */
function openNeovim(t, site, ...args) {
  const { lua, type, value } = startNeovim(t, site, ...args);
  return {
    value,
    lua,
    type,
    /** Runs a command, and gives the buffer's file type once that is decided. */
    async filetypeAfter(command) {
      await eventually(() => value('v:vim_did_enter'), '1');
      return lua(`(function() vim.cmd([[${command}]]); require('neutral.detection').settle(vim.fn.bufnr()); return vim.bo.filetype end)()`);
    },
    async showPreview() {
      await eventually(() => value('g:opened'), /^http:\/\/127\.0\.0\.1:\d+\/$/);
      const shell = await browser.newPage();
      t.after(() => shell.close());
      await shell.goto(await value('g:opened'));
      return { shell, page: renderedIn(shell) };
    },
  };
}

test('closed files have diagnostics, and harm in one shows at the call too', async (t) => {
  const site = project({
    'snippets.ntpl': '{:snip; tab >> {:include; #/t/{:param; t :}.ntpl :} :}\n',
    'page.ntpl': '{:include; #/snippets.ntpl :}\n{:code; {:param; t >> home :}{:snip; tab :} :}\n',
    't/home.ntpl': '',
    'neutral.toml': '',
    'closed.ntpl': '{:nope;:}\n',
  });
  const { lua, type } = openNeovim(t, site, 'page.ntpl');
  const files = async () => (await lua('vim.tbl_map(function(found) return vim.fs.basename(vim.fn.bufname(found.bufnr)) end, vim.diagnostic.get())')).sort();
  await eventually(files, ['closed.ntpl']);
  await type('/home<CR>cw{:;CONTEXT->GET->t:}<Esc>');
  await eventually(files, ['closed.ntpl', 'page.ntpl', 'snippets.ntpl']);
  await type('u');
  await eventually(files, ['closed.ntpl']);
});

test('the browser follows keys and the cursor, and a click moves the cursor', async (t) => {
  const { showPreview, type, value } = openNeovim(t, project({}, { example: 'site' }), 'pages/home-snippets.ntpl', '+NeutralPreview');
  const { page, shell } = await showPreview();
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

const RULES = 'vim.tbl_map(function(found) return found.code end, vim.diagnostic.get(0))';
const COMPLETIONS = "vim.lsp.buf_request_sync(0, 'textDocument/completion', vim.lsp.util.make_position_params(0, 'utf-8'), 30000)[1].result";

for (const { id, name, page: file, files, rule, heading, typed, offered, comment } of LANGUAGES) {
  test(`${name} gets its file type, a diagnostic, a preview, comments and completion`, async (t) => {
    const { lua, showPreview, type, value } = openNeovim(t, project(files), file, '+NeutralPreview');
    const { page } = await showPreview();
    assert.deepEqual(await lua('{ vim.bo.filetype, vim.b.current_syntax }'), [id, id]);
    await eventually(() => lua(RULES), [rule]);
    await type('dd');
    await eventually(() => page.text('h1'), heading);
    await type('Gonote<Esc>gcc');
    await eventually(() => value('getline("$")'), comment);
    await type(`o${typed.replaceAll('<', '<lt>')}`);
    await eventually(async () => JSON.stringify(await lua(COMPLETIONS)), new RegExp(`"label":"${offered}"`));
  });
}

test('other languages are left alone, and so is a choice, while the settings are followed', async (t) => {
  const site = project({ ...FOREIGN, 'modeline.html': '{{:assign a=1}}\n<!-- vim: set ft=html: -->\n' });
  // Modelines are off for root.
  const { filetypeAfter, lua } = openNeovim(t, site, '--cmd', 'set modeline');
  for (const file of [...Object.keys(FOREIGN), 'modeline.html']) assert.match(await filetypeAfter(`edit ${file}`), /^(html|htmldjango|smarty)$/, file);
  assert.deepEqual(await lua("{ #vim.lsp.get_clients({ _uninitialized = true }), vim.fn.execute('messages') }"), [0, '']);

  const configure = (language) => filetypeAfter(`edit neutral.toml | call setline(1, ['[languages]', '"*.html" = "${language}"']) | silent write | buffer plain.html`);
  await filetypeAfter('buffer vue.html | set filetype=xml');
  assert.equal(await configure('brindille'), 'brindille');
  assert.equal(await filetypeAfter('buffer vue.html'), 'xml');
  assert.equal(await filetypeAfter('edit neutral.toml | %delete | silent write | buffer plain.html'), 'html');

  await filetypeAfter('buffer django.html | set filetype=broke');
  await eventually(() => lua(`#${RULES} > 0`), true);
  await filetypeAfter('set filetype=htmldjango');
  await eventually(() => lua(`{ #${RULES}, #vim.lsp.get_clients({ bufnr = 0 }) }`), [0, 0]);
});
