// The project's files reach the frame as messages and become blobs here, so it needs no server and no file access.

import { SITE, hasStandIn, ownUrl } from '../address.js';
import { everyNode, leaf } from './model.js';
import { baseUrl, setBase } from './navigation.js';
import { mode, tell } from './port.js';

/** @import { Content } from '../messages' */
/** @import { Attribute, Model } from './model.js' */

const ELEMENTS_WITH_FILES = ['img', 'source', 'video', 'audio', 'script', 'input', 'use', 'image'];
const ELEMENTS_TO_LOCALIZE = new Set([...ELEMENTS_WITH_FILES, 'link', 'style', 'meta', 'base']);
const FILE_ATTRIBUTES = ['src', 'srcset', 'poster', 'href', 'xlink:href'];
/** Comments and strings come first, so that what only looks like an address in them is passed over. */
const CSS_TOKENS = /\/\*[^]*?\*\/|(@import\s*)(?:"([^"\n]*)"|'([^'\n]*)')|url\(\s*(?:"([^"\n]*)"|'([^'\n]*)'|([^"')\s]*))\s*\)|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/gi;
const NOTHING = 'data:,';
const PLACEHOLDER_PICTURE = `data:image/svg+xml,${encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" width="120" height="90" viewBox="0 0 120 90" style="background:#dbe6f7" fill="#9db8e3">'
  + '<circle cx="42" cy="32" r="8"/><path d="M24 68l22-22 12 12 16-22 24 32z"/></svg>',
)}`;

/** @type {Map<string, PromiseWithResolvers<Content | null>>} */
const files = new Map();
/** @type {Map<string, Promise<string>>} */
const blobs = new Map();
/** @type {Map<string, Promise<string>>} */
const stylesheets = new Map();
/** The paths that each stylesheet names, and under "" the page. @type {Map<string, Set<string>>} */
const namedBy = new Map();
/** @type {Set<string>} */
const absent = new Set();

/**
 * @param {string} path
 * @param {Content | null} content
 */
export function receiveAsset(path, content) {
  if (!content) absent.add(path);
  files.get(path)?.resolve(content);
}

/** @param {string[]} paths */
export function forgetAssets(paths) {
  // A stylesheet holds the blobs of the files that it names.
  const outdated = new Set([...paths, ...stylesheets.keys()]);
  for (const path of outdated) {
    void blobs.get(path)?.then((url) => setTimeout(() => URL.revokeObjectURL(url), 10_000));
    blobs.delete(path);
  }
  stylesheets.clear();
  for (const path of paths) {
    files.get(path)?.resolve(null);
    files.delete(path);
    absent.delete(path);
  }
}

/**
 * @template T
 * @param {Map<string, T>} known
 * @param {string} key
 * @param {() => T} compute
 */
function remembered(known, key, compute) {
  const value = known.get(key) ?? compute();
  known.set(key, value);
  return value;
}

/** @param {string} path */
function loadFile(path) {
  return remembered(files, path, () => {
    tell({ type: 'asset', url: path });
    return Promise.withResolvers();
  }).promise;
}

/**
 * @param {string} address
 * @param {string} base
 * @returns {URL | undefined} unless it leads to another site, to data, or into the page itself
 */
