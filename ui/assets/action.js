// Every button and form runs its action through this module. The button shows that it is busy and ignores further
// clicks, a newer action supersedes an older one, a failure is shown, and the focus ends somewhere harmless.
import { errorBox } from "./client.js";
import { clearToast, confirm, toast } from "./dialog.js";
import { focusNear, h, rescueFocus } from "./dom.js";
import "./doubleclick.js";

/** @import { Child } from "./dom.js" */
/** @import { Question } from "./dialog.js" */

/**
 * What an action does. It throws to report a failure. Its signal aborts when the user starts another action or
 * goes to another page. From then on it must not move or redraw the page.
 * @typedef {(signal: AbortSignal) => unknown} Work
 */

const SLOW_NOTICE_MS = 3000;

let latest = new AbortController();
/** @type {WeakMap<HTMLElement, AbortSignal>} Each button's latest action. */
const running = new WeakMap();

/** Tells the running action that the user has moved on. */
function supersede() {
  latest.abort();
  latest = new AbortController();
}
window.addEventListener("popstate", supersede);

/**
 * Shows a failure above its button in a form or dialog, or else as a toast.
 * @param {HTMLElement} control
 * @param {unknown} error
 */
function showFailure(control, error) {
  const place = control.isConnected && control.closest("form > *, dialog > *");
  if (!place) {
    toast(errorBox(error));
    return;
  }
  const failure = h("div", { class: "failure" }, errorBox(error));
  place.before(failure);
  failure.scrollIntoView({ block: "nearest" });
}

/**
 * Runs an action, unless its button is still busy with the last one.
 * @param {HTMLElement} control
 * @param {Work} work
 * @param {{restarts?: boolean}} [options] With restarts, a busy button starts again, as a search should.
 */
export async function run(control, work, { restarts } = {}) {
  if (control.ariaBusy && !restarts) return;
  supersede();
  const { signal } = latest;
  const hadFocus = document.activeElement !== document.body;
  running.set(control, signal);
  control.closest("form, dialog")?.querySelector(".failure")?.remove();
  clearToast();
  // A disabled button would lose the focus.
  control.ariaBusy = "true";
  control.ariaDisabled = restarts ? null : "true";
  const waiting = h("p", {}, `“${control.textContent}” is still waiting for a reply.`);
  const slowTimer = setTimeout(() => {
    if (!signal.aborted) toast(waiting);
  }, SLOW_NOTICE_MS);
  try {
    await work(signal);
  } catch (error) {
    if (!restarts || !signal.aborted) showFailure(control, error);
  } finally {
    clearTimeout(slowTimer);
    if (hadFocus) rescueFocus();
    if (waiting.isConnected) clearToast();
    if (running.get(control) === signal) {
      control.ariaBusy = null;
      control.ariaDisabled = null;
    }
  }
}

/**
 * A button that changes something.
 * @param {Child} label
 * @param {Work} work
 * @param {object} [options]
 * @param {string} [options.style] The button's CSS class.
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
 * @param {string} label The label of the submit button.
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
    const filled = [...new FormData(form)].map(([name, value]) => [name, String(value).trim()]);
    const values = Object.fromEntries(filled.filter(([, value]) => value));
    run(button, (signal) => send(values, signal), { restarts });
  };
  const form = h("form", { class: style, submit }, fields, h("div", { class: "submit" }, button));
  return form;
}
