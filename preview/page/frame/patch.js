// Changes the live page only where the old and the new model differ. So scroll positions, typed text and whatever the
// page's scripts have done all stay. A morphing library compares the new markup with the live page instead, and so takes
// the scripts' work for something to undo.

import { Pairs } from './identity.js';
import { blankOf } from './model.js';

/** @import { Attribute, Model } from './model.js' */

/** @type {WeakMap<Node, Model>} */
export const modelOf = new WeakMap();

/**
 * @param {Model} model
 * @param {Node} live
 */
export function bind(model, live) {
  model.live = live;
  modelOf.set(live, model);
}

/**
 * Hands the live nodes of an unchanged part to its new model.
 * @param {Model} old
 * @param {Model} model
 */
function takeOver(old, model) {
  if (old.live) bind(model, old.live);
  old.children.forEach((child, index) => takeOver(child, /** @type {Model} */ (model.children[index])));
}

/**
 * @param {Element} element
 * @param {Attribute} attribute
 */
export function copyAttribute(element, { name, value, parsed }) {
  // `setAttribute` refuses names that HTML allows, such as `@click`.
  const copy = document.importNode(/** @type {Attr} */ (parsed.getAttributeNode(name)));
  copy.value = value;
  Element.prototype.setAttributeNode.call(element, copy);
}

/** @param {Node} live */
function contentOf(live) {
  return live instanceof HTMLTemplateElement ? live.content : live;
}

/**
 * Puts a model's attributes and children into an empty node.
 * @param {Model} model
 * @param {Node} live
 */
export function fill(model, live) {
  start(model, live);
  for (const child of model.children) contentOf(live).appendChild(fill(child, blankOf(child)));
  return live;
}

/**
 * @param {Model} model
 * @param {Node} live
 */
function start(model, live) {
  bind(model, live);
  if (live instanceof Element) for (const attribute of model.attributes.values()) copyAttribute(live, attribute);
  else live.nodeValue = model.text;
  return live;
}

/**
 * The longest run of rising numbers among these, not counting those below zero.
 * @param {number[]} numbers
 */
function longestRise(numbers) {
  /** @typedef {{ number: number, before: Link | undefined }} Link */
  /** The best run of each length, by its last number. @type {Link[]} */
  const runs = [];
  for (const number of numbers.filter((found) => found >= 0)) {
    const length = runs.findLastIndex((run) => run.number < number) + 1;
    runs[length] = { number, before: runs[length - 1] };
  }
  /** @type {Set<number>} */
  const rise = new Set();
  for (let link = runs.at(-1); link; link = link.before) rise.add(link.number);
  return rise;
}

/**
 * @param {Node} parent
 * @param {Node} node
 * @param {Node | null} next
 */
function place(parent, node, next) {
  // Where there is `moveBefore`, it keeps the focus and what is playing.
  const move = /** @type {Node['insertBefore'] | undefined} */ (Reflect.get(parent, 'moveBefore'));
  if (move && node.isConnected && parent.isConnected) move.call(parent, node, next);
  else parent.insertBefore(node, next);
}

/** @param {HTMLSelectElement} menu */
export function isUntouched(menu) {
  const options = [...menu.options];
  const isPreset = menu.multiple || menu.size > 1 || options.some((option) => option.defaultSelected);
  if (isPreset) return options.every((option) => option.selected === option.defaultSelected);
  return menu.selectedIndex === options.findIndex((option) => !option.disabled);
}

class Patch {
  #pairs;
  /** Old nodes that have no place where they were. They go last, since one may turn up elsewhere. @type {Model[]} */
  leftOver = [];

  /** @param {Pairs} pairs */
  constructor(pairs) {
    this.#pairs = pairs;
  }

  /**
   * @param {Model} old
   * @param {Model} model
   * @param {Node} live
   */
  update(old, model, live) {
    if (this.#pairs.isUnchanged(old, model)) {
      takeOver(old, model);
      return;
    }
    bind(model, live);
    if (!(live instanceof Element)) {
      if (old.text !== model.text) live.nodeValue = model.text;
      return;
    }
    for (const name of old.attributes.keys()) if (!model.attributes.has(name)) live.removeAttribute(name);
    for (const [name, attribute] of model.attributes) {
      if (old.attributes.get(name)?.value !== attribute.value) copyAttribute(live, attribute);
    }
    this.#updateChildren(old.children, model.children, contentOf(live));
  }

  /**
   * @param {Model[]} olds
   * @param {Model[]} models
   * @param {Node} parent
   */
  #updateChildren(olds, models, parent) {
    this.#pairs.pairChildren(olds, models);
    for (const old of olds) if (!this.#pairs.isKept(old)) this.leftOver.push(old);
    const oldIndexes = new Map(olds.map((old, index) => [old, index]));
    const indexes = models.map((model) => oldIndexes.get(this.#pairs.oldOf(model) ?? model) ?? -1);
    // These are in order already. They are left where they are, even if a script has put them elsewhere.
    const staying = longestRise(indexes);
    /** @type {Node | undefined} */
    let previous;
    for (const [index, model] of models.entries()) {
      const old = this.#pairs.oldOf(model);
      const next = previous ? previous.nextSibling : parent.firstChild;
      if (old?.live && !old.live.contains(parent)) {
        if (!staying.has(indexes[index] ?? -1) && old.live !== next) place(parent, old.live, next);
        this.update(old, model, old.live);
      } else {
        const live = start(model, blankOf(model));
        parent.insertBefore(live, next);
        this.#updateChildren([], model.children, contentOf(live));
      }
      if (model.live?.parentNode === parent) previous = model.live;
    }
  }
}

/**
 * @param {Model} oldRoot
 * @param {Model} root
 */
export function patch(oldRoot, root) {
  const touchedMenus = new Set([...document.querySelectorAll('select')].filter((menu) => !isUntouched(menu)));
  const pairs = new Pairs(oldRoot, root);
  const changes = new Patch(pairs);
  changes.update(oldRoot, root, document.documentElement);
  for (const old of changes.leftOver) if (!pairs.isKept(old)) old.live?.parentNode?.removeChild(old.live);
  // A menu clings to its first option when another is put before that.
  for (const menu of document.querySelectorAll('select')) {
    if (touchedMenus.has(menu) || isUntouched(menu)) continue;
    for (const option of menu.options) option.selected = option.defaultSelected;
  }
}
