// The pane beside a list.
import { refusalOf } from "../client.js";
import { h } from "../dom.js";
import { emptyState, redrawOnChange } from "./components.js";
import { currentRun } from "./control.js";

/**
 * @typedef {object} Pane
 * @property {HTMLElement} element
 * @property {(key: string, row: unknown) => Promise<void>} show The key is "" if no row is selected. The row is
 *   given if it is on the loaded page.
 */

/**
 * @template D
 * @param {object} pane
 * @param {(key: string) => Promise<D>} pane.read
 * @param {(data: D) => import("../dom.js").Child} pane.draw
 * @param {string} pane.gone The heading for a key that the sandbox does not know.
 * @param {(row: unknown) => unknown} [pane.version] If given, the pane reads its data again only when this
 *   value changes, or when the sandbox restarts or is reset.
 * @returns {Pane}
 */
export function pane({ read, draw, gone, version }) {
  const element = h("div", { class: "stack" });
  const show = redrawOnChange(element, (/** @type {{data?: D, missing?: string}} */ { data, missing }) =>
    data ? draw(data) : missing && emptyState(gone, missing),
  );
  /** @param {unknown} error */
  const unlessMissing = (error) => {
    if (refusalOf(error).status !== 404) throw error;
    return { missing: refusalOf(error).message };
  };
  let latest = 0;
  let drawn = "";
  return {
    element,
    async show(key, row) {
      const turn = ++latest;
      const wanted = row && version ? JSON.stringify([currentRun(), key, version(row)]) : "";
      if (wanted && wanted === drawn) return;
      const result = key ? await read(key).then((data) => ({ data }), unlessMissing) : {};
      if (turn !== latest) return;
      drawn = wanted;
      show(result);
    },
  };
}