function fileUrl(address, base) {
  return /^\s*(#|$)/.test(address) ? undefined : ownUrl(address, base, mode.host);
}

/**
 * @param {string} path
 * @param {string[]} importers the stylesheets on the way here
 */
function loadStylesheet(path, importers) {
  const load = async () => {
    const content = await loadFile(path);
    namedBy.delete(path);
    return content && 'text' in content ? localizeCss(content.text, SITE + path, [...importers, path]) : '';
  };
  // Only what the page links is shared: two sheets that import each other would else wait for each other.
  return importers.length === 0 ? remembered(stylesheets, path, load) : load();
}

/**
 * @param {string} address
 * @param {string} base
 * @param {string[]} importers
 * @returns {Promise<string>}
 */
async function localize(address, base, importers = []) {
  if (hasStandIn(address) && !address.startsWith('data:')) return PLACEHOLDER_PICTURE;
  const url = fileUrl(address, base);
  if (!url) return address.startsWith('//') ? `https:${address}` : address;
  const path = url.pathname;
  remembered(namedBy, importers.at(-1) ?? '', () => new Set()).add(path);
  const content = importers.includes(path) ? null : await loadFile(path);
  if (!content) return NOTHING;
  if (content.mediaType === 'text/css') return `data:text/css;charset=utf-8,${encodeURIComponent(await loadStylesheet(path, importers))}`;
  const blob = await remembered(blobs, path, () => {
    const data = 'text' in content ? content.text : Uint8Array.from(atob(content.base64), (byte) => byte.charCodeAt(0));
    return Promise.resolve(URL.createObjectURL(new Blob([data], { type: content.mediaType })));
  });
  return blob + url.hash;
}

/**
 * @param {string} text
 * @param {RegExp} pattern
 * @param {(match: RegExpExecArray) => Promise<string> | string} replace
 */
async function replaceAsync(text, pattern, replace) {
  const replacements = await Promise.all([...text.matchAll(pattern)].map(async (match) => replace(match)));
  let index = 0;
  return text.replace(pattern, () => replacements[index++] ?? '');
}

/**
 * @param {string} css
 * @param {string} base
 * @param {string[]} importers
 */
async function localizeCss(css, base, importers = []) {
  if (!/url\(|@import/i.test(css)) return css;
  return replaceAsync(css, CSS_TOKENS, async ([whole, keyword = '', ...spellings]) => {
    const address = spellings.find((/** @type {string | undefined} */ spelling) => spelling !== undefined);
    return address && (hasStandIn(address) || fileUrl(address, base)) ? `${keyword}url("${await localize(address, base, importers)}")` : whole;
  });
}

/**
 * @param {Attribute} attribute
 * @param {string} base
 */
async function localizeAttribute({ name, value }, base) {
  if (name === 'style') return localizeCss(value, base);
  if (name !== 'srcset') return localize(value, base);
  return replaceAsync(value, /([^\s,]\S*[^\s,])(,|\s[^,]*|$)/g, async ([, address = '', size = '']) => (await localize(address, base)) + size);
}

/**
 * @param {Model} model
 * @param {string} base
 */
async function localizeElement(model, base) {
  const { name, attributes, children } = model;
  const value = (/** @type {string} */ key) => attributes.get(key)?.value ?? '';
  const linked = name === 'link' ? fileUrl(value('href'), base) : undefined;
  if (['link', 'script'].includes(name) && hasStandIn(value('href') + value('src'))) {
    for (const key of ['href', 'src']) attributes.delete(key);
  } else if (linked && /^\s*stylesheet\s*$/i.test(value('rel')) && !attributes.has('disabled')) {
    // Unlike a link, a style element changes over with no unstyled moment.
    remembered(namedBy, '', () => new Set()).add(linked.pathname);
    const css = leaf(document.createTextNode(''), '#text', await loadStylesheet(linked.pathname, []));
    Object.assign(model, { name: 'style', parsed: document.createElement('style'), children: [css] });
  } else if (name === 'link' && (linked || !/stylesheet/i.test(value('rel')))) {
    // Icons are not seen here, and hints such as `preconnect` would reach other sites past the policy.
    attributes.delete('href');
  } else if (name === 'style') {
    for (const css of children) css.text = await localizeCss(css.text, base);
  } else if (name === 'meta' || name === 'base') {
    attributes.delete(name === 'meta' ? 'http-equiv' : 'href');
  }
  for (const key of ['style', ...(ELEMENTS_WITH_FILES.includes(name) ? FILE_ATTRIBUTES : [])]) {
    const attribute = attributes.get(key);
    if (!attribute) continue;
    if (key === 'src' && fileUrl(attribute.value, base)) attributes.delete('integrity');
    attribute.value = await localizeAttribute(attribute, base);
  }
}

/**
 * Points a page's addresses at blobs. Returns the paths that it needs and the project lacks.
 * @param {Model} root
 */
export async function localizePage(root) {
  const elements = everyNode(root).filter(({ name, attributes }) => ELEMENTS_TO_LOCALIZE.has(name) || attributes.has('style'));
  const written = elements.find(({ name, attributes }) => name === 'base' && attributes.size > 0)?.attributes.get('href')?.value;
  setBase(written ?? '');
  const base = baseUrl();
  namedBy.delete('');
  await Promise.all(elements.map((element) => localizeElement(element, base)));
  const needed = new Set(['']);
  for (const path of needed) namedBy.get(path)?.forEach((named) => needed.add(named));
  // A stylesheet lists each font in formats that no browser of today asks for.
  return [...needed].filter((path) => absent.has(path) && !path.endsWith('.eot'));
}

/** Serves the images that scripts add or change, as lazy loaders do. */
export function localizeLaterImages() {
  const repair = (/** @type {Event} */ { target }) => {
    if (!(target instanceof HTMLImageElement) || !fileUrl(target.getAttribute('src') ?? '', baseUrl())) return;
    void localize(target.src, baseUrl()).then((url) => (target.src = url));
  };
  addEventListener('error', repair, true);
}
