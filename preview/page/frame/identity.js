// Which node of the old page each node of the new one carries on.

/** @import { Model } from './model.js' */
/** @typedef {{ model: Model, form: string }} Named a node with an `id`, or a field with a `name` */

const FIELDS = ['input', 'select', 'textarea'];
/** How far to look for the old node that a changed one stands for. */
const LOOK_AHEAD = 16;

/**
 * @param {Model} model
 * @param {string} name
 */
function attribute(model, name) {
  return model.attributes.get(name)?.value ?? '';
}

/**
 * Empty for anything but a field with a name. Boxes of one name differ in their values, which the user cannot change.
 * @param {Model} model
 */
function fieldName(model) {
  const name = FIELDS.includes(model.name) ? attribute(model, 'name') : '';
  const type = attribute(model, 'type').toLowerCase();
  if (name && ['checkbox', 'radio'].includes(type)) return `${name}\0${type}\0${attribute(model, 'value')}`;
  return name && type === 'hidden' ? `${name}\0${type}` : name;
}

/**
 * @param {Model} old
 * @param {Model} model
 */
function isSameKind(old, model) {
  return old.name === model.name && old.parsed.constructor === model.parsed.constructor;
}

/**
 * @param {Model} old
 * @param {Model} model
 */
function hasSameAttributes(old, model) {
  if (old.attributes.size !== model.attributes.size) return false;
  if (old.attributes.size === 0) return true;
  for (const { name, value } of model.attributes.values()) if (old.attributes.get(name)?.value !== value) return false;
  return true;
}

/**
 * @param {Model} model
 * @param {string} form what tells the form around it from others
 * @param {Named[]} found
 */
function namedNodes(model, form = '', found = []) {
  if (fieldName(model) || attribute(model, 'id')) found.push({ model, form });
  const inner = model.name === 'form' ? ['id', 'name', 'action'].map((name) => attribute(model, name)).join('\0') : form;
  if (model.name !== 'template') for (const child of model.children) namedNodes(child, inner, found);
  return found;
}

/**
 * Pairs the items that have the same key, in their order. An empty key matches nothing.
 * @template Item
 * @param {Item[]} olds
 * @param {Item[]} news
 * @param {(item: Item) => string} keyOf
 * @param {(old: Item, item: Item) => void} pair
 */
function pairByKey(olds, news, keyOf, pair) {
  const waiting = Map.groupBy(olds.toReversed(), keyOf);
  waiting.delete('');
  for (const item of news) {
    const old = waiting.get(keyOf(item))?.pop();
    if (old) pair(old, item);
  }
}

/** From the surest sign that two nodes are one to the weakest. @type {((node: Named) => string)[]} */
const SIGNS = [
  ({ model, form }) => fieldName(model) && [fieldName(model), form, model.hash].join('\0'),
  ({ model, form }) => fieldName(model) && [fieldName(model), form].join('\0'),
  ({ model }) => fieldName(model) && [fieldName(model), model.hash].join('\0'),
  ({ model }) => fieldName(model),
  // Text must never turn up in a field of another name.
  ({ model }) => (fieldName(model) ? '' : attribute(model, 'id')),
];

export class Pairs {
  /** @type {Map<Model, Model>} */
  #oldOf = new Map();
  /** @type {Set<Model>} */
  #taken = new Set();
  /** For a new node: the old nodes that held the named nodes which it holds, and how many. @type {Map<Model, Map<Model, number>>} */
  #holders = new Map();

