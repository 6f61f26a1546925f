// The button that empties the mailbox or the journal.

import { fill } from "../dom.js";
import { navigate } from "../url.js";
import { controlButton } from "./components.js";
import { control } from "./control.js";
import { count } from "./format.js";

const FINAL = "It cannot be undone.";

/**
 * The button stands beside a search but ignores it, so its label gives the unfiltered total, and it asks first.
 * @param {{verb: string, noun: string, route: string, path: string}} list The button sends DELETE to route, and
 *   then shows the page at path.
 * @returns {{element: HTMLElement, setTotal: (all: number | string) => Promise<void>}}
 *   setTotal takes the total, or while the list is filtered, a route that gives it
 */
export function deleteAllButton({ verb, noun, route, path }) {
  let total = 0;
  let filtered = false;
  const label = () => `${verb} ${total === 1 ? "the" : "all"} ${count(total, noun)}`;
  const ask = () => ({
    title: `${label()}?`,
    text: filtered ? `This takes every ${noun}, also those that the search and filters hide. ${FINAL}` : FINAL,
    verb: `Yes, ${label().toLowerCase()}`,
  });
  /** @param {AbortSignal} signal */
  const deleteAll = async (signal) => {
    await control(route, "DELETE");
    if (!signal.aborted) await navigate(path, { replace: true });
  };
  const element = controlButton("", deleteAll, { ask });
  element.hidden = true;
  return {
    element,
    async setTotal(all) {
      filtered = typeof all === "string";
      total = typeof all === "string" ? (await control(all)).total : all;
      fill(element, label());
      element.hidden = !total;
    },
  };
}
