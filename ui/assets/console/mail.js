// The mailbox page.
import { facts, fill, h } from "../dom.js";
import { action, control, copy, empty, go, region, searchBox, selected, timeOfDay } from "./parts.js";

/**
 * @typedef {{id: string, received: string, from: string, to: string[], subject: string, preview: string, otp: string, attachmentCount: number}} Listed
 * @typedef {Listed & {bcc: string[], text: string, html: string, links: string[], headers: {name: string, value: string}[],
 *   attachments: {index: number, name: string, type: string, size: number}[]}} Mail
 */

const MOST_TEXT = 200_000;

/**
 * @param {{messages: Listed[], total: number, dropped: number, shown?: string, searching: boolean}} mailbox
 * @returns {import("../dom.js").Child}
 */
function drawList({ messages, total, dropped, shown, searching }) {
  if (!total && searching) return empty("No mail matches.", "Try other words.");
  const items = messages.map((mail) =>
    h(
      "div",
      { class: "letter" },
      h(
        "a",
        { href: `/mail/${encodeURIComponent(mail.id)}`, class: "item", "aria-current": String(mail.id === shown) },
        h("span", { class: "row spread" }, h("strong", { class: "clip" }, mail.subject || "(no subject)"), timeOfDay(mail.received)),
        h("span", { class: "clip" }, mail.to.join(", ")),
        h("span", { class: "muted clip" }, mail.attachmentCount > 0 && `${mail.attachmentCount} attached · `, mail.preview),
      ),
      !!mail.otp && copy(mail.otp, mail.otp, "small code"),
    ),
  );
  return [
    ...items,
    total > messages.length &&
      h(
        "p",
        { class: "empty" },
        `The newest ${messages.length} of ${total}. Search to find the others.${dropped ? ` ${dropped} older ones were dropped.` : ""}`,
      ),
  ];
}

/**
 * @param {string} text
 * @returns {HTMLElement}
 */
function block(text) {
  return h("pre", {}, text.length > MOST_TEXT ? `${text.slice(0, MOST_TEXT)}\n… Download the mail for the rest.` : text);
}

/**
 * @param {Mail} mail
 * @param {string} base The mail's URL in the control API.
 * @returns {HTMLElement}
 */
function views(mail, base) {
  const frame = () =>
    h("iframe", { title: "The mail's HTML", src: `${base}/html`, sandbox: "allow-popups allow-popups-to-escape-sandbox" });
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
    ["Source", true, async () => block(await (await fetch(`${location.origin}${base}/source`)).text())],
  ];
  const content = h("div");
  const tabs = all
    .filter(([, present]) => present)
    .map(([label, , draw]) => {
      const click = async () => {
        for (const other of tabs) other.setAttribute("aria-pressed", String(other === tab));
        fill(content, await draw());
      };
      const tab = h("button", { type: "button", click }, label);
      return tab;
    });
  tabs[0].click();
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
  const remove = () => control(`mail/${id}`, "DELETE").then(() => go("/mail", true));
  const files = mail.attachments.map(({ index, name, type, size }) =>
    h("a", { class: "button small", href: `${base}/parts/${index}`, download: true }, `${name || type} (${Math.ceil(size / 1024)} KiB)`),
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
    !!mail.otp && h("div", { class: "row otp" }, h("strong", { id: "otp" }, mail.otp), copy("Copy code", mail.otp, "primary")),
    facts([
      ["From", header("from") ?? mail.from],
      ["To", header("to")],
      ["Cc", header("cc")],
      ["Bcc", mail.bcc.join(", ")],
      ["Received", new Date(mail.received).toLocaleString()],
      ["Attached", files.length > 0 && h("span", { class: "row" }, files)],
    ]),
    views(mail, base),
  ];
}

/**
 * @param {Mail | {smtp: string}} shown A mail, or where to send one.
 * @returns {import("../dom.js").Child}
 */
function drawPane(shown) {
  if ("id" in shown) return drawMail(shown);
  if (selected()) return empty("That mail is gone.", "It was deleted, or cleared by a reset.");
  return empty(
    "No mail to show.",
    h("a", { href: "/" }, "Start a sign-up"),
    " to get an OTP, or send your own mail to ",
    h("code", {}, shown.smtp),
    ".",
  );
}

/** @returns {import("./types.js").Page} */
export function mailPage() {
  const words = searchBox("Search mail", refresh);
  const list = h("nav", { "aria-label": "Mail" });
  const pane = h("section", { class: "pane stack", "aria-label": "The chosen mail" });
  const [showList, showPane] = [region(list, drawList), region(pane, drawPane)];
  let latest = 0;
  /** @type {Mail | undefined} */
  let mail;

  async function refresh() {
    const turn = ++latest;
    const mailbox = await control(`mail?${new URLSearchParams({ brief: "true", q: words.value })}`);
    // With none chosen, the page follows the newest. A mail never changes, so it is read once.
    const id = selected() || mailbox.messages[0]?.id;
    const known = mail?.id === id && mailbox.messages.some((/** @type {Listed} */ listed) => listed.id === id);
    const found = known ? mail : id && (await control(`mail/${encodeURIComponent(id)}`).catch(() => undefined));
    const shown = found || { smtp: (await control("info")).urls.mailbox };
    if (turn !== latest) return;
    mail = found;
    showList({ ...mailbox, shown: id, searching: !!words.value });
    showPane(shown);
  }
  const tools = h(
    "div",
    { class: "row tools" },
    words,
    action("Delete all", () => control("mail", "DELETE").then(() => go("/mail", true))),
  );
  return {
    element: h("div", { class: "split mail" }, h("h1", { class: "unseen" }, "Mailbox"), h("div", { class: "list" }, tools, list), pane),
    topics: ["mail"],
    refresh,
  };
}
