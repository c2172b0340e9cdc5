// The packaged extension in real VS Code.

import assert from 'node:assert/strict';
import { chmodSync, existsSync } from 'node:fs';
import { after, test } from 'node:test';

import { openCode } from './code-server.mjs';
import { FOREIGN, LANGUAGES } from './languages.mjs';
import { eventually, launchBrowser, neutral, project, screenshot } from './support.mjs';

const browser = await launchBrowser();
after(() => browser.close());

/** HTML's completion, its closing tags, and Emmet. */
async function checkHtmlHelp({ accept, editor, keyboard, firstLine, newLine, text }) {
  // HTML has a server of its own, and what is typed before that has started gets no suggestions. It marks colours.
  await newLine();
  await keyboard.insertText('<hr style="color: teal">');
  await editor.locator('.colorpicker-color-decoration').waitFor();
  await keyboard.press('Control+Shift+K');

  await newLine('<blockq');
  await accept('blockquote');
  await keyboard.type('>');
  await eventually(firstLine, '<blockquote></blockquote>');
  // The line below a new one keeps its indentation.
  await eventually(text, /^.*\n\S/);
  await newLine('em.loud');
  await accept('em.loud');
  await eventually(firstLine, '<em class="loud"></em>');
}

test('diagnostics, a quick fix, completion, and what HTML has', async (t) => {
  const site = project({ 'page.ntpl': '<p>é😀 {:filed; site >> x :}</p>\n<script>let a = {:;site->name:};</script>\n' }, { example: 'site' });
  const code = await openCode(t, browser, site);
  const { keyboard, firstLine, newLine, window } = code;

  await code.goTo('page.ntpl:1:1');
  await window.locator('.squiggly-error').waitFor();
  for (let step = 0; step < 10; step++) await keyboard.press('ArrowRight');
  await code.quickFix('filled');
  await eventually(code.text, /^<p>é😀 {:filled; site >> x :}<\/p>/);
  await eventually(code.problems, 'No Problems');

  await newLine('{:;site->str');
  await code.accept('street');
  await eventually(firstLine, '{:;site->street:}');
  await keyboard.press('Control+/');
  await eventually(firstLine, '{:* {:;site->street:} *:}');

  await newLine('{:* note');
  await eventually(firstLine, '{:* note *:}');
  // Emmet suggests the text between the braces, and Enter must not accept that.
  await newLine();
  await keyboard.insertText('{:snip; card :}');
  // Taking out the closer that VS Code has added also closes the suggestions.
  await eventually(firstLine, '{:snip; card :}');
  await keyboard.press('Control+Space');
  await window.locator('.suggest-widget.visible .monaco-list-row.focused', { hasText: 'Emmet' }).waitFor();
  await keyboard.press('Enter');
  await eventually(code.text, /^{:snip; card :}\n\n/);
  await newLine('{:defi');
  await code.accept('defined');
  await eventually(firstLine, /^{:defined; \w* >> \w* :}$/);

  await checkHtmlHelp(code);

  await code.goTo('snippets.ntpl:9:10');
  await keyboard.press('F2');
  await window.locator('.rename-input:focus').fill('big-hero');
  await keyboard.press('Enter');
  await eventually(code.text, /{:snip; big-hero >>/);
  await code.goTo('home-snippets.ntpl:5:12');
  await keyboard.type('   ');
  await eventually(code.text, /{:snip; {4}big-hero :}/);
  await code.run('Format Document');
  await eventually(code.text, /{:snip; big-hero :}/);
});

test('closed files have diagnostics, each links to its rule, and the log has lines', async (t) => {
  const site = project({
    'snippets.ntpl': '{:snip; tab >> {:include; #/t/{:param; t :}.ntpl :} :}\n',
    'page.ntpl': '{:include; #/snippets.ntpl :}\n{:code; {:param; t >> home :}{:snip; tab :} :}\n',
    't/home.ntpl': '',
    'closed.ntpl': '{:nope;:}\n',
  });
  const code = await openCode(t, browser, site);
  const { keyboard, window } = code;
  await code.goTo('page.ntpl:2:23');
  await eventually(code.problems, 'Errors: 1');
  await keyboard.insertText('{:;CONTEXT->GET->t:}');
  await eventually(code.problems, 'Errors: 3');
  await code.run('View: Toggle Problems');
  await window.locator('.markers-panel').getByText('this is passed on to').waitFor();
  await screenshot(window, 'harm in a closed file');

  await code.run('View: Revert and Close Editor');
  await eventually(code.problems, 'Errors: 1');
  await window.locator('.markers-panel a', { hasText: 'unknown-bif' }).click();
  await eventually(code.text, /^# unknown-bif/);
  await code.run('Neutral: Show Server Log');
  await window.locator('.output-view').getByText(/diagnostics\sare\spulled/).waitFor();
});

test('a completion keeps the text after the cursor, and ends its tag once', async (t) => {
  const cases = [
    { before: '{:f', after: 'led; a >> b :}', typed: 'il', label: 'filled', expected: '{:filled; a >> b :}' },
    { before: '{:trans; ', after: ' :}', typed: 'Lo', label: 'Log in', expected: '{:trans; Log in :}' },
    { before: '{:snip; ', after: ' :}', typed: 'big', label: 'big-card with params', expected: '{:code; {:param; title >> title :}{:snip; big-card :} :}' },
    { before: '{:;', after: '}', typed: 'si', label: 'site', expected: '{:;site:}' },
    { before: '{:', after: 'Hello', typed: 'tr', label: 'trans', expected: '{:trans; text :}Hello' },
  ];
  const site = project({
    'neutral.toml': 'schemas = ["s.json"]\n',
    's.json': JSON.stringify({ data: { site: 'Kiosk' }, inherit: { locale: { trans: { es: { 'Log in': 'Entrar' } } } } }),
    'snippets.ntpl': '{:snip; big-card >> {:param; title :} :}\n',
    'page.ntpl': cases.map(({ before, after }) => before + after).join('\n'),
  });
  const code = await openCode(t, browser, site);
  await code.goTo('page.ntpl:1:1');
  await code.window.locator('.squiggly-error').first().waitFor();
  for (const [index, { before, typed, label, expected }] of cases.entries()) {
    await code.goTo(`page.ntpl:${index + 1}:${before.length + 1}`);
    await code.keyboard.type(typed);
    await code.keyboard.press('Control+Space');
    await code.window.locator('.suggest-widget.visible .label-name').getByText(label, { exact: true }).click();
    await eventually(async () => (await code.text()).split('\n')[index], expected);
  }
});

for (const theme of ['Light', 'Dark']) {
  test(`the preview follows edits and the cursor, and a click goes to the source (${theme})`, async (t) => {
    const site = project({}, { example: 'site', name: 'bakery' });
    const code = await openCode(t, browser, site, { settings: { 'workbench.colorTheme': `Default ${theme} Modern` }, colorScheme: theme.toLowerCase() });
    const { keyboard, page, shell, window } = code;
    await code.run('View: Close Primary Side Bar');
    await code.goTo('home-snippets.ntpl:3:56');
    await window.getByRole('button', { name: 'Open Preview to the Side' }).click();
    await eventually(() => page.text('h1'), 'Out of the oven at seven');

    await code.editor.locator('textarea, .native-edit-context').first().focus();
    await keyboard.type('!');
    await eventually(() => page.text('h1'), 'Out of the oven at seven!');
    await keyboard.press('Control+z');
    await code.goTo('schema.json:4:23');
    await keyboard.type('Very ');
    await eventually(() => page.text('header strong'), 'Very Low Tide Bakery');
    await code.run('View: Revert and Close Editor');
    await eventually(() => page.text('header strong'), 'Low Tide Bakery');

    await code.goTo('home-snippets.ntpl:8:38');
    await eventually(page.outlined, ['li', 'li', 'li']);
    await page.frame.locator('.card').first().click({ position: { x: 6, y: 8 } });
    await code.arriveAt('snippets.ntpl:18:3');
    await code.goTo('snippets.ntpl:24:10');
    await eventually(page.outlined, ['span', 'span']);
    await window.mouse.move(400, 700);
    await window.locator('.monaco-hover:visible').waitFor({ state: 'detached' });
    await screenshot(window, `vscode-${theme.toLowerCase()}`);

    await code.goTo('snippets.ntpl:11:1');
    await keyboard.type('{:nope;');
    await eventually(() => shell.locator('#faults').innerText(), /^Showing the last good page[^]*snippets.ntpl:11:1/);
    await screenshot(window, `vscode-broken-${theme.toLowerCase()}`);
    await code.goTo('layout.ntpl:1:1');
    await shell.getByRole('button', { name: 'snippets.ntpl:11:1' }).click();
    await code.arriveAt('snippets.ntpl:11:1');

    await code.revert();
    await code.run('Neutral: Restart Server');
    await code.goTo('snippets.ntpl:11:9');
    await keyboard.type('Again ');
    await eventually(() => page.text('h1'), 'Again Out of the oven at seven');

    await code.run('File: Save All Files');
    await eventually(() => site.read('snippets.ntpl'), /Again/);
    await window.reload();
    await eventually(() => page.text('h1'), 'Again Out of the oven at seven');
  });
}

test('an untrusted workspace names no server, and its page runs no script until asked and then reaches no editor', async (t) => {
  const site = project({
    '.vscode/settings.json': '{"neutral.server.path": "./server.sh"}',
    'server.sh': '#!/bin/sh\ntouch "$(dirname "$0")/ran"',
    'a.css': 'p { color: rgb(1, 2, 3) }',
    'page.ntpl': `<link rel="stylesheet" href="a.css"><p>quiet</p>
      <script>parent.postMessage({ type: 'notice', message: 'forged' }, '*'); document.querySelector('p').textContent = typeof acquireVsCodeApi</script>`,
  });
  chmodSync(site.path('server.sh'), 0o755);
  const code = await openCode(t, browser, site, { isTrusted: false });
  await code.goTo('page.ntpl:1:1');
  // The palette lists the commands that are known when it opens.
  await code.window.getByRole('button', { name: 'Open Preview to the Side' }).waitFor();
  await code.run('Neutral: Open Preview to the Side');
  await eventually(() => code.page.run(() => [document.body.innerText, getComputedStyle(document.querySelector('p')).color]), ['quiet', 'rgb(1, 2, 3)']);
  await code.shell.locator('#scripts').click();
  await eventually(() => code.page.text('p'), 'undefined');
  assert.deepEqual([existsSync(site.path('ran')), await code.shell.locator('#notice').isVisible()], [false, false]);
});

test('a missing server says what to do', async (t) => {
  const code = await openCode(t, browser, project({ 'page.ntpl': '' }), { settings: { 'neutral.server.path': 'absent-server' } });
  await code.goTo('page.ntpl:1:1');
  await eventually(() => code.window.locator('.notifications-toasts').innerText(), /No program was found at “absent-server”. Correct neutral.server.path/);
});

test('each language is recognised, and has a diagnostic, a preview, comments and completion', async (t) => {
  const code = await openCode(t, browser, project(Object.assign({}, ...LANGUAGES.map(({ files }) => files))));
  const { keyboard, firstLine, newLine, window } = code;
  for (const { id, name, page, rule, heading, typed, offered, completed, comment, isHtml = true } of LANGUAGES) {
    await t.test(name, async () => {
      await code.goTo(`${page}:1:1`);
      await eventually(code.language, name);
      await window.locator('.squiggly-error').waitFor();
      await keyboard.press('F8');
      await eventually(() => window.locator('.marker-widget').innerText(), new RegExp(rule));
      for (const key of ['Escape', 'Control+Shift+K']) await keyboard.press(key);
      await window.getByRole('button', { name: 'Open Preview to the Side' }).click();
      await eventually(() => code.page.text('h1'), heading);

      await code.goTo(`${page}:1:1`);
      await newLine('note');
      await keyboard.press('Control+/');
      await eventually(firstLine, comment);
      if (isHtml) await checkHtmlHelp(code);
      await newLine(typed);
      await window.locator('.suggest-widget.visible').waitFor();
      await screenshot(window, `vscode-${id}`);
      await code.accept(offered);
      await eventually(firstLine, completed);
      await code.revert();
      await code.run('View: Close All Editors');
    });
  }
});

test('other languages are left alone, and so is a choice, while the settings are followed', async (t) => {
  const spy = project({ calls: '', server: `#!/bin/sh\necho "\${1:-serve}" >>"$(dirname "$0")/calls"\nexec "${neutral}-lsp" "$@"` });
  chmodSync(spy.path('server'), 0o755);
  const site = project(FOREIGN);
  const code = await openCode(t, browser, site, { settings: { 'neutral.server.path': spy.path('server'), 'workbench.editor.enablePreview': false } });
  const languageOf = async (file, expected) => {
    await code.goTo(`${file}:1:1`);
    await eventually(code.language, expected);
  };
  const files = Object.keys(FOREIGN);
  for (const file of files) await code.goTo(`${file}:1:1`);
  await eventually(() => spy.read('calls'), '--detect\n'.repeat(files.length));
  for (const file of files) await languageOf(file, /^(HTML|Plain Text)$/);
  assert.doesNotMatch(spy.read('calls'), /serve/);
  assert.equal(await code.window.locator('.notification-toast .codicon-error').count(), 0);

  await code.goTo('django.html:1:1');
  await code.chooseLanguage('Broke');
  await eventually(code.problems, /Errors: 1/);
  await code.newLine('{{');
  await eventually(code.firstLine, '{{}}');
  await code.newLine('{% wit');
  await code.accept('with');
  await eventually(code.firstLine, '{% with name=value %}{% endwith %}');
  await code.revert();

  site.write('neutral.toml', '[languages]\n"*.html" = "brindille"\n');
  await languageOf('plain.html', 'Brindille');
  await code.chooseLanguage('HTML');
  await code.window.locator('.tab.active').click({ button: 'middle' });
  await languageOf('plain.html', 'HTML');
  site.write('neutral.toml', '[languages]\n"*.tpl" = "broke"\n"plain.html" = "broke"\n');
  await languageOf('smarty.tpl', 'Broke');
  await languageOf('vue.html', 'HTML');
  await languageOf('django.html', 'Broke');
  await languageOf('plain.html', 'HTML');
});
