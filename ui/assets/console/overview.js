// The overview: where everything is, who exists, and how to start each flow.
import { h } from "../dom.js";
import { control, copy, empty, nameOf, region, section, table, value } from "./parts.js";
import { starters } from "./starters.js";

/** @import { Info, Page, World } from "./types.js" */

const MOST_ROWS = 50;

/**
 * @param {string[]} headings
 * @param {Record<string, any> | null} entries
 * @param {(entry: any) => import("../dom.js").Child[]} cells
 * @returns {import("../dom.js").Child}
 */
function listing(headings, entries, cells) {
  const all = Object.values(entries ?? {});
  if (!all.length) return h("p", { class: "muted" }, "None in this scenario.");
  const more =
    all.length > MOST_ROWS &&
    h(
      "p",
      { class: "muted" },
      `And ${all.length - MOST_ROWS} more, at `,
      h("a", { href: "/control/info", target: "_blank" }, "/control/info"),
      ".",
    );
  return [table(headings, all.slice(0, MOST_ROWS).map(cells)), more];
}

/**
 * @param {string} uuid
 * @returns {HTMLElement}
 */
function id(uuid) {
  return value(uuid, `${uuid.slice(0, 8)}…`);
}

/**
 * @param {Info} info
 * @returns {HTMLElement}
 */
function flows(info) {
  const rows = starters(info).map(({ kind, who, start, curl }) => [
    [h("strong", {}, nameOf(kind)), h("div", { class: "muted" }, who)],
    h("div", { class: "command" }, h("code", { title: curl }, curl), copy("Copy", curl)),
    start,
  ]);
  const card = section(
    "Start a flow",
    rows.length
      ? table(["Flow", "From a terminal", "Here"], rows)
      : empty("Nobody can sign in.", "Add users to the scenario, or ", h("a", { href: "/scenario" }, "load another"), "."),
  );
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
      h("span", { class: "role", "data-lane": role }, nameOf(role)),
      [
        value(url),
        ...yours.map((endpoint) => h("div", {}, h("span", { class: "muted" }, `${endpoint.what}: `), h("code", {}, endpoint.url))),
      ],
      yours.length ? h("span", { class: "badge good" }, "yours") : h("span", { class: "badge" }, "fake"),
    ];
  });
  return section("Roles", table(["Role", "URL", "Played by"], rows));
}

/**
 * @param {World} world
 * @returns {HTMLElement[]}
 */
function people({ tmcs, orgs, users, apiUsers, apps }) {
  /** @param {string} text */
  const badge = (text) => [" ", h("span", { class: "badge" }, text)];
  return [
    section(
      "Users",
      listing(["Email", "Password", "Id"], users, (user) => [
        [value(user.email), ...(user.active ? [] : badge("inactive")), ...(user.roles?.length ? badge("admin") : [])],
        orgs?.[user.org].login === "password"
          ? user.password
            ? value(user.password)
            : "none yet"
          : h("span", { class: "muted" }, nameOf(orgs?.[user.org].login ?? "")),
        id(user.id),
      ]),
    ),
    section(
      "API users and apps",
      listing(["Client id", "Secret", "TMC"], [...Object.values(apiUsers ?? {}), ...Object.values(apps ?? {})], (client) => [
        [value(client.clientId), ...(client.legacy ? badge("legacy") : client.role ? [] : badge("app"))],
        value(client.clientSecret),
        client.tmc,
      ]),
    ),
    section(
      "Orgs",
      listing(["Org", "orgId", "Legal entity", "TMC", "tmcId"], orgs, (org) => [
        org.name,
        id(org.id),
        id(org.legalEntityId),
        org.tmc,
        id(tmcs?.[org.tmc].id ?? ""),
      ]),
    ),
  ];
}

/** @returns {Page} */
export function overviewPage() {
  const element = h("div", { class: "page overview" });
  const show = region(element, (/** @type {Info} */ info) => {
    const [users, clients, orgs] = people(info.world);
    return [
      h("h1", { class: "unseen" }, "Overview"),
      flows(info),
      h("div", { class: "stack" }, roles(info), orgs),
      h("div", { class: "stack" }, users, clients),
      h("p", { class: "muted footer" }, `spotnana-sandbox ${info.version} is not affiliated with Spotnana. Click a value to copy it.`),
    ];
  });
  return { element, topics: ["scenario"], refresh: async () => show(await control("info")) };
}
