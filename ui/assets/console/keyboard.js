// The keyboard shortcuts of a list, which are those of a mail program.

/**
 * @typedef {object} Commands What the keys can ask of a list.
 * @property {(rows: number) => unknown} step Selects the next row for 1, and the previous row for -1.
 * @property {(pages: number) => unknown} turnPage
 * @property {() => unknown} first
 * @property {() => unknown} last
 * @property {() => unknown} expand
 * @property {() => unknown} collapse
 * @property {() => unknown} enter Moves from the list to the pane, or from the search box to the list.
 * @property {() => unknown} close
 */

/**
 * @param {boolean} searchable
 * @returns {string} the keys that a list takes
 */
export function keysHelp(searchable) {
  return `↑ ↓ choose · Enter read${searchable ? " · / search" : ""} · Esc back`;
}

/**
 * @param {KeyboardEvent} event
 * @param {{search: HTMLInputElement | null, pane: HTMLElement}} parts
 * @param {Commands} commands
 */
export function handleKey(event, { search, pane }, commands) {
  const target = /** @type {HTMLElement} */ (event.target);
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing || target.closest("dialog")) return;

  const leaveSearch = () => {
    search?.blur();
    commands.enter();
  };
  const clearSearch = () => {
    if (!search?.value) return leaveSearch();
    search.value = "";
    search.dispatchEvent(new Event("change"));
  };
  const toSearch = () => {
    if (!search) return;
    if (!search.checkVisibility()) commands.close(); // a narrow window shows the pane alone
    search.focus();
    search.select();
  };
  const anywhere = { "/": toSearch, Escape: commands.close, j: () => commands.step(1), k: () => commands.step(-1) };
  const inList = {
    ArrowDown: () => commands.step(1),
    ArrowUp: () => commands.step(-1),
    ArrowRight: commands.expand,
    ArrowLeft: commands.collapse,
    PageDown: () => commands.turnPage(1),
    PageUp: () => commands.turnPage(-1),
    Home: commands.first,
    End: commands.last,
  };

  // In the pane, the arrow keys are left to the browser, which scrolls it.
  /** @type {Record<string, () => unknown>} */
  let keys = { ...anywhere, ...inList };
  if (target === search) keys = { Escape: clearSearch, ArrowDown: leaveSearch, Enter: leaveSearch };
  else if (target.matches("input:not([type=checkbox]), textarea, select")) keys = {};
  else if (pane.contains(target)) keys = anywhere;
  else if (target.matches(".pick")) keys.Enter = commands.enter;

  if (!Object.hasOwn(keys, event.key)) return;
  event.preventDefault();
  keys[event.key]();
}
