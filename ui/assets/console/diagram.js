// Draws a flow's sequence diagram. Text is measured, since fonts differ from machine to machine.
import { svg } from "../dom.js";
import { sequence } from "./sequence.js";

/** @import { Arrow, Lane } from "./sequence.js" */
/** @import { Flow, Hop } from "./types.js" */
/** @typedef {{names: string[][], boxWidths: number[], centres: number[], width: number}} Layout */

const ROW_HEIGHT = 26;
const LINE_HEIGHT = 14;
const PADDING = 8;
const TOP_MARGIN = 10;
const MAX_LANE_WIDTH = 260;

/**
 * @param {string} font The font that diagram.css gives the text.
 * @returns {(text: string) => number} a text's width
 */
function textMeasurer(font) {
  const context = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
  context.font = font;
  return (text) => Math.ceil(context.measureText(text).width);
}

/**
 * @param {string} text
 * @param {number} room
 * @param {(text: string) => number} widthOf
 * @returns {string}
 */
function shortened(text, room, widthOf) {
  let shown = text;
  for (let kept = Math.min(text.length - 1, 300); kept > 0 && widthOf(shown) > room; kept--) {
    shown = `${text.slice(0, kept)}…`;
  }
  return shown;
}

/**
 * @param {number} x1
 * @param {number} x2
 * @param {number} y
 * @returns {SVGElement[]} a line with its head, which loops back if it ends in its own lane
 */
function arrowShape(x1, x2, y) {
  const line = x1 === x2 ? `M${x1} ${y - 3}h24v3h-24` : `M${x1} ${y}H${x2}`;
  return [svg("path", { class: "line", d: line }), svg("path", { d: `M${x2} ${y}l${x2 > x1 ? -7 : 7} -3.5v7z` })];
}

/**
 * Makes each lane as wide as its name, and shares out the room that is left. In a narrow window, names take two lines.
 * @param {Lane[]} lanes
 * @param {number} room
 * @returns {Layout}
 */
function layOut(lanes, room) {
  const nameWidth = textMeasurer(`600 12px ${getComputedStyle(document.body).fontFamily}`);
  const tight = lanes.reduce((sum, { name }) => sum + nameWidth(name) + 2.5 * PADDING, 0) > room;
  const names = lanes.map(({ name }) => (tight ? name.split(" ") : [name]));
  const boxWidths = names.map((lines) => Math.max(...lines.map(nameWidth)) + (tight ? PADDING : 2 * PADDING));
  const needed = boxWidths.reduce((sum, box) => sum + box, 0);
  const gap = Math.max(2, Math.floor((Math.min(room, MAX_LANE_WIDTH * lanes.length) - needed) / lanes.length));
  const centres = [];
  let width = 0;
  for (const box of boxWidths) {
    centres.push(width + (box + gap) / 2);
    width += box + gap;
  }
  return { names, boxWidths, centres, width };
}

/**
 * @param {Lane[]} lanes
 * @param {Layout} layout
 * @returns {SVGElement} a box with the name of each lane
 */
function drawLaneNames(lanes, { names, boxWidths, centres, width }) {
  const boxHeight = 12 + LINE_HEIGHT * Math.max(...names.map((lines) => lines.length));
  const boxes = lanes.map(({ key }, i) =>
    svg(
      "g",
      { class: "lane", "data-lane": key.replace("your ", "") },
      svg("rect", { x: centres[i] - boxWidths[i] / 2, y: PADDING, width: boxWidths[i], height: boxHeight, rx: 6 }),
      names[i].map((line, n, lines) => {
        const y = PADDING + boxHeight / 2 + LINE_HEIGHT * (n - (lines.length - 1) / 2);
        return svg("text", { x: centres[i], y }, line);
      }),
    ),
  );
  // Each arrow's label names its lanes, so a screen reader needs no heading.
  return svg("svg", { width, height: PADDING + boxHeight + 1, "aria-hidden": "true" }, boxes);
}

/**
 * @param {Arrow} arrow
 * @param {number} [chosen] The id of the selected hop.
 * @returns {string}
 */
function classOf({ hop, reply, failed, warned }, chosen) {
  const classes = [
    "arrow",
    reply && "reply",
    failed && "failed",
    warned && "warned",
    hop.rule && "ruled",
    hop.method === "postMessage" && "message",
    hop.id === chosen && "chosen",
  ];
  return classes.filter(Boolean).join(" ");
}

/**
 * @param {Flow} flow
 * @param {{chosen?: number, room: number, hrefOf: (hop: Hop) => string}} view The hop to mark, and the width to fill.
 * @returns {{names: SVGElement, arrows: SVGElement}} in two parts, so that the names can stay while the arrows scroll
 */
export function diagram(flow, { chosen, room, hrefOf }) {
  const { lanes, arrows } = sequence(flow);
  const layout = layOut(lanes, room);
  const { centres, width } = layout;
  const height = TOP_MARGIN + arrows.length * ROW_HEIGHT + 12;
  const labelWidth = textMeasurer(`700 11px ${getComputedStyle(document.body).getPropertyValue("--mono")}`);

  const lifelines = centres.map((x) => svg("line", { class: "lifeline", x1: x, x2: x, y1: 0, y2: height }));
  const rows = arrows.map((arrow, i) => {
    const { hop, from, to, label, reply, failed } = arrow;
    const top = TOP_MARGIN + i * ROW_HEIGHT;
    const y = top + ROW_HEIGHT - 5;
    const text = shortened(failed ? `✕ ${label}` : label, width - 2 * PADDING, labelWidth);
    const x = Math.min(Math.min(centres[from], centres[to]) + 9, width - PADDING - labelWidth(text));
    return svg(
      "a",
      {
        href: hrefOf(hop),
        class: classOf(arrow, chosen),
        "aria-label": `${lanes[from].name} to ${lanes[to].name}: ${label}`,
        tabindex: reply ? -1 : undefined,
      },
      svg("rect", { x: 0, y: top, width, height: ROW_HEIGHT }),
      ...arrowShape(centres[from], centres[to], y),
      svg("text", { x, y: y - 6 }, text),
    );
  });
  const frame = { width, height, viewBox: `0 0 ${width} ${height}`, role: "group", "aria-label": "Sequence diagram" };
  return { names: drawLaneNames(lanes, layout), arrows: svg("svg", frame, lifelines, rows) };
}
