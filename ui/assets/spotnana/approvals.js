// The approver's pages: the approvals that they were asked for, and the one that a mail links to.
import { actionButton } from "../action.js";
import { dateRange, money, moneyFacts, stateBadge } from "../booking.js";
import { facts, h } from "../dom.js";
import { link, navigate } from "./navigation.js";
import { api } from "./session.js";

/** @import { Booking } from "../booking.js" */

/**
 * @typedef {object} Approval
 * @property {string} approvalId
 * @property {string} type
 * @property {string} status
 * @property {string} outcome How it ended, as the end of a sentence.
 * @property {string} deadline
 * @property {number} price What was to be approved. A change that is on hold is not in the booking's total yet.
 * @property {string} policy
 * @property {string[]} violations
 * @property {string} traveler
 * @property {Booking} booking
 */

const PENDING = "APPROVAL_PENDING";
const MAX_LISTED = 100;

/** @param {string} time An instant in UTC. */
function utcText(time) {
  return `${time.slice(0, 16).replace("T", " ")} UTC`;
}

/**
 * @param {string} userId
 * @returns {Promise<HTMLElement[]>}
 */
export async function approvalList(userId) {
  /** @param {string} heading @param {string[]} approvalStatuses @param {string} none */
  const section = async (heading, approvalStatuses, none) => {
    const { approvalDataList, paginationResponseParams } = await api(`/v3/approvals/approvers/${userId}/list`, {
      approvalFilters: [{ filterType: "APPROVAL_STATUS_FILTER", approvalStatuses }],
      paginationRequestParams: { limit: MAX_LISTED },
      includePnrSummaries: true,
    });
    const total = paginationResponseParams.totalNumResults;
    return h(
      "section",
      { class: "stack" },
      h("h3", {}, heading),
      h("ul", { class: "trips" }, total ? approvalDataList.map(approvalCard) : h("li", { class: "card muted" }, none)),
      total > MAX_LISTED && h("p", { class: "muted" }, `These are the newest ${MAX_LISTED} of ${total}.`),
    );
  };
  return [
    h("h2", {}, "Your approvals"),
    await section("Waiting for you", [PENDING], "Nothing awaits your approval."),
    await section("Decided", ["APPROVED", "DENIED", "AUTO_APPROVED", "AUTO_DENIED"], "None yet."),
  ];
}

/**
 * @param {any} data An item of Spotnana's approvalDataList.
 * @returns {HTMLElement}
 */
function approvalCard({ approvalId, approvalStatus, approvalVoidDeadline, basicTripInfo, pnrId, pnrSummary }) {
  const title = link(`/approvals/${approvalId}`, `${basicTripInfo.tripName} of ${pnrSummary.travelers[0].user.email}`);
  const deadline = approvalStatus === PENDING ? `, to be decided by ${utcText(approvalVoidDeadline.iso8601)}` : "";
  return h(
    "li",
    { class: "card" },
    h("div", { class: "row spread" }, title, stateBadge(approvalStatus)),
    h("p", { class: "muted" }, `PNR ${pnrId}${deadline}`),
  );
}

/**
 * @param {Approval} approval
 * @returns {HTMLElement}
 */
function decisionButtons({ approvalId, booking }) {
  /** @param {string} approvalType @returns {import("../action.js").Work} */
  const decide = (approvalType) => async (signal) => {
    try {
      await api(`/v2/pnrs/${booking.pnrId}/process-approval`, { approvalId, approvalType });
    } finally {
      // After a refusal too, since somebody else or the deadline may have come first.
      if (!signal.aborted) navigate(location.pathname);
    }
  };
  const ask = () => ({
    title: "Deny this booking?",
    text: `${booking.title} will be cancelled.`,
    verb: "Deny and cancel",
  });
  return h(
    "div",
    { class: "row" },
    actionButton("Approve", decide("APPROVED"), { style: "primary" }),
    actionButton("Deny", decide("DECLINED"), { ask }),
  );
}

/**
 * @param {string} id
 * @returns {Promise<HTMLElement[]>}
 */
export async function approvalPage(id) {
  /** @type {Approval} */
  const approval = await api(`/sandbox/approvals/${id}`);
  const { type, status, outcome, deadline, price, policy, violations, traveler, booking } = approval;
  const unanswered =
    type === "HARD_APPROVAL" ? "It is on hold, and is cancelled unless you approve it" : "It stands unless you deny it";
  const card = h(
    "section",
    { id: "approval", class: "card stack" },
    h("div", { class: "row spread" }, h("h3", {}, booking.title), stateBadge(status)),
    facts([
      ["Traveller", traveler],
      ["Dates", dateRange(booking)],
      ["Booking", [`${booking.pnrId} `, stateBadge(booking.status)]],
      ["Asked for", price !== booking.total && money(price, booking.currency)],
      ...moneyFacts(booking),
      ["Policy", policy],
      ["Out of policy", violations.length > 0 && violations.map((violation) => h("div", {}, violation))],
    ]),
    h("p", {}, status === PENDING ? `${unanswered} by ${utcText(deadline)}.` : `This approval ${outcome}.`),
    status === PENDING && decisionButtons(approval),
  );
  return [h("h2", {}, "Approval"), card, link("/approvals", "All your approvals")];
}
