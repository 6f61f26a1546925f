// The one way to run an action. It shows that it waits, takes one click, lets the latest win,
// reports a failure, and leaves the focus somewhere harmless.
import { problem } from "./client.js";
import { confirm, toast } from "./dialog.js";
import { focusNear, h } from "./dom.js";
import "./doubleclick.js";

/** @import { Child } from "./dom.js" */
/** @import { Question } from "./dialog.js" */

/**
 * What an action does. It throws to report a failure. Its signal aborts when the user starts another action or
 * goes to another page. From then on it must not move or redraw the page.
 * @typedef {(signal: AbortSignal) => unknown} Work
 */

let latest = new AbortController();

/** Tells the running action that the user has moved on. */
function supersede() {
  latest.abort();
  latest = new AbortController();
}
window.addEventListener("popstate", supersede);

/**
 * Runs an action, unless its button is still busy with the last one.
 * A failure shows in the button's form or dialog, or else as a toast.
 * @param {HTMLElement} control
 * @param {Work} work
 * @param {{restarts?: boolean}} [options] restarts: a busy button starts anew, as suits a search.
 */
export async function run(control, work, { restarts } = {}) {
  if (control.ariaBusy && !restarts) return;
  supersede();
  const { signal } = latest;
  const container = control.closest("form, dialog");
  container?.querySelector(".failure")?.remove();
  running.set(control, signal);
  // A disabled button would lose the focus.
  control.ariaBusy = control.ariaDisabled = "true";
  try {
    await work(signal);
  } catch (error) {
    const failure = problem(error);
    failure.classList.add("failure");
    if (restarts && signal.aborted) return;
    if (!container?.isConnected) toast(failure);
    else
      (control.closest("form > *, dialog > *") ?? control)
        .insertAdjacentElement("beforebegin", failure)
        ?.scrollIntoView({ block: "nearest" });
  } finally {
    if (running.get(control) === signal) control.ariaBusy = control.ariaDisabled = null;
  }
}

/** @type {WeakMap<HTMLElement, AbortSignal>} Each button's latest action. */
const running = new WeakMap();

/**
 * A button that changes something.
 * @param {Child} label
 * @param {Work} work
 * @param {object} [options]
 * @param {string} [options.style] Its class.
 * @param {string} [options.spoken] What a screen reader says, where the label needs its surroundings.
 * @param {() => Question | undefined} [options.ask] What the user must agree to first.
 * @param {boolean} [options.keepsFocus] It is harmless to press again, so the focus stays on it.
 * @returns {HTMLButtonElement}
 */
export function actionButton(label, work, { style = "small", spoken, ask, keepsFocus } = {}) {
  const click = async () => {
    if (button.ariaBusy) return;
    const question = ask?.();
    if (question && !(await confirm(question))) return;
    const done = run(button, work);
    if (!keepsFocus && document.activeElement === button) focusNear(button);
    await done;
  };
  const button = h("button", { type: "button", class: style, "aria-label": spoken, "data-action": true, click }, label);
  return button;
}

/**
 * A form whose submission is an action. What was typed stays after a failure.
 * @param {string} label Of its button.
 * @param {Child} fields
 * @param {(values: Record<string, string>, signal: AbortSignal) => unknown} send Gets the fields that are filled in and enabled.
 * @param {{style?: string, restarts?: boolean}} [options] style is the form's class. For restarts, see run.
 * @returns {HTMLFormElement}
 */
export function actionForm(label, fields, send, { style = "stack", restarts } = {}) {
  const button = h("button", { type: "submit", class: "primary", "data-action": true }, label);
  /** @param {Event} event */
  const submit = (event) => {
    event.preventDefault();
    const filled = [...new FormData(form)].filter(([, value]) => value !== "");
    const values = Object.fromEntries(filled.map(([name, value]) => [name, String(value)]));
    run(button, (signal) => send(values, signal), { restarts });
  };
  const form = h("form", { class: style, submit }, fields, h("div", { class: "submit" }, button));
  return form;
}
