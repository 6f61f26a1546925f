// The controls above a list. Each stands for a parameter of the page's URL.

import { fill, h } from "../dom.js";
import { navigate, parameter, urlWith } from "../url.js";

/**
 * @typedef {object} Filter
 * @property {string} name The name of its parameter in the URL.
 * @property {string} label
 * @property {"search" | "select" | "flag" | "chip"} kind A chip is set by links, and shows only while it is set.
 * @property {[value: string, label: string][]} [options] The choices of a select.
 */

/** @typedef {{element: HTMLElement, sync: () => void}} Control */

const TYPING_PAUSE_MS = 150;
const SEARCH_HELP = 'Every word must be found. Try "two words" for a phrase, and -word for what must be absent.';

/**
 * @param {string} name
 * @param {string} value
 */
function setFilter(name, value) {
  navigate(urlWith({ [name]: value, start: "" }), { replace: true });
}

/** @type {Record<Filter["kind"], (filter: Filter) => Control>} */
const CONTROLS = {
  search({ name, label }) {
    let typing = 0;
    const apply = () => {
      window.clearTimeout(typing);
      typing = 0;
      if (element.isConnected && element.value !== parameter(name)) setFilter(name, element.value);
    };
    const input = () => {
      window.clearTimeout(typing);
      typing = window.setTimeout(apply, TYPING_PAUSE_MS);
    };
    const attributes = { type: "search", "aria-label": label, placeholder: label, title: SEARCH_HELP };
    const element = h("input", { ...attributes, "aria-keyshortcuts": "/", input, change: apply });
    const sync = () => {
      if (!typing) element.value = parameter(name);
    };
    return { element, sync };
  },

  select({ name, label, options = [] }) {
    const all = [["", `${label}: any`], ...options].map(([value, text]) => h("option", { value }, text));
    /** @type {HTMLSelectElement} */
    const element = h("select", { "aria-label": label, change: () => setFilter(name, element.value) }, all);
    const sync = () => {
      const value = parameter(name);
      // A link may ask for a value that is not on offer, which must not filter unseen.
      if (![...element.options].some((option) => option.value === value)) element.append(h("option", { value }, value));
      element.value = value;
    };
    return { element, sync };
  },

  flag({ name, label }) {
    /** @type {HTMLInputElement} */
    const box = h("input", { type: "checkbox", name, change: () => setFilter(name, box.checked ? "true" : "") });
    const sync = () => {
      box.checked = parameter(name) === "true";
    };
    return { element: h("label", { class: "row flag" }, box, label), sync };
  },

  chip({ name, label }) {
    const attributes = { type: "button", class: "small chip clip", title: "Remove this filter" };
    const element = h("button", { ...attributes, click: () => setFilter(name, "") });
    const sync = () => {
      element.hidden = !parameter(name);
      fill(element, `✕ ${label}: ${parameter(name)}`);
    };
    return { element, sync };
  },
};

/**
 * @param {Filter[]} filters
 * @returns {{elements: HTMLElement[], sync: () => void, values: () => Record<string, string>}}
 */
export function filterControls(filters) {
  const controls = filters.map((filter) => CONTROLS[filter.kind](filter));
  return {
    elements: controls.map((control) => control.element),
    sync() {
      for (const control of controls) control.sync();
    },
    values: () => Object.fromEntries(filters.map(({ name }) => [name, parameter(name)])),
  };
}
