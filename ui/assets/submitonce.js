// For pages whose forms the browser posts itself. Each is sent once, since a second post would find its state used.
import "./doubleclick.js";

/** @type {HTMLElement | null} The button of the post that is under way. */
let pressed = null;

document.addEventListener("submit", (event) => {
  if (pressed && event.submitter === pressed) return event.preventDefault();
  release();
  pressed = event.submitter;
  if (pressed) pressed.ariaBusy = "true";
});

function release() {
  if (pressed) pressed.ariaBusy = null;
  pressed = null;
}
// Back may bring the page out of the browser's cache.
window.addEventListener("pageshow", release);
