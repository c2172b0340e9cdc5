// Changes the live page only where the old and the new model differ. So scroll positions, typed text and whatever the
// page's scripts have done all stay.

/** @import { Model } from './model.js' */

/** How far to look for the old node that a changed one stands for. */
const LOOK_AHEAD = 16;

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
 * @param {Element} element
 * @param {Attr} attribute
 */
export function copyAttribute(element, attribute) {
  // `setAttribute` refuses names that HTML allows, such as `@click`.
  element.setAttributeNode(document.importNode(attribute));
}

/**
 * @param {Pick<Model, 'attributes' | 'children' | 'text'>} old
 * @param {Model} model
 * @param {Node} live
 */
export function patch(old, model, live) {
  bind(model, live);
  if (!(live instanceof Element)) {
    if (old.text !== model.text) live.nodeValue = model.text;
    return;
  }
  for (const name of old.attributes.keys()) if (!model.attributes.has(name)) live.removeAttribute(name);
  for (const [name, attribute] of model.attributes) {
    if (old.attributes.get(name)?.value !== attribute.value) copyAttribute(live, attribute);
  }
  patchChildren(old.children, model.children, live instanceof HTMLTemplateElement ? live.content : live);
}

/**
 * @param {Model} model
 * @param {Node} live an empty node of the model's kind
 */
export function fill(model, live = document.importNode(model.blank)) {
  if (!(live instanceof Element)) live.nodeValue = '';
  patch({ attributes: new Map(), children: [], text: '' }, model, live);
  return live;
}

/**
 * For each new child, the old one that it carries on, if any.
 * @param {Model[]} olds
 * @param {Model[]} models
 */
function pairUp(olds, models) {
  const isSame = (/** @type {Model | undefined} */ old, /** @type {Model | undefined} */ model) =>
    old?.hash === model?.hash && old?.name === model?.name;
  const shortest = Math.min(olds.length, models.length);
  let [head, tail] = [0, 0];
  while (head < shortest && isSame(olds[head], models[head])) head++;
  while (head + tail < shortest && isSame(olds.at(-1 - tail), models.at(-1 - tail))) tail++;
  let next = head;
  return models.map((model, index) => {
    if (index < head) return olds[index];
    if (index >= models.length - tail) return olds.at(index - models.length);
    const near = olds.slice(next, Math.min(next + LOOK_AHEAD, olds.length - tail));
    const kin = (/** @type {Model} */ old) => old.name === model.name && old.blank.constructor === model.blank.constructor;
    // A text skips nothing: it would else drop the elements that stand before the next text.
    const found = near.slice(0, model.name === '#text' ? 1 : undefined).findIndex(kin);
    next += found + 1;
    return near[found];
  });
}

/**
 * @param {Model[]} olds
 * @param {Model[]} models
 * @param {Element | DocumentFragment} parent
 */
function patchChildren(olds, models, parent) {
  const pairs = pairUp(olds, models);
  const kept = new Set(pairs);
  for (const old of olds) if (!kept.has(old)) old.live?.parentNode?.removeChild(old.live);
  /** @type {Node | undefined} */
  let previous;
  for (const [index, model] of models.entries()) {
    const old = pairs[index];
    if (old?.live) patch(old, model, old.live);
    else parent.insertBefore(fill(model), previous ? previous.nextSibling : parent.firstChild);
    if (model.live?.parentNode === parent) previous = model.live;
  }
}
