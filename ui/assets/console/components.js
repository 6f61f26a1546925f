// The small components that the console's pages share.
import { actionButton } from "../action.js";
import { byId, fill, h, pageSettings } from "../dom.js";
import { hooks } from "./control.js";

/** @import { Child } from "../dom.js" */

/**
 * @returns {{roles: string[], endpoints: Record<string, string[]>, issuing: Record<string, string[] | undefined>}}
 *   the roles that take rules, and by role, its endpoints and those of its endpoints that issue tokens
 */
export function settings() {
  return pageSettings();
}

/**
 * Returns a function that redraws part of a page only when its data has changed,
 * so that live updates do not get in a reader's way.
 * @template T
 * @param {HTMLElement} element
 * @param {(data: T) => Child} draw
 * @returns {(data: T) => void}
 */
export function redrawOnChange(element, draw) {
  let drawn = "";
  return (data) => {
    const key = JSON.stringify(data) ?? "none";
    if (key === drawn) return;
    drawn = key;
    fill(element, draw(data));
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
    const area = reachable.appendChild(h("textarea", { class: "visually-hidden" }, text));
    area.select();
    document.execCommand("copy");
    area.remove();
    focused?.focus();
  }
}

/**
 * A button that copies text.
 * @param {Child} label
 * @param {string | (() => Promise<string>)} text The text, or a function that fetches it.
 * @param {string} [style]
 * @returns {HTMLElement}
 */
export function copyButton(label, text, style = "small") {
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
export function copyable(text, shown = text) {
  return copyButton(shown, text, "value");
}

/**
 * A button that calls the control API. It stays busy until the page shows what came of it, also after a refusal,
 * which often means that the page was out of date.
 * @type {typeof actionButton}
 */
export function controlButton(label, work, options) {
  /** @param {AbortSignal} signal */
  const workAndShow = async (signal) => {
    try {
      await work(signal);
    } finally {
      await hooks.change();
    }
  };
  return actionButton(label, workAndShow, options);
}

/**
 * @param {string} label
 * @param {string} href
 * @returns {HTMLElement} a link that looks like an action
 */
export function linkButton(label, href) {
  return h("a", { class: "button small", href }, label);
}

/**
 * @param {string} label
 * @param {[path: string, name: string][]} pages
 * @param {string} current The path of the selected tab.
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
export function badge(text) {
  return !!text && h("span", { class: "badge" }, text);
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
 * @param {...Child} next What the user can do to fill the list.
 * @returns {HTMLElement}
 */
export function emptyState(title, ...next) {
  return h("div", { class: "empty" }, h("p", {}, h("strong", {}, title)), h("p", {}, ...next));
}
