// The sandboxed frame: it draws each version of the page over the last.

import { forgetAssets, localizeLaterImages, localizePage, receiveAsset } from './assets.js';
import { parseModel } from './model.js';
import { drawOverlay, outlineCursor, outlinePointer, tintPlaceholders } from './overlay.js';
import { fill, patch } from './patch.js';
import { watchPointer } from './pointer.js';
import { SITE, listen, mode, tell } from './port.js';
import { runScripts, scriptSignature } from './scripts.js';
import { provideStorage } from './storage.js';

/** @import { Scroll, ToFrame } from '../messages' */
/** @import { Model } from './model.js' */

/** A new frame is shown after this long, even if a script or a stylesheet from another site is still on its way. */
const PATIENCE_MILLISECONDS = 700;

/** @type {Extract<ToFrame, { type: 'page' }> | undefined} */
let wanted;
/** @type {{ root: Model, version: number, scripts: string } | undefined} */
let drawn;
/** @type {Extract<ToFrame, { type: 'outline' }> | undefined} */
let outline;
let [isDue, isDrawing] = [false, false];

/** Versions that arrive during a drawing are skipped, but for the last. */
async function drawWanted() {
  isDue = true;
  if (isDrawing) return;
  isDrawing = true;
  try {
    while (isDue && wanted) {
      isDue = false;
      await draw(wanted);
    }
  } finally {
    isDrawing = false;
  }
}

/** @param {Extract<ToFrame, { type: 'page' }>} message */
async function draw({ page, scroll }) {
  const root = parseModel(page, mode.runsScripts);
  const missing = await localizePage(root);
  const [previous, scripts] = [drawn, mode.runsScripts ? scriptSignature(root) : ''];
  if (previous && previous.scripts !== scripts) {
    tell({ type: 'scriptsChanged' });
    return;
  }
  drawn = { root, version: page.version, scripts };
  if (previous) patch(previous.root, root, document.documentElement);
  else await drawFirst(root, scroll);
  tell({ type: 'missing', urls: missing });
  tintPlaceholders(root);
  outlinePointer(undefined);
  drawOutline();
}

/**
 * @param {Model} root
 * @param {Scroll} scroll
 */
async function drawFirst(root, scroll) {
  const base = Object.assign(document.createElement('base'), { href: `${SITE}/` });
  // In place before the page, so that no address is ever resolved against the shell's.
  document.documentElement.replaceChildren(base);
  fill(root, document.documentElement);
  document.head.append(base);
  const sheets = [...document.querySelectorAll('link[href]')].map((link) => new Promise((resolve) => {
    for (const outcome of ['load', 'error']) link.addEventListener(outcome, resolve);
  }));
  const images = [...document.images].filter(({ loading }) => loading !== 'lazy').map((image) => image.decode());
  const settled = Promise.allSettled([mode.runsScripts ? runScripts(root) : undefined, ...sheets, ...images]).then(() => document.fonts.ready);
  await Promise.race([settled, new Promise((resolve) => setTimeout(resolve, PATIENCE_MILLISECONDS))]);
  scrollTo({ ...scroll, behavior: 'instant' });
  addEventListener('scroll', () => tell({ type: 'scrolled', left: scrollX, top: scrollY }));
  tell({ type: 'drawn' });
}

function drawOutline() {
  if (drawn && outline?.version === drawn.version) outlineCursor(drawn.root, outline.ranges);
}

provideStorage();
localizeLaterImages();
watchPointer(() => drawn?.version ?? 0);
for (const name of ['scroll', 'load']) document.addEventListener(name, () => drawn && drawOverlay(), true);
addEventListener('resize', () => drawn && drawOverlay());
addEventListener('securitypolicyviolation', ({ blockedURI, effectiveDirective }) => {
  const isRemote = /^(http|ws)s?:/.test(blockedURI) && !blockedURI.startsWith(SITE);
  if (isRemote && /^(img|style|font|media|connect)-src|^script-src/.test(effectiveDirective)) tell({ type: 'blocked', host: new URL(blockedURI).host });
});
listen((message) => {
  switch (message.type) {
    case 'mode':
      Object.assign(mode, message);
      break;
    case 'page':
      wanted = message;
      void drawWanted();
      break;
    case 'asset':
      receiveAsset(message.url, message.content);
      break;
    case 'staleAssets':
      forgetAssets(message.urls);
      void drawWanted();
      break;
    case 'outline':
      outline = message;
      drawOutline();
  }
});
