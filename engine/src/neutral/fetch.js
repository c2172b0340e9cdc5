// Added to pages that use `fetch`. It is run as part of a template, so it must never hold a BIF's delimiters.
(() => {
  if ('neutral_fev' in window) return;
  const headers = { 'requested-with-ajax': 'fetch' };

  /**
   * @template T
   * @param {string} name
   * @param {T} fallback
   * @returns {T}
   */
  const setting = (name, fallback) => Reflect.get(window, `neutral_submit_${name}`) ?? fallback;

  /** @param {string} name */
  const pause = (name, fallback = 0) => new Promise((resolve) => setTimeout(resolve, setting(name, fallback)));

  /**
   * Any answer replaces the element, an error page too. Resolves to whether one came.
   * @param {Element} element
   * @param {string} url
   * @param {string | null | undefined} wrapper
   * @param {RequestInit} options
   */
  async function load(element, url, wrapper, options) {
    const target = (wrapper && document.getElementById(wrapper)) || element;
    const html = await fetch(url, { headers, ...options }).then((reply) => reply.text()).catch(() => undefined);
    if (html !== undefined) {
      // Listeners look for the answer in the element that has left the page.
      target.innerHTML = html;
      if (target.parentNode) target.outerHTML = html;
      bindAll();
    }
    const detail = { element: html === undefined ? element : target, url };
    dispatchEvent(new CustomEvent(html === undefined ? 'neutralFetchError' : 'neutralFetchCompleted', { detail }));
    return html !== undefined;
  }

  /**
   * @param {Element} element
   * @param {string} url
   * @param {string | null} [wrapper]
   */
  const get = (element, url, wrapper) => load(element, url, wrapper, {});

  /** @type {WeakSet<Element>} */
  const sending = new WeakSet();

  /**
   * @param {HTMLFormElement} form
   * @param {string} url
   * @param {string | null} [wrapper]
   */
  async function post(form, url, wrapper) {
    if (sending.has(form)) return;
    sending.add(form);
    const fields = new FormData(form);
    const texts = [...fields].flatMap(([name, value]) => (typeof value === 'string' ? [[name, value]] : []));
    const body = texts.length < [...fields].length ? fields : new URLSearchParams(texts);
    /** @type {NodeListOf<HTMLButtonElement>} */
    const enabled = form.querySelectorAll('button:enabled:not([type=button], [type=reset]), input[type=submit]:enabled');
    const buttons = [...enabled].map((button) => ({ button, label: button.innerHTML }));
    /**
     * @param {(label: string) => string} relabel
     * @param {boolean} disabled
     */
    const show = (relabel, disabled) => buttons.forEach(({ button, label }) => Object.assign(button, { disabled, innerHTML: relabel(label) }));

    show((label) => `${label} ${setting('loading', '...')}`, true);
    await pause('delay', 250);
    if (!(await load(form, url, wrapper, { method: 'POST', body, signal: AbortSignal.timeout(setting('timeout', 30000)) }))) {
      show(() => setting('error', 'Form ERROR!'), true);
      await pause('error_delay', 3500);
    }
    show((label) => label, false);
    sending.delete(form);
  }

  /**
   * Taking the class away is what keeps an element from being bound twice.
   * @param {string} event
   * @param {(element: Element, start: () => void) => void} bind
   */
  function bindEach(event, bind) {
    for (const element of document.querySelectorAll(`.neutral-fetch-${event}`)) {
      element.classList.remove(`neutral-fetch-${event}`);
      const read = (/** @type {string} */ name) => element.getAttribute(name) ?? '';
      const isForm = event === 'form' && element instanceof HTMLFormElement;
      bind(element, () => (isForm ? post(element, read('action'), read('data-wrap')) : get(element, read('data-url'), read('data-wrap'))));
    }
  }

  function bindAll() {
    bindEach('auto', (_, start) => start());
    bindEach('click', (element, start) => element.addEventListener('click', start));
    bindEach('form', (form, start) => form.addEventListener('submit', (event) => {
      if (event.defaultPrevented) return;
      event.preventDefault();
      start();
    }));
    bindEach('visible', (element, start) => new IntersectionObserver((entries, observer) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      observer.disconnect();
      start();
    }).observe(element));
  }

  Object.assign(window, { neutral_fev: bindAll, neutral_fetch: get, neutral_fetch_form: post });
  if (document.readyState === 'loading') document.addEventListener('DOMContentLoaded', bindAll);
  else bindAll();
})();
