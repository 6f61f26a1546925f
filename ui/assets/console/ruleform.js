// The form that adds a rule. It offers only what the chosen role can do, and shows each fault at its field.
import { actionForm } from "../action.js";
import { refusalOf } from "../client.js";
import { closeDialog, dialog } from "../dialog.js";
import { fill, h } from "../dom.js";
import { caution } from "./badges.js";
import { controlButton, settings } from "./components.js";
import { control } from "./control.js";
import { field, select, setOptions, showFieldErrors } from "./form.js";
import { displayName } from "./format.js";
import { copyYAML } from "./rules.js";

/** @typedef {Record<string, string>} Draft The form's values, by name. */

const VARIABLE = /\$\{[A-Za-z_]\w*(:-[^}"]*)?\}/g;
const MAILBOX = "mailbox";
const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS"];
const ANY = ["", "any"];

/**
 * @param {Draft} draft The values of the fields that are in use.
 * @returns {string} the rule as the control API takes it, with one key a line, so that a fault's line tells its field
 */
function ruleOf(draft) {
  const { role, name, times, delay, status, body, fault, tamper, delivery, trouble } = draft;
  const { method, endpoint, path, to, user, client } = draft;
  const when = { method, endpoint, path, to, user, client };
  const respond = status && { status: Number(status), body };
  const rule = { role, name, when, times: times && Number(times), delay, respond, fault, tamper, delivery, trouble };
  // What was typed is plain text, so ${NAME} must not be read as a variable.
  return JSON.stringify(rule, null, 1).replace(VARIABLE, "$$$&");
}

/**
 * @param {string} role
 * @param {string} endpoint "" for any.
 * @returns {string[][]} the actions that can work there, each with its label
 */
function actionsOf(role, endpoint) {
  const issuing = settings().issuing[role];
  const all = [
    ["respond", "Respond"],
    ["fault", "Break the connection"],
    issuing && (!endpoint || issuing.includes(endpoint)) && ["tamper", "Make the token invalid"],
    endpoint === "webhook" && ["delivery", "Misdeliver the webhook"],
    role === "spotnana-server" && !endpoint && ["trouble", "Trouble a search or booking"],
    ["delay", "Only be late"],
  ];
  return all.filter((one) => !!one);
}

/**
 * @param {{id: string, warnings: {message: string}[]}} added
 * @param {HTMLElement | false} note
 * @returns {import("../dom.js").Child}
 */
function drawAdded({ id, warnings }, note) {
  const remove = () => control(`rules/${id}`, "DELETE").then(closeDialog);
  const listed = h("a", { href: "/scenario" }, "Scenario");
  return [
    h("p", { role: "status" }, `The rule ${id} is in force. It is listed under `, listed, "."),
    note,
    ...warnings.map((warning) => caution("", h("p", {}, warning.message))),
    h("div", { class: "row" }, copyYAML(id), controlButton("Remove it", remove)),
  ];
}

/**
 * @param {Draft} given
 * @param {(key: string) => string[]} choices The values that a key of a rule can have.
 * @returns {{fields: HTMLElement[], update: () => void}} update fits the fields to what is chosen in them
 */
function ruleFields(given, choices) {
  const { roles, endpoints } = settings();
  /** @type {(name: string, attributes?: import("../dom.js").Attributes) => HTMLInputElement} */
  const input = (name, attributes) => h("input", { name, value: given[name], autocomplete: "off", ...attributes });
  const named = roles.map((name) => [name, displayName(name)]);
  const role = select("role", named, given.role);
  const endpoint = select("endpoint", [given.endpoint ?? ""]);
  const does = select("does", []);
  const fault = select("fault", []);
  const delivery = select("delivery", choices("delivery"), "twice");
  const status = input("status", { type: "number", max: 599, required: true, value: given.status ?? 503 });
  const delay = input("delay", { placeholder: "2s, or 100ms..1s" });

  const isHTTP = () => role.value !== MAILBOX;
  /** @type {(wanted: string) => () => boolean} */
  const doing = (wanted) => () => does.value === wanted;
  /** @type {[HTMLElement, () => boolean][]} */
  const optional = [];
  /** @type {(shown: () => boolean, label: string, control: HTMLElement) => HTMLElement} */
  const fieldIf = (shown, label, control) => {
    optional.push([control, shown]);
    return field(label, control);
  };
  const when = [
    field("Role", role),
    fieldIf(() => endpoints[role.value].length > 0, "Endpoint", endpoint),
    fieldIf(isHTTP, "Method", select("method", [ANY, ...METHODS], given.method)),
    fieldIf(isHTTP, "Path", input("path", { placeholder: "/v2/users/{id}" })),
    fieldIf(() => !isHTTP(), "Recipient", input("to", { placeholder: "*@acme.example" })),
    field("User (key or email)", input("user")),
    fieldIf(isHTTP, "Client (key or id)", input("client")),
  ];
  const body = h("textarea", { name: "body", rows: 2 });
  const then = [
    field("Action", does),
    fieldIf(doing("respond"), "Status", status),
    fieldIf(doing("fault"), "Fault", fault),
    fieldIf(doing("tamper"), "How", select("tamper", choices("tamper"))),
    fieldIf(doing("delivery"), "How", delivery),
    fieldIf(doing("trouble"), "How", select("trouble", choices("trouble"))),
    fieldIf(() => does.value !== "delivery" || delivery.value === "late", "Delay", delay),
    field("Times (empty: always)", input("times", { type: "number", min: 1, value: 1 })),
    field("Name in the journal", input("name")),
    fieldIf(doing("respond"), "Body (empty: the role's own error)", body),
  ];

  const update = () => {
    setOptions(endpoint, [ANY, ...endpoints[role.value]]);
    setOptions(does, actionsOf(role.value, endpoint.value));
    const unsupported = isHTTP() ? ["drop"] : ["truncate", "garbage"];
    setOptions(
      fault,
      choices("fault").filter((name) => !unsupported.includes(name)),
    );
    status.min = isHTTP() ? "200" : "400";
    delay.required = does.value === "delay" || does.value === "delivery";
    // A field that does not apply is disabled, which also keeps it out of the form's data.
    for (const [control, shown] of optional) control.toggleAttribute("disabled", !shown());
  };
  const fields = [
    h("fieldset", {}, h("legend", {}, "When (an empty field matches everything)"), when),
    h("fieldset", {}, h("legend", {}, "Then"), then),
  ];
  return { fields, update };
}

/**
 * @param {AbortSignal} signal The signal of the action that opens the form.
 * @param {Draft} [given] The values that the form starts with.
 * @param {string} [caveat] Why the rule may not act soon.
 */
export async function openRuleForm(signal, given = {}, caveat = "") {
  const { properties } = (await control("schema.json")).$defs.Rule;
  if (signal.aborted) return;
  const { fields, update } = ruleFields(given, (key) => properties[key].anyOf[0].enum);
  const note = !!caveat && h("p", { class: "note" }, caveat);
  const content = h("div", { class: "stack", change: update });

  /** @param {Draft} draft */
  async function add(draft) {
    const rule = ruleOf(draft);
    showFieldErrors(form, []);
    try {
      fill(content, drawAdded(await control("rules", "POST", rule), note));
    } catch (error) {
      const refusal = refusalOf(error);
      /** @type {(line: number) => string} */
      const keyAt = (line) => rule.split("\n")[line - 1]?.match(/"(\w+)"/)?.[1] ?? "";
      const errors = refusal.faults.map(({ line, message }) => ({ name: keyAt(line), message }));
      const elsewhere = showFieldErrors(form, errors);
      if (errors.length) refusal.message = elsewhere.join(" ");
      if (refusal.message) throw refusal;
    }
  }
  const form = actionForm("Add rule", fields, add);
  fill(content, note, form);
  update();
  dialog("New rule", content);
}
