// For each flow, a way to start it and a command that works as pasted.
import { h } from "../dom.js";
import { control, go, shell } from "./parts.js";

/** @import { Info } from "./types.js" */
/** @typedef {{kind: string, who: string, start: HTMLElement, curl: string}} Starter */

/**
 * @param {Info} info
 * @returns {Starter[]} those that the scenario has somebody for
 */
export function starters({ browserUrls: urls, world }) {
  const orgs = world.orgs ?? {};
  const [ui, server, idp, portal] = [urls["spotnana-ui"], urls["spotnana-server"], urls["spotnana-idp"], urls["partner-server"]];
  // Those with an address of their own, and travellers before admins.
  const everybody = Object.values(world.users ?? {});
  const byAddress = Map.groupBy(everybody, (user) => user.email.toLowerCase());
  const users = everybody
    .filter((user) => user.active && byAddress.get(user.email.toLowerCase())?.length === 1)
    .sort((a, b) => (a.roles?.length ?? 0) - (b.roles?.length ?? 0));
  const curl = shell("curl", ...(server.startsWith("https") ? ["-k"] : []));

  /** @type {(url: string, body: object) => string} */
  const post = (url, body) => `${curl} ${shell(url, "-H", "Content-Type: application/json", "-d", JSON.stringify(body))}`;
  /** @type {(url: string) => HTMLElement} */
  const open = (href) => h("a", { class: "button small", href, target: "_blank", rel: "noopener" }, "Start");
  /** @type {(flow: string) => HTMLElement} */
  const run = (flow) =>
    h(
      "button",
      { type: "button", class: "small", click: async () => go(`/flows/${(await control("checks", "POST", { flow })).results[0].flowId}`) },
      "Start",
    );
  /** @type {(kind: string, email: string, curl: string) => Starter} */
  const atUI = (kind, who, curl) => ({ kind, who, curl, start: open(`${ui}/?${new URLSearchParams({ email: who })}`) });
  /** @type {(kind: string, email: string, curl: string) => Starter} */
  const atPortal = (kind, who, curl) => ({
    kind,
    who,
    curl,
    start: open(`${portal}/?${new URLSearchParams({ email: who, start: kind })}`),
  });
  /** @type {(email: string, path: string) => string} */
  const asMember = (email, path) =>
    `${curl} -X POST ${portal}${path} -H "Authorization: Bearer $(${post(`${portal}/v1/login`, { email }).replace("curl", "curl -s")} | cut -d'"' -f4)"`;

  /** @type {Starter[]} */
  const found = [];
  const clientId = "spotnana-ui";
  const withPassword = users.find((user) => orgs[user.org].login === "password" && user.password);
  if (withPassword)
    found.push(
      atUI("password", withPassword.email, post(`${idp}/login`, { clientId, email: withPassword.email, password: withPassword.password })),
    );

  const domain = Object.values(orgs).find((org) => org.selfSignUp && org.login === "password" && org.domains?.length)?.domains?.[0];
  if (domain)
    found.push(
      atUI("signup", `newcomer@${domain}`, post(`${idp}/signup`, { clientId, email: `newcomer@${domain}`, password: "Sandbox-pass1" })),
    );

  for (const flow of ["oidc", "saml"]) {
    const user = users.find((user) => orgs[user.org].login === flow);
    // Single sign-on takes a browser, so the command has the sandbox play one.
    if (user) found.push(atUI(flow, user.email, post(`${urls.console}/control/checks`, { flow, user: user.email })));
  }

  for (const legacy of [false, true]) {
    const { clientId, clientSecret } = Object.values(world.apiUsers ?? {}).find((user) => user.legacy === legacy) ?? {};
    if (!clientId || !clientSecret) continue;
    const kind = legacy ? "api-legacy" : "api";
    const form = new URLSearchParams({ grant_type: "client_credentials", client_id: clientId, client_secret: clientSecret });
    const command = legacy
      ? post(`${server}/get-auth-token`, { clientId, clientSecret })
      : `${curl} ${shell(`${server}/v2/auth/oauth2-token`, "-d", String(form))}`;
    found.push({ kind, who: clientId, start: run(kind), curl: command });
  }

  const member = users.find((user) => world.tmcs?.[orgs[user.org].tmc].partner.apiUser)?.email;
  if (member)
    found.push(
      atPortal("iframe", member, asMember(member, "/v1/spotnana-tokens")),
      atPortal("auth-code", member, asMember(member, "/v1/auth-codes")),
    );
  const withApp = users.find((user) => Object.values(world.apps ?? {}).some((app) => app.tmc === orgs[user.org].tmc))?.email;
  if (withApp) found.push(atPortal("m2m", withApp, post(`${portal}/v1/m2m-token`, { email: withApp })));
  return found;
}
