// Pasting or uploading a scenario, and reading what was pasted.
import { run } from "../action.js";
import { Refusal, refusalOf } from "../client.js";
import { confirm, dialog, toast } from "../dialog.js";
import { fill, h } from "../dom.js";
import { controlButton, copyButton, section } from "./components.js";
import { control, controlText } from "./control.js";

export const RESET_EFFECT =
  "A reset ends sign-ins, takes off layers, and clears new records, mail, requests, added rules and the clock.";
const REPLACE = {
  title: "Replace the scenario?",
  text: `This takes the place of the loaded scenario and its world, and resets. ${RESET_EFFECT}`,
  verb: "Replace it",
};

/** What was typed is kept while the user looks at other pages. */
let draft = "";

/**
 * @param {HTMLTextAreaElement} area
 * @returns {HTMLElement} the text area, with line numbers beside it
 */
function withLineNumbers(area) {
  const numbers = h("pre");
  const renumber = () => {
    const lines = area.value.split("\n");
    fill(numbers, lines.map((_, i) => i + 1).join("\n"));
  };
  area.addEventListener("input", renumber);
  area.addEventListener("scroll", () => numbers.style.setProperty("translate", `0 ${-area.scrollTop}px`));
  area.wrap = "off";
  area.spellcheck = false;
  renumber();
  return h("div", { class: "numbered" }, h("div", { "aria-hidden": "true" }, numbers), area);
}

/**
 * @param {string} label
 * @param {string} [layer] The name of a pasted layer. Without it, the scenario's own text is shown.
 * @returns {HTMLElement} a button that shows the text
 */
export function showTextButton(label, layer) {
  /** @param {AbortSignal} signal */
  const show = async (signal) => {
    const text = await controlText(layer ? `layers/${layer}/text` : "scenario/text");
    const area = h("textarea", { rows: 20, readonly: true, "aria-label": "The text" }, text);
    if (!signal.aborted)
      dialog(layer ?? "The pasted scenario", withLineNumbers(area), h("div", {}, copyButton("Copy", text)));
  };
  return controlButton(label, show, { keepsFocus: true });
}

/** @returns {HTMLElement} */
export function scenarioEditor() {
  const placeholder = "spotnana-server:\n  rules:\n    - {times: 1, respond: {status: 503}}";
  const area = h("textarea", { rows: 8, required: true, "aria-label": "Scenario as YAML or JSON", placeholder }, draft);
  const faults = h("div");
  area.addEventListener("input", () => {
    draft = area.value;
  });

  /** @type {(request: Promise<unknown>, done: string, advice?: string) => Promise<unknown>} */
  const report = async (request, done, advice = "") => {
    fill(faults);
    try {
      await request;
      toast(done);
    } catch (error) {
      const title = h("strong", {}, "That did not load, and nothing was changed.");
      const lines = h("pre", {}, refusalOf(error).message);
      fill(faults, h("div", { class: "problem", role: "alert" }, title, lines, advice && h("p", {}, advice)));
      faults.scrollIntoView({ block: "nearest" });
    }
  };
  /** @param {string | Blob} body A file goes as it is, so that the sandbox sees its encoding. */
  const replace = (body) => {
    const advice = "If it names users or clients of the world that is loaded now, add it to that world instead.";
    return report(control("scenario", "PUT", body), "Loaded.", advice);
  };
  const addLayer = () => report(control("layers", "POST", { text: area.value }), "Added to the loaded world.");
  const hasText = () => {
    if (!area.value.trim()) area.value = "";
    return area.reportValidity();
  };
  const upload = async () => {
    const [chosen] = file.files ?? [];
    file.value = "";
    if (!chosen || !(await confirm(REPLACE))) return;
    run(file, async () => {
      if (!(await chosen.text()).trim()) throw new Refusal("invalid_scenario", `${chosen.name} is empty.`);
      await replace(chosen);
    });
  };
  const attributes = { type: "file", accept: ".yaml,.yml,.json", "aria-label": "Upload a scenario file" };
  const file = h("input", { ...attributes, change: upload });
  const buttons = [
    controlButton("Add it to the loaded world", () => hasText() && addLayer(), { style: "primary" }),
    controlButton("Load this", () => hasText() && replace(area.value), {
      style: "",
      ask: () => (hasText() ? REPLACE : undefined),
    }),
  ];
  return section(
    "Paste or upload your own",
    h(
      "p",
      { class: "muted" },
      "Add it to the loaded world as a layer, with no reset. Or load it in that world's place, and reset.",
    ),
    withLineNumbers(area),
    h("div", { class: "row spread" }, h("div", { class: "row" }, buttons), file),
    faults,
  );
}
