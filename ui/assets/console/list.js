// A list beside a pane that shows its chosen row. The sandbox searches and pages, so the browser holds one page only.

import { amended, go, idAfter, parameter, query } from "../address.js";
import { refusalOf } from "../client.js";
import { fill, h } from "../dom.js";
import { filterControls } from "./filters.js";
import { pressKey } from "./keys.js";
import { lastStart, PAGE_SIZE, pager } from "./pager.js";
import { empty } from "./parts.js";
import { rowTable } from "./rows.js";

/** @import { Child } from "../dom.js" */

/**
 * @template T
 * @typedef {{items: T[], total: number, dropped?: number, refusal?: string}} Found
 */

/**
 * @template T
 * @typedef {object} List
 * @property {string} title
 * @property {string} path A row's URL is this, a slash and its key.
 * @property {string} noun One row, as in "No request matches."
 * @property {string[]} topics
 * @property {import("./filters.js").Filter[]} filters
 * @property {Child} [above] Goes above the filters.
 * @property {Child} [tools] Goes beside them.
 * @property {(filters: Record<string, string>, page: {start: number, limit: number}) => Promise<Found<T>>} load
 * @property {(item: T) => string} keyOf
 * @property {import("./rows.js").Column<T>[]} columns
 * @property {() => Child} nothing What to show while there is no row at all.
 * @property {import("./pane.js").Pane} pane
 * @property {boolean} [newestFirst] New rows come in at the top.
 * @property {boolean} [showsFirst] With no row chosen, the pane shows the first.
 * @property {(items: T[]) => T[]} [unfolded] Adds the inner rows that are to be seen.
 * @property {(key: string, open: boolean) => string} [unfold] Returns the key of the outer row.
 */

/**
 * @template T
 * @param {List<T>} list
 * @returns {import("./types.js").Page}
 */
