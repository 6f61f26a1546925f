// Modal dialogs, confirmations and toasts.
import { byId, fill, focusNear, h, rescueFocus } from "./dom.js";

/** @import { Child } from "./dom.js" */

/**
 * @typedef {object} Question
 * @property {string} title
 * @property {Child} text What will be lost.
 * @property {string} verb The label of the button that agrees.
 */

const TOAST_MS = 6000;

/**
 * Shows a modal dialog, which leaves the page when it is closed.
 * @param {string} title
 * @param {...Child} content
 * @returns {HTMLDialogElement}
 */
export function dialog(title, ...content) {
  const close = h("button", { type: "button", class: "small", click: () => element.close() }, "Close");
  const heading = h("div", { class: "row spread title" }, h("h2", {}, title), close);
  const onClose = () => {
    element.remove();
    rescueFocus(); // the button that opened it may have been redrawn meanwhile
  };
  /** @type {HTMLDialogElement} */
  const element = h("dialog", { class: "card stack", "aria-label": title, close: onClose }, heading, ...content);
  closeDialog();
  document.body.appendChild(element).showModal();
  return element;
}

export function closeDialog() {
  document.querySelector("dialog")?.close();
}

/**
 * Asks before something is destroyed. The focus starts on the answer that keeps it.
 * @param {Question} question
 * @returns {Promise<boolean>}
 */
export function confirm({ title, text, verb }) {
  const yes = h("button", { type: "button", class: "danger", click: () => element.close("yes") }, verb);
  const no = h("button", { type: "button", autofocus: true, click: () => element.close() }, "Cancel");
  const element = dialog(title, h("p", {}, text), h("div", { class: "row" }, yes, no));
  element.role = "alertdialog";
  return new Promise((resolve) => element.addEventListener("close", () => resolve(element.returnValue === "yes")));
}

/**
 * Tells what came of an action. Good news goes away by itself, and a problem stays until it is closed.
 * @param {string | HTMLElement} outcome A sentence, or a problem.
 */
export function toast(outcome) {
  const close = h("button", { type: "button", class: "small", click: clearToast }, "Close");
  const card = h("div", { class: "card toast" }, h("div", {}, outcome), close);
  clearToast();
  fill(byId("toasts"), card);
  if (typeof outcome === "string") setTimeout(() => card.isConnected && clearToast(), TOAST_MS);
}

export function clearToast() {
  const toasts = byId("toasts");
  if (toasts.contains(document.activeElement)) focusNear(toasts);
  fill(toasts);
}
