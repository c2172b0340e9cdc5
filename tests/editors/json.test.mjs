// Locale and schema files in real VS Code and real Neovim, beside the editor's own JSON support.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { after, test } from 'node:test';

import { openCode } from './code-server.mjs';
import { startNeovim } from './neovim.mjs';
import { eventually, launchBrowser, project, root, screenshot } from './support.mjs';

const browser = await launchBrowser();
after(() => browser.close());

const pretty = (value) => `${JSON.stringify(value, null, 2)}\n`;
const FILES = {
  'page.ntpl': '{:locale; #/locale/{:lang;:}.json :}\n<h1>{:trans; Welcome :} {:;shop->name:}</h1>\n{:trans; Search :} {:trans; Cart :}\n',
  'locale/es.json': pretty({ trans: { es: { Welcome: 'Bienvenido' } } }),
  'schema.json': pretty({ inherit: { locale: { curent: 'es' } }, data: { shop: { name: 'Kiosk' } } }),
  'other.json': pretty({ name: 'Kiosk', data: { shop: 1 } }),
  'app.py': "schema['data']['shop']['name'] = 'Kiosk'\n",
};

test('VS Code serves a locale and a schema, and no other JSON', async (t) => {
  const site = project({
    ...FILES,
    'format.json': readFileSync(path.join(root, 'vscode-extension/schemas/neutral-schema.json')),
    'checked.json': pretty({ $schema: './format.json', config: { filter_al: true } }),
  });
  const code = await openCode(t, browser, site);
  const { keyboard, window } = code;
  const hover = window.locator('.monaco-hover:visible');
  const press = async (...keys) => {
    for (const key of keys) await keyboard.press(key);
  };

  // No template is open, so the locale file itself starts the server.
  await code.goTo('locale/es.json:4:10');
  await eventually(code.problems, 'Warnings: 1');
  await press('Control+k', 'Control+i');
  await hover.getByText('page.ntpl:2').waitFor();
  await screenshot(window, 'hover in a locale');
  await press('Escape', 'End', 'Enter');
  await keyboard.type('"Se');
  await window.locator('.suggest-widget.visible .monaco-list-row.focused', { hasText: 'Search' }).waitFor();
  await screenshot(window, 'completion in a locale');
  await code.accept('Search');
  await eventually(code.text, /"Bienvenido",\n {6}"Search": ""\n/);
  await eventually(code.problems, 'Warnings: 1, Infos: 1');
  await keyboard.type('Buscar');
  await eventually(code.problems, 'Warnings: 1');

  await code.goTo('schema.json:4:10');
  await code.quickFix('current');
  await eventually(code.problems, 'No Problems');
  await code.goTo('schema.json:9:10');
  await keyboard.press('F2');
  await window.locator('.rename-input:focus').fill('title');
  await keyboard.press('Enter');
  await window.locator('.bulk-edit-panel').getByText('app.py').waitFor();
  await window.locator('.notifications-toasts').getByText('the application may give or read').waitFor();
  await screenshot(window, 'renaming a variable that the application gives too');
  assert.match(await code.text(), /"name": "Kiosk"/);
  await window.locator('.bulk-edit-panel').getByRole('button', { name: 'Apply' }).click();
  await eventually(() => site.read('page.ntpl'), /{:;shop->title:}/);

  // VS Code asks which formatter to use if there are two.
  await code.goTo('other.json:2:5');
  await keyboard.press('F2');
  await press('Home');
  await keyboard.type('   ');
  assert.equal(await window.locator('.rename-input:visible').count(), 0);
  await code.run('Format Document');
  await eventually(code.text, /^{\n {2}"name"/);

  // VS Code's own validator takes the shipped schema.
  await code.goTo('checked.json:4:8');
  await eventually(code.problems, 'Warnings: 1');
  await press('Control+k', 'Control+i');
  await hover.getByText('Property filter_al is not allowed').waitFor();
});

const CLIENTS = '#vim.lsp.get_clients({ bufnr = 0 })';
const RULES = 'vim.tbl_map(function(found) return found.code end, vim.diagnostic.get(0))';
const TEXT = "table.concat(vim.fn.getline(1, '$'), '\\n')";

test('Neovim serves a locale and a schema, and no other JSON', async (t) => {
  const site = project({ ...FILES, '.git/HEAD': '' });
  const { lua, type } = startNeovim(t, site, '--cmd', 'set completeopt=menuone', 'locale/es.json');
  await eventually(() => lua(CLIENTS), 1);
  assert.deepEqual(await lua("{ vim.bo.filetype, vim.bo.formatexpr, #vim.lsp.get_clients({ bufnr = 0, method = 'textDocument/formatting' }) }"), ['json', '', 0]);

  await type('/Welcome<CR>o"Se<C-X><C-O>');
  await eventually(() => lua('vim.fn.complete_info().items[1].abbr'), 'Search');
  await type('<C-Y>');
  await eventually(() => lua(TEXT), /"Bienvenido",\n\s+"Search": ""\n/);
  await type('Buscar<Esc>/Welcome<CR>grn');
  await eventually(() => lua('vim.fn.getcmdline()'), 'Welcome');
  await type(' back<CR>');
  await eventually(() => lua(TEXT), /"Welcome back": "Bienvenido"/);

  await type(':wall | edit page.ntpl<CR>/Cart<CR>');
  await eventually(() => lua(CLIENTS), 1);
  assert.match(site.read('page.ntpl'), /{:trans; Welcome back :}/);
  await lua("vim.lsp.buf.code_action({ apply = true, filter = function(action) return action.title:find('^Add this text') end }) or 0");
  await eventually(() => lua("vim.tbl_map(function(found) return found.message end, vim.diagnostic.get(vim.fn.bufnr('es.json')))[1]"), /^`Cart` awaits translation/);

  await type(':edit other.json<CR>:edit schema.json<CR>');
  await eventually(() => lua(`{ ${CLIENTS}, ${RULES} }`), [1, ['json-structure']]);
  assert.equal(await lua("#vim.lsp.get_clients({ bufnr = vim.fn.bufnr('other.json') })"), 0);
  await type(':edit<CR>');
  await eventually(() => lua(`{ ${CLIENTS}, ${RULES} }`), [1, ['json-structure']]);
});