export function listPage(list) {
  const { path, keyOf, pane } = list;
  const filters = filterControls(list.filters);
  const table = rowTable(list.columns, keyOf);
  const searchable = list.filters.some(({ kind }) => kind === "search");
  const foot = pager((start) => go(amended({ start })), searchable);
  const notice = h("div");
  const scroller = h("div", { class: "scroller" }, table.element, notice);
  const back = h("a", { class: "button small back", title: "Esc", "aria-label": "Back to the list" });
  const reader = h(
    "section",
    { class: "pane", "aria-label": `The chosen ${list.noun}`, tabindex: 0 },
    back,
    pane.element,
  );
  const tools = h("div", { class: "row tools" }, filters.elements, list.tools);
  const element = h(
    "div",
    { class: `split ${path.split("/")[1]}${list.showsFirst ? " shows-first" : ""}` },
    h("h1", { class: "unseen" }, list.title),
    h("section", { class: "list", "aria-label": list.title }, list.above, tools, scroller, foot.element),
    reader,
  );

  /** @type {Found<T>} */
  let found = { items: [], total: 0 };
  /** The filters and start that gave it. */
  let foundFor = "none";
  /** How many rows had arrived when start was worked out. More may come while the page at that start is fetched. */
  let allowedFor = 0;
  /** @type {{of: string, done: Promise<void>} | undefined} The latest load, while it is under way. */
  let loading;

  const start = () => Math.max(0, Number.parseInt(parameter("start"), 10) || 0);
  const view = (at = start()) => query({ ...filters.values(), start: at });
  const filtered = () => Object.values(filters.values()).some(Boolean);
  const items = () => list.unfolded?.(found.items) ?? found.items;
  const keys = () => items().map(keyOf);
  const current = () => idAfter(path) || (list.showsFirst && keys()[0]) || "";
  /** @type {(key: string) => string} */
  const hrefOf = (key) => `${path}/${encodeURIComponent(key)}${view()}`;
  /** @type {(start: number) => Promise<Found<T>>} */
  const fetchAt = (start) => list.load(filters.values(), { start, limit: PAGE_SIZE }).catch(unlessFiltersRefused);
  /** @type {(error: unknown) => Found<T>} A filter may be mistyped, or name what has been deleted since. */
  const unlessFiltersRefused = (error) => {
    const { status, message } = refusalOf(error);
    if (!filtered() || (status !== 400 && status !== 404)) throw error;
    return { items: [], total: 0, refusal: `${message} ` };
  };
  /** @type {(page: Found<T>) => number} */
  const arrived = (page) => page.total + (filtered() ? 0 : (page.dropped ?? 0));

  /**
   * New rows push the others down. Someone who is on a later page, or whose row would be pushed off, goes with them.
   * @param {Found<T>} fresh
   * @returns {number} by how many rows
   */
  function rowsPushedDown(fresh) {
    /** @type {(page: Found<T>) => boolean} */
    const hasChosen = (page) => (list.unfolded?.(page.items) ?? page.items).map(keyOf).includes(idAfter(path));
    const holds = start() > 0 || (hasChosen(found) && !hasChosen(fresh));
    return list.newestFirst && holds ? Math.max(0, arrived(fresh) - allowedFor) : 0;
  }

  async function load() {
    const asked = view();
    let at = start();
    let fresh = await fetchAt(at);
    const counted = arrived(fresh);
    const moved = asked === foundFor ? at + rowsPushedDown(fresh) : at;
    const wanted = moved < fresh.total ? moved : lastStart(fresh.total);
    if (wanted !== at) [at, fresh] = [wanted, await fetchAt(wanted)];
    if (view() !== asked || !element.isConnected) return;
    if (asked !== foundFor) scroller.scrollTop = 0;
    if (at !== start()) history.replaceState(null, "", amended({ start: at }));
    [found, foundFor, allowedFor] = [fresh, view(), counted];
  }

  function startLoading() {
    const done = load().finally(() => {
      if (loading?.done === done) loading = undefined;
    });
    loading = { of: view(), done };
  }

  function draw() {
    element.classList.toggle("chosen", !!idAfter(path));
    element.classList.toggle("reading", !!current());
    back.href = path + view();
    table.show(items(), current(), hrefOf);
    table.element.hidden = !found.total;
    foot.show(start(), found.total, found.dropped);
    if (found.total || foundFor === "none") fill(notice);
    else if (filtered())
      fill(notice, empty(`No ${list.noun} matches.`, found.refusal, h("a", { href: path }, "Remove the filters")));
    else fill(notice, list.nothing());
  }

  let shown = "";

  /** @param {boolean} [changed] The sandbox has changed, and not only the URL. */
  async function refresh(changed) {
    filters.sync();
    if (view() === foundFor) draw();
    if (changed || (view() !== foundFor && view() !== loading?.of)) startLoading();
    if (changed || view() !== foundFor) await loading?.done;
    if (view() !== foundFor || !element.isConnected) return;
    draw();
    const key = current();
    if (key !== shown) {
      shown = key;
      reader.scrollTop = 0;
      if (idAfter(path)) table.reveal(key);
    }
    await pane.show(
      key,
      items().find((item) => keyOf(item) === key),
    );
  }

  /** @param {string | undefined} key */
  function choose(key) {
    if (key === undefined) return;
    go(hrefOf(key), !!idAfter(path));
    table.focus(key);
  }

  /**
   * @param {number} at
   * @param {() => string | undefined} pick The row to choose, once the page is there.
   */
  async function turnTo(at, pick) {
    if (at !== start()) go(amended({ start: at }), true);
    await loading?.done;
    choose(pick());
  }

  /** @type {import("./keys.js").Moves} */
  const moves = {
    step(rows) {
      if (view() !== foundFor) return; // a held key must not run ahead of the page
      const at = keys().indexOf(current());
      const next = at < 0 ? keys()[0] : keys()[at + rows];
      return next === undefined ? moves.turn(rows) : choose(next);
    },
    turn(pages) {
      const from = start();
      if (pages > 0 && from + PAGE_SIZE < found.total) return turnTo(from + PAGE_SIZE, () => keys()[0]);
      if (pages > 0 || from === 0) return choose(keys().at(pages > 0 ? -1 : 0));
      const at = Math.max(0, from - PAGE_SIZE);
      const above = () =>
        found.items
          .slice(0, from - at)
          .map(keyOf)
          .at(-1);
      return turnTo(at, above);
    },
    jump: (last) => turnTo(last ? lastStart(found.total) : 0, () => keys().at(last ? -1 : 0)),
    unfold: (open) => current() && choose(list.unfold?.(current(), open)),
    async enter() {
      const link = document.activeElement?.closest("a.pick");
      if (link) {
        go(link.getAttribute("href") ?? path, !!idAfter(path));
        return reader.focus();
      }
      await loading?.done;
      choose(keys().includes(current()) ? current() : keys()[0]);
    },
    close() {
      const key = current();
      const backToRow = reader.contains(document.activeElement) && scroller.checkVisibility();
      if (!backToRow && idAfter(path)) go(path + view());
      table.focus(key);
    },
  };

  const search = /** @type {HTMLInputElement | null} */ (tools.querySelector("[type=search]"));
  return { element, topics: list.topics, refresh, key: (event) => pressKey(event, { search, pane: reader }, moves) };
}
