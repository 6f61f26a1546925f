// For each flow, a way to start it and a command that works as pasted.

import { run } from "../action.js";
import { Refusal } from "../client.js";
import { h } from "../dom.js";
import { navigate } from "../url.js";
import { controlButton } from "./components.js";
import { control } from "./control.js";
import { shellQuote } from "./format.js";

/** @import { Info, User } from "./types.js" */

/**
 * @typedef {object} Starter
 * @property {string} kind
 * @property {string} who
 * @property {HTMLElement} [start]
 * @property {string} [curl]
 * @property {HTMLElement} [form] It replaces start and curl where a flow needs a credential from the user's server.
 */

/**
 * Has the sandbox play a flow, and shows it.
 * @param {object} check
 * @param {AbortSignal} signal
 */
async function runCheck(check, signal) {
  const [{ flowId, outcome, message }] = (await control("checks", "POST", check)).results;
  if (!flowId) throw new Refusal(outcome, message);
  if (!signal.aborted) await navigate(`/flows/${flowId}`);
}

/**
 * @param {{kind: string, key: string, credential: string, url: string}} own The server at url verifies the credential.
 * @returns {Starter}
 */
function withOwnCredential({ kind, key, credential, url }) {
  const input = h("input", {
    name: key,
    required: true,
    autocomplete: "off",
    "aria-label": `Paste ${credential}`,
    placeholder: `Paste ${credential}`,
  });
  const button = h("button", { type: "submit", class: "small", "data-action": true }, "Start");
  /** @param {SubmitEvent} event */
  const submit = (event) => {
    event.preventDefault();
    run(button, (signal) => runCheck({ flow: kind, [key]: input.value.trim() }, signal));
  };
  const form = h(
    "form",
    { class: "stack side", submit },
    h(
      "p",
      {},
      `This needs ${credential} from your own server, since `,
      h("code", {}, url),
      " does not know the fake partner's. Start from your own page, or:",
    ),
    h("div", { class: "command" }, input, button),
  );
  return { kind, who: "a user of yours", form };
}

/**
 * @param {Info} info
 * @returns {User[]} the active users whose address nobody shares, travellers before admins
 */
function candidates({ world }) {
  const everybody = Object.values(world.users ?? {});
  const byAddress = Map.groupBy(everybody, (user) => user.email.toLowerCase());
  return everybody
    .filter((user) => user.active && byAddress.get(user.email.toLowerCase())?.length === 1)
    .sort((a, b) => (a.roles?.length ?? 0) - (b.roles?.length ?? 0));
}

/**
 * @param {string} url
 * @param {...string} options
 * @returns {string}
 */
function curl(url, ...options) {
  return shellQuote("curl", ...(url.startsWith("https") ? ["-k"] : []), url, ...options);
}

/**
 * @param {string} url
 * @param {object} body
 * @returns {string}
 */
function curlPost(url, body) {
  return curl(url, "-H", "Content-Type: application/json", "-d", JSON.stringify(body));
}

/**
 * @param {string} base
 * @param {Record<string, string>} parameters
 * @returns {HTMLElement}
 */
function startLink(base, parameters) {
  const href = `${base}/?${new URLSearchParams(parameters)}`;
  return h("a", { class: "button small", href, target: "_blank", rel: "noopener" }, "Start");
}

/**
 * @param {Info} info
 * @param {User[]} users
 * @returns {(Starter | undefined)[]}
 */
function spotnanaStarters({ browserUrls: urls, world }, users) {
  const orgs = world.orgs ?? {};
  const clientId = "spotnana-ui";
  /** @type {(kind: string, email: string, curl: string) => Starter} */
  const starter = (kind, email, curl) => ({ kind, who: email, curl, start: startLink(urls["spotnana-ui"], { email }) });
  /** @type {(kind: string, path: string, email: string, password?: string) => Starter} */
  const withPassword = (kind, path, email, password) =>
    starter(kind, email, curlPost(urls["spotnana-idp"] + path, { clientId, email, password }));
  /** @param {string} flow Single sign-on takes a browser, so the command has the sandbox play one. */
  const sso = (flow) => {
    const user = users.find((user) => orgs[user.org].login === flow)?.email;
    return user ? starter(flow, user, curlPost(`${urls.console}/control/checks`, { flow, user })) : undefined;
  };
  const known = users.find((user) => orgs[user.org].login === "password" && user.password);
  const domain = Object.values(orgs).find((org) => org.selfSignUp && org.login === "password" && org.domains?.length)
    ?.domains?.[0];
  return [
    known && withPassword("password", "/login", known.email, known.password),
    domain ? withPassword("signup", "/signup", `newcomer@${domain}`, "Sandbox-pass1") : undefined,
    sso("oidc"),
    sso("saml"),
  ];
}

