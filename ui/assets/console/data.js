// What the four lists of the data page share: users, companies, trips and bookings as they are now.

import { query } from "../address.js";
import { h } from "../dom.js";
import { control } from "./control.js";
import { listPage } from "./list.js";
import { pane } from "./pane.js";
import { copy, empty, tabs } from "./parts.js";

/** @import { Child } from "../dom.js" */

/** @type {[string, string][]} */
const TABS = [
  ["/data/users", "Users"],
  ["/data/companies", "Companies"],
  ["/data/trips", "Trips"],
  ["/data/bookings", "Bookings"],
];

/**
 * @template {{id: string}} T
 * @template [D = T]
 * @param {object} kind
 * @param {string} kind.name As in /control/data.
 * @param {string} kind.noun
 * @param {string[]} kind.owners The parameters that narrow the list.
 * @param {import("./rows.js").Column<T>[]} kind.columns
 * @param {(found: D) => Child} kind.draw
 * @param {(id: string) => Promise<object>} [kind.more] Reads what the pane needs besides the record.
 * @param {string} kind.howToAdd
 * @returns {import("./types.js").Page}
 */
export function dataPage({ name, noun, owners, columns, draw, more, howToAdd }) {
  const path = `/data/${name}`;
  /** @type {import("./filters.js").Filter[]} */
  const chips = owners.map((owner) => ({ kind: "chip", name: owner, label: owner }));
  /** @type {import("./list.js").List<T>} */
  const list = {
    title: `Data: ${name}`,
    path,
    noun,
    topics: ["data", "scenario", "clock"],
    newestFirst: true,
    above: tabs("Kinds of data", TABS, path),
    filters: [{ kind: "search", name: "q", label: `Search ${name}` }, ...chips],
    load: ({ q, ...owners }, page) => control(`data/${name}${query({ search: q, ...owners, ...page })}`),
    keyOf: (row) => row.id,
    columns,
    nothing: () => empty(`No ${name} yet.`, howToAdd),
    pane: pane({
      async read(id) {
        const [found, added] = await Promise.all([control(`data/${name}/${encodeURIComponent(id)}`), more?.(id)]);
        return { ...found, ...added };
      },
      draw,
      gone: `That ${noun} is gone.`,
    }),
  };
  return listPage(list);
}

/**
 * @param {string} kind
 * @param {string} id
 * @param {string} label
 * @returns {HTMLElement}
 */
export function recordLink(kind, id, label) {
  return h("a", { href: `/data/${kind}/${encodeURIComponent(id)}` }, label || id);
}

/**
 * @param {string} title
 * @param {unknown} value
 * @returns {HTMLElement}
 */
export function jsonBlock(title, value) {
  const MOST_TEXT = 200_000;
  const text = JSON.stringify(value ?? {}, null, 2);
  const shown = text.length > MOST_TEXT ? `${text.slice(0, MOST_TEXT)}\n… Copy it for the rest.` : text;
  const heading = h("div", { class: "row spread" }, h("h3", {}, title), copy("Copy JSON", text));
  return h("div", { class: "stack side" }, heading, h("pre", {}, shown));
}

/**
 * @param {{start?: string, end?: string}} span
 * @returns {string}
 */
export function dates({ start, end }) {
  return [...new Set([start, end])].filter(Boolean).join(" to ").replaceAll("T", " ");
}
