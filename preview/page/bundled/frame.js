// Generated from `page/frame`. Rewrite it with `npm run bundle`.
"use strict";
(() => {
  // frame/model.js
  var ATTRIBUTE = "data-neutral-offset";
  var COMMENT = "neutral-offset:";
  function annotate({ html, tags, texts }) {
    const nameEnd = /[\t\n\f\r />]|$/g;
    const anchors = [tags, texts].flatMap((list, kind) => (list.match(/\d+/g) ?? []).map((digits) => ({ offset: Number(digits), isTag: kind === 0 })));
    let [result, copied, index, bytes] = ["", 0, 0, 0];
    for (const { offset, isTag } of anchors.sort((left, right) => left.offset - right.offset)) {
      for (; bytes < offset && index < html.length; index++) bytes += utf8Length(html.charCodeAt(index));
      nameEnd.lastIndex = index;
      const at = isTag ? nameEnd.exec(html)?.index ?? index : index;
      result += html.slice(copied, at) + (isTag ? ` ${ATTRIBUTE}="${String(offset)}"` : `<!--${COMMENT}${String(offset)}-->`);
      copied = at;
    }
    return result + html.slice(copied);
  }
  function utf8Length(unit) {
    if (unit < 128) return 1;
    return unit < 2048 || unit >= 55296 && unit < 57344 ? 2 : 3;
  }
  function mix(hash, text) {
    for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 16777619);
    return hash;
  }
  function leaf(blank, text) {
    const name = blank instanceof Element ? blank.localName : blank.nodeName;
    return { name, blank, attributes: /* @__PURE__ */ new Map(), children: [], text, segments: [], hash: mix(mix(1, name), text) };
  }
  function* everyNode(model) {
    const pending = [model];
    for (let next = pending.pop(); next; next = pending.pop()) {
      yield next;
      for (const child of next.children.toReversed()) pending.push(child);
    }
  }
  function parseModel(markup, runsScripts) {
    let pending = -1;
    function readChildren(parent2, children = (
      /** @type {Model[]} */
      []
    )) {
      for (const node of parent2.childNodes) {
        if (node instanceof Comment && node.data.startsWith(COMMENT)) {
          pending = Number(node.data.slice(COMMENT.length));
        } else if (node instanceof Text) {
          let text = children.at(-1);
          if (text?.name !== "#text") children.push(text = leaf(node, ""));
          if (pending >= 0) text.segments.push({ index: text.text.length, offset: pending });
          [text.text, text.hash, pending] = [text.text + node.data, mix(text.hash, node.data), -1];
        } else if (node instanceof Comment) {
          children.push(leaf(node, node.data));
        } else if (node instanceof HTMLTemplateElement && node.hasAttribute("data-neutral-exhibit")) {
          readChildren(node.content, children);
        } else if (node instanceof Element && !(runsScripts && node.localName === "noscript")) {
          children.push(readElement(node));
        }
      }
      return children;
    }
    function readElement(element) {
      const model = leaf(element, "");
      for (const attribute of [...element.attributes]) {
        element.removeAttributeNode(attribute);
        if (attribute.name === ATTRIBUTE) {
          model.segments.push({ index: 0, offset: Number(attribute.value) });
        } else {
          model.attributes.set(attribute.name, attribute);
          model.hash = mix(mix(model.hash, attribute.name), attribute.value);
        }
      }
      model.children = readChildren(element instanceof HTMLTemplateElement ? element.content : element);
      for (const child of model.children) model.hash = Math.imul(model.hash, 31) ^ child.hash;
      return model;
    }
    const parsed = new DOMParser().parseFromString(annotate(markup), "text/html");
    const root = readChildren(parsed).find((node) => node.name === "html");
    if (!root) throw new Error("the parser made no html element");
    return root;
  }

  // frame/port.js
  var SITE = "https://page.invalid";
  var mode = { clicksReveal: true, runsScripts: false, route: "" };
  var post = () => void 0;
  function tell(message) {
    post(message);
  }
  function listen(receive) {
    const getData = (
      /** @type {() => ToFrame} */
      Object.getOwnPropertyDescriptor(MessageEvent.prototype, "data")?.get
    );
    const dataOf = Function.prototype.call.bind(getData);
    const onMessage = (event) => {
      const [port] = event.ports;
      if (event.source !== parent || !port) return;
      removeEventListener("message", onMessage);
      post = port.postMessage.bind(port);
      port.onmessage = (message) => {
        const data = dataOf(message);
        later(() => receive(data));
      };
    };
    const later = setTimeout.bind(window);
    addEventListener("message", onMessage);
  }

  // frame/assets.js
  var ELEMENTS_WITH_FILES = ["img", "source", "video", "audio", "script", "input", "use", "image"];
  var FILE_ATTRIBUTES = ["src", "srcset", "poster", "href", "xlink:href"];
  var CSS_TOKENS = /\/\*[^]*?\*\/|(@import\s*)(?:"([^"\n]*)"|'([^'\n]*)')|url\(\s*(?:"([^"\n]*)"|'([^'\n]*)'|([^"')\s]*))\s*\)|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/gi;
  var NOTHING = "data:,";
  var files = /* @__PURE__ */ new Map();
  var blobs = /* @__PURE__ */ new Map();
  var stylesheets = /* @__PURE__ */ new Map();
  var namedBy = /* @__PURE__ */ new Map();
  var absent = /* @__PURE__ */ new Set();
  function receiveAsset(path, content) {
    if (!content) absent.add(path);
    files.get(path)?.resolve(content);
  }
  function forgetAssets(paths) {
    const outdated = /* @__PURE__ */ new Set([...paths, ...stylesheets.keys()]);
    for (const path of outdated) {
      void blobs.get(path)?.then((url) => setTimeout(() => URL.revokeObjectURL(url), 1e4));
      blobs.delete(path);
    }
    stylesheets.clear();
    for (const path of paths) {
      files.get(path)?.resolve(null);
      files.delete(path);
      absent.delete(path);
    }
  }
  function remembered(known, key, compute) {
    const value = known.get(key) ?? compute();
    known.set(key, value);
    return value;
  }
  function loadFile(path) {
    return remembered(files, path, () => {
      tell({ type: "asset", url: path });
      return Promise.withResolvers();
    }).promise;
  }
  function ownUrl(address, base) {
    const url = /^\s*(#|$)/.test(address) || !URL.canParse(address, base) ? void 0 : new URL(address, base);
    return url?.origin === SITE ? url : void 0;
  }
  function loadStylesheet(path, importers) {
    const load = async () => {
      const content = await loadFile(path);
      namedBy.delete(path);
      return content && "text" in content ? localizeCss(content.text, SITE + path, [...importers, path]) : "";
    };
    return importers.length === 0 ? remembered(stylesheets, path, load) : load();
  }
  async function localize(address, base, importers = []) {
    const url = ownUrl(address, base);
    if (!url) return address.startsWith("//") ? `https:${address}` : address;
    const path = url.pathname;
    remembered(namedBy, importers.at(-1) ?? "", () => /* @__PURE__ */ new Set()).add(path);
    const content = importers.includes(path) ? null : await loadFile(path);
    if (!content) return NOTHING;
    if (content.mediaType === "text/css") return `data:text/css;charset=utf-8,${encodeURIComponent(await loadStylesheet(path, importers))}`;
    const blob = await remembered(blobs, path, () => {
      const data = "text" in content ? content.text : Uint8Array.from(atob(content.base64), (byte) => byte.charCodeAt(0));
      return Promise.resolve(URL.createObjectURL(new Blob([data], { type: content.mediaType })));
    });
    return blob + url.hash;
  }
  async function replaceAsync(text, pattern, replace) {
    const replacements = await Promise.all([...text.matchAll(pattern)].map(async (match) => replace(match)));
    let index = 0;
    return text.replace(pattern, () => replacements[index++] ?? "");
  }
  async function localizeCss(css, base, importers = []) {
    if (!/url\(|@import/i.test(css)) return css;
    return replaceAsync(css, CSS_TOKENS, async ([whole, keyword = "", ...spellings]) => {
      const address = spellings.find((spelling) => spelling !== void 0);
      return address && ownUrl(address, base) ? `${keyword}url("${await localize(address, base, importers)}")` : whole;
    });
  }
  async function localizeAttribute({ name, value }, base) {
    if (name === "style") return localizeCss(value, base);
    if (name !== "srcset") return localize(value, base);
    return replaceAsync(value, /([^\s,]\S*[^\s,])(,|\s[^,]*|$)/g, async ([, address = "", size = ""]) => await localize(address, base) + size);
  }
  async function localizeElement(model, base) {
    const { name, attributes, children } = model;
    const value = (key) => attributes.get(key)?.value ?? "";
    const linked = name === "link" ? ownUrl(value("href"), base) : void 0;
    if (linked && /^\s*stylesheet\s*$/i.test(value("rel")) && !attributes.has("disabled")) {
      remembered(namedBy, "", () => /* @__PURE__ */ new Set()).add(linked.pathname);
      const css = leaf(document.createTextNode(""), await loadStylesheet(linked.pathname, []));
      Object.assign(model, { name: "style", blank: document.createElement("style"), children: [css] });
    } else if (name === "link" && (linked || !/stylesheet/i.test(value("rel")))) {
      attributes.delete("href");
    } else if (name === "style") {
      for (const css of children) css.text = await localizeCss(css.text, base);
    } else if (name === "meta" || name === "base") {
      attributes.delete(name === "meta" ? "http-equiv" : "href");
    }
    for (const key of ["style", ...ELEMENTS_WITH_FILES.includes(name) ? FILE_ATTRIBUTES : []]) {
      const attribute = attributes.get(key);
      if (!attribute) continue;
      if (key === "src" && ownUrl(attribute.value, base)) attributes.delete("integrity");
      attribute.value = await localizeAttribute(attribute, base);
    }
  }
  async function localizePage(root) {
    const elements = [...everyNode(root)].filter(({ name, attributes }) => attributes.size > 0 || name === "style");
    const written = elements.find(({ name }) => name === "base")?.attributes.get("href")?.value ?? "/";
    const base = ownUrl(written, SITE)?.href ?? SITE;
    namedBy.delete("");
    await Promise.all(elements.map((element) => localizeElement(element, base)));
    const needed = /* @__PURE__ */ new Set([""]);
    for (const path of needed) namedBy.get(path)?.forEach((named) => needed.add(named));
    return [...needed].filter((path) => absent.has(path) && !path.endsWith(".eot"));
  }
  function localizeLaterImages() {
    const repair = ({ target }) => {
      if (!(target instanceof HTMLImageElement) || !ownUrl(target.getAttribute("src") ?? "", SITE)) return;
      void localize(target.src, SITE).then((url) => target.src = url);
    };
    addEventListener("error", repair, true);
  }

  // frame/overlay.js
  var OVERLAY_STYLE = `
  :host { all: initial !important; position: fixed !important; inset: 0 !important; z-index: 2147483647 !important; pointer-events: none !important; }
  div { position: absolute; border-radius: 3px; }
  .cursor { outline: 2px solid #2f81f7; outline-offset: 1px; background: #2f81f714; }
  .pointer { outline: 1px dashed #2f81f7; outline-offset: 1px; }
  button { position: absolute; left: 50%; translate: -50%; padding: 4px 12px; border: 0; border-radius: 12px; background: #1f6feb;
    color: #fff; font: 12px system-ui, sans-serif; box-shadow: 0 2px 8px #0005; cursor: pointer; pointer-events: auto; }`;
  var overlay = document.createElement("neutral-overlay");
  var layer = overlay.attachShadow({ mode: "open" });
  var shapes = { cursor: [], pointer: [] };
  function segmentRange({ live, segments }, segment) {
    const range = new Range();
    const content = live?.nodeValue ?? "";
    const start = Math.min(segments[segment]?.index ?? 0, content.length);
    if (live) {
      range.setStart(live, start);
      range.setEnd(live, start + content.slice(start, segments[segment + 1]?.index).trimEnd().length);
    }
    return range;
  }
  function outlineCursor(root, ranges) {
    const nodes = ranges.length > 0 ? [...everyNode(root)] : [];
    const anchors = nodes.flatMap((model) => model.segments.map(({ offset }, segment) => ({ offset, segment, model })));
    anchors.sort((left, right) => left.offset - right.offset);
    const found = /* @__PURE__ */ new Set();
    let next = 0;
    for (const [start, end] of ranges.toSorted(([left], [right]) => left - right)) {
      while ((anchors[next]?.offset ?? Infinity) < start + (start === end ? 1 : 0)) next++;
      const [before, first] = [anchors[next - 1]?.model.live, next];
      let outer;
      for (let anchor; (anchor = anchors[next]) && anchor.offset < end; next++) {
        const { live } = anchor.model;
        if (live && !outer?.contains(live)) found.add(live instanceof Element ? outer = live : segmentRange(anchor.model, anchor.segment));
      }
      const holder = before instanceof Element ? before : before?.parentElement;
      if (next === first && holder) found.add(holder);
    }
    shapes.cursor = [...found].filter((shape) => shape !== document.documentElement && shape !== document.body);
    shapes.pointer = [];
    drawOverlay();
  }
  function outlinePointer(shape) {
    shapes.pointer = shape ? [shape] : [];
    drawOverlay();
  }
  function drawOverlay() {
    const boxesOf = (shape) => [...shape.getClientRects()].filter((box) => box.width > 0 || box.height > 0);
    const isInView = (box) => box.bottom > 0 && box.top < innerHeight;
    const drawn2 = Object.entries(shapes).flatMap(
      ([className, list]) => list.flatMap(boxesOf).filter(isInView).map(({ left, top, width, height }) => {
        const box = Object.assign(document.createElement("div"), { className });
        for (const [side, length] of Object.entries({ left, top, width, height })) box.style.setProperty(side, `${String(length)}px`);
        return box;
      })
    );
    const first = shapes.cursor.find((shape) => boxesOf(shape).length > 0);
    const isAbove = (first?.getBoundingClientRect().top ?? 0) < 0;
    jump.hidden = !first || drawn2.some(({ className }) => className === "cursor");
    jump.textContent = `${isAbove ? "\u2191" : "\u2193"} Go to the cursor's output`;
    jump.style.inset = isAbove ? "10px auto auto 50%" : "auto auto 10px 50%";
    jump.onclick = () => (first instanceof Range ? first.startContainer.parentElement : first)?.scrollIntoView({ block: "center", behavior: "smooth" });
    boxes.replaceChildren(...drawn2);
    if (!overlay.isConnected) document.documentElement.append(overlay);
  }
  function tintPlaceholders(root) {
    if (typeof Highlight === "undefined") return;
    const highlight = new Highlight();
    for (const { live, text } of everyNode(root)) {
      if (!(live instanceof Text) || !text.includes("\u2039")) continue;
      for (const { index, 0: label } of live.data.matchAll(/‹[^‹›\s]+›/g)) {
        highlight.add(new StaticRange({ startContainer: live, startOffset: index, endContainer: live, endOffset: index + label.length }));
      }
    }
    CSS.highlights.set("neutral-placeholder", highlight);
  }
  var [boxes, jump, tint] = [document.createElement("span"), document.createElement("button"), new CSSStyleSheet()];
  layer.append(Object.assign(document.createElement("style"), { textContent: OVERLAY_STYLE }), boxes, jump);
  tint.replaceSync("::highlight(neutral-placeholder) { background-color: #2f81f72e; }");
  document.adoptedStyleSheets = [tint];

  // frame/patch.js
  var LOOK_AHEAD = 16;
  var modelOf = /* @__PURE__ */ new WeakMap();
  function bind(model, live) {
    model.live = live;
    modelOf.set(live, model);
  }
  function copyAttribute(element, attribute) {
    element.setAttributeNode(document.importNode(attribute));
  }
  function patch(old, model, live) {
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
  function fill(model, live = document.importNode(model.blank)) {
    if (!(live instanceof Element)) live.nodeValue = "";
    patch({ attributes: /* @__PURE__ */ new Map(), children: [], text: "" }, model, live);
    return live;
  }
  function pairUp(olds, models) {
    const isSame = (old, model) => old?.hash === model?.hash && old?.name === model?.name;
    const shortest = Math.min(olds.length, models.length);
    let [head, tail] = [0, 0];
    while (head < shortest && isSame(olds[head], models[head])) head++;
    while (head + tail < shortest && isSame(olds.at(-1 - tail), models.at(-1 - tail))) tail++;
    let next = head;
    return models.map((model, index) => {
      if (index < head) return olds[index];
      if (index >= models.length - tail) return olds.at(index - models.length);
      const near = olds.slice(next, Math.min(next + LOOK_AHEAD, olds.length - tail));
      const kin = (old) => old.name === model.name && old.blank.constructor === model.blank.constructor;
      const found = near.slice(0, model.name === "#text" ? 1 : void 0).findIndex(kin);
      next += found + 1;
      return near[found];
    });
  }
  function patchChildren(olds, models, parent2) {
    const pairs = pairUp(olds, models);
    const kept = new Set(pairs);
    for (const old of olds) if (!kept.has(old)) old.live?.parentNode?.removeChild(old.live);
    let previous;
    for (const [index, model] of models.entries()) {
      const old = pairs[index];
      if (old?.live) patch(old, model, old.live);
      else parent2.insertBefore(fill(model), previous ? previous.nextSibling : parent2.firstChild);
      if (model.live?.parentNode === parent2) previous = model.live;
    }
  }

  // frame/pointer.js
  function sourceAt({ target, clientX: x, clientY: y }) {
    const holds = (box) => box.left <= x && x <= box.right && box.top <= y && y <= box.bottom;
    const caret = "caretPositionFromPoint" in Document.prototype ? document.caretPositionFromPoint(x, y) : null;
    const text = caret?.offsetNode instanceof Text ? modelOf.get(caret.offsetNode) : void 0;
    if (caret && text) {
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
    return void 0;
  }
  function reveals(event) {
    const isPointer = event.isTrusted && (event.type !== "click" || event.detail > 0);
    return isPointer && event.target !== overlay && mode.clicksReveal !== event.altKey;
  }
  function follow(address, form) {
    const here = new URL(mode.route.replace(/^\/*/, "/"), SITE);
    const url = URL.canParse(address, here) ? new URL(address, here) : void 0;
    if (!form && address.startsWith("#")) {
      (document.getElementById(address.slice(1)) ?? (address === "#" ? document.body : null))?.scrollIntoView();
    } else if (url?.origin !== SITE) {
      tell({ type: "leave", url: address });
    } else if (navigator.userActivation.isActive) {
      const fields = Object.fromEntries([...form?.fields ?? []].map(([name, value]) => [name, typeof value === "string" ? value : value.name]));
      const isPost = form?.method.toLowerCase() === "post";
      const get = form && !isPost ? fields : Object.fromEntries(url.searchParams);
      tell({ type: "navigate", route: url.pathname === here.pathname ? mode.route : url.pathname, get, post: isPost ? fields : {} });
    }
  }
  function watchPointer(version) {
    addEventListener("mousemove", (event) => outlinePointer(reveals(event) ? sourceAt(event)?.shape : void 0), true);
    document.documentElement.addEventListener("mouseleave", () => outlinePointer(void 0));
    addEventListener("click", (event) => {
      if (!reveals(event)) return;
      event.preventDefault();
      event.stopImmediatePropagation();
      const found = getSelection()?.isCollapsed === false ? void 0 : sourceAt(event);
      if (found) tell({ type: "pick", version: version(), offset: found.offset });
    }, true);
    addEventListener("click", (event) => {
      const address = event.target instanceof Element ? event.target.closest("a, area")?.getAttribute("href") : null;
      if (typeof address !== "string" || event.defaultPrevented || /^\s*javascript:/i.test(address)) return;
      event.preventDefault();
      follow(address);
    });
    addEventListener("submit", (event) => {
      const { target: form, submitter } = event;
      if (!(form instanceof HTMLFormElement) || event.defaultPrevented) return;
      const read = (name) => submitter?.getAttribute(`form${name}`) ?? form.getAttribute(name) ?? "";
      if (read("method") === "dialog") return;
      event.preventDefault();
      follow(read("action"), { method: read("method"), fields: new FormData(form, submitter) });
    });
  }

  // frame/scripts.js
  function scriptsOf(root) {
    const runs = ({ name, attributes }) => name === "script" && !attributes.has("nomodule") && /^(|module|importmap|.*(java|ecma)script)$/i.test(attributes.get("type")?.value ?? "");
    return [...everyNode(root)].filter(runs);
  }
  function scriptSignature(root) {
    return JSON.stringify(scriptsOf(root).map(({ attributes, children }) => [attributes.get("src")?.value, children[0]?.text]));
  }
  function isDeferred({ attributes }) {
    return attributes.get("type")?.value === "module" || attributes.has("src") && (attributes.has("defer") || attributes.has("async"));
  }
  async function runScript(model) {
    const inert = model.live;
    if (!(inert instanceof HTMLScriptElement) || !inert.isConnected) return;
    const script = document.createElement("script");
    for (const attribute of model.attributes.values()) copyAttribute(script, attribute);
    script.append(...inert.childNodes);
    const done = new Promise((resolve) => {
      for (const outcome of ["load", "error"]) script.addEventListener(outcome, resolve);
    });
    inert.replaceWith(script);
    bind(model, script);
    if (script.getAttribute("src")) await done;
  }
  async function runScripts(root) {
    let readyState = "loading";
    const advance = (next) => {
      readyState = next;
      document.dispatchEvent(new Event("readystatechange"));
    };
    const write = (...html) => document.currentScript?.insertAdjacentHTML("beforebegin", html.join(""));
    Object.defineProperties(document, { readyState: { get: () => readyState }, write: { value: write }, writeln: { value: write } });
    const { focus } = HTMLElement.prototype;
    HTMLElement.prototype.focus = function(options) {
      if (document.hasFocus()) focus.call(this, options);
    };
    const scripts = scriptsOf(root);
    for (const script of scripts.filter((found) => !isDeferred(found))) await runScript(script);
    advance("interactive");
    for (const script of scripts.filter(isDeferred)) await runScript(script);
    document.dispatchEvent(new Event("DOMContentLoaded", { bubbles: true }));
    advance("complete");
    dispatchEvent(new Event("load"));
  }

  // frame/storage.js
  function memoryStorage() {
    const items = /* @__PURE__ */ new Map();
    return {
      get length() {
        return items.size;
      },
      key: (index) => [...items.keys()][index] ?? null,
      getItem: (key) => items.get(key) ?? null,
      setItem: (key, value) => void items.set(key, String(value)),
      removeItem: (key) => void items.delete(key),
      clear: () => items.clear()
    };
  }
  function provideStorage() {
    Reflect.deleteProperty(Navigator.prototype, "serviceWorker");
    for (const name of ["localStorage", "sessionStorage"]) Object.defineProperty(window, name, { value: memoryStorage() });
    const cookies = /* @__PURE__ */ new Map();
    Object.defineProperty(document, "cookie", {
      get: () => [...cookies.values()].join("; "),
      set(cookie) {
        const [pair = ""] = cookie.split(";");
        cookies.set(pair.split("=")[0] ?? "", pair.trim());
      }
    });
  }

  // frame/main.js
  var PATIENCE_MILLISECONDS = 700;
  var wanted;
  var drawn;
  var outline;
  var [isDue, isDrawing] = [false, false];
  async function drawWanted() {
    isDue = true;
    if (isDrawing) return;
    isDrawing = true;
    try {
      while (isDue && wanted) {
        isDue = false;
        await draw(wanted);
      }
    } finally {
      isDrawing = false;
    }
  }
  async function draw({ page, scroll }) {
    const root = parseModel(page, mode.runsScripts);
    const missing = await localizePage(root);
    const [previous, scripts] = [drawn, mode.runsScripts ? scriptSignature(root) : ""];
    if (previous && previous.scripts !== scripts) {
      tell({ type: "scriptsChanged" });
      return;
    }
    drawn = { root, version: page.version, scripts };
    if (previous) patch(previous.root, root, document.documentElement);
    else await drawFirst(root, scroll);
    tell({ type: "missing", urls: missing });
    tintPlaceholders(root);
    outlinePointer(void 0);
    drawOutline();
  }
  async function drawFirst(root, scroll) {
    const base = Object.assign(document.createElement("base"), { href: `${SITE}/` });
    document.documentElement.replaceChildren(base);
    fill(root, document.documentElement);
    document.head.append(base);
    const sheets = [...document.querySelectorAll("link[href]")].map((link) => new Promise((resolve) => {
      for (const outcome of ["load", "error"]) link.addEventListener(outcome, resolve);
    }));
    const images = [...document.images].filter(({ loading }) => loading !== "lazy").map((image) => image.decode());
    const settled = Promise.allSettled([mode.runsScripts ? runScripts(root) : void 0, ...sheets, ...images]).then(() => document.fonts.ready);
    await Promise.race([settled, new Promise((resolve) => setTimeout(resolve, PATIENCE_MILLISECONDS))]);
    scrollTo({ ...scroll, behavior: "instant" });
    addEventListener("scroll", () => tell({ type: "scrolled", left: scrollX, top: scrollY }));
    tell({ type: "drawn" });
  }
  function drawOutline() {
    if (drawn && outline?.version === drawn.version) outlineCursor(drawn.root, outline.ranges);
  }
  provideStorage();
  localizeLaterImages();
  watchPointer(() => drawn?.version ?? 0);
  for (const name of ["scroll", "load"]) document.addEventListener(name, () => drawn && drawOverlay(), true);
  addEventListener("resize", () => drawn && drawOverlay());
  addEventListener("securitypolicyviolation", ({ blockedURI, effectiveDirective }) => {
    const isRemote = /^(http|ws)s?:/.test(blockedURI) && !blockedURI.startsWith(SITE);
    if (isRemote && /^(img|style|font|media|connect)-src|^script-src/.test(effectiveDirective)) tell({ type: "blocked", host: new URL(blockedURI).host });
  });
  listen((message) => {
    switch (message.type) {
      case "mode":
        Object.assign(mode, message);
        break;
      case "page":
        wanted = message;
        void drawWanted();
        break;
      case "asset":
        receiveAsset(message.url, message.content);
        break;
      case "staleAssets":
        forgetAssets(message.urls);
        void drawWanted();
        break;
      case "outline":
        outline = message;
        drawOutline();
    }
  });
})();