/**
 * @param {Info} info
 * @returns {(Starter | undefined)[]}
 */
function apiUserStarters({ browserUrls: urls, world }) {
  const server = urls["spotnana-server"];
  return [false, true].map((legacy) => {
    const { clientId, clientSecret } = Object.values(world.apiUsers ?? {}).find((user) => user.legacy === legacy) ?? {};
    if (!clientId || !clientSecret) return undefined;
    const kind = legacy ? "api-legacy" : "api";
    const form = new URLSearchParams({
      grant_type: "client_credentials",
      client_id: clientId,
      client_secret: clientSecret,
    });
    const command = legacy
      ? curlPost(`${server}/get-auth-token`, { clientId, clientSecret })
      : curl(`${server}/v2/auth/oauth2-token`, "-d", String(form));
    return {
      kind,
      who: clientId,
      start: controlButton("Start", (signal) => runCheck({ flow: kind }, signal)),
      curl: command,
    };
  });
}

/**
 * @param {Info} info
 * @param {User[]} users
 * @returns {(Starter | undefined)[]}
 */
function partnerStarters({ browserUrls: urls, world }, users) {
  const portal = urls["partner-server"];
  /** @type {(user: User) => string} */
  const tmcOf = (user) => world.orgs?.[user.org].tmc ?? "";
  const partners = [...new Set(users.map(tmcOf))].flatMap((key) => world.tmcs?.[key].partner ?? []);
  const member = users.find((user) => world.tmcs?.[tmcOf(user)].partner.apiUser)?.email;
  const withApp = users.find((user) => Object.values(world.apps ?? {}).some((app) => app.tmc === tmcOf(user)))?.email;

  /** @type {(kind: string, email: string, curl: string) => Starter} */
  const starter = (kind, email, curl) => ({ kind, who: email, curl, start: startLink(portal, { email, start: kind }) });
  /** @type {(kind: string, path: string) => Starter | undefined} */
  const asMember = (kind, path) => {
    const login = `${curlPost(`${portal}/v1/login`, { email: member })} -s | cut -d'"' -f4`;
    return member
      ? starter(kind, member, `${curl(portal + path, "-X", "POST")} -H "Authorization: Bearer $(${login})"`)
      : undefined;
  };
  const tokenVerifierURL = partners
    .map(({ subjectToken, jwt, userDetail }) => (subjectToken === "jwt" ? jwt.jwksUrl : userDetail.url))
    .find(Boolean);
  const codeVerifierURL = partners.map(({ authCode }) => authCode.url).find(Boolean);
  return [
    tokenVerifierURL
      ? withOwnCredential({ kind: "iframe", key: "subjectToken", credential: "a subject token", url: tokenVerifierURL })
      : asMember("iframe", "/v1/spotnana-tokens"),
    codeVerifierURL
      ? withOwnCredential({ kind: "auth-code", key: "authCode", credential: "an unused code", url: codeVerifierURL })
      : asMember("auth-code", "/v1/auth-codes"),
    withApp ? starter("m2m", withApp, curlPost(`${portal}/v1/m2m-token`, { email: withApp })) : undefined,
  ];
}

/**
 * @param {Info} info
 * @returns {Starter[]} the flows for which the scenario has a user or client, those of partners first
 */
export function starters(info) {
  const users = candidates(info);
  return [...apiUserStarters(info), ...partnerStarters(info, users), ...spotnanaStarters(info, users)].filter(
    (starter) => !!starter,
  );
}
