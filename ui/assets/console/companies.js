// The companies of the data page.

import { facts, h } from "../dom.js";
import { query } from "../url.js";
import { badge, copyable, linkButton } from "./components.js";
import { dataPage, jsonBlock, recordLink, recordSource } from "./data.js";

/** @import { Child } from "../dom.js" */

/**
 * @typedef {object} Company
 * @property {string} id
 * @property {string} key Its key in the scenario, or "".
 * @property {string} name
 * @property {string} externalId
 * @property {boolean} active
 * @property {string[]} domains
 * @property {string} tmcId
 * @property {string} tmc
 * @property {unknown} [record]
 */

/**
 * @param {Company} company
 * @returns {Child}
 */
function drawCompany(company) {
  const { id, tmcId } = company;
  const within = query({ org: id === tmcId ? id : company.key || id });
  return [
    h("h2", { class: "row" }, company.name, badge(id === tmcId && "TMC"), badge(!company.active && "inactive")),
    facts([
      ["Id", copyable(id)],
      ["External id", !!company.externalId && copyable(company.externalId)],
      ["TMC", id !== tmcId && recordLink("companies", tmcId, company.tmc)],
      ["Domains", company.domains.join(", ")],
      ["From", recordSource(company)],
    ]),
    h(
      "div",
      { class: "row" },
      ["users", "trips", "bookings"].map((kind) => linkButton(`Its ${kind}`, `/data/${kind}${within}`)),
    ),
    jsonBlock("As stored", company.record),
  ];
}

/** @returns {import("./types.js").Page} */
export function companiesPage() {
  /** @type {import("./table.js").Column<Company>[]} */
  const columns = [
    {
      name: "Name",
      style: "main",
      cell: ({ id, name, tmcId, active }) => [
        h("span", { class: "clip" }, name),
        badge(id === tmcId && "TMC"),
        badge(!active && "inactive"),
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
