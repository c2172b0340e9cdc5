// Opens a preview's address in Chromium. For each line of input, it waits until that text has been painted in the page.
// It prints `ready` before the wait, and the time in milliseconds since 1970 after it.

import { createInterface } from 'node:readline';

import { launchBrowser } from '../tests/editors/support.mjs';

/* global MutationObserver, document, requestAnimationFrame, window */

function watchFor(_, text) {
  window.painted = new Promise((resolve) => {
    const observer = new MutationObserver((changes) => {
      if (!changes.some(({ target }) => target.textContent.includes(text))) return;
      observer.disconnect();
      // A task that is queued in an animation frame runs once that frame is painted.
      requestAnimationFrame(() => setTimeout(() => resolve(Date.now())));
    });
    observer.observe(document.body, { subtree: true, characterData: true, childList: true });
  });
}

const browser = await launchBrowser({ isolatesFrames: true });
const shell = await browser.newPage({ viewport: { width: 1100, height: 720 } });
await shell.goto(process.argv[2]);
const page = shell.frameLocator('#stage iframe:not(.loading)').locator('html');
for await (const text of createInterface(process.stdin)) {
  await page.evaluate(watchFor, text);
  console.log('ready');
  console.log(await page.evaluate(() => window.painted));
}
await browser.close();
