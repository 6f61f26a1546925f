// The users of the data page.

import { toast } from "../dialog.js";
import { facts, h } from "../dom.js";
import { query } from "../url.js";
import { openBookingForm } from "./bookings.js";
import { badge, controlButton, copyable, copyButton, linkButton } from "./components.js";
import { control } from "./control.js";
import { dataPage, jsonBlock, recordLink, recordSource } from "./data.js";
import { fullTime } from "./format.js";

/** @import { Child } from "../dom.js" */

/**
 * @typedef {{email: string, pid: string, roles: string[], orgId: string, org: string, created: string}} Person
 * @typedef {Omit<import("./companies.js").Company, "domains"> & Person} User
 */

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
    h("h2", { class: "row" }, user.name || email, badge(!user.active && "inactive")),
    h(
      "div",
      { class: "row" },
      copyButton("Copy a token", token),
      controlButton("Expire tokens", expire),
      controlButton("Book", () => openBookingForm(id, email), { spoken: `Book for ${email}`, keepsFocus: true }),
    ),
    facts([
      ["Email", copyable(email)],
      ["Id", copyable(id)],
      ["PID", user.pid !== id && copyable(user.pid)],
      ["External id", !!user.externalId && copyable(user.externalId)],
      ["Org", [recordLink("companies", user.orgId, user.org), " of ", recordLink("companies", user.tmcId, user.tmc)]],
      ["Roles", user.roles.join(", ")],
      ["From", recordSource(user)],
      ["Created", fullTime(user.created)],
    ]),
    h(
      "div",
      { class: "row" },
      linkButton("Their trips", `/data/trips${query({ user: user.key || id })}`),
      linkButton("Their bookings", `/data/bookings${query({ user: user.key || id })}`),
      linkButton("Their requests", `/requests${query({ user: email })}`),
      linkButton("Their mail", `/mail${query({ to: email })}`),
    ),
    jsonBlock("As stored", user.record),
  ];
}

/** @returns {import("./types.js").Page} */
export function usersPage() {
  /** @type {import("./table.js").Column<User>[]} */
  const columns = [
    {
      name: "Email",
      style: "main",
      cell: ({ email, active, roles }) => [
        h("span", { class: "clip" }, email),
        badge(!active && "inactive"),
        badge(roles.some((role) => role.endsWith("_ADMIN")) && "admin"),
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
