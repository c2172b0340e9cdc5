// Runs the page's own scripts once its markup is in place, in the order and with the events that they expect.

import { everyNode } from './model.js';
import { bind, copyAttribute } from './patch.js';

/** @import { Model } from './model.js' */

/** @param {Model} root */
function scriptsOf(root) {
  const runs = (/** @type {Model} */ { name, attributes }) =>
    name === 'script' && !attributes.has('nomodule') && /^(|module|importmap|.*(java|ecma)script)$/i.test(attributes.get('type')?.value ?? '');
  return everyNode(root).filter(runs);
}

/**
 * What has run cannot be undone, so a page whose scripts differ in this needs a new frame.
 * @param {Model} root
 */
export function scriptSignature(root) {
  return JSON.stringify(scriptsOf(root).map(({ attributes, children }) => [attributes.get('src')?.value, children[0]?.text]));
}

/** @param {Model} script */
function isDeferred({ attributes }) {
  return attributes.get('type')?.value === 'module' || (attributes.has('src') && (attributes.has('defer') || attributes.has('async')));
}

/** @param {Model} model */
async function runScript(model) {
  const inert = model.live;
  if (!(inert instanceof HTMLScriptElement) || !inert.isConnected) return;
  const script = document.createElement('script');
  for (const attribute of model.attributes.values()) copyAttribute(script, attribute);
  script.append(...inert.childNodes);
  const done = new Promise((resolve) => {
    for (const outcome of ['load', 'error']) script.addEventListener(outcome, resolve);
  });
  inert.replaceWith(script);
  bind(model, script);
  if (script.getAttribute('src')) await done;
}

/** @param {Model} root */
export async function runScripts(root) {
  /** @type {DocumentReadyState} */
  let readyState = 'loading';
  const advance = (/** @type {DocumentReadyState} */ next) => {
    readyState = next;
    document.dispatchEvent(new Event('readystatechange'));
  };
  // The real one would wipe the page, which is complete by now.
  const write = (/** @type {string[]} */ ...html) => document.currentScript?.insertAdjacentHTML('beforebegin', html.join(''));
  Object.defineProperties(document, { readyState: { get: () => readyState }, write: { value: write }, writeln: { value: write } });
  // A page that focuses a field must not take the keyboard from the editor.
  const { focus } = HTMLElement.prototype;
  HTMLElement.prototype.focus = function (/** @type {FocusOptions | undefined} */ options) {
    if (document.hasFocus()) focus.call(this, options);
  };

  const scripts = scriptsOf(root);
  for (const script of scripts.filter((found) => !isDeferred(found))) await runScript(script);
  advance('interactive');
  for (const script of scripts.filter(isDeferred)) await runScript(script);
  document.dispatchEvent(new Event('DOMContentLoaded', { bubbles: true }));
  advance('complete');
  dispatchEvent(new Event('load'));
}
