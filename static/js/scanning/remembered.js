// Small settings that outlast a reload, where the browser allows storage.

/** @param {string} name */
export function recall(name) {
  try {
    return localStorage.getItem(name);
  } catch {
    return null;
  }
}

/**
 * @template {string | number} T
 * @param {string} name
 * @param {T} value
 */
export function remember(name, value) {
  try {
    localStorage.setItem(name, String(value));
  } catch {
    // It then lasts as long as the page.
  }
  return value;
}
