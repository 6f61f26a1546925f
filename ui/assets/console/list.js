// A list beside a pane that shows its chosen row. The sandbox searches and pages, so the browser holds one page only.

import { refusalOf } from "../client.js";
import { fill, h } from "../dom.js";
import { idInPath, navigate, parameter, query, urlWith } from "../url.js";
import { emptyState } from "./components.js";
import { filterControls } from "./filters.js";
import { handleKey } from "./keyboard.js";
import { lastStart, PAGE_SIZE, pager } from "./pager.js";
import { rowTable } from "./table.js";

/** @import { Child } from "../dom.js" */

/**
 * @template T
 * @typedef {{items: T[], total: number, dropped?: number, refusal?: string}} Results
 */

/**
 * @template T
 * @typedef {object} List
 * @property {string} title
 * @property {string} path A row's URL is this, a slash and its key.
 * @property {string} noun What one row is called, as in "No request matches."
 * @property {string[]} topics
 * @property {import("./filters.js").Filter[]} filters
 * @property {Child} [above] Goes above the filters.
 * @property {Child} [tools] Goes beside them.
 * @property {(filters: Record<string, string>, page: {start: number, limit: number}) => Promise<Results<T>>} load
 * @property {(item: T) => string} keyOf
 * @property {import("./table.js").Column<T>[]} columns
 * @property {() => Child} whenEmpty What to show while there is no row at all.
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
  const footer = pager((start) => navigate(urlWith({ start })), searchable);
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
    h("h1", { class: "visually-hidden" }, list.title),
    h("section", { class: "list", "aria-label": list.title }, list.above, tools, scroller, footer.element),
    reader,
  );

  /** @type {Results<T>} */
  let loaded = { items: [], total: 0 };
  /** The query, of filters and start, that gave the loaded page. */
  let loadedQuery = "none";
  /** How many rows had arrived when start was worked out. More may come while the page at that start is fetched. */
  let arrivedBefore = 0;
  /** @type {{query: string, done: Promise<void>} | undefined} The latest load, while it is under way. */
  let loading;

  /** The index of the first row that the URL asks for. */
  const start = () => Math.max(0, Number.parseInt(parameter("start"), 10) || 0);
  const wantedQuery = (at = start()) => query({ ...filters.values(), start: at });
  const filtered = () => Object.values(filters.values()).some(Boolean);
  const items = () => list.unfolded?.(loaded.items) ?? loaded.items;
  const keys = () => items().map(keyOf);
  const selectedKey = () => idInPath(path) || (list.showsFirst && keys()[0]) || "";
  /** @type {(key: string) => string} */
  const hrefOf = (key) => `${path}/${encodeURIComponent(key)}${wantedQuery()}`;
  /** @type {(start: number) => Promise<Results<T>>} */
  const fetchAt = (start) => list.load(filters.values(), { start, limit: PAGE_SIZE }).catch(unlessFiltersRefused);
  /** @type {(error: unknown) => Results<T>} A filter may be mistyped, or name what has been deleted since. */
  const unlessFiltersRefused = (error) => {
    const { status, message } = refusalOf(error);
    if (!filtered() || (status !== 400 && status !== 404)) throw error;
    return { items: [], total: 0, refusal: `${message} ` };
  };
  /** @type {(page: Results<T>) => number} Counts the rows that ever arrived, also those dropped since. */
  const arrived = (page) => page.total + (filtered() ? 0 : (page.dropped ?? 0));

  /**
   * New rows push the others down. Someone who is on a later page, or whose row would be pushed off, goes with them.
   * @param {Results<T>} fresh
   * @returns {number} by how many rows
   */
  function rowsPushedDown(fresh) {
    /** @type {(page: Results<T>) => boolean} */
    const hasChosen = (page) => (list.unfolded?.(page.items) ?? page.items).map(keyOf).includes(idInPath(path));
    const followsRows = start() > 0 || (hasChosen(loaded) && !hasChosen(fresh));
    return list.newestFirst && followsRows ? Math.max(0, arrived(fresh) - arrivedBefore) : 0;
  }

  async function load() {
    const asked = wantedQuery();
    let at = start();
    let fresh = await fetchAt(at);
    const counted = arrived(fresh);
    const moved = asked === loadedQuery ? at + rowsPushedDown(fresh) : at;
    const wanted = moved < fresh.total ? moved : lastStart(fresh.total);
    if (wanted !== at) {
      at = wanted;
      fresh = await fetchAt(at);
    }
    if (wantedQuery() !== asked || !element.isConnected) return;
    if (asked !== loadedQuery) scroller.scrollTop = 0;
    if (at !== start()) history.replaceState(null, "", urlWith({ start: at }));
    loaded = fresh;
    loadedQuery = wantedQuery();
    arrivedBefore = counted;
  }

  function startLoading() {
    const done = load().finally(() => {
      if (loading?.done === done) loading = undefined;
    });
    loading = { query: wantedQuery(), done };
  }

  function draw() {
    element.classList.toggle("chosen", !!idInPath(path));
    element.classList.toggle("reading", !!selectedKey());
    back.href = path + wantedQuery();
    table.show(items(), selectedKey(), hrefOf);
    table.element.hidden = !loaded.total;
    footer.show(start(), loaded.total, loaded.dropped);
    fill(notice, !loaded.total && loadedQuery !== "none" && whyEmpty());
  }

  function whyEmpty() {
    if (!filtered()) return list.whenEmpty();
    return emptyState(`No ${list.noun} matches.`, loaded.refusal, h("a", { href: path }, "Remove the filters"));
  }

  /** The key of the row that the pane shows. */
  let shown = "";

  /** @param {boolean} [changed] Whether the sandbox has changed, and not only the URL. */
  async function refresh(changed) {
    filters.sync();
    if (wantedQuery() === loadedQuery) draw();
    if (changed || (wantedQuery() !== loadedQuery && wantedQuery() !== loading?.query)) startLoading();
    if (changed || wantedQuery() !== loadedQuery) await loading?.done;
    if (wantedQuery() !== loadedQuery || !element.isConnected) return;
    draw();
    const key = selectedKey();
    if (key !== shown) {
      shown = key;
      reader.scrollTop = 0;
      if (idInPath(path)) table.reveal(key);
    }
    await pane.show(
      key,
      items().find((item) => keyOf(item) === key),
    );
  }

  /** @param {string | undefined} key */
  function choose(key) {
    if (key === undefined) return;
    navigate(hrefOf(key), { replace: !!idInPath(path) });
    table.focus(key);
  }

  /**
   * @param {number} at
   * @param {() => string | undefined} pick The row to choose, once the page is there.
   */
  async function turnTo(at, pick) {
    if (at !== start()) navigate(urlWith({ start: at }), { replace: true });
    await loading?.done;
    choose(pick());
  }

  /** @type {import("./keyboard.js").Commands} */
  const commands = {
    step(rows) {
      if (wantedQuery() !== loadedQuery) return; // a held key must not run ahead of the page
      const at = keys().indexOf(selectedKey());
      const next = at < 0 ? keys()[0] : keys()[at + rows];
      return next === undefined ? commands.turnPage(rows) : choose(next);
    },
    turnPage(pages) {
      const from = start();
      if (pages > 0 && from + PAGE_SIZE < loaded.total) return turnTo(from + PAGE_SIZE, () => keys()[0]);
      if (pages > 0 || from === 0) return choose(keys().at(pages > 0 ? -1 : 0));
      const at = Math.max(0, from - PAGE_SIZE);
      return turnTo(at, () =>
        loaded.items
          .slice(0, from - at)
          .map(keyOf)
          .at(-1),
      );
    },
    first: () => turnTo(0, () => keys()[0]),
    last: () => turnTo(lastStart(loaded.total), () => keys().at(-1)),
    expand: () => selectedKey() && choose(list.unfold?.(selectedKey(), true)),
    collapse: () => selectedKey() && choose(list.unfold?.(selectedKey(), false)),
    async enter() {
      const link = document.activeElement?.closest("a.pick");
      if (link) {
        navigate(link.getAttribute("href") ?? path, { replace: !!idInPath(path) });
        return reader.focus();
      }
      await loading?.done;
      choose(keys().includes(selectedKey()) ? selectedKey() : keys()[0]);
    },
    close() {
      const key = selectedKey();
      const backToRow = reader.contains(document.activeElement) && scroller.checkVisibility();
      if (!backToRow && idInPath(path)) navigate(path + wantedQuery());
      table.focus(key);
    },
  };

  const search = /** @type {HTMLInputElement | null} */ (tools.querySelector("[type=search]"));
  return {
    element,
    topics: list.topics,
    refresh,
    key: (event) => handleKey(event, { search, pane: reader }, commands),
  };
}
