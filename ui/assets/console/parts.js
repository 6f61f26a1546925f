// Pieces that the console's pages share.
import { call, Refusal } from "../client.js";
import { byId, fill, h } from "../dom.js";

/** @import { Child } from "../dom.js" */

/**
 * @param {string} route
 * @param {string} [method]
 * @param {object | string} [body]
 * @returns {Promise<any>}
 */
export function control(route, method, body) {
  // Not a relative URL, which fetch refuses if the page's own has credentials in it.
  return call(`${location.origin}/control/${route}`, { method, body });
}

/**
 * @param {string} route One that answers with text.
 * @returns {Promise<string>}
 */
export async function controlText(route) {
  const response = await fetch(`${location.origin}/control/${route}`);
  if (response.ok) return response.text();
  const { error, message } = await response.json();
  throw new Refusal(error, message);
}

/** @returns {{roles: string[], endpoints: Record<string, string[]>}} the roles that take rules, and their endpoints */
export function settings() {
  return JSON.parse(byId("settings").textContent ?? "");
}

/**
 * Returns a function that redraws part of a page only when its data has changed,
 * and keeps the focus, so that live updates do not get in a reader's way.
 * @template T
 * @param {HTMLElement} element
 * @param {(data: T) => Child} draw
 * @returns {(data: T) => void}
 */
export function region(element, draw) {
  let drawn = "";
  return (data) => {
    const key = JSON.stringify(data) ?? "none";
    if (key === drawn) return;
    drawn = key;
    const stops = () => /** @type {HTMLElement[]} */ ([...element.querySelectorAll("a, button")]);
    const at = stops().indexOf(/** @type {HTMLElement} */ (document.activeElement));
    const href = document.activeElement?.getAttribute("href");
    fill(element, draw(data));
    if (at >= 0)
      (stops().find((stop) => href && stop.getAttribute("href") === href) ?? stops()[at])?.focus({
        preventScroll: true,
      });
  };
}

/** @param {string} text */
async function toClipboard(text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // There is no clipboard API on plain HTTP, as under a Compose name.
    const focused = /** @type {HTMLElement | null} */ (document.activeElement);
    const reachable = document.querySelector("dialog") ?? document.body;
    const area = reachable.appendChild(h("textarea", { class: "unseen" }, text));
    area.select();
    document.execCommand("copy");
    area.remove();
    focused?.focus();
  }
}

/**
 * A button that copies text.
 * @param {Child} label
 * @param {string | (() => Promise<string>)} text Or how to get it.
 * @param {string} [style]
 * @returns {HTMLElement}
 */
export function copy(label, text, style = "small") {
  const click = async () => {
    await toClipboard(typeof text === "string" ? text : await text());
    button.classList.add("copied");
    fill(byId("copied"), "Copied");
    setTimeout(() => {
      button.classList.remove("copied");
      fill(byId("copied"));
    }, 1200);
  };
  const button = h("button", { type: "button", class: `copy ${style}`, title: "Copy", click }, label);
  return button;
}

/**
 * A value that is copied when clicked.
 * @param {string} text
 * @param {string} [shown]
 * @returns {HTMLElement}
 */
export function value(text, shown = text) {
  return copy(shown, text, "value");
}

/**
 * @param {string} label
 * @param {() => unknown} click
 * @param {string} [spoken] What a screen reader says, where the label needs its surroundings.
 * @returns {HTMLElement}
 */
export function action(label, click, spoken) {
  return h("button", { type: "button", class: "small", "aria-label": spoken, click }, label);
}

/**
 * @param {string} label
 * @param {string} href
 * @returns {HTMLElement} a link that looks like an action
 */
export function link(label, href) {
  return h("a", { class: "button small", href }, label);
}

/**
 * @param {string} label
 * @param {[path: string, name: string][]} pages
 * @param {string} current A path.
 * @returns {HTMLElement}
 */
export function tabs(label, pages, current) {
  const links = pages.map(([href, name]) => h("a", { href, "aria-current": href === current && "page" }, name));
  return h("nav", { class: "tabs", "aria-label": label }, links);
}

/**
 * @param {string | false} text
 * @returns {HTMLElement | false}
 */
export function tag(text) {
  return !!text && h("span", { class: "badge" }, text);
}

/**
 * Tells what came of an action. Good news goes away by itself, and a problem stays until it is closed.
 * @param {string | HTMLElement} outcome A sentence, or a problem.
 */
export function say(outcome) {
  const toast = h("div", { class: "card toast" }, h("div", {}, outcome));
  toast.append(action("Close", () => toast.remove()));
  fill(byId("toasts"), toast);
  if (typeof outcome === "string") setTimeout(() => toast.remove(), 6000);
}

/**
 * A short table. In a narrow window each row becomes a block, whose cells carry their headings.
 * @param {string[]} headings
 * @param {Child[][]} rows
 * @returns {HTMLElement}
 */
export function table(headings, rows) {
  const head = headings.map((heading) => h("th", { scope: "col" }, heading));
  /** @type {(cell: Child, i: number) => HTMLElement} */
  const drawCell = (cell, i) => h("td", { "data-heading": headings[i] }, h("div", {}, cell));
  const body = rows.map((cells) => h("tr", {}, cells.map(drawCell)));
  return h("table", { class: "plain" }, h("thead", {}, h("tr", {}, head)), h("tbody", {}, body));
}

/**
 * @param {string} title
 * @param {...Child} content
 * @returns {HTMLElement}
 */
export function section(title, ...content) {
  return h("section", { class: "card stack" }, h("h2", {}, title), ...content);
}

/**
 * @param {string} title
 * @param {...Child} next What to do about it.
 * @returns {HTMLElement}
 */
export function empty(title, ...next) {
  return h("div", { class: "empty" }, h("p", {}, h("strong", {}, title)), h("p", {}, ...next));
}
