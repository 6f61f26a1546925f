// The URL holds what a page shows, so that a reload, Back and a link to a colleague all show the same.

/** @type {unknown} What the page's drawing function returned last. */
let drawing;

/** @param {() => unknown} draw Shows what the URL asks for. It is called whenever the URL changes. */
export function onNavigation(draw) {
  window.addEventListener("popstate", () => {
    drawing = draw();
  });
}

/**
 * Shows a URL. If that is the present one, it is drawn again, with no step in the history.
 * @param {string} url
 * @param {{replace?: boolean}} [options] With replace, the URL takes the place of the present one in the history.
 * @returns {Promise<unknown>} resolved once it is drawn
 */
export async function navigate(url, { replace } = {}) {
  const same = new URL(url, location.href).href === location.href;
  if (replace || same) history.replaceState(null, "", url);
  else history.pushState(null, "", url);
  window.dispatchEvent(new PopStateEvent("popstate"));
  return drawing;
}

/**
 * @param {string} name
 * @returns {string} that parameter of the page's URL, or ""
 */
export function parameter(name) {
  return new URLSearchParams(location.search).get(name) ?? "";
}

/**
 * @param {Record<string, string | number | undefined>} values
 * @returns {string} a query, with its "?", of the values that are not empty or 0
 */
export function query(values) {
  const given = Object.entries(values).filter(([, value]) => value);
  return given.length ? `?${new URLSearchParams(given.map(([name, value]) => [name, String(value)]))}` : "";
}

/**
 * @param {Record<string, string | number | undefined>} changes
 * @returns {string} the page's URL with these parameters set, or removed where they are empty
 */
export function urlWith(changes) {
  return location.pathname + query({ ...Object.fromEntries(new URLSearchParams(location.search)), ...changes });
}

/**
 * @param {string} base
 * @returns {string} what follows base in the path, or ""
 */
export function idInPath(base) {
  const rest = location.pathname.slice(base.length + 1);
  try {
    return decodeURIComponent(rest);
  } catch {
    return rest;
  }
}

/** @returns {number} the URL's "page" parameter, which counts from 1 */
export function pageNumber() {
  return Math.max(1, Number.parseInt(parameter("page"), 10) || 1);
}
