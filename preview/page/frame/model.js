// The page as the template wrote it, apart from what scripts make of it, with each node's offset in the HTML.

/** @import { Markup } from '../messages' */
/** @typedef {{ index: number, offset: number }} Segment where a text node's source changes */
/** @typedef {{ name: string, value: string, parsed: Element }} Attribute its value may differ from the parsed element's */
/**
 * @typedef {object} Model
 * @property {string} name the element's, or `#text` or `#comment`
 * @property {Node} parsed as the parser made it, in a document that loads and runs nothing
 * @property {Map<string, Attribute>} attributes
 * @property {Model[]} children
 * @property {string} text
 * @property {Segment[]} segments one for an element; none if the parser made the node up
 * @property {number} hash equal for nodes that were written alike
 * @property {Model | undefined} parent
 * @property {Node | undefined} live
 */

const ATTRIBUTE = 'data-neutral-offset';
const COMMENT = 'neutral-offset:';
/** Shared by most nodes, so nothing is ever added to it. @type {Map<string, Attribute>} */
const NO_ATTRIBUTES = new Map();

/**
 * The HTML with each anchor's offset written into it, so that offsets survive the browser's own parser.
 * @param {Markup} markup
 */
function annotate({ html, tags, texts }) {
  const nameEnd = /[\t\n\f\r />]|$/g;
  const anchors = [tags, texts].flatMap((list, kind) => (list.match(/\d+/g) ?? []).map((digits) => ({ offset: Number(digits), isTag: kind === 0 })));
  let [result, copied, index, bytes] = ['', 0, 0, 0];
  for (const { offset, isTag } of anchors.sort((left, right) => left.offset - right.offset)) {
    for (; bytes < offset && index < html.length; index++) bytes += utf8Length(html.charCodeAt(index));
    nameEnd.lastIndex = index;
    const at = isTag ? (nameEnd.exec(html)?.index ?? index) : index;
    result += html.slice(copied, at) + (isTag ? ` ${ATTRIBUTE}="${String(offset)}"` : `<!--${COMMENT}${String(offset)}-->`);
    copied = at;
  }
  return result + html.slice(copied);
}

/** @param {number} unit of UTF-16; each half of a pair counts for two bytes */
function utf8Length(unit) {
  if (unit < 0x80) return 1;
  return unit < 0x800 || (unit >= 0xd800 && unit < 0xe000) ? 2 : 3;
}

/**
 * @param {number} hash
 * @param {string} text
 */
function mix(hash, text) {
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash;
}

/**
 * @param {Node} parsed
 * @param {string} name
 * @param {string} text
 * @returns {Model}
 */
export function leaf(parsed, name, text) {
  const hash = mix(mix(1, name), text);
  return { name, parsed, attributes: NO_ATTRIBUTES, children: [], text, segments: [], hash, parent: undefined, live: undefined };
}

/**
 * A node of the model's kind for the live page, with no attributes and no children.
 * @param {Model} model
 */
export function blankOf({ parsed }) {
  const blank = parsed.cloneNode();
  // Before it enters the page, where an address would be loaded.
  if (blank instanceof Element) for (const name of blank.getAttributeNames()) blank.removeAttribute(name);
  return document.importNode(blank);
}

/**
 * In the order of the page.
 * @param {Model} model
 * @param {Model[]} found
 */
export function everyNode(model, found = []) {
  found.push(model);
  for (const child of model.children) everyNode(child, found);
  return found;
}

/**
 * @param {Markup} markup
 * @param {boolean} runsScripts
 */
export function parseModel(markup, runsScripts) {
  /** The last anchor seen. Its text need not be its sibling, because the parser moves text out of heads and tables. */
  let pending = -1;

  /** @param {Node} parent */
  function readChildren(parent, children = /** @type {Model[]} */ ([])) {
    for (let node = parent.firstChild; node; node = node.nextSibling) {
      // Much quicker than `instanceof`, and a page has tens of thousands of nodes.
      const type = node.nodeType;
      if (type === Node.ELEMENT_NODE) addElement(/** @type {Element} */ (node), children);
      else if (type === Node.TEXT_NODE) addText(node, children);
      else if (type === Node.COMMENT_NODE) addComment(node, children);
    }
    return children;
  }

  /**
   * @param {Node} node
   * @param {Model[]} siblings
   */
  function addComment(node, siblings) {
    const text = node.nodeValue ?? '';
    if (text.startsWith(COMMENT)) pending = Number(text.slice(COMMENT.length));
    else siblings.push(leaf(node, '#comment', text));
  }

  /**
   * @param {Node} node
   * @param {Model[]} siblings
   */
  function addText(node, siblings) {
    const text = node.nodeValue ?? '';
    let model = siblings.at(-1);
    if (model?.name !== '#text') {
      model = leaf(node, '#text', '');
      siblings.push(model);
    }
    if (pending >= 0) model.segments.push({ index: model.text.length, offset: pending });
    pending = -1;
    model.text += text;
    model.hash = mix(model.hash, text);
  }

  /**
   * @param {Element} element
   * @param {Model[]} siblings
   */
  function addElement(element, siblings) {
    const name = element.localName;
    const content = name === 'template' && element instanceof HTMLTemplateElement ? element.content : element;
    if (content !== element && element.hasAttribute('data-neutral-exhibit')) readChildren(content, siblings);
    else if (!runsScripts || name !== 'noscript') siblings.push(readElement(element, name, content));
  }

  /**
   * @param {Element} element
   * @param {string} tag
   * @param {Node} content
   */
  function readElement(element, tag, content) {
    const model = leaf(element, tag, '');
    for (const name of element.getAttributeNames()) {
      const value = element.getAttribute(name) ?? '';
      if (name === ATTRIBUTE) {
        model.segments.push({ index: 0, offset: Number(value) });
        continue;
      }
      if (model.attributes === NO_ATTRIBUTES) model.attributes = new Map();
      model.attributes.set(name, { name, value, parsed: element });
      model.hash = mix(mix(model.hash, name), value);
    }
    model.children = readChildren(content);
    for (const child of model.children) {
      child.parent = model;
      model.hash = Math.imul(model.hash, 31) ^ child.hash;
    }
    return model;
  }

  const parsed = new DOMParser().parseFromString(annotate(markup), 'text/html');
  const root = readChildren(parsed).find((node) => node.name === 'html');
  if (!root) throw new Error('the parser made no html element');
  return root;
}
