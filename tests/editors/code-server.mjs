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
  const env = { ...process.env, XDG_CONFIG_HOME: home, XDG_DATA_HOME: home, EXTENSIONS_GALLERY: '{}' };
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
  const choose = async (text, row) => {
    await window.locator('.quick-input-box input').fill(text);
    await window.locator('.quick-input-list .monaco-list-row.focused', { hasText: row }).waitFor();
    await window.keyboard.press('Enter');
    await window.locator('.quick-input-widget').waitFor({ state: 'hidden' });
  };
  const pick = async (text, row) => {
    await window.locator('.command-center').click();
    await choose(text, row);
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
      await eventually(code.place, path.basename(place));
    },
    /** After a click in the preview, the focus takes a moment to settle. It must end up in the editor. */
    async arriveAt(place) {
      await eventually(code.place, place);
      await window.waitForTimeout(1000);
      await eventually(code.place, place);
    },
    async place() {
      const [, line, column] = /Ln (\d+), Col (\d+)/.exec(await window.locator('[id="status.editor.selection"]').innerText({ timeout: 1000 }));
      return `${await window.locator('.editor-group-container.active .tab.active .label-name').innerText()}:${line}:${column}`;
    },
    lastLine: async () => (await code.text()).split('\n').at(-1),
    /** VS Code closes no bracket on a line that it has not coloured yet, so this may take a second try. */
    newLine: (typed = '', expected = '') => eventually(async () => {
      for (const key of ['Escape', 'Control+End', 'Enter']) await window.keyboard.press(key);
      await window.waitForTimeout(200);
      await window.keyboard.type(typed, { delay: 60 });
      const line = await code.lastLine();
      if (line !== expected) await window.keyboard.press('Control+Shift+K');
      return line;
    }, expected),
    /**
     * VS Code cancels the menu's request when it looks for fixes by itself, soon after the cursor has moved. Its light
     * bulb is no sign that this is over: in a new editor it may not show until the next move.
     */
    async quickFix(title) {
      await eventually(async () => {
        for (const key of ['Escape', 'Control+.']) await window.keyboard.press(key);
        await window.locator('.action-widget .monaco-list-row.focused', { hasText: title }).waitFor({ timeout: 3000 });
      });
      await window.keyboard.press('Enter');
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
