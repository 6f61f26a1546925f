// The foot of a list: which rows are shown, and the way to the others.
import { fill, h } from "../dom.js";
import { keysHelp } from "./keys.js";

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
  let starts = [0, 0, 0, 0];
  const range = h("span", { class: "range" });
  const buttons = [
    ["First page", "«"],
    ["Previous page", "‹"],
    ["Next page", "›"],
    ["Last page", "»"],
  ].map(([label, sign], i) =>
    h(
      "button",
      {
        type: "button",
        class: "small",
        "aria-label": label,
        title: label,
        "data-repeatable": true,
        click: () => turnTo(starts[i]),
      },
      sign,
    ),
  );
  const element = h(
    "div",
    { class: "row pager" },
    range,
    h("span", { class: "muted keys" }, keysHelp(searchable)),
    h("span", { class: "row" }, buttons),
  );
  return {
    element,
    show(start, total, dropped = 0) {
      const end = Math.min(total, start + PAGE_SIZE);
      const [first, last, all, lost] = [start + 1, end, total, dropped].map((n) => n.toLocaleString("en"));
      starts = [0, Math.max(0, start - PAGE_SIZE), end, lastStart(total)];
      element.hidden = !total;
      fill(range, `${first}–${last} of ${all}`, dropped > 0 && h("span", { class: "muted" }, ` · ${lost} dropped`));
      buttons.forEach((button, i) => {
        button.disabled = i < 2 ? start === 0 : end >= total;
      });
    },
  };
}
