// The table of a list. A row that has not changed keeps its element, and so the focus and a click that is under way.
import { h } from "../dom.js";

/** @import { Child } from "../dom.js" */

/**
 * @template T
 * @typedef {object} Column
 * @property {string} name
 * @property {(item: T) => Child} cell
 * @property {string} [style] The class of its cells. The one with "main" holds the row's link.
 */

/**
 * @template T
 * @param {Column<T>[]} columns
 * @param {(item: T) => string} keyOf
 */
export function rowTable(columns, keyOf) {
  const headings = columns.map(({ name, style }) => h("th", { scope: "col", class: style }, name));
  const body = h("tbody");
  /** @type {Map<string, {drawn: string, row: HTMLElement, link: HTMLAnchorElement}>} */
  let rows = new Map();

  /** @param {T} item */
  function build(item) {
    const link = h("a", { class: "pick" });
    const cells = columns.map(({ cell, style }) => h("td", { class: style }, cell(item)));
    const main = cells.find((cell) => cell.classList.contains("main")) ?? cells[0];
    link.append(...main.childNodes);
    main.append(link);
    return { drawn: JSON.stringify(item), row: h("tr", {}, cells), link };
  }

  /**
   * @param {T[]} items
   * @returns {string | undefined} the key of the row that had the focus
   */
  function arrange(items) {
    const focused = [...rows].find(([, { row }]) => row.contains(document.activeElement))?.[0];
    const before = rows;
    rows = new Map();
    for (const item of items) {
      const known = before.get(keyOf(item));
      rows.set(keyOf(item), known?.drawn === JSON.stringify(item) ? known : build(item));
    }
    for (const [key, old] of before) {
      if (rows.get(key) !== old) old.row.remove();
    }
    let next = body.firstElementChild;
    for (const { row } of rows.values()) {
      if (row === next) next = row.nextElementSibling;
      else body.insertBefore(row, next);
    }
    return focused;
  }

  return {
    element: h(
      "table",
      { class: columns.length > 2 ? "rows columns" : "rows cards" },
      h("thead", {}, h("tr", {}, headings)),
      body,
    ),

    /**
     * @param {T[]} items
     * @param {string} current The key of the row to mark. The Tab key stops at that row alone.
     * @param {(key: string) => string} hrefOf
     */
    show(items, current, hrefOf) {
      const focused = arrange(items);
      const tabStop = rows.has(current) ? current : rows.keys().next().value;
      for (const [key, { row, link }] of rows) {
        link.setAttribute("href", hrefOf(key));
        link.setAttribute("aria-current", String(key === current));
        for (const control of row.querySelectorAll("a, button")) {
          control.setAttribute("tabindex", key === tabStop ? "0" : "-1");
        }
      }
      if (focused && !body.contains(document.activeElement)) rows.get(focused)?.link.focus({ preventScroll: true });
    },

    /** @param {string} key */
    reveal: (key) => rows.get(key)?.row.scrollIntoView({ block: "nearest" }),

    /** @param {string} key */
    focus: (key) => (rows.get(key) ?? rows.values().next().value)?.link.focus({ preventScroll: true }),
  };
}
