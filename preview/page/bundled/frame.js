// Generated from `page/frame`. Rewrite it with `npm run bundle`.
"use strict";
(() => {
  // address.js
  var SITE = "https://page.invalid";
  function ownUrl(written, base2, host) {
    if (!URL.canParse(written, base2)) return void 0;
    const url = new URL(written, base2);
    if (url.origin === SITE) return url;
    const isOwn = /^https?:$/.test(url.protocol) && url.host === host;
    return isOwn ? new URL(SITE + url.href.slice(url.href.indexOf("/", "https://".length))) : void 0;
  }
  function targetOf(url, form = null) {
    const fragment = url.href.includes("#") ? url.hash.slice(1) : null;
    return { address: url.pathname + url.search, fragment, form };
  }
  function hasStandIn(address) {
    return /‹|%E2%80%B9/i.test(address);
  }

  // frame/model.js
  var ATTRIBUTE = "data-neutral-offset";
  var COMMENT = "neutral-offset:";
  var NO_ATTRIBUTES = /* @__PURE__ */ new Map();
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
  function leaf(parsed, name, text) {
    const hash = mix(mix(1, name), text);
    return { name, parsed, attributes: NO_ATTRIBUTES, children: [], text, segments: [], hash, parent: void 0, live: void 0 };
  }
  function blankOf({ parsed }) {
    const blank = parsed.cloneNode();
    if (blank instanceof Element) for (const name of blank.getAttributeNames()) blank.removeAttribute(name);
    return document.importNode(blank);
  }
  function everyNode(model, found = []) {
    found.push(model);
    for (const child of model.children) everyNode(child, found);
    return found;
  }
  function parseModel(markup, runsScripts) {
    let pending = -1;
    function readChildren(parent2, children = (
      /** @type {Model[]} */
      []
    )) {
      for (let node = parent2.firstChild; node; node = node.nextSibling) {
        const type = node.nodeType;
        if (type === Node.ELEMENT_NODE) addElement(
          /** @type {Element} */
          node,
          children
        );
        else if (type === Node.TEXT_NODE) addText(node, children);
        else if (type === Node.COMMENT_NODE) addComment(node, children);
      }
      return children;
    }
    function addComment(node, siblings) {
      const text = node.nodeValue ?? "";
      if (text.startsWith(COMMENT)) pending = Number(text.slice(COMMENT.length));
      else siblings.push(leaf(node, "#comment", text));
    }
    function addText(node, siblings) {
      const text = node.nodeValue ?? "";
      let model = siblings.at(-1);
      if (model?.name !== "#text") {
        model = leaf(node, "#text", "");
        siblings.push(model);
      }
      if (pending >= 0) model.segments.push({ index: model.text.length, offset: pending });
      pending = -1;
      model.text += text;
      model.hash = mix(model.hash, text);
    }
    function addElement(element, siblings) {
      const name = element.localName;
      const content = name === "template" && element instanceof HTMLTemplateElement ? element.content : element;
      if (content !== element && element.hasAttribute("data-neutral-exhibit")) readChildren(content, siblings);
      else if (!runsScripts || name !== "noscript") siblings.push(readElement(element, name, content));
    }
    function readElement(element, tag, content) {
      const model = leaf(element, tag, "");
      for (const name of element.getAttributeNames()) {
        const value = element.getAttribute(name) ?? "";
        if (name === ATTRIBUTE) {
          model.segments.push({ index: 0, offset: Number(value) });
          continue;
        }
        if (model.attributes === NO_ATTRIBUTES) model.attributes = /* @__PURE__ */ new Map();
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
    const parsed = new DOMParser().parseFromString(annotate(markup), "text/html");
    const root = readChildren(parsed).find((node) => node.name === "html");
    if (!root) throw new Error("the parser made no html element");
    return root;
  }

  // frame/port.js
  var mode = { clicksReveal: true, runsScripts: false, address: "/", fragment: null, host: null };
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

  // frame/navigation.js
  var writtenBase = "";
  function setBase(written) {
    writtenBase = written;
  }
  function pageUrl() {
    return SITE + mode.address;
  }
  function baseUrl() {
    return ownUrl(writtenBase, pageUrl(), mode.host)?.href ?? pageUrl();
  }
  function showFragment(fragment) {
    if (fragment !== null || location.hash) location.replace(`about:srcdoc#${fragment ?? ""}`);
  }
  function resolve(written, base2) {
    const url = ownUrl(written, base2, mode.host);
    if (!url) tell({ type: "leave", url: written });
    return navigator.userActivation.isActive ? url : void 0;
  }
  function followLink(written) {
    const url = resolve(written, baseUrl());
    if (!url) return;
    const target = targetOf(url);
    if (target.fragment === null || target.address !== targetOf(new URL(pageUrl())).address) tell({ type: "go", target });
    else if (target.fragment === mode.fragment) showFragment(target.fragment);
    else tell({ type: "fragment", fragment: target.fragment });
  }
  function fieldsOf(data, isMultipart) {
    const withCrlf = (text) => text.replace(/\r\n?|\n/g, "\r\n");
    const fields = [];
    for (const [name, value] of data) {
      if (typeof value === "string") fields.push([withCrlf(name), withCrlf(value)]);
      else if (!isMultipart) fields.push([withCrlf(name), value.name]);
    }
    return fields;
  }
  function settingOf(form, submitter, name) {
    return submitter?.getAttribute(`form${name}`) ?? Element.prototype.getAttribute.call(form, name) ?? "";
  }
  function sendForm(form, submitter) {
    const method = settingOf(form, submitter, "method").toLowerCase();
    const encoding = settingOf(form, submitter, "enctype").toLowerCase();
    const action = settingOf(form, submitter, "action");
    if (method === "dialog") return false;
    const url = resolve(action, action === "" ? pageUrl() : baseUrl());
    if (!url) return true;
    const data = new FormData(form, submitter);
    if (method === "post") {
      const fields = encoding === "text/plain" ? [] : fieldsOf(data, encoding === "multipart/form-data");
      tell({ type: "go", target: targetOf(url, fields) });
    } else {
      url.search = new URLSearchParams(fieldsOf(data, false)).toString();
      tell({ type: "go", target: targetOf(url) });
    }
    return true;
  }
  function watchLinksAndForms() {
    addEventListener("click", (event) => {
      const link = event.composedPath().find((node) => node instanceof Element && node.matches("a[*|href], area[href]"));
      if (!(link instanceof Element) || event.defaultPrevented) return;
      const written = link.getAttribute("href") ?? link.getAttribute("xlink:href") ?? "";
      if (/^\s*javascript:/i.test(written)) return;
      event.preventDefault();
      followLink(written);
    });
    addEventListener("submit", (event) => {
      const { target: form, submitter } = event;
      if (form instanceof HTMLFormElement && !event.defaultPrevented && sendForm(form, submitter)) event.preventDefault();
    });
    for (
      const type of
      /** @type {const} */
      ["back", "forward"]
    ) {
      history[type] = () => navigator.userActivation.isActive && tell({ type });
    }
    const { submit } = HTMLFormElement.prototype;
    HTMLFormElement.prototype.submit = function() {
      if (!sendForm(this, null)) submit.call(this);
    };
  }

  // frame/assets.js
  var ELEMENTS_WITH_FILES = ["img", "source", "video", "audio", "script", "input", "use", "image"];
  var ELEMENTS_TO_LOCALIZE = /* @__PURE__ */ new Set([...ELEMENTS_WITH_FILES, "link", "style", "meta", "base"]);
  var FILE_ATTRIBUTES = ["src", "srcset", "poster", "href", "xlink:href"];
  var CSS_TOKENS = /\/\*[^]*?\*\/|(@import\s*)(?:"([^"\n]*)"|'([^'\n]*)')|url\(\s*(?:"([^"\n]*)"|'([^'\n]*)'|([^"')\s]*))\s*\)|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/gi;
  var NOTHING = "data:,";
  var PLACEHOLDER_PICTURE = `data:image/svg+xml,${encodeURIComponent(
    '<svg xmlns="http://www.w3.org/2000/svg" width="120" height="90" viewBox="0 0 120 90" style="background:#dbe6f7" fill="#9db8e3"><circle cx="42" cy="32" r="8"/><path d="M24 68l22-22 12 12 16-22 24 32z"/></svg>'
  )}`;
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
  function fileUrl(address, base2) {
    return /^\s*(#|$)/.test(address) ? void 0 : ownUrl(address, base2, mode.host);
  }
  function loadStylesheet(path, importers) {
    const load = async () => {
      const content = await loadFile(path);
      namedBy.delete(path);
      return content && "text" in content ? localizeCss(content.text, SITE + path, [...importers, path]) : "";
    };
    return importers.length === 0 ? remembered(stylesheets, path, load) : load();
  }
  async function localize(address, base2, importers = []) {
    if (hasStandIn(address) && !address.startsWith("data:")) return PLACEHOLDER_PICTURE;
    const url = fileUrl(address, base2);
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
  async function localizeCss(css, base2, importers = []) {
    if (!/url\(|@import/i.test(css)) return css;
    return replaceAsync(css, CSS_TOKENS, async ([whole, keyword = "", ...spellings]) => {
      const address = spellings.find((spelling) => spelling !== void 0);
      return address && (hasStandIn(address) || fileUrl(address, base2)) ? `${keyword}url("${await localize(address, base2, importers)}")` : whole;
    });
  }
  async function localizeAttribute({ name, value }, base2) {
    if (name === "style") return localizeCss(value, base2);
    if (name !== "srcset") return localize(value, base2);
    return replaceAsync(value, /([^\s,]\S*[^\s,])(,|\s[^,]*|$)/g, async ([, address = "", size = ""]) => await localize(address, base2) + size);
  }
  async function localizeElement(model, base2) {
    const { name, attributes, children } = model;
    const value = (key) => attributes.get(key)?.value ?? "";
    const linked = name === "link" ? fileUrl(value("href"), base2) : void 0;
    if (["link", "script"].includes(name) && hasStandIn(value("href") + value("src"))) {
      for (const key of ["href", "src"]) attributes.delete(key);
    } else if (linked && /^\s*stylesheet\s*$/i.test(value("rel")) && !attributes.has("disabled")) {
      remembered(namedBy, "", () => /* @__PURE__ */ new Set()).add(linked.pathname);
      const css = leaf(document.createTextNode(""), "#text", await loadStylesheet(linked.pathname, []));
      Object.assign(model, { name: "style", parsed: document.createElement("style"), children: [css] });
    } else if (name === "link" && (linked || !/stylesheet/i.test(value("rel")))) {
      attributes.delete("href");
    } else if (name === "style") {
      for (const css of children) css.text = await localizeCss(css.text, base2);
    } else if (name === "meta" || name === "base") {
      attributes.delete(name === "meta" ? "http-equiv" : "href");
    }
    for (const key of ["style", ...ELEMENTS_WITH_FILES.includes(name) ? FILE_ATTRIBUTES : []]) {
      const attribute2 = attributes.get(key);
      if (!attribute2) continue;
      if (key === "src" && fileUrl(attribute2.value, base2)) attributes.delete("integrity");
      attribute2.value = await localizeAttribute(attribute2, base2);
    }
  }
  async function localizePage(root) {
    const elements = everyNode(root).filter(({ name, attributes }) => ELEMENTS_TO_LOCALIZE.has(name) || attributes.has("style"));
    const written = elements.find(({ name, attributes }) => name === "base" && attributes.size > 0)?.attributes.get("href")?.value;
    setBase(written ?? "");
    const base2 = baseUrl();
    namedBy.delete("");
    await Promise.all(elements.map((element) => localizeElement(element, base2)));
    const needed = /* @__PURE__ */ new Set([""]);
    for (const path of needed) namedBy.get(path)?.forEach((named) => needed.add(named));
    return [...needed].filter((path) => absent.has(path) && !path.endsWith(".eot"));
  }
  function localizeLaterImages() {
    const repair = ({ target }) => {
      if (!(target instanceof HTMLImageElement) || !fileUrl(target.getAttribute("src") ?? "", baseUrl())) return;
      void localize(target.src, baseUrl()).then((url) => target.src = url);
    };
    addEventListener("error", repair, true);
  }

  // frame/fetch.js
  var MOST_REQUESTS = 200;
  var WITHOUT_BODY = [204, 205, 304];
  var waiting = /* @__PURE__ */ new Map();
  var requests = 0;
  function receiveFetched(answer) {
    waiting.get(answer.id)?.(answer);
    waiting.delete(answer.id);
  }
  async function ask(url, form, headers) {
    if (++requests > MOST_REQUESTS) throw new TypeError("The page has made too many requests for a preview.");
    const [id = 0] = crypto.getRandomValues(new Uint32Array(1));
    const { status, body, redirect } = await new Promise((resolve2) => {
      waiting.set(id, resolve2);
      tell({ type: "fetch", id, target: targetOf(url, form), headers });
    });
    const next = redirect === null ? void 0 : ownUrl(redirect, url.href, mode.host);
    if (next) return ask(next, ["307", "308"].includes(status) ? form : null, headers);
    const code = /^[2-5]\d\d$/.test(status) ? Number(status) : 500;
    const html = body ?? `Nothing in this project serves ${url.pathname.replaceAll("&", "&amp;")}`;
    return new Response(WITHOUT_BODY.includes(code) ? null : html, { status: code, headers: { "Content-Type": "text/html" } });
  }
  async function formOf(request) {
    if (request.method !== "POST") return null;
    const isForm = /form/.test(request.headers.get("Content-Type") ?? "");
    return isForm ? fieldsOf(await request.formData(), true) : [];
  }
  function provideFetch() {
    const fetchElsewhere = fetch.bind(window);
    window.fetch = async (input, options) => {
      const url = ownUrl(input instanceof Request ? input.url : String(input), baseUrl(), mode.host);
      if (!url) return fetchElsewhere(input, options);
      const request = new Request(input instanceof Request ? input : url, options);
      return ask(url, await formOf(request), [...request.headers]);
    };
  }

  // frame/identity.js
  var FIELDS = ["input", "select", "textarea"];
  var LOOK_AHEAD = 16;
  function attribute(model, name) {
    return model.attributes.get(name)?.value ?? "";
  }
  function fieldName(model) {
    const name = FIELDS.includes(model.name) ? attribute(model, "name") : "";
    const type = attribute(model, "type").toLowerCase();
    if (name && ["checkbox", "radio"].includes(type)) return `${name}\0${type}\0${attribute(model, "value")}`;
    return name && type === "hidden" ? `${name}\0${type}` : name;
  }
  function isSameKind(old, model) {
    return old.name === model.name && old.parsed.constructor === model.parsed.constructor;
  }
  function hasSameAttributes(old, model) {
    if (old.attributes.size !== model.attributes.size) return false;
    if (old.attributes.size === 0) return true;
    for (const { name, value } of model.attributes.values()) if (old.attributes.get(name)?.value !== value) return false;
    return true;
  }
  function namedNodes(model, form = "", found = []) {
    if (fieldName(model) || attribute(model, "id")) found.push({ model, form });
    const inner = model.name === "form" ? ["id", "name", "action"].map((name) => attribute(model, name)).join("\0") : form;
    if (model.name !== "template") for (const child of model.children) namedNodes(child, inner, found);
    return found;
  }
  function pairByKey(olds, news, keyOf, pair) {
    const waiting2 = Map.groupBy(olds.toReversed(), keyOf);
    waiting2.delete("");
    for (const item of news) {
      const old = waiting2.get(keyOf(item))?.pop();
      if (old) pair(old, item);
    }
  }
  var SIGNS = [
    ({ model, form }) => fieldName(model) && [fieldName(model), form, model.hash].join("\0"),
    ({ model, form }) => fieldName(model) && [fieldName(model), form].join("\0"),
    ({ model }) => fieldName(model) && [fieldName(model), model.hash].join("\0"),
    ({ model }) => fieldName(model),
    // Text must never turn up in a field of another name.
    ({ model }) => fieldName(model) ? "" : attribute(model, "id")
  ];
  var Pairs = class {
    /** @type {Map<Model, Model>} */
    #oldOf = /* @__PURE__ */ new Map();
    /** @type {Set<Model>} */
    #taken = /* @__PURE__ */ new Set();
    /** For a new node: the old nodes that held the named nodes which it holds, and how many. @type {Map<Model, Map<Model, number>>} */
    #holders = /* @__PURE__ */ new Map();
    /**
     * Named nodes are paired wherever they have gone.
     * @param {Model} oldRoot
     * @param {Model} root
     */
    constructor(oldRoot, root) {
      this.#pair(oldRoot, root);
      const [olds, news] = [namedNodes(oldRoot), namedNodes(root)];
      for (const sign of SIGNS) {
        const keyOf = (node) => sign(node) && `${node.model.name}\0${sign(node)}`;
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
        const counts = this.#holders.get(holder) ?? /** @type {Map<Model, number>} */
        /* @__PURE__ */ new Map();
        this.#holders.set(holder, counts);
        for (let old = (
          /** @type {Model | undefined} */
          oldParent
        ); old; old = old.parent) {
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
      if (old.hash !== model.hash || old.name !== model.name || old.text !== model.text) return false;
      if (old.children.length !== model.children.length || !hasSameAttributes(old, model)) return false;
      return old.children.every((oldChild, index) => {
        const child = (
          /** @type {Model} */
          model.children[index]
        );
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
      const freeOlds = () => olds.filter((old) => !this.isKept(old) && !fieldName(old));
      const freeModels = () => models.filter((model) => !this.#oldOf.has(model) && !fieldName(model));
      const pair = (old, model) => this.#pair(old, model);
      const siblings = new Set(freeOlds());
      for (const model of freeModels()) {
        const fits = (old) => !this.isKept(old) && (siblings.has(old) || old.name === "form" || old.hash === model.hash);
        const holders = [...this.#holders.get(model) ?? []].filter(([old]) => fits(old));
        const [best] = holders.sort(([, left], [, right]) => right - left);
        if (best) pair(best[0], model);
      }
      this.#pairEnds(freeOlds(), freeModels());
      pairByKey(freeOlds(), freeModels(), (model) => model.parsed instanceof Element ? String(model.hash) : "", pair);
      pairByKey(freeOlds(), freeModels(), (model) => model.name === "option" ? attribute(model, "value") : "", pair);
      const rest = freeOlds();
      let next = 0;
      for (const model of freeModels()) {
        const near = rest.slice(next, next + (model.name === "#text" ? 1 : LOOK_AHEAD));
        const found = near.findIndex((old2) => isSameKind(old2, model));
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
      for (
        const [first, step] of
        /** @type {const} */
        [[0, 1], [-1, -1]]
      ) {
        for (let index = first; ; index += step) {
          const [old, model] = [olds.at(index), models.at(index)];
          if (!old || !model || old.hash !== model.hash || this.isKept(old) || this.#oldOf.has(model)) break;
          this.#pair(old, model);
        }
      }
    }
  };

  // frame/patch.js
  var modelOf = /* @__PURE__ */ new WeakMap();
  function bind(model, live) {
    model.live = live;
    modelOf.set(live, model);
  }
  function takeOver(old, model) {
    if (old.live) bind(model, old.live);
    old.children.forEach((child, index) => takeOver(
      child,
      /** @type {Model} */
      model.children[index]
    ));
  }
  function copyAttribute(element, { name, value, parsed }) {
    const copy = document.importNode(
      /** @type {Attr} */
      parsed.getAttributeNode(name)
    );
    copy.value = value;
    Element.prototype.setAttributeNode.call(element, copy);
  }
  function contentOf(live) {
    return live instanceof HTMLTemplateElement ? live.content : live;
  }
  function fill(model, live) {
    start(model, live);
    for (const child of model.children) contentOf(live).appendChild(fill(child, blankOf(child)));
    return live;
  }
  function start(model, live) {
    bind(model, live);
    if (live instanceof Element) for (const attribute2 of model.attributes.values()) copyAttribute(live, attribute2);
    else live.nodeValue = model.text;
    return live;
  }
  function longestRise(numbers) {
    const runs = [];
    for (const number of numbers.filter((found) => found >= 0)) {
      const length = runs.findLastIndex((run) => run.number < number) + 1;
      runs[length] = { number, before: runs[length - 1] };
    }
    const rise = /* @__PURE__ */ new Set();
    for (let link = runs.at(-1); link; link = link.before) rise.add(link.number);
    return rise;
  }
  function place(parent2, node, next) {
    const move = (
      /** @type {Node['insertBefore'] | undefined} */
      Reflect.get(parent2, "moveBefore")
    );
    if (move && node.isConnected && parent2.isConnected) move.call(parent2, node, next);
    else parent2.insertBefore(node, next);
  }
  function isUntouched(menu) {
    const options = [...menu.options];
    const isPreset = menu.multiple || menu.size > 1 || options.some((option) => option.defaultSelected);
    if (isPreset) return options.every((option) => option.selected === option.defaultSelected);
    return menu.selectedIndex === options.findIndex((option) => !option.disabled);
  }
  var Patch = class {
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
      for (const [name, attribute2] of model.attributes) {
        if (old.attributes.get(name)?.value !== attribute2.value) copyAttribute(live, attribute2);
      }
      this.#updateChildren(old.children, model.children, contentOf(live));
    }
    /**
     * @param {Model[]} olds
     * @param {Model[]} models
     * @param {Node} parent
     */
    #updateChildren(olds, models, parent2) {
      this.#pairs.pairChildren(olds, models);
      for (const old of olds) if (!this.#pairs.isKept(old)) this.leftOver.push(old);
      const oldIndexes = new Map(olds.map((old, index) => [old, index]));
      const indexes = models.map((model) => oldIndexes.get(this.#pairs.oldOf(model) ?? model) ?? -1);
      const staying = longestRise(indexes);
      let previous;
      for (const [index, model] of models.entries()) {
        const old = this.#pairs.oldOf(model);
        const next = previous ? previous.nextSibling : parent2.firstChild;
        if (old?.live && !old.live.contains(parent2)) {
          if (!staying.has(indexes[index] ?? -1) && old.live !== next) place(parent2, old.live, next);
          this.update(old, model, old.live);
        } else {
          const live = start(model, blankOf(model));
          parent2.insertBefore(live, next);
          this.#updateChildren([], model.children, contentOf(live));
        }
        if (model.live?.parentNode === parent2) previous = model.live;
      }
    }
  };
  function patch(oldRoot, root) {
    const touchedMenus = new Set([...document.querySelectorAll("select")].filter((menu) => !isUntouched(menu)));
    const pairs = new Pairs(oldRoot, root);
    const changes = new Patch(pairs);
    changes.update(oldRoot, root, document.documentElement);
    for (const old of changes.leftOver) if (!pairs.isKept(old)) old.live?.parentNode?.removeChild(old.live);
    for (const menu of document.querySelectorAll("select")) {
      if (touchedMenus.has(menu) || isUntouched(menu)) continue;
      for (const option of menu.options) option.selected = option.defaultSelected;
    }
  }

  // frame/fields.js
  var orphans = [];
  function isBox(field) {
    return field instanceof HTMLInputElement && ["checkbox", "radio"].includes(field.type);
  }
  function namedFields() {
    const all = document.querySelectorAll("input[name]:not([type=hidden], [type=file]), textarea[name], select[name]");
    const fields = /* @__PURE__ */ new Map();
    for (const [name, namesakes] of Map.groupBy(all, (field) => JSON.stringify([field.name, isBox(field) && field.value]))) {
      namesakes.forEach((field, index) => fields.set(name + String(index), field));
    }
    return fields;
  }
  function readEntries() {
    const entries = [...orphans];
    for (const [key, field] of namedFields()) {
      if (field instanceof HTMLSelectElement) {
        if (!isUntouched(field)) entries.push([key, [...field.selectedOptions].map(({ value }) => value)]);
      } else if (field instanceof HTMLInputElement && isBox(field)) {
        if (field.checked !== field.defaultChecked) entries.push([key, field.checked ? [field.value] : []]);
      } else if (field.value !== field.defaultValue) {
        entries.push([key, [field.value]]);
      }
    }
    return entries;
  }
  function restoreEntries(entries) {
    const fields = namedFields();
    orphans = entries.filter(([key]) => !fields.has(key));
    for (const [key, values] of entries) {
      const field = fields.get(key);
      if (field instanceof HTMLSelectElement) for (const option of field.options) option.selected = values.includes(option.value);
      else if (field instanceof HTMLInputElement && isBox(field)) field.checked = values.length > 0;
      else if (field) field.value = values[0] ?? "";
    }
  }
  function keepingEntries(change) {
    const [entries, before] = [readEntries(), namedFields()];
    change();
    const after = namedFields();
    const survivors = new Set(after.values());
    const isLost = (key) => {
      const field = before.get(key);
      return !field || !survivors.has(field);
    };
    const old = new Set(before.values());
    const isFree = (key) => {
      const field = after.get(key);
      return !field || !old.has(field);
    };
    restoreEntries(entries.filter(([key]) => isLost(key) && isFree(key)));
  }

  // frame/gaps.js
  function pointOf(shape, side) {
    return () => {
      const box = [...shape.getClientRects()].at(side === "start" ? 0 : -1);
      if (!box) return void 0;
      return { x: side === "end" ? box.right : box.left, y: side === "below" ? box.bottom : box.top };
    };
  }
  function locateGap(root, html, offset) {
    let last;
    for (const { live, segments } of everyNode(root)) {
      for (const [index, segment] of segments.entries()) {
        const isLater = segment.offset < offset && segment.offset > (last?.offset ?? -1);
        if (live && isLater) last = { live, offset: segment.offset, end: segments[index + 1]?.index };
      }
    }
    if (!last) return () => void 0;
    const [closed] = [...new TextDecoder().decode(html.subarray(last.offset, offset)).matchAll(/<\/([a-z][\w-]*)/gi)].slice(-1);
    const holder = last.live instanceof Element ? last.live : last.live.parentElement;
    const before = closed && holder?.closest(closed[1] ?? "");
    if (before) return pointOf(before, getComputedStyle(before).display.startsWith("inline") ? "end" : "below");
    if (last.live instanceof Element) return pointOf(last.live, "start");
    const range = new Range();
    range.setStart(last.live, 0);
    range.setEnd(last.live, (last.live.nodeValue ?? "").slice(0, last.end).trimEnd().length);
    return pointOf(range, "end");
  }

  // frame/overlay.js
  var OVERLAY_STYLE = `
  :host { all: initial !important; position: fixed !important; inset: 0 !important; z-index: 2147483647 !important; pointer-events: none !important; }
  div { position: absolute; border-radius: 3px; }
  .cursor { outline: 2px solid #2f81f7; outline-offset: 1px; background: #2f81f714; }
  .pointer { outline: 1px dashed #2f81f7; outline-offset: 1px; }
  button { position: absolute; left: 50%; translate: -50%; padding: 4px 12px; border: 0; border-radius: 12px; background: #1f6feb;
    color: #fff; font: 12px system-ui, sans-serif; box-shadow: 0 2px 8px #0005; cursor: pointer; pointer-events: auto; }
  button.gap { max-width: min(32em, 90%); overflow: hidden; translate: none; padding: 2px 8px; border: 1px dashed #946200; border-radius: 4px;
    background: #fff3cd; color: #5c3d00; box-shadow: none; text-overflow: ellipsis; white-space: nowrap; }`;
  var GAP_HEIGHT = 22;
  var overlay = document.createElement("neutral-overlay");
  var layer = overlay.attachShadow({ mode: "open" });
  var shapes = { cursor: [], pointer: [] };
  var gapMarks = [];
  function segmentRange({ live, segments }, segment) {
    const range = new Range();
    const content = live?.nodeValue ?? "";
    const start2 = Math.min(segments[segment]?.index ?? 0, content.length);
    if (live) {
      range.setStart(live, start2);
      range.setEnd(live, start2 + content.slice(start2, segments[segment + 1]?.index).trimEnd().length);
    }
    return range;
  }
  function outlineCursor(root, ranges) {
    const nodes = ranges.length > 0 ? everyNode(root) : [];
    const anchors = nodes.flatMap((model) => model.segments.map(({ offset }, segment) => ({ offset, segment, model })));
    anchors.sort((left, right) => left.offset - right.offset);
    const found = /* @__PURE__ */ new Set();
    let next = 0;
    for (const [start2, end] of ranges.toSorted(([left], [right]) => left - right)) {
      while ((anchors[next]?.offset ?? Infinity) < start2 + (start2 === end ? 1 : 0)) next++;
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
  function markGaps(gaps2) {
    for (const { button } of gapMarks) button.remove();
    gapMarks = gaps2.map(({ point, index, message }) => {
      const title = message.replaceAll("`", "");
      const button = Object.assign(document.createElement("button"), { className: "gap", title, textContent: `Missing here: ${title}` });
      button.onclick = () => tell({ type: "openFault", index });
      layer.append(button);
      return { point, button };
    });
    drawOverlay();
  }
  function placeGapMarks() {
    const takenRows = /* @__PURE__ */ new Set();
    for (const { point, button } of gapMarks) {
      const { x, y } = point() ?? { x: 8, y: 8 - scrollY };
      let top = y;
      while (takenRows.has(Math.round(top / GAP_HEIGHT))) top += GAP_HEIGHT;
      takenRows.add(Math.round(top / GAP_HEIGHT));
      button.style.left = `${String(Math.max(0, Math.min(x, innerWidth - button.offsetWidth)))}px`;
      button.style.top = `${String(top)}px`;
    }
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
    placeGapMarks();
  }
  function tintPlaceholders(root) {
    if (typeof Highlight === "undefined") return;
    const highlight = new Highlight();
    for (const { live, text } of everyNode(root)) {
      if (!text.includes("\u2039") || !(live instanceof Text)) continue;
      for (const { index, 0: label } of live.data.matchAll(/‹[^‹›\s]+( \d+)?›/g)) {
        highlight.add(new StaticRange({ startContainer: live, startOffset: index, endContainer: live, endOffset: index + label.length }));
      }
    }
    CSS.highlights.set("neutral-placeholder", highlight);
  }
  var [boxes, jump, tint] = [document.createElement("span"), document.createElement("button"), new CSSStyleSheet()];
  layer.append(Object.assign(document.createElement("style"), { textContent: OVERLAY_STYLE }), boxes, jump);
  tint.replaceSync("::highlight(neutral-placeholder) { background-color: #2f81f72e; }");
  document.adoptedStyleSheets = [tint];

  // frame/pointer.js
  function writtenLength(html, length) {
    const LONGEST_ENTITY = 34;
    const written = new TextDecoder().decode(html.subarray(0, (length + 1) * LONGEST_ENTITY));
    const parser = document.createElement("textarea");
    let parsed = 0;
    for (const { 0: piece, index } of written.matchAll(/\r\n|&#?\w+;?|[^]/gu)) {
      let text = piece === "\r\n" ? "\n" : piece;
      if (piece.startsWith("&")) text = Object.assign(parser, { innerHTML: piece }).value;
      parsed += text.length;
      if (parsed > length) return new TextEncoder().encode(written.slice(0, index)).length;
    }
    return 0;
  }
  function sourceAt({ target, clientX: x, clientY: y }) {
    const holds = (box) => box.left <= x && x <= box.right && box.top <= y && y <= box.bottom;
    const caret = "caretPositionFromPoint" in Document.prototype ? document.caretPositionFromPoint(x, y) : null;
    const text = caret?.offsetNode instanceof Text ? modelOf.get(caret.offsetNode) : void 0;
    if (caret && text) {
      const last = text.segments.findLastIndex(({ index }) => index <= caret.offset);
      for (const number of [last, last - 1]) {
        const [segment, shape] = [text.segments[number], segmentRange(text, number)];
        if (!segment || ![...shape.getClientRects()].some(holds)) continue;
        return { offset: segment.offset, characters: Math.min(caret.offset, shape.endOffset - 1) - segment.index, shape };
      }
    }
    for (let element = target instanceof Element ? target : null; element; element = element.parentElement) {
      const [segment] = modelOf.get(element)?.segments ?? [];
      if (segment) return { offset: segment.offset, characters: 0, shape: element };
    }
    return void 0;
  }
  function reveals(event) {
    const isPointer = event.isTrusted && (event.type !== "click" || event.detail > 0);
    return isPointer && event.target !== overlay && mode.clicksReveal !== event.altKey;
  }
  function watchPointer(drawn2) {
    addEventListener("mousemove", (event) => outlinePointer(reveals(event) ? sourceAt(event)?.shape : void 0), true);
    document.documentElement.addEventListener("mouseleave", () => outlinePointer(void 0));
    addEventListener("click", (event) => {
      if (!reveals(event)) return;
      event.preventDefault();
      event.stopImmediatePropagation();
      const found = getSelection()?.isCollapsed === false ? void 0 : sourceAt(event);
      const page = drawn2();
      if (!found || !page) return;
      const offset = found.offset + writtenLength(page.html.subarray(found.offset), found.characters);
      tell({ type: "pick", version: page.version, offset });
    }, true);
  }

  // frame/scripts.js
  function scriptsOf(root) {
    const runs = ({ name, attributes }) => name === "script" && !attributes.has("nomodule") && /^(|module|importmap|.*(java|ecma)script)$/i.test(attributes.get("type")?.value ?? "");
    return everyNode(root).filter(runs);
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
    for (const attribute2 of model.attributes.values()) copyAttribute(script, attribute2);
    script.append(...inert.childNodes);
    const done = new Promise((resolve2) => {
      for (const outcome of ["load", "error"]) script.addEventListener(outcome, resolve2);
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
  var gaps;
  var base = document.createElement("base");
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
  async function draw({ page, scroll, entries }) {
    const root = parseModel(page, mode.runsScripts);
    const refresh = refreshOf(root);
    const missing = await localizePage(root);
    const [previous, scripts] = [drawn, mode.runsScripts ? scriptSignature(root) : ""];
    if (previous && previous.scripts !== scripts) {
      tell({ type: "scriptsChanged", entries: readEntries() });
      return;
    }
    drawn = { root, version: page.version, html: new TextEncoder().encode(page.html), scripts };
    base.href = baseUrl();
    if (previous) keepingEntries(() => patch(previous.root, root));
    else await drawFirst(root, scroll, entries);
    tell({ type: "refresh", address: refresh });
    tell({ type: "missing", urls: missing });
    tintPlaceholders(root);
    outlinePointer(void 0);
    drawOutline();
    drawGaps();
  }
  function refreshOf(root) {
    const head = root.children.find(({ name }) => name === "head") ?? root;
    const meta = head.children.find(({ attributes }) => attributes.get("http-equiv")?.value.toLowerCase() === "refresh");
    return /^[\s\d.]+[;,\s]\s*(?:url\s*=\s*)?['"]?([^'"]+)/i.exec(meta?.attributes.get("content")?.value ?? "")?.[1];
  }
  function goToPlace(scroll) {
    showFragment(mode.fragment);
    if (scroll) scrollTo({ ...scroll, behavior: "instant" });
  }
  async function drawFirst(root, scroll, entries) {
    document.documentElement.replaceChildren(base);
    fill(root, document.documentElement);
    document.head.append(base);
    restoreEntries(entries);
    const sheets = [...document.querySelectorAll("link[href]")].map((link) => new Promise((resolve2) => {
      for (const outcome of ["load", "error"]) link.addEventListener(outcome, resolve2);
    }));
    const images = [...document.images].filter(({ loading }) => loading !== "lazy").map((image) => image.decode());
    const settled = Promise.allSettled([mode.runsScripts ? runScripts(root) : void 0, ...sheets, ...images]).then(() => document.fonts.ready);
    await Promise.race([settled, new Promise((resolve2) => setTimeout(resolve2, PATIENCE_MILLISECONDS))]);
    goToPlace(scroll);
    addEventListener("scroll", () => tell({ type: "scrolled", left: scrollX, top: scrollY }));
    tell({ type: "drawn" });
  }
  function drawOutline() {
    if (drawn && outline?.version === drawn.version) outlineCursor(drawn.root, outline.ranges);
  }
  function drawGaps() {
    if (!drawn) return;
    const { root, html, version } = drawn;
    markGaps(gaps?.version === version ? gaps.gaps.map((gap) => ({ ...gap, point: locateGap(root, html, gap.offset) })) : []);
  }
  provideStorage();
  provideFetch();
  localizeLaterImages();
  watchPointer(() => drawn);
  watchLinksAndForms();
  for (const name of ["scroll", "load"]) document.addEventListener(name, () => drawn && drawOverlay(), true);
  addEventListener("error", ({ message }) => tell({ type: "scriptError", message }));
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
      case "place":
        goToPlace(message.scroll);
        break;
      case "gaps":
        gaps = message;
        drawGaps();
        break;
      case "fetched":
        receiveFetched(message);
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
