// A scratch project, a real browser, and ways to wait for both.

import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';

import { chromium } from 'playwright-core';

export const root = path.resolve(import.meta.dirname, '../..');
export const neutral = path.join(root, 'target/debug/neutral');
export const codeServer = path.join(root, 'target/code-server/node_modules/code-server');
export const PATIENCE = Number(process.env.PATIENCE ?? 30_000);

const scratch = realpathSync(mkdtempSync(path.join(tmpdir(), 'editors-')));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));

export function scratchFolder() {
  return mkdtempSync(path.join(scratch, 'case-'));
}

/** `example` names a folder of `examples` to start from. */
export function project(files, { example, name = 'my café' } = {}) {
  const folder = path.join(scratchFolder(), name);
  mkdirSync(folder);
  if (example) cpSync(path.join(root, 'examples', example), folder, { recursive: true });
  const site = {
    folder,
    path: (file) => path.join(folder, file),
    read: (file) => readFileSync(site.path(file), 'utf8'),
    write(file, content) {
      mkdirSync(path.dirname(site.path(file)), { recursive: true });
      writeFileSync(site.path(file), content);
    },
    replace(file, old, text) {
      assert.ok(site.read(file).includes(old), `${file} lacks ${old}`);
      site.write(file, site.read(file).replace(old, text));
    },
  };
  for (const [file, content] of Object.entries(files)) site.write(file, content);
  return site;
}

/**
 * Chromium gives a sandboxed frame a process of its own. If a click makes the preview drop the frame, that process may
 * end before it has confirmed the click, and the driver waits for ever. So only `isolatesFrames` leaves that on.
 */
export function launchBrowser({ isolatesFrames = false } = {}) {
  const executablePath = process.env.CHROMIUM ?? execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
  // Whatever a page or the editor asks for, nothing leaves this machine.
  const args = ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost'];
  if (!isolatesFrames) args.push('--disable-site-isolation-trials');
  return chromium.launch({ executablePath, args });
}

/** Starts a program for the length of a test, and waits for its first line. */
export async function start(test, command, args, options) {
  const child = spawn(command, args, { stdio: ['pipe', 'pipe', 'ignore'], ...options });
  test.after(() => child.kill());
  const ended = once(child, 'exit').then(([status]) => assert.fail(`${command} ended with ${status}`));
  const [line] = await Promise.race([once(createInterface(child.stdout), 'line'), ended]);
  return { child, line };
}

/** Waits until `read` gives the expected value, or text that the expected pattern matches. */
export async function eventually(read, expected) {
  const deadline = Date.now() + PATIENCE;
  for (;;) {
    try {
      const value = await read();
      return expected instanceof RegExp ? assert.match(value, expected) : assert.deepEqual(value, expected);
    } catch (failure) {
      if (Date.now() > deadline) throw failure;
      await sleep(25);
    }
  }
}

/** The rendered page inside a preview's shell, which is a browser's page or a frame. */
export function renderedIn(shell) {
  const frame = shell.frameLocator('#stage iframe:not(.loading)');
  const run = (code, argument) => frame.locator('html').evaluate(code, argument, { timeout: 1000 });
  return {
    frame,
    run,
    text: (selector = 'body') => frame.locator(selector).first().innerText({ timeout: 1000 }),
    /** The ids, or else tag names, of the elements that the cursor's outlines fit exactly. */
    outlined: () => run(() => {
      const same = (a, b) => ['left', 'top', 'width', 'height'].every((side) => Math.abs(a[side] - b[side]) < 1);
      return [...document.querySelector('neutral-overlay').shadowRoot.querySelectorAll('.cursor')].map((box) => {
        const element = [...document.body.querySelectorAll('*')].find((found) => same(found.getBoundingClientRect(), box.getBoundingClientRect()));
        return element?.id || element?.localName || 'text';
      });
    }),
    /** Clicks the middle of some words, as opposed to the middle of their element. */
    async clickText(selector, words) {
      const target = frame.locator(selector).first();
      const position = await target.evaluate((element, wanted) => {
        const [text, range] = [[...element.childNodes].find((node) => node.data?.includes(wanted)), new Range()];
        range.setStart(text, text.data.indexOf(wanted));
        range.setEnd(text, range.startOffset + wanted.length);
        const [box, outer] = [range.getClientRects()[0], element.getBoundingClientRect()];
        return { x: box.left - outer.left + box.width / 2, y: box.top - outer.top + box.height / 2 };
      }, words);
      await target.click({ position });
    },
  };
}

export function screenshot(page, name) {
  return page.screenshot({ path: path.join(root, 'target/screenshots', `${name}.png`) });
}
