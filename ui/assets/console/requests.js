// The requests page: every hop, with filters.
import { h } from "../dom.js";
import { hopDetail, statusBadge } from "./hop.js";
import { action, control, empty, nameOf, region, searchBox, selected, table, timeOfDay } from "./parts.js";

/** @import { Hop, Page } from "./types.js" */

const SHOWN = 200;

/**
 * @param {{entries: Hop[], total: number, dropped: number, chosen: string, filtered: boolean}} journal
 * @returns {import("../dom.js").Child}
 */
function drawList({ entries, total, dropped, chosen, filtered }) {
  if (!total && filtered) return empty("No request matches.", "Try fewer filters.");
  if (!total) return empty("No requests yet.", h("a", { href: "/" }, "Start a flow"), ", or point your code at the sandbox.");
  const rows = entries
    .toReversed()
    .map((hop) => [
      timeOfDay(hop.time),
      statusBadge(hop),
      [
        h(
          "a",
          { href: `/requests/${hop.id}`, class: "whole-row", "aria-current": String(String(hop.id) === chosen) },
          `${hop.method} ${hop.path.slice(0, 200)}`,
        ),
        " ",
        h("code", { class: "reason" }, hop.reason),
      ],
      h("span", { class: "role", "data-lane": hop.role }, nameOf(hop.role)),
    ]);
  const rest =
    total > entries.length &&
    h("p", { class: "empty" }, `The newest ${entries.length} of ${total}.${dropped ? ` ${dropped} older ones were dropped.` : ""}`);
  return [table(["Time", "Status", "Request", "To"], rows), rest];
}

/**
 * @param {Hop | string} hop Or the id of one that is gone.
 * @returns {import("../dom.js").Child}
 */
function drawDetail(hop) {
  if (typeof hop !== "string")
    return hopDetail(hop, h("a", { class: "button small", href: `/flows/${hop.flowId}?hop=${hop.id}` }, "Show in its flow"));
  return hop && empty("That request is gone.", "It was dropped from the journal, or cleared by a reset.");
}

/** @returns {Page} */
export function requestsPage() {
  const roles = ["spotnana-server", "spotnana-idp", "spotnana-ui", "partner-server", "partner-idp", "mailbox"];
  const words = searchBox("Filter by path, status, reason or user", refresh);
  const role = h(
    "select",
    { "aria-label": "Role", change: refresh },
    h("option", { value: "" }, "All roles"),
    roles.map((name) => h("option", { value: name }, nameOf(name))),
  );
  const refused = h("input", { type: "checkbox", change: refresh });
  const har = h("a", { class: "button small", download: "sandbox.har" }, "Export HAR");
  const list = h("div");
  const detail = h("section", { class: "pane detail", "aria-label": "The chosen request", tabindex: 0 });
  const [showList, showDetail] = [region(list, drawList), region(detail, drawDetail)];
  let latest = 0;

  async function refresh() {
    const turn = ++latest;
    const chosen = selected();
    const filter = new URLSearchParams({ q: words.value, role: role.value, refused: refused.checked ? "true" : "" });
    const [journal, hop] = await Promise.all([
      control(`journal?brief=true&limit=${SHOWN}&${filter}`),
      chosen && control(`journal/${encodeURIComponent(chosen)}`).catch(() => chosen),
    ]);
    if (turn !== latest) return;
    har.href = `/control/journal?format=har&${filter}`;
    showList({ ...journal, chosen, filtered: [...filter.values()].some(Boolean) });
    showDetail(hop);
  }
  const tools = h(
    "div",
    { class: "row tools" },
    words,
    role,
    h("label", { class: "row" }, refused, "Refusals"),
    har,
    action("Clear", () => control("journal", "DELETE")),
  );
  const element = h(
    "div",
    { class: "split requests" },
    h("h1", { class: "unseen" }, "Requests"),
    h("section", { class: "list", "aria-label": "Requests" }, tools, list),
    detail,
  );
  return { element, topics: ["journal"], refresh };
}
