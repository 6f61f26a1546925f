// Values that last as long as the browser's tab.

// A frame may be denied storage, as when third-party cookies are blocked. Memory then has to do.
/** @type {Map<string, unknown>} */
const memory = new Map();

/**
 * @param {string} key
 * @param {unknown} value null removes the key.
 */
export function saveInTab(key, value) {
  memory.set(key, value);
  try {
    sessionStorage.setItem(key, JSON.stringify(value));
  } catch {
    // Storage is denied, and the value is in memory.
  }
}

/**
 * @param {string} key
 * @returns {any}
 */
export function loadFromTab(key) {
  try {
    return memory.get(key) ?? JSON.parse(sessionStorage.getItem(key) ?? "null");
  } catch {
    return null;
  }
}
