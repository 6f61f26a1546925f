// A flow as a sequence diagram, drawn or written as Mermaid.
import { svg } from "../dom.js";
import { nameOf } from "./parts.js";

/** @import { Flow, Hop } from "./types.js" */
/** @typedef {{hop: Hop, from: string, to: string, label: string, reply: boolean, failed: boolean}} Arrow */

const LANES = [
  "browser",
  "client",
  "your partner-server",
  "partner-server",
  "spotnana-ui",
  "spotnana-server",
  "spotnana-idp",
  "your partner-idp",
  "partner-idp",
  "mailbox",
];
const MOST_HOPS = 120;
const ROW = 24;
const HEAD = 46;
const CHARACTER = 6.7;

/**
 * @param {string} lane
 * @returns {string}
 */
function laneName(lane) {
  return lane.startsWith("your ") ? `Your ${lane.endsWith("idp") ? "IdP" : "server"}` : nameOf(lane);
}

/**
 * Puts each reply after the hops that were made while it was awaited. Of a very
 * long flow, the beginning and the end are kept.
 * @param {Hop[]} all
 * @returns {Arrow[]}
 */
function arrowsOf(all) {
  const hops = all.length > MOST_HOPS ? [...all.slice(0, MOST_HOPS / 4), ...all.slice(-(MOST_HOPS * 3) / 4)] : all;
  const ids = new Set(hops.map((hop) => hop.id));
  /** @type {(hop: Hop) => Arrow[]} */
  const expand = (hop) => {
    const to = hop.own ? `your ${hop.role}` : hop.role;
    const failed = !!hop.reason && (hop.status === 0 || hop.status >= 300 || hop.reason !== "scripted" || hop.method === "SMTP");
    const path = hop.path.replace(/[0-9a-f]{8}-[0-9a-f-]{27}/g, "{id}");
    if (hop.method === "postMessage") return [{ hop, from: hop.from, to, label: path, reply: false, failed }];
    const outcome = `${hop.status || "no reply"} ${hop.reason ?? (hop.rule ? "by a rule" : "")}`.trim();
    return [
      { hop, from: hop.from, to, label: `${hop.method} ${path}`, reply: false, failed: false },
      ...hops.filter((inner) => inner.parentId === hop.id).flatMap(expand),
      { hop, from: to, to: hop.from, label: outcome, reply: true, failed },
    ];
  };
  return hops.filter((hop) => !ids.has(hop.parentId ?? 0)).flatMap(expand);
}

/**
 * @param {Arrow[]} arrows
 * @returns {string[]}
 */
function lanesOf(arrows) {
  return LANES.filter((lane) => arrows.some((arrow) => arrow.from === lane || arrow.to === lane));
}

/**
 * @param {Flow} flow
 * @returns {string}
 */
export function mermaid(flow) {
  const arrows = arrowsOf(flow.hops);
  const lanes = lanesOf(arrows);
  /** @type {(text: string) => string} */
  const plain = (text) => text.replace(/[^\w /.{}@-]/gu, (character) => `#${character.codePointAt(0)};`);
  /** @type {(arrow: Arrow) => string} */
  const line = ({ from, to, label, reply, failed }) =>
    `p${lanes.indexOf(from)}${reply ? "--" : "-"}${failed ? "x" : ">>"}p${lanes.indexOf(to)}: ${plain(label)}`;
  return ["sequenceDiagram", ...lanes.map((lane, i) => `participant p${i} as ${laneName(lane)}`), ...arrows.map(line)].join("\n    ");
}

/**
 * @param {Flow} flow
 * @param {number | undefined} chosen The id of the hop to mark.
 * @param {number} room The width to fill.
 * @returns {SVGElement}
 */
export function diagram(flow, chosen, room) {
  const arrows = arrowsOf(flow.hops);
  const lanes = lanesOf(arrows);
  const gap = Math.min(260, Math.max(112, room / lanes.length));
  const [width, height] = [gap * lanes.length, HEAD + arrows.length * ROW + 12];
  /** @type {(lane: string) => number} */
  const xOf = (lane) => gap * (lanes.indexOf(lane) + 0.5);

  const lifelines = lanes.map((lane) =>
    svg(
      "g",
      { class: "lane", "data-lane": lane.replace("your ", "") },
      svg("line", { x1: xOf(lane), x2: xOf(lane), y1: 34, y2: height }),
      svg("rect", { x: xOf(lane) - 54, y: 8, width: 108, height: 26, rx: 6 }),
      svg("text", { x: xOf(lane), y: 25 }, laneName(lane)),
    ),
  );
  const rows = arrows.map(({ hop, from, to, label, reply, failed }, i) => {
    const [x1, x2, top] = [xOf(from), xOf(to), HEAD + i * ROW];
    const [left, y, back] = [Math.min(x1, x2) + 9, top + ROW - 5, x2 > x1 ? -7 : 7];
    const fits = Math.floor((width - left) / CHARACTER);
    const style = [
      "arrow",
      reply && "reply",
      failed && "failed",
      hop.rule && "ruled",
      hop.method === "postMessage" && "message",
      hop.id === chosen && "chosen",
    ];
    return svg(
      "a",
      {
        href: `/flows/${flow.id}?hop=${hop.id}`,
        class: style.filter(Boolean).join(" "),
        "aria-label": `${laneName(from)} to ${laneName(to)}: ${label}`,
        tabindex: reply ? -1 : undefined,
      },
      svg("rect", { x: 0, y: top, width, height: ROW }),
      svg("line", { x1, x2, y1: y, y2: y }),
      svg("path", { d: `M${x2} ${y}l${back} -3.5v7z` }),
      svg("text", { x: left, y: y - 5 }, label.length > fits ? `${label.slice(0, fits - 1)}…` : label),
    );
  });
  return svg("svg", { width, height, viewBox: `0 0 ${width} ${height}`, role: "group", "aria-label": "Sequence diagram" }, lifelines, rows);
}
