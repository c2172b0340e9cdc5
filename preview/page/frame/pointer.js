// Clicks: to the source, or to the request that a link or a form would make.

import { outlinePointer, overlay, segmentRange } from './overlay.js';
import { modelOf } from './patch.js';
import { SITE, mode, tell } from './port.js';

/** @import { Shape } from './overlay.js' */

/**
 * The text under the pointer or, where there is none, the nearest element that the template wrote.
 * @param {MouseEvent} event
 * @returns {{ offset: number, shape: Shape } | undefined}
 */
function sourceAt({ target, clientX: x, clientY: y }) {
  const holds = (/** @type {DOMRect} */ box) => box.left <= x && x <= box.right && box.top <= y && y <= box.bottom;
  const caret = 'caretPositionFromPoint' in Document.prototype ? document.caretPositionFromPoint(x, y) : null;
  const text = caret?.offsetNode instanceof Text ? modelOf.get(caret.offsetNode) : undefined;
  if (caret && text) {
    // The caret lies between two characters, which may be of two segments.
    const last = text.segments.findLastIndex(({ index }) => index <= caret.offset);
    for (const number of [last, last - 1]) {
      const [segment, shape] = [text.segments[number], segmentRange(text, number)];
      if (!segment || ![...shape.getClientRects()].some(holds)) continue;
      const before = text.text.slice(segment.index, Math.min(caret.offset, shape.endOffset - 1));
      return { offset: segment.offset + new TextEncoder().encode(before).length, shape };
    }
  }
  for (let element = target instanceof Element ? target : null; element; element = element.parentElement) {
    const [segment] = modelOf.get(element)?.segments ?? [];
    if (segment) return { offset: segment.offset, shape: element };
  }
  return undefined;
}

/** @param {MouseEvent} event */
function reveals(event) {
  // A script can fake a click, and a key can press a button; neither points at anything.
  const isPointer = event.isTrusted && (event.type !== 'click' || event.detail > 0);
  return isPointer && event.target !== overlay && mode.clicksReveal !== event.altKey;
}

/**
 * @param {string} address
 * @param {{ method: string, fields: FormData }} [form]
 */
function follow(address, form) {
  const here = new URL(mode.route.replace(/^\/*/, '/'), SITE);
  const url = URL.canParse(address, here) ? new URL(address, here) : undefined;
  if (!form && address.startsWith('#')) {
    (document.getElementById(address.slice(1)) ?? (address === '#' ? document.body : null))?.scrollIntoView();
  } else if (url?.origin !== SITE) {
    tell({ type: 'leave', url: address });
  } else if (navigator.userActivation.isActive) {
    const fields = Object.fromEntries([...(form?.fields ?? [])].map(([name, value]) => [name, typeof value === 'string' ? value : value.name]));
    const isPost = form?.method.toLowerCase() === 'post';
    const get = form && !isPost ? fields : Object.fromEntries(url.searchParams);
    tell({ type: 'navigate', route: url.pathname === here.pathname ? mode.route : url.pathname, get, post: isPost ? fields : {} });
  }
}

/** @param {() => number} version of the page that is drawn */
export function watchPointer(version) {
  addEventListener('mousemove', (event) => outlinePointer(reveals(event) ? sourceAt(event)?.shape : undefined), true);
  document.documentElement.addEventListener('mouseleave', () => outlinePointer(undefined));
  addEventListener('click', (event) => {
    if (!reveals(event)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    const found = getSelection()?.isCollapsed === false ? undefined : sourceAt(event);
    if (found) tell({ type: 'pick', version: version(), offset: found.offset });
  }, true);

  // These two run last, so that the page's scripts can handle a link or a form themselves.
  addEventListener('click', (event) => {
    const address = event.target instanceof Element ? event.target.closest('a, area')?.getAttribute('href') : null;
    if (typeof address !== 'string' || event.defaultPrevented || /^\s*javascript:/i.test(address)) return;
    event.preventDefault();
    follow(address);
  });
  addEventListener('submit', (event) => {
    const { target: form, submitter } = event;
    if (!(form instanceof HTMLFormElement) || event.defaultPrevented) return;
    const read = (/** @type {string} */ name) => submitter?.getAttribute(`form${name}`) ?? form.getAttribute(name) ?? '';
    if (read('method') === 'dialog') return;
    event.preventDefault();
    follow(read('action'), { method: read('method'), fields: new FormData(form, submitter) });
  });
}