  /**
   * Named nodes are paired wherever they have gone.
   * @param {Model} oldRoot
   * @param {Model} root
   */
  constructor(oldRoot, root) {
    this.#pair(oldRoot, root);
    const [olds, news] = [namedNodes(oldRoot), namedNodes(root)];
    for (const sign of SIGNS) {
      const keyOf = (/** @type {Named} */ node) => sign(node) && `${node.model.name}\0${sign(node)}`;
      const free = olds.filter(({ model }) => !this.isKept(model));
      pairByKey(free, news.filter(({ model }) => !this.#oldOf.has(model)), keyOf, (old, node) => this.#pair(old.model, node.model));
    }
    for (const { model } of news) this.#noteHolders(model);
  }

  /**
   * @param {Model} old
   * @param {Model} model
   */
  #pair(old, model) {
    if (this.isKept(old) || this.#oldOf.has(model) || !isSameKind(old, model)) return;
    this.#oldOf.set(model, old);
    this.#taken.add(old);
  }

  /** @param {Model} named */
  #noteHolders(named) {
    const oldParent = this.#oldOf.get(named)?.parent;
    for (let holder = named.parent; holder && oldParent; holder = holder.parent) {
      const counts = this.#holders.get(holder) ?? /** @type {Map<Model, number>} */ (new Map());
      this.#holders.set(holder, counts);
      for (let old = /** @type {Model | undefined} */ (oldParent); old; old = old.parent) {
        if (isSameKind(old, holder)) counts.set(old, (counts.get(old) ?? 0) + 1);
      }
    }
  }

  /** @param {Model} model */
  oldOf(model) {
    return this.#oldOf.get(model);
  }

  /** @param {Model} old */
  isKept(old) {
    return this.#taken.has(old);
  }

  /**
   * Whether two nodes are alike all the way down, with nothing in them paired elsewhere. Most of a page is.
   * @param {Model} old
   * @param {Model} model
   * @returns {boolean}
   */
  isUnchanged(old, model) {
    // The hash is of what was written. An address in it may since lead to another version of its file.
    if (old.hash !== model.hash || old.name !== model.name || old.text !== model.text) return false;
    if (old.children.length !== model.children.length || !hasSameAttributes(old, model)) return false;
    return old.children.every((oldChild, index) => {
      const child = /** @type {Model} */ (model.children[index]);
      const paired = this.#oldOf.get(child);
      return (paired ? paired === oldChild : !this.isKept(oldChild)) && this.isUnchanged(oldChild, child);
    });
  }

  /**
   * Pairs what is left among the children of two nodes that are paired.
   * @param {Model[]} olds
   * @param {Model[]} models
   */
  pairChildren(olds, models) {
    // A field that has found no namesake is a new one. It must not get another's text.
    const freeOlds = () => olds.filter((old) => !this.isKept(old) && !fieldName(old));
    const freeModels = () => models.filter((model) => !this.#oldOf.has(model) && !fieldName(model));
    const pair = (/** @type {Model} */ old, /** @type {Model} */ model) => this.#pair(old, model);

    const siblings = new Set(freeOlds());
    for (const model of freeModels()) {
      // One from another level may be the same, put into something new or taken out of it.
      const fits = (/** @type {Model} */ old) => !this.isKept(old) && (siblings.has(old) || old.name === 'form' || old.hash === model.hash);
      const holders = [...(this.#holders.get(model) ?? [])].filter(([old]) => fits(old));
      const [best] = holders.sort(([, left], [, right]) => right - left);
      if (best) pair(best[0], model);
    }
    this.#pairEnds(freeOlds(), freeModels());
    pairByKey(freeOlds(), freeModels(), (model) => (model.parsed instanceof Element ? String(model.hash) : ''), pair);
    pairByKey(freeOlds(), freeModels(), (model) => (model.name === 'option' ? attribute(model, 'value') : ''), pair);

    const rest = freeOlds();
    let next = 0;
    for (const model of freeModels()) {
      // A text skips nothing: it would else drop the elements that stand before the next text.
      const near = rest.slice(next, next + (model.name === '#text' ? 1 : LOOK_AHEAD));
      const found = near.findIndex((old) => isSameKind(old, model));
      const old = near[found];
      if (old) pair(old, model);
      next += found + 1;
    }
  }

  /**
   * What is alike at the start and at the end is not touched by the edit.
   * @param {Model[]} olds
   * @param {Model[]} models
   */
  #pairEnds(olds, models) {
    for (const [first, step] of /** @type {const} */ ([[0, 1], [-1, -1]])) {
      for (let index = first; ; index += step) {
        const [old, model] = [olds.at(index), models.at(index)];
        if (!old || !model || old.hash !== model.hash || this.isKept(old) || this.#oldOf.has(model)) break;
        this.#pair(old, model);
      }
    }
  }
}
