// The sign-in pages: email first, then a password, a new password and OTP, or single sign-on.
// The URL names the step and the address, so that each step survives a reload and Back leads to the one before.
import { actionButton, actionForm } from "../action.js";
import { errorBox, Refusal } from "../client.js";
import { toast } from "../dialog.js";
import { byId, fill, h } from "../dom.js";
import { navigate, parameter, urlWith } from "../url.js";
import { send, settings, startSession } from "./session.js";
import { leaveForSSO } from "./sso.js";
import { loadFromTab, saveInTab } from "./storage.js";

/** @typedef {{email: string, orgId: string}} Who */

/**
 * @typedef {object} Step A form with one field.
 * @property {string} title
 * @property {string} intro
 * @property {string} label
 * @property {import("../dom.js").Attributes} field
 * @property {string} button
 * @property {HTMLElement[]} [links]
 * @property {(typed: string, signal: AbortSignal) => Promise<unknown>} submit
 */

/** @returns {string} the page's URL without the parameters of a sign-in */
export function withoutSignIn() {
  return parameter("email") ? urlWith({ step: "", email: "", orgId: "" }) : location.pathname + location.search;
}

/**
 * @param {string} title
 * @param {string} intro
 * @returns {HTMLElement}
 */
function heading(title, intro) {
  return h("div", {}, h("h1", {}, title), h("p", { class: "muted" }, intro));
}

/**
 * @param {Step} step
 * @param {unknown} [error]
 * @returns {HTMLElement}
 */
function drawStep({ title, intro, label, field, button, links, submit }, error) {
  const input = h("input", { required: true, ...field });
  const fields = [
    heading(title, intro),
    h("label", {}, label, input),
    !!error && h("div", { class: "failure" }, errorBox(error)),
  ];
  const form = actionForm(button, fields, (_, signal) => submit(input.value, signal), { style: "card stack sign-in" });
  if (links) form.append(h("div", { class: "row spread" }, links));
  return form;
}

/**
 * @param {string} text
 * @param {string} step The name of a step, or "" for the first.
 * @returns {HTMLElement}
 */
function stepLink(text, step) {
  const click = () => navigate(urlWith({ step, orgId: step && parameter("orgId") }));
  return h("button", { type: "button", class: "quiet", click }, text);
}

/**
 * Finds out how an address signs in, and goes there.
 * @param {{email: string, orgId?: string}} asked
 * @param {AbortSignal} signal
 */
async function chooseMethod({ email, orgId }, signal) {
  let config;
  try {
    config = await send(`${settings.server}/v2/auth/config`, { email, orgId });
  } catch (error) {
    if (orgId || !(error instanceof Refusal) || error.reason !== "ambiguous_user") throw error;
    saveInTab("orgs", { email, parameters: error.parameters });
    if (!signal.aborted) await navigate(urlWith({ step: "org" }));
    return;
  }
  if (signal.aborted) return;
  if (config.authProviderType !== "PASSWORD") return leaveForSSO({ email, orgId: config.orgId }, withoutSignIn());
  return navigate(urlWith({ step: config.isNewUser ? "signup" : "password", orgId: config.orgId }));
}

/**
 * @param {string} path
 * @param {object} body
 * @param {string} codeButton The label of the button that mails a code. A hint that names POST /signup names it instead.
 * @returns {Promise<any>}
 */
async function postToIdP(path, body, codeButton) {
  try {
    return await send(settings.idp + path, { clientId: settings.clientId, ...body });
  } catch (error) {
    if (error instanceof Refusal) error.message = error.message.replace("POST /signup", `“${codeButton}”`);
    throw error;
  }
}

/** @param {{access_token: string, refresh_token: string}} tokens */
function finishSignIn(tokens) {
  saveInTab("signUp", null);
  startSession(tokens.access_token, tokens.refresh_token);
  return navigate(withoutSignIn(), { replace: true });
}

