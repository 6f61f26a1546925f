// Moving between the signed-in pages, without loading them, since a frame may have nowhere to keep its token.

import { h } from "../dom.js";
import { navigate as navigateTo, parameter } from "../url.js";
import { settings } from "./session.js";

/** A frame keeps these in its URL, so that it is still the embed after a reload. */
const FRAME_PARAMETERS = ["idp", "orgId", "showCreditCards", "sandboxFlow"];

/**
 * @param {string} path It may have a query.
 * @returns {string}
 */
function hrefOf(path) {
  const url = new URL(path, location.origin);
  if (settings.embed) {
    for (const name of FRAME_PARAMETERS.filter(parameter)) url.searchParams.set(name, parameter(name));
  }
  return url.pathname + url.search;
}

/**
 * Shows a page, or draws the present one again.
 * @param {string} path It may have a query.
 * @param {{replace?: boolean}} [options] With replace, the page takes the place of the present one in the history.
 * @returns {Promise<unknown>} resolved once the page is drawn
 */
export function navigate(path, { replace } = {}) {
  const href = hrefOf(path);
  const moves = href !== hrefOf(location.pathname + location.search);
  if (moves) window.scrollTo(0, 0);
  return navigateTo(href, { replace: replace || !moves });
}

/**
 * @param {string} path It may have a query.
 * @param {string} text
 * @returns {HTMLElement}
 */
export function link(path, text) {
  /** @param {MouseEvent} event */
  const click = (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    navigate(path);
  };
  return h("a", { href: hrefOf(path), click, "aria-current": path === location.pathname && "page" }, text);
}
