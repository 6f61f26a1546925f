// Makes a double click count as one click. A page is often redrawn between the two, so the second
// would press whatever has come under the pointer. A button that is meant to be hammered has data-repeatable.

const INTERVAL_MS = 500;
const RADIUS_PX = 4;

/** @type {{press: MouseEvent, onControl: boolean} | undefined} */
let first;
let dropping = false;

/**
 * @param {Event} event
 * @returns {boolean}
 */
function isOnControl({ target }) {
  return target instanceof Element && !!target.closest("a, button:not([data-repeatable])");
}

/**
 * Touch screens and remote desktops do not always count clicks, so time and place are compared too.
 * @param {MouseEvent} press
 * @param {MouseEvent} before
 * @returns {boolean}
 */
function repeats(press, before) {
  const distance = Math.hypot(press.clientX - before.clientX, press.clientY - before.clientY);
  return press.detail > 1 || (press.timeStamp - before.timeStamp < INTERVAL_MS && distance <= RADIUS_PX);
}

/** @param {Event} event */
function drop(event) {
  event.preventDefault();
  event.stopImmediatePropagation();
}

/** @param {MouseEvent} press */
function onPress(press) {
  dropping = !!first && repeats(press, first.press) && (first.onControl || isOnControl(press));
  // Dropping the press also keeps the focus where it is.
  if (dropping) drop(press);
  else first = { press, onControl: isOnControl(press) };
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  if (event.repeat && event.key === "Enter" && !(event.target instanceof HTMLTextAreaElement)) drop(event);
}

/** @param {MouseEvent} click */
function onClick(click) {
  const byKeyboard = click.detail === 0;
  if (dropping && !byKeyboard) drop(click);
}

/** A user who fills in a field between two clicks means both of them. */
function onInput() {
  first = undefined;
}

window.addEventListener("mousedown", onPress, { capture: true });
window.addEventListener("click", onClick, { capture: true });
window.addEventListener("keydown", onKey, { capture: true });
window.addEventListener("input", onInput, { capture: true });
