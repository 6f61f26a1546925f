// Building pages. Strings only ever become text nodes, so nothing a client sent can become markup.

/** @typedef {Node | string | number | false | null | undefined} Leaf */
/** @typedef {Leaf | Leaf[]} Child */
/** @typedef {Record<string, string | number | boolean | undefined | ((event: any) => unknown)>} Attributes */

/**
 * Replaces an element's content. Children that are false or missing are left out.
 * If the focus was within, it goes to the same link or button in the new content, or else to the element.
 * It never goes to an action, where one more key press would change something else.
 * @template {Element} E
 * @param {E} element
 * @param {...Child} children
 * @returns {E}
 */
export function fill(element, ...children) {
  const present = children.flat().filter((child) => child !== false && child != null);
  const focused = element.contains(document.activeElement) && document.activeElement;
  element.replaceChildren(...present.map((child) => (child instanceof Node ? child : String(child))));
  if (!focused || focused === document.activeElement) return element;
  /** @type {(control: Element) => string | null} */
  const name = (control) => control.getAttribute("href") ?? control.ariaLabel ?? control.textContent;
  const harmless = /** @type {HTMLElement[]} */ ([...element.querySelectorAll("a, button:not([data-action])")]);
  const same = harmless.find((control) => control.tagName === focused.tagName && name(control) === name(focused));
  if (same) same.focus({ preventScroll: true });
  else focusOn(element);
  return element;
}

/** @param {Element | null} element Any element, also one that the Tab key skips. */
function focusOn(element) {
  if (!(element instanceof HTMLElement)) return;
  if (!element.hasAttribute("tabindex") && element.tabIndex < 0) element.tabIndex = -1;
  element.focus({ preventScroll: true });
}

/**
 * Moves the focus from an element to what surrounds it, where no key changes anything and Tab goes on nearby.
 * @param {Element} element
 */
export function focusNear(element) {
  focusOn(element.closest("main, dialog") ? element.parentElement : document.querySelector("main"));
}

/** Gives the focus to the page's main part, if what had it is gone or hidden. */
export function rescueFocus() {
  const focused = document.activeElement;
  if (focused === document.body || !focused?.checkVisibility()) focusOn(document.querySelector("main"));
}

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes A function listens for the event of that name.
 * @param {Child[]} children
 * @returns {E}
 */
function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== false && value !== undefined) element.setAttribute(name, value === true ? "" : String(value));
  }
  return fill(element, ...children);
}

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Attributes} attributes
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[T]}
 */
export function h(tag, attributes = {}, ...children) {
  return build(document.createElement(tag), attributes, children);
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {...Child} children
 * @returns {SVGElement}
 */
export function svg(tag, attributes = {}, ...children) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no #${id}.`);
  return element;
}

/** @returns {any} the settings that the server put into the page */
export function pageSettings() {
  return JSON.parse(byId("settings").textContent ?? "");
}

/**
 * A list of names and values. Pairs with no value are left out.
 * @param {[string, Child][]} pairs
 * @returns {HTMLElement}
 */
export function facts(pairs) {
  const given = pairs.filter(([, value]) => value);
  return h(
    "dl",
    { class: "facts" },
    given.flatMap(([name, value]) => [h("dt", {}, name), h("dd", {}, value)]),
  );
}
