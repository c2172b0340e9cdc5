// The menus above the page and the status below it.

import { byId, make, redraw } from './dom.js';
import { send } from './link.js';

/** @import { State, Subject } from '../messages' */

/** @param {string} path */
export function fileName(path) {
  return path.slice(path.lastIndexOf('/') + 1);
}

/**
 * @param {Subject} subject
 * @param {string} file
 */
export function describeSubject(subject, file) {
  if (subject.kind === 'named') return subject.name;
  return subject.kind === 'alone' ? fileName(file) : `Snippets of ${fileName(file)}`;
}

/** @param {State} state */
function showSubjects({ subject, file, focused, previews }) {
  const menu = byId('subject', HTMLSelectElement);
  /** @type {Subject[][]} */
  const [named = [], own = []] = [previews.map((name) => ({ kind: 'named', name })), [{ kind: 'alone' }, { kind: 'gallery' }]];
  // The choices are about the file that the user is in, which need not be the one on show.
  const isListed = subject?.kind === 'named' || file === focused;
  const options = (/** @type {Subject[]} */ subjects) =>
    subjects.map((choice) => new Option(describeSubject(choice, focused), JSON.stringify(choice)));
  redraw(menu, [previews, focused, isListed || [subject, file]], () => [
    ...(subject && !isListed ? [new Option(describeSubject(subject, file), '')] : []),
    ...(named.length > 0 ? [make('optgroup', { label: 'From neutral.toml' }, ...options(named))] : []),
    make('optgroup', { label: 'This file alone' }, ...options(own)),
  ]);
  menu.value = isListed ? JSON.stringify(subject) : '';
  menu.onchange = () => send({ type: 'show', subject: JSON.parse(menu.value) });
}

/** @param {State} state */
function showLocales({ outcome }) {
  const [menu, locales] = [byId('locale', HTMLSelectElement), outcome?.locales ?? []];
  redraw(menu, locales, () => locales.map((locale) => new Option(locale, locale)));
  Object.assign(menu, { hidden: locales.length < 2, value: outcome?.locale ?? '' });
  menu.onchange = () => send({ type: 'locale', locale: menu.value });
}

/** @param {State} state */
function showStatus({ outcome }) {
  const detail = outcome?.statusParam ? `${outcome.isRedirect ? ' →' : ':'} ${outcome.statusParam}` : '';
  const text = outcome ? `${outcome.statusCode} ${outcome.statusText}${detail}` : '';
  Object.assign(byId('status'), { textContent: text, title: text }).dataset.class = text.charAt(0);
  byId('time').textContent = outcome ? `${outcome.milliseconds.toFixed(outcome.milliseconds < 10 ? 1 : 0)} ms` : '';
}

/**
 * @param {string} id
 * @param {boolean} isOn
 * @param {(isOn: boolean) => void} set
 */
export function showSwitch(id, isOn, set) {
  Object.assign(byId(id), { ariaPressed: String(isOn) }).onclick = () => set(!isOn);
}

/** @param {State} state */
export function showToolbar(state) {
  showSubjects(state);
  showLocales(state);
  showStatus(state);
  showSwitch('pin', state.isPinned, (isOn) => send({ type: 'pin', isOn }));
  byId('pin').hidden = !state.hasEditor;
  byId('request-tab').classList.toggle('edited', state.isRequestEdited);
}
