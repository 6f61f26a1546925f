// The mailbox page.

import { amended, go, parameter, query } from "../address.js";
import { facts, fill, h } from "../dom.js";
import { control, controlText } from "./control.js";
import { emptyingButton } from "./emptying.js";
import { listPage } from "./list.js";
import { pane } from "./pane.js";
import { action, copy, empty } from "./parts.js";
import { caution } from "./verdict.js";
import { moment, timeOfDay } from "./words.js";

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

const MOST_TEXT = 200_000;

/**
 * @param {Listed} mail
 * @returns {import("../dom.js").Child}
 */
function card({ subject, received, to, attachmentCount, preview }) {
  return [
    h(
      "span",
      { class: "row spread letter" },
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
  return h(
    "pre",
    {},
    text.length > MOST_TEXT ? `${text.slice(0, MOST_TEXT)}\n… Download the mail for the rest.` : text,
  );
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
  /** @type {[string, unknown, () => HTMLElement | Promise<HTMLElement>][]} */
  const all = [
    ["HTML", mail.html, frame],
    ["Text", mail.text || !mail.html, () => block(mail.text)],
    [`Links (${mail.links.length})`, mail.links.length, links],
    ["Headers", mail.headers.length, () => facts(mail.headers.map(({ name, value }) => [name, value]))],
    ["Source", true, async () => block(await controlText(`mail/${encodeURIComponent(mail.id)}/source`))],
  ];
  const offered = all.filter(([, present]) => present);
  const names = offered.map(([label]) => label.split(" ")[0].toLowerCase());
  const content = h("div");
  /** @param {number} chosen */
  async function show(chosen) {
    for (const [i, tab] of tabs.entries()) tab.ariaPressed = String(i === chosen);
    const drawn = await offered[chosen][2]();
    if (tabs[chosen].ariaPressed === "true") fill(content, drawn);
  }
  const tabs = offered.map(([label], i) => {
    const click = () => {
      history.replaceState(null, "", amended({ view: i > 0 ? names[i] : "" }));
      return show(i);
    };
    return h("button", { type: "button", click }, label);
  });
  show(Math.max(0, names.indexOf(parameter("view"))));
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
  const remove = (signal) =>
    control(`mail/${id}`, "DELETE").then(() => signal.aborted || go(`/mail${location.search}`, true));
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
        action("Delete", remove),
      ),
    ),
    !!mail.otp &&
      h("div", { class: "row otp" }, h("strong", { id: "otp" }, mail.otp), copy("Copy code", mail.otp, "primary")),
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
      ["Received", moment(mail.received)],
      ["Attached", files.length > 0 && h("span", { class: "row" }, files)],
    ]),
    views(mail, base),
  ];
}

/** @returns {import("./types.js").Page} */
export function mailPage() {
  let smtp = "";
  const deleteAll = emptyingButton({ verb: "Delete", noun: "mail", route: "mail", path: "/mail" });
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
      await deleteAll.count(q || to ? "mail?limit=0" : total);
      if (!total) smtp ||= (await control("info")).urls.mailbox;
      return { items: messages, total, dropped };
    },
    keyOf: (mail) => mail.id,
    columns: [
      { name: "Mail", style: "main", cell: card },
      { name: "Code", style: "corner", cell: ({ otp }) => !!otp && copy(otp, otp, "small code") },
    ],
    nothing: () =>
      empty(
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
