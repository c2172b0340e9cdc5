// Real VS Code, in a browser, with the packaged extension.

import { execFileSync, spawn } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';

import { PATIENCE, codeServer, eventually, renderedIn, root, scratchFolder, screenshot } from './support.mjs';

const QUIET = {
  'workbench.startupEditor': 'none',
  'workbench.tips.enabled': false,
  'files.autoSave': 'off',
  'editor.minimap.enabled': false,
  'editor.stickyScroll.enabled': false,
  'editor.cursorBlinking': 'solid',
  'chat.commandCenter.enabled': false,
  'security.workspace.trust.startupPrompt': 'never',
  'extensions.ignoreRecommendations': true,
  'git.enabled': false,
  'remote.autoForwardPorts': false,
  // The built-in extensions do not heed `--disable-telemetry`.
  'telemetry.telemetryLevel': 'off',
};

/** Opens a project in a new VS Code for the length of a test. */
export async function openCode(test, browser, site, { settings = {}, isTrusted = true, colorScheme } = {}) {
  const home = scratchFolder();
  // This window is a remote one. It takes a path only from the machine's settings, and some others only from the user's.
  for (const scope of ['User', 'Machine']) {
    mkdirSync(path.join(home, 'data', scope), { recursive: true });
    writeFileSync(path.join(home, 'data', scope, 'settings.json'), JSON.stringify({ ...QUIET, ...settings }));
  }
  const env = { ...process.env, XDG_CACHE_HOME: home, XDG_CONFIG_HOME: home, XDG_DATA_HOME: home, EXTENSIONS_GALLERY: '{}' };
  const command = [path.join(codeServer, 'out/node/entry.js'), '--user-data-dir', path.join(home, 'data'), '--extensions-dir', path.join(home, 'extensions')];
  execFileSync(process.execPath, [...command, '--install-extension', path.join(root, 'target/neutral-debug.vsix')], { env, stdio: 'pipe' });
  const flags = ['--bind-addr', '127.0.0.1:0', '--auth', 'none', '--disable-telemetry', '--disable-update-check', '--disable-proxy'];
  const server = spawn(process.execPath, [...command, ...flags, ...(isTrusted ? ['--disable-workspace-trust'] : [])], { env, detached: true, stdio: ['ignore', 'pipe', 'ignore'] });
  let log = '';
  server.stdout.on('data', (chunk) => (log += chunk));
  const window = await browser.newPage({ colorScheme, viewport: { width: 1500, height: 780 } });
  test.after(async () => {
    await screenshot(window, `end of ${test.name.replace(/\W+/g, ' ')}`);
    await window.close();
    process.kill(-server.pid, 'SIGKILL');
  });
  await eventually(() => log, /listening on http/);
  window.setDefaultTimeout(PATIENCE);
  await window.goto(`${/listening on (http\S+)/.exec(log)[1]}?folder=${encodeURIComponent(site.folder)}`);
  await window.locator('.explorer-item').first().waitFor();

  const editor = window.locator('.editor-instance .monaco-editor').first();
  const shell = window.frameLocator('iframe.webview').frameLocator('#active-frame');
  const choose = async (text, label) => {
    await window.locator('.quick-input-box input').fill(text);
    // The whole label, since a slow search shows `home-snippets.ntpl` from the history before it finds `snippets.ntpl`.
    await eventually(() => window.locator('.quick-input-list .monaco-list-row.focused .label-name').first().innerText({ timeout: 1000 }), label);
    await window.keyboard.press('Enter');
    await window.locator('.quick-input-widget').waitFor({ state: 'hidden' });
  };
  const pick = async (text, label) => {
    await window.locator('.command-center').click();
    await choose(text, label);
  };
  const code = {
    window,
    editor,
    shell,
    page: renderedIn(shell),
    keyboard: window.keyboard,
    run: (title) => pick(`>${title}`, title),
    /** `place` is a file's name, a line and a column. */
    async goTo(place) {
      await pick(place, path.basename(place.split(':')[0]));
      await code.arriveAt(path.basename(place));
    },
    /** The place shows before the editor has the focus, and keys would go elsewhere until then. */
    async arriveAt(place) {
      const focused = window.locator('.editor-group-container.active .editor-instance .monaco-editor.focused');
      await eventually(async () => [await code.place(), await focused.count()], [place, 1]);
    },
    async place() {
      const [, line, column] = /Ln (\d+), Col (\d+)/.exec(await window.locator('[id="status.editor.selection"]').innerText({ timeout: 1000 }));
      return `${await window.locator('.editor-group-container.active .tab.active .label-name').innerText()}:${line}:${column}`;
    },
    firstLine: async () => (await code.text()).split('\n')[0],
    /** Types on a new first line. On any other, VS Code closes brackets only once it has coloured the lines above. */
    async newLine(typed = '') {
      for (const key of ['Escape', 'Control+Home', 'Control+Shift+Enter']) await window.keyboard.press(key);
      await window.keyboard.type(typed);
    },
    /**
     * From the hover of the mistake at the cursor. The request behind `Ctrl+.` is cancelled if VS Code's own search for
     * fixes, which follows each move of the cursor, overtakes it.
     */
    async quickFix(title) {
      for (const key of ['Control+k', 'Control+i']) await window.keyboard.press(key);
      await window.locator('.monaco-hover .action', { hasText: 'Quick Fix' }).click();
      await window.locator('.action-widget .monaco-list-row.focused', { hasText: title }).waitFor();
      await window.keyboard.press('Enter');
    },
    async revert() {
      await code.run('File: Revert File');
      await window.locator('.editor-group-container.active .tab.active:not(.dirty)').waitFor();
    },
    problems: () => window.locator('[id="status.problems"] a').getAttribute('aria-label'),
    language: () => window.locator('[id="status.editor.mode"]').innerText({ timeout: 1000 }).then((name) => name.trim()),
    async chooseLanguage(name) {
      await window.locator('[id="status.editor.mode"]').click();
      await choose(name, name);
    },
    text: () => editor.locator('.view-line').evaluateAll((lines) =>
      lines.sort((a, b) => a.offsetTop - b.offsetTop).map((line) => line.textContent.replaceAll('\u00a0', ' ')).join('\n')),
    /** Accepts a suggestion once it is the selected one. */
    async accept(label) {
      await window.locator('.suggest-widget.visible .monaco-list-row.focused', { hasText: label }).waitFor();
      await window.keyboard.press('Tab');
    },
  };
  return code;
}
