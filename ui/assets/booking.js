// A booking's summary, as the Spotnana UI and the console both show it.
import { h } from "./dom.js";

/** @import { Child } from "./dom.js" */

/**
 * @typedef {{refunded?: number, penalty?: number, credit?: number}} Refund What a cancellation gave back and kept.
 * @typedef {{number: string, status: string, amount: number} & Refund} Ticket
 * @typedef {{number: string, type: string, url: string, creditNote?: boolean}} Invoice
 *
 * @typedef {object} Summary
 * @property {string} pnrId
 * @property {string} tripId
 * @property {string} kind
 * @property {string} title
 * @property {string} start
 * @property {string} end
 * @property {string} status
 * @property {number} version
 * @property {string} currency
 * @property {number} base
 * @property {number} tax
 * @property {number} fees
 * @property {number} total
 * @property {Ticket[]} tickets
 * @property {Invoice[]} invoices
 * @property {string[]} actions The actions that the booking's state allows.
 *
 * @typedef {Summary & Refund} Booking
 */

/**
 * @param {number} amount
 * @param {string} currency
 * @returns {string}
 */
export function money(amount, currency) {
  return `${amount.toLocaleString("en", { minimumFractionDigits: Number.isInteger(amount) ? 0 : 2 })} ${currency}`;
}

/**
 * @param {{start?: string, end?: string}} span ISO 8601 dates or local times.
 * @returns {string}
 */
export function dateRange({ start, end }) {
  return [start, end].filter(Boolean).join(" to ").replaceAll("T", " ");
}

/**
 * @param {string} status One of Spotnana's statuses, such as CONFIRMED_STATUS.
 * @returns {HTMLElement | false}
 */
export function stateBadge(status = "") {
  const word = status.replace("_STATUS", "").replaceAll("_", " ").toLowerCase();
  const good = ["confirmed", "active", "issued"].includes(word);
  return !!word && h("span", { class: good ? "badge good" : "badge", title: status }, word);
}

/**
 * @param {Refund} refund
 * @param {string} currency
 * @returns {string} empty if nothing was cancelled
 */
function refundText({ refunded, penalty, credit }, currency) {
  const parts = [
    refunded && `${money(refunded, currency)} back`,
    credit && `a credit of ${money(credit, currency)}`,
    penalty && `a penalty of ${money(penalty, currency)}`,
  ];
  return parts.filter(Boolean).join(" and ");
}

/**
 * @param {Ticket} ticket
 * @param {string} currency
 * @returns {HTMLElement}
 */
function ticketLine(ticket, currency) {
  const refund = refundText(ticket, currency);
  const cost = h("span", { class: "muted" }, ` · cost ${money(ticket.amount, currency)}`);
  return h("div", {}, `${ticket.number} `, stateBadge(ticket.status), refund && ` ${refund}`, cost);
}

/**
 * @param {Invoice} invoice
 * @returns {HTMLElement}
 */
function invoiceLine({ number, type, url, creditNote }) {
  const name = /^https?:/.test(url) ? h("a", { href: url, target: "_blank", rel: "noopener" }, number) : number;
  return h("div", {}, name, " ", stateBadge(creditNote ? "CREDIT_NOTE" : type));
}

/**
 * @param {Booking} booking
 * @returns {[string, Child][]} its total, tickets and invoices, for a list of facts
 */
export function moneyFacts(booking) {
  const { base, tax, fees, total, currency, tickets, invoices } = booking;
  const parts = Object.entries({ fare: base, tax, fees }).filter(([, amount]) => amount);
  const sum = parts.map(([name, amount]) => `${name} ${money(amount, currency)}`).join(", ");
  return [
    [
      "Total",
      [h("strong", {}, money(total, currency)), parts.length > 1 && h("span", { class: "muted" }, ` (${sum})`)],
    ],
    ["Cancelled", !tickets.length && refundText(booking, currency)],
    ["Tickets", tickets.length > 0 && tickets.map((ticket) => ticketLine(ticket, currency))],
    ["Invoices", invoices.length > 0 && invoices.map(invoiceLine)],
  ];
}
