// A sandbox throws where ordinary pages keep things, which would stop their scripts. These last as long as the frame.

/** @returns {Storage} */
function memoryStorage() {
  /** @type {Map<string, string>} */
  const items = new Map();
  return {
    get length() {
      return items.size;
    },
    key: (index) => [...items.keys()][index] ?? null,
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, /** @type {unknown} */ value) => void items.set(key, String(value)),
    removeItem: (key) => void items.delete(key),
    clear: () => items.clear(),
  };
}

export function provideStorage() {
  // Pages test for it before they use it.
  Reflect.deleteProperty(Navigator.prototype, 'serviceWorker');
  for (const name of ['localStorage', 'sessionStorage']) Object.defineProperty(window, name, { value: memoryStorage() });
  /** @type {Map<string, string>} */
  const cookies = new Map();
  Object.defineProperty(document, 'cookie', {
    get: () => [...cookies.values()].join('; '),
    set(/** @type {string} */ cookie) {
      const [pair = ''] = cookie.split(';');
      cookies.set(pair.split('=')[0] ?? '', pair.trim());
    },
  });
}
