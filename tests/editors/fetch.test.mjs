// The script that `fetch` adds, in Chromium.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { after, test } from 'node:test';

import { eventually, launchBrowser, neutral, project } from './support.mjs';

const browser = await launchBrowser();
after(() => browser.close());

/** Serves a page. `/hang` never answers, `/drop` hangs up, and other paths get their entry in `parts` or their name. */
async function open(t, body, parts = {}) {
  const site = project({ 'page.ntpl': `<!DOCTYPE html><meta charset="utf-8"><link rel="icon" href="data:,"><body>${body}</body>` });
  const [html, requests] = [execFileSync(neutral, ['render', site.path('page.ntpl')]), []];
  const server = createServer(async (request, reply) => {
    const { url, method, headers } = request;
    if (url === '/') return reply.end(html);
    requests.push({ line: `${method} ${url} ${headers['requested-with-ajax']}`, type: headers['content-type'], body: await text(request) });
    reply.statusCode = url === '/invalid' ? 422 : 200;
    if (url === '/drop') request.socket.destroy();
    else if (url !== '/hang') reply.end(parts[url] ?? `<p>${url}</p>`);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const page = await browser.newPage();
  t.after(() => page.close().then(() => server.close().closeAllConnections()));
  await page.addInitScript(() => {
    window.heard = [];
    for (const name of ['neutralFetchCompleted', 'neutralFetchError']) {
      addEventListener(name, ({ detail }) => window.heard.push([name, detail.url, detail.element.id, detail.element.textContent.trim()]));
    }
  });
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  const lines = () => requests.map(({ line }) => line).sort();
  return { page, requests, lines, heard: () => page.evaluate(() => window.heard), html: (selector) => () => page.innerHTML(selector).then((found) => found.trim()) };
}

test('each event fetches when it should, and only once', async (t) => {
  const { page, lines, html, heard } = await open(t, `
    <main>{:fetch; |/outer|auto|||first| >> wait :}</main>{:fetch; |/never|none|||own| >> x :}
    <aside><div id="wrap">{:fetch; |/click|click|wrap| >> <button>more</button> :}</div></aside>
    <footer style="margin-top: 3000px">{:fetch; |/seen|visible| >> wait :}</footer>`,
  { '/outer': '<div class="neutral-fetch-auto" data-url="/invalid">inner</div>' });
  await eventually(html('main'), '<p>/invalid</p>');
  assert.deepEqual((await heard())[0], ['neutralFetchCompleted', '/outer', 'first', 'inner']);
  assert.deepEqual(lines(), ['GET /invalid fetch', 'GET /outer fetch']);

  await page.evaluate(() => window.neutral_fev());
  await page.click('button');
  await eventually(html('aside'), '<p>/click</p>');
  await page.locator('footer').scrollIntoViewIfNeeded();
  await eventually(html('footer'), '<p>/seen</p>');
  await page.evaluate(() => window.neutral_fetch(document.querySelector('#own'), '/drop', ''));
  assert.deepEqual((await heard()).at(-1), ['neutralFetchError', '/drop', 'own', 'x']);
  assert.deepEqual(lines().filter((line) => !line.includes('drop')), ['/click', '/invalid', '/outer', '/seen'].map((url) => `GET ${url} fetch`));
});

test('a form is sent once, encoded, and as multipart if it has a file', async (t) => {
  const { page, requests, html } = await open(t, `
    <main>{:fetch; |/plain|form| >> <input name="action" value="é &amp; 1"><input name="t" value="a"><input name="t" value="b"><button>Send</button> :}</main>
    <aside>{:fetch; |/upload|form| >> <input type="file" name="file"><input type="submit"> :}</aside>`);
  await page.evaluate(() => [1, 2].forEach(() => document.forms[0].requestSubmit()));
  await eventually(html('main'), '<p>/plain</p>');
  await page.setInputFiles('[type=file]', { name: 'note.txt', mimeType: 'text/plain', buffer: Buffer.from('inside') });
  await page.click('[type=submit]');
  await eventually(html('aside'), '<p>/upload</p>');
  assert.deepEqual(requests.map(({ line, type }) => [line, type.split(';')[0]]), [
    ['POST /plain fetch', 'application/x-www-form-urlencoded'],
    ['POST /upload fetch', 'multipart/form-data'],
  ]);
  assert.equal(requests[0].body, 'action=%C3%A9+%26+1&t=a&t=b');
  assert.match(requests[1].body, /filename="note.txt"[^]*inside/);
});

test('the variables set what a waiting and a failed form show, and for how long', async (t) => {
  const { page, html, heard, lines } = await open(t, `
    <script>var neutral_submit_loading = '<i>…</i>', neutral_submit_error = '<b>Failed</b>', neutral_submit_timeout = 500,
      neutral_submit_error_delay = 1234, neutral_submit_delay = 77, waits = [], labels = [], wait = setTimeout;
      setTimeout = (run, time) => { waits.push(time); const { innerHTML, disabled } = document.querySelector('button'); labels.push([innerHTML, disabled]); wait(run) }</script>
    {:fetch; |/hang|form|||f| >> <button>Send</button> :}`);
  await page.evaluate(() => document.forms[0].requestSubmit());
  await eventually(() => page.evaluate(() => [window.waits, window.labels]), [[77, 1234], [['Send <i>…</i>', true], ['<b>Failed</b>', true]]]);
  await eventually(html('form'), '<button>Send</button>');
  assert.deepEqual([(await heard())[0].slice(0, 3), lines()], [['neutralFetchError', '/hang', 'f'], ['POST /hang fetch']]);
});
