// The footer of a list: the range of rows that is shown, and the buttons that turn its pages.
import { fill, h } from "../dom.js";
import { keysHelp } from "./keyboard.js";

export const PAGE_SIZE = 100;

/**
 * @param {number} total
 * @returns {number} where the last page starts
 */
export function lastStart(total) {
  return Math.max(0, Math.ceil(total / PAGE_SIZE) - 1) * PAGE_SIZE;
}

/**
 * @param {(start: number) => unknown} turnTo
 * @param {boolean} searchable Whether the list has a search box.
 * @returns {{element: HTMLElement, show: (start: number, total: number, dropped?: number) => void}}
 */
export function pager(turnTo, searchable) {
  const range = h("span", { class: "range" });
  /** @type {(label: string, sign: string, start: () => number) => HTMLButtonElement} */
  const button = (label, sign, start) => {
    const attributes = { type: "button", class: "small", "aria-label": label, title: label, "data-repeatable": true };
    return h("button", { ...attributes, click: () => turnTo(start()) }, sign);
  };
  let shown = { start: 0, end: 0, total: 0 };
  const backward = [
    button("First page", "«", () => 0),
    button("Previous page", "‹", () => Math.max(0, shown.start - PAGE_SIZE)),
  ];
  const forward = [button("Next page", "›", () => shown.end), button("Last page", "»", () => lastStart(shown.total))];
  const element = h(
    "div",
    { class: "row pager" },
    range,
    h("span", { class: "muted keys" }, keysHelp(searchable)),
    h("span", { class: "row" }, backward, forward),
  );
  return {
    element,
    show(start, total, dropped = 0) {
      const end = Math.min(total, start + PAGE_SIZE);
      const [first, last, all, lost] = [start + 1, end, total, dropped].map((n) => n.toLocaleString("en"));
      shown = { start, end, total };
      element.hidden = !total;
      fill(range, `${first}–${last} of ${all}`, dropped > 0 && h("span", { class: "muted" }, ` · ${lost} dropped`));
      for (const button of backward) button.disabled = start === 0;
      for (const button of forward) button.disabled = end >= total;
    },
  };
}
