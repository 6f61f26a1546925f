// The scenario page: what is loaded, and the controls to change it.
import { toast } from "../dialog.js";
import { facts, fill, h } from "../dom.js";
import { caution } from "./badges.js";
import { controlButton, redrawOnChange, section } from "./components.js";
import { control, controlText } from "./control.js";
import { openRuleForm } from "./ruleform.js";
import { drawRules } from "./rules.js";
import { RESET_EFFECT, scenarioEditor, showTextButton } from "./scenarioeditor.js";

/**
 * @typedef {{file: string, line: number, column: number, message: string}} Fault
 *
 * @typedef {object} Loaded
 * @property {string} name
 * @property {string} description
 * @property {string[]} files
 * @property {string[]} layers The built-in scenarios and pasted texts that lie over it.
 * @property {boolean} uploaded Whether it replaced the scenario that the sandbox was started with.
 * @property {Fault[]} faults
 * @property {Fault[]} warnings
 * @property {{name: string, description: string}[]} builtIn
 */

/**
 * @param {Fault} fault
 * @returns {HTMLElement}
 */
function drawFault({ file, line, column, message }) {
  return h("p", {}, h("code", {}, line ? `${file}:${line}:${column}` : file), " ", message);
}

/**
 * @param {string} name
 * @returns {HTMLElement}
 */
function takeOffButton(name) {
  return controlButton("Take off", () => control(`layers/${name}`, "DELETE"), { spoken: `Take off ${name}` });
}

/** A plain link would not show that it waits, nor why the sandbox refuses. */
async function saveExport() {
  const href = URL.createObjectURL(new Blob([await controlText("export")], { type: "application/yaml" }));
  h("a", { href, download: "sandbox-export.yaml" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * @param {Loaded} loaded
 * @returns {import("../dom.js").Child}
 */
function loadedButtons({ name, layers, uploaded }) {
  const restore = {
    title: "Go back to the starting scenario?",
    text: `The pasted scenario ${name} is dropped. ${RESET_EFFECT}`,
    verb: "Go back",
  };
  const reset = { title: "Reset the sandbox?", text: RESET_EFFECT, verb: "Yes, reset" };
  return [
    uploaded && showTextButton("Show its text"),
    uploaded &&
      controlButton("Back to the starting scenario", () => control("scenario", "DELETE"), { ask: () => restore }),
    layers.length > 0 && controlButton("Take all layers off", () => control("layers", "DELETE")),
    controlButton("Reset", () => control("reset", "POST").then(() => toast("The sandbox was reset.")), {
      ask: () => reset,
    }),
  ];
}

/**
 * @param {Loaded} loaded
 * @returns {import("../dom.js").Child}
 */
function drawLoaded(loaded) {
  const { name, description, files, layers, builtIn, faults, warnings } = loaded;
  const layerRows = layers.map((layer) => {
    const effect = builtIn.find((one) => one.name === layer)?.description;
    const more = effect ?? [showTextButton(`Show ${layer}`, layer), takeOffButton(layer)];
    return h("div", { class: "row layers" }, h("span", { class: "badge ruled" }, layer), more);
  });
  const stale = h("strong", {}, "The latest save did not load, so the last good one stays.");
  return [
    h("div", { class: "row spread" }, h("h1", {}, name), h("div", { class: "row" }, loadedButtons(loaded))),
    !!description && h("p", {}, description),
    facts([
      ["Layers", layerRows.length > 0 && layerRows],
      ["Reloads from", files.length > 0 && files.map((file) => h("div", {}, h("code", {}, file)))],
    ]),
    faults.length > 0 && h("div", { class: "problem", role: "alert" }, stale, faults.map(drawFault)),
    warnings.length > 0 && caution("", warnings.map(drawFault)),
    h(
      "p",
      { class: "row" },
      controlButton("Export as a scenario file", saveExport),
      "It has the records as they are now, and holds secrets.",
    ),
  ];
}

/** @returns {{element: HTMLElement, show: (clock: {now: string, offset: string, frozen: boolean}) => void}} */
function clockControls() {
  let isFrozen = false;
  const state = h("p");
  /** @type {(label: string, body: () => object) => HTMLElement} */
  const move = (label, body) => controlButton(label, () => control("clock", "POST", body()), { keepsFocus: true });
  const steps = ["1m", "10m", "1h", "1d"].map((by) => move(`+${by}`, () => ({ advance: by })));
  const freeze = move("Freeze", () => ({ frozen: !isFrozen }));
  return {
    element: h("div", { class: "row spread" }, state, h("div", { class: "row" }, steps, freeze)),
    show({ now, offset, frozen }) {
      const where =
        offset === "0s" ? "on real time" : `${offset.replace("-", "")} ${offset.startsWith("-") ? "behind" : "ahead"}`;
      isFrozen = frozen;
      fill(state, frozen ? `Frozen at ${now.slice(0, 19)}Z.` : `Running, ${where}.`);
      fill(freeze, frozen ? "Let it run" : "Freeze");
    },
  };
}

/**
 * @param {Loaded} loaded
 * @returns {HTMLElement}
 */
function drawBuiltIn({ layers, builtIn }) {
  // The default world changes no behaviour, so there is nothing of it to lay over another.
  const rows = builtIn
    .filter(({ name }) => name !== "default")
    .map(({ name, description }) => {
      const use = layers.includes(name)
        ? takeOffButton(name)
        : controlButton("Load", () => control("layers", "POST", { name }), { spoken: `Load ${name}` });
      return h(
        "li",
        { class: layers.includes(name) ? "built-in loaded" : "built-in" },
        h("div", {}, h("strong", {}, name), h("div", { class: "muted" }, description)),
        use,
      );
    });
  return h("ul", { class: "entries" }, rows);
}

/** @returns {import("./types.js").Page} */
export function scenarioPage() {
  const loaded = h("section", { class: "card stack" });
  const rules = h("div", { class: "stack" });
  const builtIn = h("div");
  const showLoaded = redrawOnChange(loaded, drawLoaded);
  const showRules = redrawOnChange(rules, drawRules);
  const showBuiltIn = redrawOnChange(builtIn, drawBuiltIn);
  const clock = clockControls();
  let latest = 0;
  let shown = 0;
  async function refresh() {
    const turn = ++latest;
    const [scenario, script, time] = await Promise.all([control("scenario"), control("rules"), control("clock")]);
    if (turn < shown) return; // a later refresh has overtaken this one
    shown = turn;
    showLoaded(scenario);
    showBuiltIn(scenario);
    showRules(script);
    clock.show(time);
  }
  const rulesHeading = h(
    "div",
    { class: "row spread" },
    h("h2", {}, "Rules"),
    controlButton("Add a rule", (signal) => openRuleForm(signal), { keepsFocus: true }),
  );
  const aboutLayers = h(
    "p",
    { class: "muted" },
    "Each loads as a layer over your world, with no reset, and comes off again.",
  );
  const mainColumn = h(
    "div",
    { class: "stack" },
    loaded,
    h("section", { class: "card stack" }, rulesHeading, rules),
    section("Clock", clock.element),
    scenarioEditor(),
  );
  return {
    element: h("div", { class: "page scenario" }, mainColumn, section("Built-in scenarios", aboutLayers, builtIn)),
    topics: ["scenario", "rules", "clock"],
    refresh,
  };
}
