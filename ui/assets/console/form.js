// The fields of forms.
import { fill, h } from "../dom.js";

/**
 * @param {string} label
 * @param {HTMLElement} control
 * @returns {HTMLElement}
 */
export function field(label, control) {
  return h("label", { class: "field" }, label, control);
}

/** @typedef {(string | string[])[]} Options Each a value, or a value and its label. */

/**
 * @param {string} name
 * @param {Options} options
 * @param {string} [chosen]
 * @returns {HTMLSelectElement}
 */
export function select(name, options, chosen) {
  return setOptions(h("select", { name }), options, chosen);
}

/**
 * Replaces a select's options, and keeps its choice if that is still among them.
 * @param {HTMLSelectElement} element
 * @param {Options} options
 * @param {string} [chosen]
 * @returns {HTMLSelectElement}
 */
export function setOptions(element, options, chosen = element.value) {
  const pairs = options.map((option) => (typeof option === "string" ? [option, option] : option));
  const drawn = pairs.map(([value, label]) => h("option", { value, selected: value === chosen }, label));
  return fill(element, drawn);
}

/**
 * Shows each error under its field, in place of earlier ones, and puts the focus into the first such field.
 * @param {HTMLFormElement} form
 * @param {{name: string, message: string}[]} errors
 * @returns {string[]} the messages that have no field in the form
 */
export function showFieldErrors(form, errors) {
  for (const earlier of form.querySelectorAll(".field-error")) earlier.remove();
  for (const control of form.elements) control.ariaInvalid = null;
  const elsewhere = [];
  for (const { name, message } of errors) {
    const control = form.elements.namedItem(name);
    if (control instanceof HTMLElement) {
      control.ariaInvalid = "true";
      control.after(h("span", { class: "field-error", role: "alert" }, message));
    } else elsewhere.push(message);
  }
  /** @type {HTMLElement | null} */ (form.querySelector("[aria-invalid]"))?.focus();
  return elsewhere;
}
