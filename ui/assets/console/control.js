// Calling the control API. Each reply names the sandbox's run and counts its resets, so the console notices both.
import { call } from "../client.js";

/** main.js sets these, to redraw the console when the sandbox has changed. */
export const hooks = {
  /** @type {() => Promise<unknown>} Called after an action. It resolves once the page shows the result. */
  change: async () => {},
  /** @type {() => void} Called when a reply comes from a new run of the sandbox. */
  restart: () => {},
};

let run = { id: "", resets: 0 };

/** @returns {string} a text that changes with each restart and reset, after which nothing read earlier holds */
export function currentRun() {
  return `${run.id} ${run.resets}`;
}

/** @param {Headers} headers */
function noteRun(headers) {
  const [, id, resets] = headers.get("Sandbox-Run")?.match(/^(\w+); resets=(\d+)$/) ?? [];
  if (!id) return;
  const restarted = !!run.id && id !== run.id;
  run = { id, resets: Math.max(Number(resets), restarted ? 0 : run.resets) }; // replies may overtake each other
  if (restarted) hooks.restart();
}

/**
 * @param {string} route
 * @param {Parameters<typeof call>[1]} request
 * @returns {Promise<any>}
 */
function send(route, request) {
  // Not a relative URL, which fetch refuses if the page's own has credentials in it.
  return call(`${location.origin}/control/${route}`, { ...request, onHeaders: noteRun });
}

/**
 * @param {string} route
 * @param {string} [method]
 * @param {object | string} [body]
 * @returns {Promise<any>}
 */
export function control(route, method, body) {
  return send(route, { method, body });
}

/**
 * @param {string} route A route that answers with text.
 * @returns {Promise<string>}
 */
export function controlText(route) {
  return send(route, { wantsText: true });
}
