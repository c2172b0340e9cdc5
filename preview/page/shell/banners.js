// What the shell has to say about the page: errors, offers, redirects and passing notices.

import { action, byId, counted, make, redraw } from './dom.js';
import { send } from './link.js';

/** @import { State } from '../messages' */
/** @typedef {{ text: string, actions: Record<string, () => void> }} Banner */

const NOTICE_MILLISECONDS = 8000;

/** @type {ReturnType<typeof setTimeout> | undefined} */
let noticeTimer;
/** The messages of the errors that the user has closed. They stay closed until there are others. */
let dismissedFaults = '';

/** @param {string} message */
export function showNotice(message) {
  const notice = Object.assign(byId('notice'), { textContent: message, hidden: false });
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (notice.hidden = true), NOTICE_MILLISECONDS);
  notice.onclick = () => (notice.hidden = true);
}

/** @param {Banner[]} banners */
export function showBanners(banners) {
  redraw(byId('banners'), banners.map(({ text, actions }) => [text, Object.keys(actions)]), () =>
    banners.map(({ text, actions }) => {
      const buttons = Object.entries(actions).map(([label, onclick]) => action(label, onclick));
      return make('div', { className: 'banner' }, make('span', {}, text), ...buttons);
    }),
  );
}

/**
 * @param {State} state
 * @returns {Banner[]}
 */
export function schemaBanner({ outcome, subject, showsPlaceholders, hasSettings }) {
  if (outcome?.hasSchema !== false) return [];
  const effect = showsPlaceholders || subject?.kind === 'gallery' ? 'show as ‹labels›' : 'are empty';
  const toggle = () => send({ type: 'placeholders', isOn: !showsPlaceholders });
  return [{
    text: `There is no schema, so variables ${effect}.${hasSettings ? ' Name one under “schemas” in neutral.toml.' : ''}`,
    actions: {
      ...(!hasSettings && { 'Create neutral.toml and a schema': () => send({ type: 'init' }) }),
      ...(subject?.kind !== 'gallery' && { [showsPlaceholders ? 'Hide labels' : 'Show labels']: toggle }),
    },
  }];
}

/** @param {string} text with code between backticks */
function withCode(text) {
  return text.split('`').map((piece, index) => (index % 2 ? make('code', {}, piece) : piece));
}

/** @param {State} state */
export function showFaults({ faults, isHeld }) {
  const [panel, count, key] = [byId('faults'), byId('fault-count'), faults.map(({ message }) => message).join()];
  const setOpen = (/** @type {boolean} */ isOpen) => {
    dismissedFaults = isOpen ? '' : key;
    panel.hidden = !isOpen || faults.length === 0;
  };
  Object.assign(count, { hidden: faults.length === 0, textContent: counted(faults.length, 'error') });
  count.onclick = () => setOpen(panel.hidden !== false);
  panel.hidden = faults.length === 0 || key === dismissedFaults;
  redraw(panel, [faults, isHeld], () => [
    make(
      'header',
      {},
      make('span', { className: 'gap' }, isHeld ? 'Showing the last good page' : counted(faults.length, 'error')),
      ...(isHeld ? [action('Show it anyway', () => send({ type: 'reload' }))] : []),
      action('Close', () => setOpen(false)),
    ),
    make('ul', {}, ...faults.map(({ message, place }, index) => {
      const link = place === null ? [] : [action(place, () => send({ type: 'openFault', index }))];
      return make('li', {}, ...link, ...withCode(message));
    })),
  ]);
}

/**
 * Stands in for a page that has nothing to look at.
 * @param {State} state
 * @param {string} html
 */
export function showCover({ outcome, subject }, html) {
  /** @type {(Node | string)[]} */
  let content = [];
  if (!outcome) {
    content = [make('strong', {}, 'There is no page yet'), 'It will appear once the errors are fixed.'];
  } else if (outcome.isRedirect) {
    const title = outcome.statusCode === '200' ? 'Redirect by script' : `${outcome.statusCode} ${outcome.statusText}`;
    const reloads = outcome.statusParam.startsWith('js:reload:');
    content = [make('strong', {}, title), ...(reloads ? ['The page reloads itself.'] : ['to', make('code', {}, outcome.statusParam)])];
  } else if (html.trim() === '') {
    content = [make('strong', {}, subject?.kind === 'gallery' ? 'This file defines no snippets' : 'This template prints nothing')];
  }
  Object.assign(byId('cover'), { hidden: content.length === 0 }).replaceChildren(...content);
}
