// The users and companies of the data page.

import { query } from "../address.js";
import { toast } from "../dialog.js";
import { facts, h } from "../dom.js";
import { openBookingForm } from "./bookings.js";
import { control } from "./control.js";
import { dataPage, jsonBlock, recordLink } from "./data.js";
import { action, copy, link, tag, value } from "./parts.js";
import { moment } from "./words.js";

/** @import { Child } from "../dom.js" */

/**
 * @typedef {object} Company
 * @property {string} id
 * @property {string} key In the scenario, or "".
 * @property {string} name
 * @property {string} externalId
 * @property {boolean} active
 * @property {string[]} domains
 * @property {string} tmcId
 * @property {string} tmc
 * @property {unknown} [record]
 *
 * @typedef {{email: string, pid: string, roles: string[], orgId: string, org: string, created: string}} Person
 * @typedef {Omit<Company, "domains"> & Person} User
 */

/**
 * @param {{key: string}} record
 * @returns {Child}
 */
function origin({ key }) {
  return key ? ["The scenario, as ", value(key)] : "Added while running";
}

/**
 * @param {User} user
 * @returns {Child}
 */
function drawUser(user) {
  const { id, email } = user;
  const token = async () => (await control("tokens", "POST", { user: id })).accessToken;
  const expire = async () => {
    await control("tokens/expire", "POST", { user: id });
    toast(`The tokens of ${email} have expired. A refresh token still renews them.`);
  };
  return [
    h("h2", { class: "row" }, user.name || email, tag(!user.active && "inactive")),
    h(
      "div",
      { class: "row" },
      copy("Copy a token", token),
      action("Expire tokens", expire),
      action("Book", () => openBookingForm(id, email), { spoken: `Book for ${email}`, keepsFocus: true }),
    ),
    facts([
      ["Email", value(email)],
      ["Id", value(id)],
      ["PID", user.pid !== id && value(user.pid)],
      ["External id", !!user.externalId && value(user.externalId)],
      ["Org", [recordLink("companies", user.orgId, user.org), " of ", recordLink("companies", user.tmcId, user.tmc)]],
      ["Roles", user.roles.join(", ")],
      ["From", origin(user)],
      ["Created", moment(user.created)],
    ]),
    h(
      "div",
      { class: "row" },
      link("Their trips", `/data/trips${query({ user: user.key || id })}`),
      link("Their bookings", `/data/bookings${query({ user: user.key || id })}`),
      link("Their requests", `/requests${query({ user: email })}`),
      link("Their mail", `/mail${query({ to: email })}`),
    ),
    jsonBlock("As stored", user.record),
  ];
}

/** @returns {import("./types.js").Page} */
export function usersPage() {
  /** @type {import("./rows.js").Column<User>[]} */
  const columns = [
    {
      name: "Email",
      style: "main",
      cell: ({ email, active, roles }) => [
        h("span", { class: "clip" }, email),
        tag(!active && "inactive"),
        tag(roles.some((role) => role.endsWith("_ADMIN")) && "admin"),
      ],
    },
    { name: "Name", style: "wide", cell: (user) => user.name },
    { name: "Org", style: "who", cell: (user) => user.org },
    { name: "External id", style: "who minor", cell: (user) => user.externalId },
    { name: "From", style: "state", cell: (user) => (user.key ? "scenario" : "added") },
  ];
  return dataPage({
    name: "users",
    noun: "user",
    owners: ["org"],
    columns,
    draw: drawUser,
    howToAdd: "Add some to the scenario, sign up, or call POST /v2/users.",
  });
}

/**
 * @param {Company} company
 * @returns {Child}
 */
function drawCompany(company) {
  const { id, tmcId } = company;
  const within = query({ org: id === tmcId ? id : company.key || id });
  return [
    h("h2", { class: "row" }, company.name, tag(id === tmcId && "TMC"), tag(!company.active && "inactive")),
    facts([
      ["Id", value(id)],
      ["External id", !!company.externalId && value(company.externalId)],
      ["TMC", id !== tmcId && recordLink("companies", tmcId, company.tmc)],
      ["Domains", company.domains.join(", ")],
      ["From", origin(company)],
    ]),
    h(
      "div",
      { class: "row" },
      ["users", "trips", "bookings"].map((kind) => link(`Its ${kind}`, `/data/${kind}${within}`)),
    ),
    jsonBlock("As stored", company.record),
  ];
}

/** @returns {import("./types.js").Page} */
export function companiesPage() {
  /** @type {import("./rows.js").Column<Company>[]} */
  const columns = [
    {
      name: "Name",
      style: "main",
      cell: ({ id, name, tmcId, active }) => [
        h("span", { class: "clip" }, name),
        tag(id === tmcId && "TMC"),
        tag(!active && "inactive"),
      ],
    },
    { name: "Domains", style: "wide", cell: (company) => company.domains.join(", ") },
    { name: "TMC", style: "who", cell: (company) => company.id !== company.tmcId && company.tmc },
    { name: "External id", style: "who minor", cell: (company) => company.externalId },
    { name: "From", style: "state", cell: (company) => (company.key ? "scenario" : "added") },
  ];
  return dataPage({
    name: "companies",
    noun: "company",
    owners: [],
    columns,
    draw: drawCompany,
    howToAdd: "Add some to the scenario.",
  });
}
