// The form for the request's route, GET, POST and cookies.

import { action, byId, make } from './dom.js';
import { send } from './link.js';

/** @import { Pairs, RequestData } from '../messages' */
/** @typedef {{ key: string, value: unknown, isSent: boolean }} Row */

const PARTS = /** @type {const} */ ([['get', 'GET'], ['post', 'POST'], ['cookies', 'Cookies']]);
/** @type {RequestData} */
const NO_REQUEST = { route: '', get: {}, post: {}, cookies: {} };

export class RequestForm {
  /** @type {HTMLFormElement} */
  #form = byId('request-panel', HTMLFormElement);
  /** @type {RequestData} */
  #request = NO_REQUEST;
  /**
   * The keys that the templates read. Each gets a row, which is sent once it has a value.
   * @type {RequestData}
   */
  #suggested = NO_REQUEST;
  /** @type {HTMLButtonElement} */
  #reset = action('Reset to the configured request', () => send({ type: 'request', request: null }));

  constructor() {
    this.#form.onsubmit = (event) => event.preventDefault();
    this.#draw();
  }

  /**
   * @param {RequestData} request
   * @param {boolean} isEdited
   */
  show(request, isEdited) {
    this.#reset.hidden = !isEdited;
    // While the user types, what comes back may be a keystroke behind.
    const isTyping = document.hasFocus() && document.activeElement instanceof HTMLInputElement;
    if ((isEdited && isTyping) || JSON.stringify(request) === JSON.stringify(this.#request)) return;
    this.#request = request;
    this.#draw();
  }

  /** @param {RequestData} keys */
  suggest(keys) {
    if (JSON.stringify(keys) === JSON.stringify(this.#suggested)) return;
    this.#suggested = keys;
    this.#draw();
  }

  /** @param {Partial<RequestData>} change */
  #change(change) {
    this.#request = { ...this.#request, ...change };
    send({ type: 'request', request: this.#request });
  }

  #draw() {
    const route = make('input', { value: this.#request.route, placeholder: '/path', ariaLabel: 'Route' });
    route.oninput = () => this.#change({ route: route.value });
    const name = (/** @type {string} */ label) => make('span', { className: 'name' }, label);
    this.#form.replaceChildren(name('Route'), route);
    for (const [part, label] of PARTS) {
      const onChange = (/** @type {Pairs} */ pairs) => this.#change({ [part]: pairs });
      this.#form.append(name(label), table(label, this.#request[part], this.#suggested[part], onChange));
    }
    this.#form.append(this.#reset);
  }
}

/**
 * Rows of names and values, with an empty one at the end to type into.
 * @param {string} label
 * @param {Pairs} given
 * @param {Pairs} suggested
 * @param {(pairs: Pairs) => void} onChange
 */
function table(label, given, suggested, onChange) {
  const element = make('div', { className: 'rows', role: 'group', ariaLabel: label });
  /** @type {Set<Row>} */
  const rows = new Set();
  const report = () => {
    const sent = [...rows].filter((row) => row.isSent && row.key !== '');
    onChange(Object.fromEntries(sent.map((row) => [row.key, row.value])));
  };
  const add = (/** @type {Row} */ row) => {
    const shown = typeof row.value === 'string' ? row.value : JSON.stringify(row.value);
    const key = make('input', { value: row.key, placeholder: 'name', ariaLabel: `${label} name` });
    const value = make('input', { value: shown, placeholder: 'value', ariaLabel: `${label} value` });
    const remove = make('button', { className: 'icon', type: 'button', ariaLabel: 'Remove', title: 'Remove' }, '×');
    const line = make('div', { className: 'row' }, key, value, remove);
    line.oninput = (event) => {
      Object.assign(row, { isSent: true, key: key.value }, event.target === value && { value: parseValue(value.value) });
      if (line === element.lastChild) add({ key: '', value: '', isSent: false });
      report();
    };
    remove.onclick = () => {
      rows.delete(row);
      line.remove();
      report();
    };
    rows.add(row);
    element.append(line);
  };
  for (const [key, value] of Object.entries({ ...suggested, ...given })) add({ key, value, isSent: Object.hasOwn(given, key) });
  add({ key: '', value: '', isSent: false });
  return element;
}

/**
 * A value is text, unless it is a JSON array or object.
 * @param {string} text
 * @returns {unknown}
 */
function parseValue(text) {
  try {
    return /^[[{]/.test(text) ? JSON.parse(text) : text;
  } catch {
    return text;
  }
}
