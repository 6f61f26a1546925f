// A flow as the lanes and arrows of a sequence diagram, and as Mermaid.

import { hasFailed } from "./badges.js";
import { displayName, UUID } from "./format.js";

/** @import { Flow, Hop } from "./types.js" */

/**
 * @typedef {object} Arrow
 * @property {Hop} hop
 * @property {number} from The index of a lane.
 * @property {number} to
 * @property {string} label
 * @property {boolean} [reply]
 * @property {boolean} [failed]
 * @property {boolean} [warned]
 *
 * @typedef {{key: string, name: string}} Lane
 */

const LANE_ORDER = [
  "browser",
  "client",
  "partner-server",
  "spotnana-ui",
  "spotnana-server",
  "spotnana-idp",
  "your partner-idp",
  "partner-idp",
  "mailbox",
];

/**
 * The code that calls the sandbox and the server that the sandbox calls back are both the user's, so they share a lane.
 * @param {Hop} hop
 * @returns {string}
 */
function calleeOf({ own, role }) {
  if (!own) return role;
  return role === "partner-server" ? "client" : `your ${role}`;
}

/**
 * @param {Hop[]} hops
 * @returns {Lane[]}
 */
function lanesOf(hops) {
  const used = new Set(hops.flatMap((hop) => [hop.from, calleeOf(hop)]));
  const calledBack = hops.some((hop) => calleeOf(hop) === "client");
  return [...new Set([...LANE_ORDER, ...used])]
    .filter((key) => used.has(key))
    .map((key) => ({ key, name: displayName(key === "client" && calledBack ? "your partner-server" : key) }));
}

/**
 * Puts each reply after the hops that were made while it was awaited.
 * @param {Flow} flow
 * @returns {{lanes: Lane[], arrows: Arrow[]}}
 */
export function sequence({ hops }) {
  const lanes = lanesOf(hops);
  const ids = new Set(hops.map((hop) => hop.id));
  /** @type {(hop: Hop) => Arrow[]} */
  const expand = (hop) => {
    const [from, to] = [hop.from, calleeOf(hop)].map((key) => lanes.findIndex((lane) => lane.key === key));
    const verdict = { failed: hasFailed(hop), warned: !!hop.warnings };
    const warning = hop.warnings ? ` ▲ ${hop.warnings[0].reason}` : "";
    const path = hop.path.replace(UUID, "{id}");
    if (hop.method === "postMessage") return [{ hop, from, to, label: path + warning, ...verdict }];
    const remark = hop.reason || (hop.rule && "by a rule") || (hop.generated && "generated") || "";
    const outcome = `${hop.status || "no reply"} ${remark}`.trim();
    return [
      { hop, from, to, label: [hop.method, path, hop.operation].filter(Boolean).join(" ") },
      ...hops.filter((inner) => inner.parentId === hop.id).flatMap(expand),
      { hop, from: to, to: from, label: outcome + warning, reply: true, ...verdict },
    ];
  };
  return { lanes, arrows: hops.filter((hop) => !ids.has(hop.parentId ?? 0)).flatMap(expand) };
}

/**
 * @param {Flow} flow
 * @returns {string}
 */
export function mermaid(flow) {
  const { lanes, arrows } = sequence(flow);
  /** @type {(text: string) => string} */
  const escaped = (text) => text.replace(/[^\w /.{}@-]/gu, (character) => `#${character.codePointAt(0)};`);
  /** @type {(arrow: Arrow) => string} */
  const line = ({ from, to, label, reply, failed }) =>
    `p${from}${reply ? "--" : "-"}${failed ? "x" : ">>"}p${to}: ${escaped(label)}`;
  const participants = lanes.map(({ name }, i) => `participant p${i} as ${name}`);
  return ["sequenceDiagram", ...participants, ...arrows.map(line)].join("\n    ");
}
