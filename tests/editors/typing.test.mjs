// Whole pages, typed key by key into real Neovim and real VS Code.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import path from 'node:path';
import { after, test } from 'node:test';

import { openCode } from './code-server.mjs';
import { startNeovim } from './neovim.mjs';
import { eventually, launchBrowser, neutral, project, root, screenshot } from './support.mjs';
import { PAGES } from './typed-pages.mjs';

const browser = await launchBrowser();
after(() => browser.close());

/** All the examples side by side, each with an empty file to type into. */
function examples() {
  const site = project({ 'mistake.ntpl': '{:nope;:}' });
  for (const { example, file, settings = '' } of PAGES) {
    cpSync(path.join(root, 'examples', example), site.path(example), { recursive: true });
    site.write(`${example}/neutral.toml`, site.read(`${example}/neutral.toml`) + settings);
    site.write(`${example}/${file}`, '');
  }
  return site;
}

/** Like a person, it sees the editor's reaction to a line before it goes on to the next. */
async function typeInto(editor, { keys, page, end = '' }) {
  let line = 0;
  const finishedLines = (text) => text.split('\n').slice(0, line);
  for (const step of keys.split(/(‹.*?›|[⇥⇲↓\n])/).filter(Boolean)) {
    if (step.startsWith('‹')) {
      const [label, closer = ''] = step.slice(1, -1).split('|');
      await eventually(async () => (await editor.text()).split('\n')[line].endsWith(closer), true);
      await editor.accept(label);
    } else if (step in editor.keys) {
      await editor.press(editor.keys[step]);
    } else {
      await editor.type(step);
    }
    if (step === '\n' || step === '↓') {
      line++;
      await eventually(async () => finishedLines(await editor.text()), finishedLines(page));
      await eventually(async () => (await editor.text()).endsWith(end), true);
    }
  }
}

function checkIsFormatted(site, { example, file, formatter, page }) {
  const written = site.read(`${example}/${file}`);
  assert.equal(written.trimEnd(), page);
  if (!formatter) return;
  execFileSync(neutral, ['fmt', '--language', formatter, site.path(`${example}/${file}`)], { stdio: 'pipe' });
  assert.equal(site.read(`${example}/${file}`), written);
}

test('a page that is typed in Neovim is as the formatter would leave it', async (t) => {
  const site = examples();
  // The test is not about time.
  const { lua, type, value } = startNeovim(t, site, '--cmd', 'set completeopt=menuone,noinsert | let neutral_typing_wait = 30000');
  const neovim = {
    keys: { '\n': '<CR>', '⇥': '<Tab>', '⇲': '<End>', '↓': '<Down><End>' },
    press: type,
    text: () => lua('table.concat(vim.fn.getline(1, "$"), string.char(10))'),
    type: (text) => type(text.replaceAll('<', '<lt>')),
    async accept(label) {
      await type('<C-x><C-o>');
      await eventually(() => lua("vim.tbl_get(vim.fn.complete_info(), 'items', 1, 'abbr') or ''"), label);
      await type('<C-y>');
      await eventually(() => value('pumvisible()'), '0');
    },
  };
  await eventually(() => value('v:vim_did_enter'), '1');
  for (const typed of PAGES) {
    await t.test(typed.name, async () => {
      await type(`<Esc>:edit! ${typed.example}/${typed.file}<CR>`);
      await eventually(() => lua("{ vim.fn.expand('%:.'), #vim.lsp.get_clients({ bufnr = 0 }) }"), [`${typed.example}/${typed.file}`, 1]);
      await type('i');
      await typeInto(neovim, typed);
      await type('<Esc>:write<CR>');
      await eventually(() => value('&modified'), '0');
      checkIsFormatted(site, typed);
    });
  }
});

test('a page that is typed in VS Code is as the formatter would leave it', async (t) => {
  const site = examples();
  // HTML's end tags and its suggestions come after a pause, and a typist who makes none would race with them.
  const settings = { 'editor.tabSize': 2, 'editor.acceptSuggestionOnEnter': 'off', 'html.autoClosingTags': false, 'html.autoCreateQuotes': false };
  const code = await openCode(t, browser, site, { settings });
  const { keyboard, window } = code;
  const vscode = {
    keys: { '\n': ['Enter'], '⇥': ['Tab'], '⇲': ['End'], '↓': ['ArrowDown', 'End'] },
    async press(keys) {
      for (const key of keys) await keyboard.press(key);
    },
    type: (text) => keyboard.type(text),
    accept: code.accept,
    text: code.text,
  };
  // This shows that the server has started.
  await code.goTo('mistake.ntpl:1:1');
  await window.locator('.squiggly-error').waitFor();
  for (const typed of PAGES) {
    await t.test(typed.name, async () => {
      await code.goTo(`${typed.example}/${typed.file}:1:1`);
      await eventually(code.language, typed.name);
      await typeInto(vscode, typed);
      await eventually(code.text, typed.page);
      await screenshot(window, `typed ${typed.example}`);
      await keyboard.press('Control+s');
      await eventually(() => site.read(`${typed.example}/${typed.file}`), typed.page);
      checkIsFormatted(site, typed);

      for (const command of typed.reindentedBy) {
        await code.arriveAt(await code.place());
        for (const key of ['Control+a', 'Shift+Tab', 'Shift+Tab', 'Control+Home']) await keyboard.press(key);
        await eventually(code.text, typed.page.replace(/^ +/gm, ''));
        // Each of the two titles finds the other command too.
        await window.locator('.command-center').click();
        await window.locator('.quick-input-box input').fill(`>${command}`);
        await window.locator('.quick-input-list .label-name').filter({ hasText: new RegExp(`^${command}$`) }).first().click();
        await eventually(code.text, typed.page);
      }
    });
  }
});
