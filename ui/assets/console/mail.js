// The mailbox page.

import { facts, fill, h } from "../dom.js";
import { navigate, parameter, query, urlWith } from "../url.js";
import { caution } from "./badges.js";
import { controlButton, copyButton, emptyState } from "./components.js";
import { control, controlText } from "./control.js";
import { deleteAllButton } from "./deleteall.js";
import { fullTime, timeOfDay, truncated } from "./format.js";
import { listPage } from "./list.js";
import { pane } from "./pane.js";

/**
 * @typedef {object} Listed
 * @property {string} id
 * @property {string} received
 * @property {string} from
 * @property {string[]} to
 * @property {string} subject
 * @property {string} preview
 * @property {string} otp
 * @property {number} attachmentCount
 *
 * @typedef {object} Content
 * @property {string[]} bcc
 * @property {string} text
 * @property {string} html
 * @property {string[]} links
 * @property {string[]} [problems] What could not be read.
 * @property {{name: string, value: string}[]} headers
 * @property {{index: number, name: string, type: string, size: number}[]} attachments
 *
 * @typedef {Listed & Content} Mail
 */

/**
 * @param {Listed} mail
 * @returns {import("../dom.js").Child}
 */
function card({ subject, received, to, attachmentCount, preview }) {
  return [
    h(
      "span",
      { class: "row spread mail-subject" },
      h("strong", { class: "clip" }, subject || "(no subject)"),
      timeOfDay(received),
    ),
    h("span", { class: "clip" }, to.join(", ")),
    h("span", { class: "muted clip" }, attachmentCount > 0 && `${attachmentCount} attached · `, preview),
  ];
}

/**
 * @param {string} text
 * @returns {HTMLElement}
 */
function block(text) {
  return h("pre", {}, truncated(text, "Download the mail for the rest."));
}

/**
 * @param {Mail} mail
 * @param {string} base The mail's URL in the control API.
 * @returns {HTMLElement}
 */
function views(mail, base) {
  const frame = () =>
    h("iframe", {
      title: "The mail's HTML",
      src: `${base}/html`,
      sandbox: "allow-popups allow-popups-to-escape-sandbox",
    });
  const links = () =>
    h(
      "ul",
      { class: "stack links" },
      mail.links.map((href) => h("li", {}, h("a", { href, target: "_blank", rel: "noopener noreferrer" }, href))),
    );
  const headers = () => facts(mail.headers.map(({ name, value }) => [name, value]));
  const source = async () => block(await controlText(`mail/${encodeURIComponent(mail.id)}/source`));
  const offered = [
    { name: "html", label: "HTML", present: !!mail.html, draw: frame },
    { name: "text", label: "Text", present: !!mail.text || !mail.html, draw: () => block(mail.text) },
    { name: "links", label: `Links (${mail.links.length})`, present: mail.links.length > 0, draw: links },
    { name: "headers", label: "Headers", present: mail.headers.length > 0, draw: headers },
    { name: "source", label: "Source", present: true, draw: source },
  ].filter((view) => view.present);
  const content = h("div");
  /** @param {number} chosen */
  async function show(chosen) {
    for (const [i, tab] of tabs.entries()) tab.ariaPressed = String(i === chosen);
    const drawn = await offered[chosen].draw();
    if (tabs[chosen].ariaPressed === "true") fill(content, drawn);
  }
  const tabs = offered.map(({ name, label }, i) => {
    const click = () => {
      history.replaceState(null, "", urlWith({ view: i > 0 ? name : "" }));
      return show(i);
    };
    return h("button", { type: "button", click }, label);
  });
  const inURL = offered.findIndex(({ name }) => name === parameter("view"));
  show(Math.max(0, inURL));
  return h("div", { class: "stack" }, h("div", { class: "tabs" }, tabs), content);
}

/**
 * @param {Mail} mail
 * @returns {import("../dom.js").Child}
 */
function drawMail(mail) {
  const id = encodeURIComponent(mail.id);
  const base = `/control/mail/${id}`;
  /** @type {(wanted: string) => string | undefined} */
  const header = (wanted) => mail.headers.find(({ name }) => name.toLowerCase() === wanted)?.value;
  /** @param {AbortSignal} signal */
  const remove = async (signal) => {
    await control(`mail/${id}`, "DELETE");
    if (!signal.aborted) await navigate(`/mail${location.search}`, { replace: true });
  };
  const files = mail.attachments.map(({ index, name, type, size }) =>
    h(
      "a",
      { class: "button small file", href: `${base}/parts/${index}`, download: true },
      `${name || type} (${Math.ceil(size / 1024)} KiB)`,
    ),
  );
  return [
    h(
      "div",
      { class: "row spread" },
      h("h2", {}, mail.subject || "(no subject)"),
      h(
        "div",
        { class: "row" },
        h("a", { class: "button small", href: `/api/v1/messages/${id}/download`, download: true }, "Download"),
        controlButton("Delete", remove),
      ),
    ),
    !!mail.otp &&
      h(
        "div",
        { class: "row otp" },
        h("strong", { id: "otp" }, mail.otp),
        copyButton("Copy code", mail.otp, "primary"),
      ),
    !!mail.problems &&
      caution(
        "Parts of this mail could not be read",
        mail.problems.map((text) => h("p", {}, text)),
      ),
    facts([
      ["From", header("from") ?? mail.from],
      ["To", header("to")],
      ["Cc", header("cc")],
      ["Bcc", mail.bcc.join(", ")],
      ["Received", fullTime(mail.received)],
      ["Attached", files.length > 0 && h("span", { class: "row" }, files)],
    ]),
    views(mail, base),
  ];
}

/** @returns {import("./types.js").Page} */
export function mailPage() {
  let smtp = "";
  const deleteAll = deleteAllButton({ verb: "Delete", noun: "mail", route: "mail", path: "/mail" });
  /** @type {import("./list.js").List<Listed>} */
  const list = {
    title: "Mailbox",
    path: "/mail",
    noun: "mail",
    topics: ["mail"],
    newestFirst: true,
    showsFirst: true,
    filters: [
      { kind: "search", name: "q", label: "Search mail" },
      { kind: "chip", name: "to", label: "To" },
    ],
    tools: deleteAll.element,
    async load({ q, to }, page) {
      const { messages, total, dropped } = await control(`mail${query({ search: q, to, ...page, brief: "true" })}`);
      await deleteAll.setTotal(q || to ? "mail?limit=0" : total);
      if (!total) smtp ||= (await control("info")).urls.mailbox;
      return { items: messages, total, dropped };
    },
    keyOf: (mail) => mail.id,
    columns: [
      { name: "Mail", style: "main", cell: card },
      { name: "Code", style: "corner", cell: ({ otp }) => !!otp && copyButton(otp, otp, "small code") },
    ],
    whenEmpty: () =>
      emptyState(
        "No mail to show.",
        h("a", { href: "/" }, "Start a sign-up"),
        " to get an OTP, or send your own mail to ",
        h("code", {}, smtp),
        ".",
      ),
    pane: pane({
      read: (id) => control(`mail/${encodeURIComponent(id)}`),
      draw: drawMail,
      gone: "That mail is gone.",
      version: () => "a mail never changes",
    }),
  };
  return listPage(list);
}
