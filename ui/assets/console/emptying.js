// The button that empties the mailbox or the journal.
import { go } from "../address.js";
import { fill } from "../dom.js";
import { control } from "./control.js";
import { action } from "./parts.js";
import { count } from "./words.js";

const FINAL = "It cannot be undone.";

/**
 * It stands beside a search, so it says how much there is in all, and asks first.
 * @param {{verb: string, noun: string, route: string, path: string}} list route is deleted, and path is shown then.
 * @returns {{element: HTMLElement, count: (all: number | string) => Promise<void>}}
 *   count takes the total, or while the list is filtered, a route that gives it
 */
export function emptyingButton({ verb, noun, route, path }) {
  let [total, filtered] = [0, false];
  const label = () => `${verb} ${total === 1 ? "the" : "all"} ${count(total, noun)}`;
  const ask = () => ({
    title: `${label()}?`,
    text: filtered ? `This takes every ${noun}, also those that the search and filters hide. ${FINAL}` : FINAL,
    verb: `Yes, ${label().toLowerCase()}`,
  });
  /** @param {AbortSignal} signal */
  const empty = (signal) => control(route, "DELETE").then(() => signal.aborted || go(path, true));
  const element = action("", empty, { ask });
  element.hidden = true;
  return {
    element,
    async count(all) {
      filtered = typeof all === "string";
      total = typeof all === "string" ? (await control(all)).total : all;
      fill(element, label()).hidden = !total;
    },
  };
}
