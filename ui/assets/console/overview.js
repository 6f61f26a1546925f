// The overview: where everything is, who exists, and how to start each flow.
import { h } from "../dom.js";
import { badge, copyable, copyButton, emptyState, redrawOnChange, section, table } from "./components.js";
import { control } from "./control.js";
import { displayName } from "./format.js";
import { starters } from "./starters.js";

/** @import { Info, Page, World } from "./types.js" */

const MAX_ROWS = 12;

/**
 * @template T
 * @param {object} listing
 * @param {string[]} listing.headings
 * @param {T[]} listing.entries
 * @param {(entry: T) => import("../dom.js").Child[]} listing.cells
 * @param {string} listing.rest The URL that lists all the entries.
 * @returns {import("../dom.js").Child}
 */
function listing({ headings, entries, cells, rest }) {
  if (!entries.length) return h("p", { class: "muted" }, "None in this scenario.");
  const link = h("a", { href: rest, target: rest.startsWith("/control/") && "_blank" }, rest);
  const more =
    entries.length > MAX_ROWS && h("p", { class: "muted" }, `And ${entries.length - MAX_ROWS} more, at `, link, ".");
  return [table(headings, entries.slice(0, MAX_ROWS).map(cells)), more];
}

/**
 * @param {string} uuid
 * @returns {HTMLElement}
 */
function shortID(uuid) {
  return copyable(uuid, `${uuid.slice(0, 8)}…`);
}

/**
 * @param {Info} info
 * @returns {HTMLElement}
 */
function flows(info) {
  const rows = starters(info).map(({ kind, who, start, curl = "", form }) =>
    h(
      "li",
      {},
      h("div", {}, h("strong", {}, displayName(kind)), h("div", { class: "muted clip" }, who)),
      form ?? h("div", { class: "command" }, h("code", { title: curl }, curl), copyButton("Copy", curl), start),
    ),
  );
  const nobody = emptyState(
    "Nobody can sign in.",
    "Add users to the scenario, or ",
    h("a", { href: "/scenario" }, "load another"),
    ".",
  );
  const card = section("Start a flow", rows.length ? h("ul", { class: "entries" }, rows) : nobody);
  card.classList.add("starters");
  return card;
}

/**
 * @param {Info} info
 * @returns {HTMLElement}
 */
function roles({ browserUrls, own }) {
  const order = ["spotnana-server", "spotnana-idp", "spotnana-ui", "partner-server", "partner-idp", "mailbox"];
  const rows = order.map((role) => {
    const yours = own.filter((endpoint) => endpoint.role === role);
    const url = browserUrls[role];
    return [
      h("span", { class: "role", "data-lane": role }, displayName(role)),
      [
        copyable(url),
        ...yours.map((endpoint) =>
          h("div", {}, h("span", { class: "muted" }, `${endpoint.what}: `), h("code", {}, endpoint.url)),
        ),
      ],
      yours.length ? h("span", { class: "badge good" }, "yours") : h("span", { class: "badge" }, "fake"),
    ];
  });
  return section("Roles", table(["Role", "URL", "Played by"], rows));
}

/**
 * @param {World} world
 * @returns {HTMLElement}
 */
function clients({ apiUsers, apps }) {
  const all = listing({
    headings: ["Client id", "Secret", "TMC"],
    entries: [...Object.values(apiUsers ?? {}), ...Object.values(apps ?? {})],
    cells: ({ clientId, clientSecret, tmc, legacy, role }) => [
      [copyable(clientId), badge(legacy ? "legacy" : !role && "app")],
      copyable(clientSecret),
      tmc,
    ],
    rest: "/control/info",
  });
  return section("API users and apps", all);
}

/**
 * @param {World} world
 * @returns {HTMLElement}
 */
function users({ orgs, users }) {
  /** @type {(user: import("./types.js").User) => import("../dom.js").Child} */
  const password = ({ org, password }) => {
    const login = orgs?.[org].login ?? "";
    if (login !== "password") return h("span", { class: "muted" }, displayName(login));
    return password ? copyable(password) : "none yet";
  };
  const all = listing({
    headings: ["Email", "Password", "Id"],
    entries: Object.values(users ?? {}),
    cells: (user) => [
      [copyable(user.email), badge(!user.active && "inactive"), badge(!!user.roles?.length && "admin")],
      password(user),
      shortID(user.id),
    ],
    rest: "/data/users",
  });
  return section("The scenario's users", all);
}

/**
 * @param {World} world
 * @returns {HTMLElement}
 */
function companies({ tmcs, orgs }) {
  const all = listing({
    headings: ["Org", "orgId", "Legal entity", "TMC", "tmcId"],
    entries: Object.values(orgs ?? {}),
    cells: (org) => [org.name, shortID(org.id), shortID(org.legalEntityId), org.tmc, shortID(tmcs?.[org.tmc].id ?? "")],
    rest: "/data/companies",
  });
  return section("The scenario's orgs", all);
}

/** @returns {Page} */
export function overviewPage() {
  const element = h("div", { class: "page overview" });
  // What a partner's code needs comes first, and what grows with the world comes last.
  const show = redrawOnChange(element, (/** @type {Info} */ info) => [
    h("h1", { class: "visually-hidden" }, "Overview"),
    clients(info.world),
    roles(info),
    flows(info),
    users(info.world),
    companies(info.world),
    h(
      "p",
      { class: "muted footer" },
      `spotnana-sandbox ${info.version} is not affiliated with Spotnana. Click a value to copy it.`,
    ),
  ]);
  return { element, topics: ["scenario"], refresh: async () => show(await control("info")) };
}