/** @type {(who: Who) => Step} */
const emailStep = ({ email }) => ({
  title: "Sign in",
  intro: "Your address tells us how you sign in.",
  label: "Work email",
  // Not type=email, which would turn away or rewrite addresses that are not ASCII.
  field: { name: "email", inputmode: "email", autocomplete: "username", value: email },
  button: "Continue",
  submit(typed, signal) {
    history.replaceState(null, "", urlWith({ email: typed.trim(), step: "", orgId: "" }));
    return chooseMethod({ email: typed.trim() }, signal);
  },
});

/** @type {(who: Who) => Step} */
const passwordStep = (who) => ({
  title: "Enter your password",
  intro: who.email,
  label: "Password",
  field: { name: "password", type: "password", autocomplete: "current-password" },
  button: "Sign in",
  links: [stepLink("Forgot password?", "reset"), stepLink("Use another address", "")],
  submit: async (password) => finishSignIn(await postToIdP("/login", { ...who, password }, "Forgot password?")),
});

/** @type {(title: string) => (who: Who) => Step} */
const newPasswordStep = (title) => (who) => ({
  title,
  intro: `We will mail a code to ${who.email}.`,
  label: "New password",
  field: { name: "newPassword", type: "password", autocomplete: "new-password" },
  button: "Send code",
  links: [stepLink("Use another address", "")],
  async submit(password, signal) {
    await postToIdP("/signup", { ...who, password }, "Send code");
    saveInTab("signUp", { ...who, password }); // a new code is asked for with the same request
    if (!signal.aborted) await navigate(urlWith({ step: "code" }));
  },
});

/** @type {(who: Who) => Step} */
function codeStep(who) {
  const RESEND = "Send a new code";
  const resend = async () => {
    if (loadFromTab("signUp")?.email !== who.email) return navigate(urlWith({ step: "reset" }));
    await postToIdP("/signup", loadFromTab("signUp"), RESEND);
    showSignIn();
    toast(`We sent a new code to ${who.email}.`);
  };
  return {
    title: "Check your mail",
    intro: `We sent a code to ${who.email}.`,
    label: "Code",
    field: { name: "otp", inputmode: "numeric", autocomplete: "one-time-code" },
    button: "Confirm",
    links: [
      h("a", { href: `${settings.console}/mail`, target: "_blank", rel: "noopener" }, "Open the mailbox"),
      actionButton(RESEND, resend, { style: "quiet" }),
      stepLink("Use another address", ""),
    ],
    submit: async (otp) => finishSignIn(await postToIdP("/confirm", { ...who, otp }, RESEND)),
  };
}

/** @type {Map<string, (who: Who) => Step>} */
const STEPS = new Map([
  ["password", passwordStep],
  ["signup", newPasswordStep("Create your account")],
  ["reset", newPasswordStep("Reset your password")],
  ["code", codeStep],
]);

/**
 * @param {{email: string, parameters: Refusal["parameters"]}} ambiguity
 * @returns {HTMLElement}
 */
function drawOrgChoice({ email, parameters }) {
  /** @param {string} name */
  const all = (name) => parameters.filter((given) => given.name === name).map((given) => given.value);
  const choices = all("orgId").map((orgId, i) =>
    actionButton(all("orgName")[i], (signal) => chooseMethod({ email, orgId }, signal), { style: "" }),
  );
  return h(
    "div",
    { class: "card stack" },
    heading("Choose your organization", `${email} is known in more than one.`),
    h("div", { class: "people" }, choices),
    h("div", {}, stepLink("Use another address", "")),
  );
}

/**
 * Shows the step that the URL names.
 * @param {unknown} [error] Why the user is here again.
 */
export function showSignIn(error) {
  const who = { email: parameter("email"), orgId: parameter("orgId") };
  const step = (who.email && STEPS.get(parameter("step"))) || emailStep;
  const choosesOrg = parameter("step") === "org" && loadFromTab("orgs")?.email === who.email;
  fill(byId("account"));
  fill(byId("view"), choosesOrg ? drawOrgChoice(loadFromTab("orgs")) : drawStep(step(who), error));
  /** @type {HTMLElement | null} */ (byId("view").querySelector("input, button"))?.focus();
}
