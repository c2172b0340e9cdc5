// Generated from `page/shell`. Rewrite it with `npm run bundle`.
"use strict";
(() => {
  // shell/dom.js
  function byId(id, kind) {
    const element = document.getElementById(id);
    if (!(element instanceof (kind ?? HTMLElement))) throw new Error(`the page lacks #${id}`);
    return (
      /** @type {T} */
      element
    );
  }
  function make(tag, properties, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  }
  function action(label, onclick) {
    return make("button", { className: "link", type: "button", onclick }, label);
  }
  var drawnFrom = /* @__PURE__ */ new WeakMap();
  function redraw(element, data, draw) {
    const key = JSON.stringify(data);
    if (drawnFrom.get(element) !== key) element.replaceChildren(...draw());
    drawnFrom.set(element, key);
  }
  function counted(count, noun) {
    return `${String(count)} ${noun}${count === 1 ? "" : "s"}`;
  }

  // shell/link.js
  var RETRY_MILLISECONDS = 1e3;
  var deliver = () => void 0;
  function send(command) {
    deliver(command);
  }
  function connect(receive, onConnection) {
    if (typeof acquireVsCodeApi === "function") {
      const editor = acquireVsCodeApi();
      deliver = (command) => editor.postMessage(command);
      addEventListener("message", (event) => {
        if (event.origin === window.origin && event.origin !== "null") receive(event.data);
      });
      send({ type: "ready" });
      return;
    }
    const socket = new WebSocket(`ws://${location.host}/socket${location.search}`);
    deliver = (command) => {
      if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(command));
    };
    socket.onopen = () => {
      onConnection(true);
      send({ type: "ready" });
    };
    socket.onmessage = (event) => receive(JSON.parse(event.data));
    socket.onclose = () => {
      onConnection(false);
      setTimeout(() => connect(receive, onConnection), RETRY_MILLISECONDS);
    };
  }

  // shell/banners.js
  var NOTICE_MILLISECONDS = 8e3;
  var noticeTimer;
  var dismissedFaults = "";
  function showNotice(message) {
    const notice = Object.assign(byId("notice"), { textContent: message, hidden: false });
    clearTimeout(noticeTimer);
    noticeTimer = setTimeout(() => notice.hidden = true, NOTICE_MILLISECONDS);
    notice.onclick = () => notice.hidden = true;
  }
  function showBanners(banners) {
    redraw(
      byId("banners"),
      banners.map(({ text, actions }) => [text, Object.keys(actions)]),
      () => banners.map(({ text, actions }) => {
        const buttons = Object.entries(actions).map(([label, onclick]) => action(label, onclick));
        return make("div", { className: "banner" }, make("span", {}, text), ...buttons);
      })
    );
  }
  function schemaBanner({ outcome, subject, showsPlaceholders, hasSettings }) {
    if (outcome?.hasSchema !== false) return [];
    const effect = showsPlaceholders || subject?.kind === "gallery" ? "show as \u2039labels\u203A" : "are empty";
    const toggle = () => send({ type: "placeholders", isOn: !showsPlaceholders });
    return [{
      text: `There is no schema, so variables ${effect}.${hasSettings ? " Name one under \u201Cschemas\u201D in neutral.toml." : ""}`,
      actions: {
        ...!hasSettings && { "Create neutral.toml and a schema": () => send({ type: "init" }) },
        ...subject?.kind !== "gallery" && { [showsPlaceholders ? "Hide labels" : "Show labels"]: toggle }
      }
    }];
  }
  function withCode(text) {
    return text.split("`").map((piece, index) => index % 2 ? make("code", {}, piece) : piece);
  }
  function showFaults({ faults, isHeld }) {
    const [panel, count, key] = [byId("faults"), byId("fault-count"), faults.map(({ message }) => message).join()];
    const setOpen = (isOpen) => {
      dismissedFaults = isOpen ? "" : key;
      panel.hidden = !isOpen || faults.length === 0;
    };
    Object.assign(count, { hidden: faults.length === 0, textContent: counted(faults.length, "error") });
    count.onclick = () => setOpen(panel.hidden !== false);
    panel.hidden = faults.length === 0 || key === dismissedFaults;
    redraw(panel, [faults, isHeld], () => [
      make(
        "header",
        {},
        make("span", { className: "gap" }, isHeld ? "Showing the last good page" : counted(faults.length, "error")),
        ...isHeld ? [action("Show it anyway", () => send({ type: "reload" }))] : [],
        action("Close", () => setOpen(false))
      ),
      make("ul", {}, ...faults.map(({ message, place }, index) => {
        const link = place === null ? [] : [action(place, () => send({ type: "openFault", index }))];
        return make("li", {}, ...link, ...withCode(message));
      }))
    ]);
  }
  function showCover({ outcome, subject }, html) {
    let content = [];
    if (!outcome) {
      content = [make("strong", {}, "There is no page yet"), "It will appear once the errors are fixed."];
    } else if (outcome.isRedirect) {
      const title = outcome.statusCode === "200" ? "Redirect by script" : `${outcome.statusCode} ${outcome.statusText}`;
      const reloads = outcome.statusParam.startsWith("js:reload:");
      content = [make("strong", {}, title), ...reloads ? ["The page reloads itself."] : ["to", make("code", {}, outcome.statusParam)]];
    } else if (html.trim() === "") {
      content = [make("strong", {}, subject?.kind === "gallery" ? "This file defines no snippets" : "This template prints nothing")];
    }
    Object.assign(byId("cover"), { hidden: content.length === 0 }).replaceChildren(...content);
  }

  // shell/drawer.js
  var TABS = (
    /** @type {const} */
    ["request", "html", "template"]
  );
  var MOST_COLOURED = 1e5;
  var Drawer = class {
    /** @type {Tab | undefined} */
    #tab;
    #html = "";
    constructor() {
      for (const tab of TABS) byId(`${tab}-tab`).onclick = () => this.#open(this.#tab === tab ? void 0 : tab);
      this.#open(void 0);
    }
    /** @param {Tab | undefined} opened */
    #open(opened) {
      this.#tab = opened;
      byId("drawer").hidden = !opened;
      for (const tab of TABS) {
        byId(`${tab}-tab`).ariaPressed = String(tab === opened);
        byId(`${tab}-panel`).hidden = tab !== opened;
      }
      this.showHtml(this.#html);
      this.suggestKeys();
    }
    suggestKeys() {
      if (this.#tab === "request") send({ type: "requestKeys" });
    }
    /** @param {string} html */
    showHtml(html) {
      this.#html = html;
      if (this.#tab !== "html") return;
      redraw(byId("html-panel"), html, () => {
        const pieces = html.length > MOST_COLOURED ? [html] : html.split(/(<\/?[a-z!][^<>]*>)/i);
        return pieces.map((piece, index) => index % 2 ? make("span", {}, piece) : piece);
      });
    }
    /** @param {Excerpt} excerpt */
    showTemplate({ place, firstLine, before, marked, after }) {
      const lines = (before + marked + after).split("\n");
      const mark = make("mark", {}, marked);
      byId("template-panel").replaceChildren(
        make("div", { className: "place" }, place),
        make("pre", { className: "numbers" }, lines.map((_, index) => firstLine + index).join("\n")),
        make("pre", {}, before, mark, after)
      );
      byId("template-tab").hidden = false;
      this.#open("template");
      mark.scrollIntoView({ block: "center", inline: "nearest" });
    }
  };

  // shell/request.js
  var PARTS = (
    /** @type {const} */
    [["get", "GET"], ["post", "POST"], ["cookies", "Cookies"]]
  );
  var NO_REQUEST = { route: "", get: {}, post: {}, cookies: {} };
  var RequestForm = class {
    /** @type {HTMLFormElement} */
    #form = byId("request-panel", HTMLFormElement);
    /** @type {RequestData} */
    #request = NO_REQUEST;
    /**
     * The keys that the templates read. Each gets a row, which is sent once it has a value.
     * @type {RequestData}
     */
    #suggested = NO_REQUEST;
    /** @type {HTMLButtonElement} */
    #reset = action("Reset to the configured request", () => send({ type: "request", request: null }));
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
      const isTyping = document.hasFocus() && document.activeElement instanceof HTMLInputElement;
      if (isEdited && isTyping || JSON.stringify(request) === JSON.stringify(this.#request)) return;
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
      send({ type: "request", request: this.#request });
    }
    #draw() {
      const route = make("input", { value: this.#request.route, placeholder: "/path", ariaLabel: "Route" });
      route.oninput = () => this.#change({ route: route.value });
      const name = (label) => make("span", { className: "name" }, label);
      this.#form.replaceChildren(name("Route"), route);
      for (const [part, label] of PARTS) {
        const onChange = (pairs) => this.#change({ [part]: pairs });
        this.#form.append(name(label), table(label, this.#request[part], this.#suggested[part], onChange));
      }
      this.#form.append(this.#reset);
    }
  };
  function table(label, given, suggested, onChange) {
    const element = make("div", { className: "rows", role: "group", ariaLabel: label });
    const rows = /* @__PURE__ */ new Set();
    const report = () => {
      const sent = [...rows].filter((row) => row.isSent && row.key !== "");
      onChange(Object.fromEntries(sent.map((row) => [row.key, row.value])));
    };
    const add = (row) => {
      const shown = typeof row.value === "string" ? row.value : JSON.stringify(row.value);
      const key = make("input", { value: row.key, placeholder: "name", ariaLabel: `${label} name` });
      const value = make("input", { value: shown, placeholder: "value", ariaLabel: `${label} value` });
      const remove = make("button", { className: "icon", type: "button", ariaLabel: "Remove", title: "Remove" }, "\xD7");
      const line = make("div", { className: "row" }, key, value, remove);
      line.oninput = (event) => {
        Object.assign(row, { isSent: true, key: key.value }, event.target === value && { value: parseValue(value.value) });
        if (line === element.lastChild) add({ key: "", value: "", isSent: false });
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
    add({ key: "", value: "", isSent: false });
    return element;
  }
  function parseValue(text) {
    try {
      return /^[[{]/.test(text) ? JSON.parse(text) : text;
    } catch {
      return text;
    }
  }

  // shell/stage.js
  function frameDocument(runsScripts, allowsNetwork) {
    const sources = `blob: data:${allowsNetwork ? " http: https: ws: wss:" : ""}`;
    const nonce = crypto.getRandomValues(new BigUint64Array(2)).join("");
    const scripts = runsScripts ? `'unsafe-inline' 'unsafe-eval' ${sources}` : `'nonce-${nonce}'`;
    const policy = `default-src ${sources}; style-src 'unsafe-inline' ${sources}; script-src ${scripts}`;
    const script = make("script", { text: FRAME_SCRIPT });
    script.setAttribute("nonce", nonce);
    return `<!DOCTYPE html><meta http-equiv="Content-Security-Policy" content="${policy}">${script.outerHTML}`;
  }
  var Stage = class {
    #box = byId("stage");
    /** @type {Frame | undefined} */
    #newest;
    /** @type {Markup | undefined} */
    #page;
    /** @type {Mode} */
    #mode = { clicksReveal: true, runsScripts: false, route: "" };
    #allowsNetwork = false;
    #width = 0;
    /** Each subject keeps its own place. @type {Map<string, Scroll>} */
    #scrolls = /* @__PURE__ */ new Map();
    #subject = "";
    #needsNewFrame = true;
    /** What has been loaded, so that a new frame need not wait for it again. @type {Map<string, Content | null>} */
    #assets = /* @__PURE__ */ new Map();
    /** @type {ToFrame | undefined} */
    #outline;
    #listener;
    /** @param {(event: StageEvent) => void} listener */
    constructor(listener) {
      this.#listener = listener;
      new ResizeObserver(() => this.#fit()).observe(this.#box);
    }
    /**
     * @param {Markup | undefined} page
     * @param {string} subject
     * @param {Mode} mode
     * @param {boolean} allowsNetwork
     */
    show(page, subject, mode, allowsNetwork) {
      const isNewPage = page !== this.#page;
      const hasNewPolicy = mode.runsScripts !== this.#mode.runsScripts || allowsNetwork !== this.#allowsNetwork;
      const isNewVisit = isNewPage && (this.#needsNewFrame || page?.visit !== this.#page?.visit);
      [this.#page, this.#subject, this.#mode, this.#allowsNetwork] = [page, subject, mode, allowsNetwork];
      if (!page) {
        this.#box.replaceChildren();
        this.#newest = void 0;
      } else if (hasNewPolicy || isNewVisit) {
        this.#startFrame();
      } else {
        this.#post({ type: "mode", ...mode });
        if (isNewPage) this.#postPage();
      }
    }
    /** The next page is one that a link led to: it starts afresh, at its top. */
    expectNavigation() {
      this.#scrolls.delete(this.#subject);
      this.#needsNewFrame = true;
    }
    /** Forgets what an earlier session said. */
    reset() {
      this.#assets.clear();
      this.#needsNewFrame = true;
    }
    /** @param {number} width in CSS pixels, or 0 to fill the stage */
    setWidth(width) {
      this.#width = width;
      this.#fit();
    }
    /** @param {Extract<ToFrame, { type: 'outline' | 'asset' | 'staleAssets' }>} report */
    pass(report) {
      if (report.type === "outline") this.#outline = report;
      if (report.type === "asset") this.#assets.set(report.url, report.content);
      if (report.type === "staleAssets") report.urls.forEach((url) => this.#assets.delete(url));
      this.#post(report);
    }
    /** @param {ToFrame} message */
    #post(message) {
      this.#newest?.port.postMessage(message);
    }
    #postPage() {
      const scroll = this.#scrolls.get(this.#subject) ?? { left: 0, top: 0 };
      if (this.#page) this.#post({ type: "page", page: this.#page, scroll });
    }
    #startFrame() {
      const { port1, port2 } = new MessageChannel();
      const element = make("iframe", { className: "loading", title: "The rendered page" });
      const frame = { element, port: port1 };
      element.setAttribute("sandbox", "allow-scripts allow-forms");
      element.srcdoc = frameDocument(this.#mode.runsScripts, this.#allowsNetwork);
      element.onload = () => {
        element.contentWindow?.postMessage("port", "*", [port2]);
        element.onload = () => {
          if (frame === this.#newest) this.#listener({ type: "escaped" });
        };
      };
      port1.onmessage = (event) => this.#hear(frame, event.data);
      this.#newest?.port.close();
      this.#box.querySelector(".loading")?.remove();
      this.#box.append(element);
      [this.#newest, this.#needsNewFrame] = [frame, false];
      this.#fit();
      this.#post({ type: "mode", ...this.#mode });
      this.#postPage();
      if (this.#outline) this.#post(this.#outline);
    }
    /**
     * @param {Frame} frame
     * @param {FromFrame} message
     */
    #hear(frame, message) {
      switch (message.type) {
        case "drawn":
          for (const other of [...this.#box.children]) if (other !== frame.element) other.remove();
          frame.element.className = "";
          break;
        case "scriptsChanged":
          this.#startFrame();
          break;
        case "scrolled":
          if (!this.#needsNewFrame) this.#scrolls.set(this.#subject, { left: message.left, top: message.top });
          break;
        case "asset": {
          const [url, content] = [message.url, this.#assets.get(message.url)];
          if (content === void 0) send({ type: "asset", url });
          else this.#post({ type: "asset", url, content });
          break;
        }
        case "pick":
          send({ type: "pick", version: message.version, offset: message.offset });
          break;
        default:
          this.#listener(message);
      }
    }
    /** A page that is wider than the stage is scaled down. */
    #fit() {
      const { clientWidth, clientHeight } = this.#box;
      const width = this.#width || clientWidth;
      const scale = Math.min(1, clientWidth / width) || 1;
      for (const { style } of this.#box.querySelectorAll("iframe")) {
        style.width = `${String(width)}px`;
        style.height = `${String(clientHeight / scale)}px`;
        style.left = `${String(Math.round((clientWidth - width * scale) / 2))}px`;
        style.transform = scale < 1 ? `scale(${String(scale)})` : "";
      }
    }
  };

  // shell/toolbar.js
  function fileName(path) {
    return path.slice(path.lastIndexOf("/") + 1);
  }
  function describeSubject(subject, file) {
    if (subject.kind === "named") return subject.name;
    return subject.kind === "alone" ? fileName(file) : `Snippets of ${fileName(file)}`;
  }
  function showSubjects({ subject, file, focused, previews }) {
    const menu = byId("subject", HTMLSelectElement);
    const [named = [], own = []] = [previews.map((name) => ({ kind: "named", name })), [{ kind: "alone" }, { kind: "gallery" }]];
    const isListed = subject?.kind === "named" || file === focused;
    const options = (subjects) => subjects.map((choice) => new Option(describeSubject(choice, focused), JSON.stringify(choice)));
    redraw(menu, [previews, focused, isListed || [subject, file]], () => [
      ...subject && !isListed ? [new Option(describeSubject(subject, file), "")] : [],
      ...named.length > 0 ? [make("optgroup", { label: "From neutral.toml" }, ...options(named))] : [],
      make("optgroup", { label: "This file alone" }, ...options(own))
    ]);
    menu.value = isListed ? JSON.stringify(subject) : "";
    menu.onchange = () => send({ type: "show", subject: JSON.parse(menu.value) });
  }
  function showLocales({ outcome }) {
    const [menu, locales] = [byId("locale", HTMLSelectElement), outcome?.locales ?? []];
    redraw(menu, locales, () => locales.map((locale) => new Option(locale, locale)));
    Object.assign(menu, { hidden: locales.length < 2, value: outcome?.locale ?? "" });
    menu.onchange = () => send({ type: "locale", locale: menu.value });
  }
  function showStatus({ outcome }) {
    const detail = outcome?.statusParam ? `${outcome.isRedirect ? " \u2192" : ":"} ${outcome.statusParam}` : "";
    const text = outcome ? `${outcome.statusCode} ${outcome.statusText}${detail}` : "";
    Object.assign(byId("status"), { textContent: text, title: text }).dataset.class = text.charAt(0);
    byId("time").textContent = outcome ? `${outcome.milliseconds.toFixed(outcome.milliseconds < 10 ? 1 : 0)} ms` : "";
  }
  function showSwitch(id, isOn, set) {
    Object.assign(byId(id), { ariaPressed: String(isOn) }).onclick = () => set(!isOn);
  }
  function showToolbar(state2) {
    showSubjects(state2);
    showLocales(state2);
    showStatus(state2);
    showSwitch("pin", state2.isPinned, (isOn) => send({ type: "pin", isOn }));
    byId("pin").hidden = !state2.hasEditor;
    byId("request-tab").classList.toggle("edited", state2.isRequestEdited);
  }

  // shell/main.js
  var MOST_HOSTS_NAMED = 3;
  var [stage, drawer, requestForm] = [new Stage(hearStage), new Drawer(), new RequestForm()];
  var state;
  var markup;
  var permitted = {};
  var clicksReveal = true;
  var isConnected = true;
  var hasEscaped = false;
  var blockedHosts = /* @__PURE__ */ new Set();
  function update() {
    const stopped = { text: "The preview has stopped. It will carry on when it is started again on this port.", actions: {} };
    showBanners([...isConnected ? [] : [stopped], ...networkBanner(), ...state ? schemaBanner(state) : []]);
    if (!state) return;
    const { outcome, subject, file } = state;
    const runsScripts = !hasEscaped && (permitted.runsScripts ?? state.runsPageScripts);
    const mode = { clicksReveal, runsScripts, route: outcome?.request.route ?? "" };
    const title = subject ? describeSubject(subject, file) : "";
    const page = outcome && !outcome.isRedirect ? markup : void 0;
    stage.show(page, subject?.kind === "named" ? title : title + file, mode, permitted.allowsNetwork ?? state.allowsNetwork);
    document.title = `${title} \xB7 Preview`;
    showToolbar(state);
    showSwitch("inspect", clicksReveal, (isOn) => {
      clicksReveal = isOn;
      update();
    });
    showSwitch("scripts", runsScripts, (isOn) => {
      [permitted.runsScripts, hasEscaped] = [isOn, false];
      update();
    });
    showFaults(state);
    showCover(state, markup?.html ?? "");
    drawer.showHtml(markup?.html ?? "");
    if (outcome) requestForm.show(outcome.request, state.isRequestEdited);
  }
  function networkBanner() {
    if (blockedHosts.size === 0 || permitted.allowsNetwork) return [];
    const [hosts, more] = [[...blockedHosts].slice(0, MOST_HOSTS_NAMED).join(", "), blockedHosts.size - MOST_HOSTS_NAMED];
    const allow = () => {
      permitted.allowsNetwork = true;
      update();
    };
    const text = `This page wants files from ${hosts}${more > 0 ? ` and ${counted(more, "other site")}` : ""}.`;
    return [{ text, actions: { "Allow the network": allow } }];
  }
  function hearStage(event) {
    switch (event.type) {
      case "blocked":
        blockedHosts.add(event.host);
        break;
      case "escaped":
        hasEscaped = true;
        showNotice("A script tried to leave the page, so the page is shown without its scripts.");
        break;
      case "leave":
        showNotice(`This leads to ${event.url}`);
        break;
      case "missing": {
        const advice = `Not found in the project:
${event.urls.join("\n")}
Name the folders that the site serves under \u201Cassets\u201D in neutral.toml.`;
        const textContent = `${counted(event.urls.length, "file")} not found`;
        Object.assign(byId("missing"), { hidden: event.urls.length === 0, textContent }).onclick = () => showNotice(advice);
        break;
      }
      case "navigate": {
        const { route, get, post } = event;
        stage.expectNavigation();
        send({ type: "request", request: { route, get, post, cookies: state?.outcome?.request.cookies ?? {} } });
      }
    }
    update();
  }
  function hearSession(report) {
    switch (report.type) {
      case "state":
        if (report.page && report.page.visit !== markup?.visit) {
          hasEscaped = false;
          blockedHosts.clear();
          drawer.suggestKeys();
        }
        [state, markup] = [report, report.outcome ? report.page ?? markup : void 0];
        update();
        break;
      case "excerpt":
        drawer.showTemplate(report);
        break;
      case "requestKeys":
        requestForm.suggest(report.request);
        break;
      case "notice":
        showNotice(report.message);
        break;
      default:
        stage.pass(report);
    }
  }
  var widthMenu = byId("width", HTMLSelectElement);
  widthMenu.onchange = () => stage.setWidth(Number(widthMenu.value));
  byId("reload").onclick = () => send({ type: "reload" });
  connect(hearSession, (isUp) => {
    isConnected = isUp;
    if (isUp) stage.reset();
    update();
  });
})();
