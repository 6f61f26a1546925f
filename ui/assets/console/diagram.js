// Draws a flow's sequence diagram. Text is measured, since fonts differ from machine to machine.
import { svg } from "../dom.js";
import { sequence } from "./arrows.js";

/** @import { Flow, Hop } from "./types.js" */

const ROW = 26;
const LINE = 14;
const PADDING = 8;
const WIDEST_GAP = 260;

/**
 * @param {string} font As in diagram.css.
 * @returns {(text: string) => number} a text's width
 */
function ruler(font) {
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
function shaft(x1, x2, y) {
  const line = x1 === x2 ? `M${x1} ${y - 3}h24v3h-24` : `M${x1} ${y}H${x2}`;
  return [svg("path", { class: "line", d: line }), svg("path", { d: `M${x2} ${y}l${x2 > x1 ? -7 : 7} -3.5v7z` })];
}

/**
 * @param {Flow} flow
 * @param {{chosen?: number, room: number, hrefOf: (hop: Hop) => string}} view The hop to mark, and the width to fill.
 * @returns {{names: SVGElement, arrows: SVGElement}} in two parts, so that the names can stay while the arrows scroll
 */
export function diagram(flow, { chosen, room, hrefOf }) {
  const { lanes, arrows } = sequence(flow);
  const page = getComputedStyle(document.body);
  const nameWidth = ruler(`600 12px ${page.fontFamily}`);
  const labelWidth = ruler(`700 11px ${page.getPropertyValue("--mono")}`);

  // Each lane is as wide as its name, and they share what room is left. In a narrow window, names take two lines.
  const tight = lanes.reduce((sum, { name }) => sum + nameWidth(name) + 2.5 * PADDING, 0) > room;
  const names = lanes.map(({ name }) => (tight ? name.split(" ") : [name]));
  const boxes = names.map((lines) => Math.max(...lines.map(nameWidth)) + (tight ? PADDING : 2 * PADDING));
  const needed = boxes.reduce((sum, box) => sum + box, 0);
  const spare = Math.max(2, Math.floor((Math.min(room, WIDEST_GAP * lanes.length) - needed) / lanes.length));
  const centres = boxes.map((box, i) => boxes.slice(0, i).reduce((x, before) => x + before + spare, (box + spare) / 2));
  const boxHeight = 12 + LINE * Math.max(...names.map((lines) => lines.length));
  const head = 10;
  const [width, height] = [needed + spare * lanes.length, head + arrows.length * ROW + 12];

  const lifelines = centres.map((x) => svg("line", { class: "lifeline", x1: x, x2: x, y1: 0, y2: height }));
  const labels = lanes.map(({ key }, i) =>
    svg(
      "g",
      { class: "lane", "data-lane": key.replace("your ", "") },
      svg("rect", { x: centres[i] - boxes[i] / 2, y: PADDING, width: boxes[i], height: boxHeight, rx: 6 }),
      names[i].map((line, n, lines) => {
        const y = PADDING + boxHeight / 2 + LINE * (n - (lines.length - 1) / 2);
        return svg("text", { x: centres[i], y }, line);
      }),
    ),
  );
  const rows = arrows.map(({ hop, from, to, label, reply, failed, warned }, i) => {
    const top = head + i * ROW;
    const y = top + ROW - 5;
    const text = shortened(failed ? `✕ ${label}` : label, width - 2 * PADDING, labelWidth);
    const x = Math.min(Math.min(centres[from], centres[to]) + 9, width - PADDING - labelWidth(text));
    const styles = {
      reply,
      failed,
      warned,
      ruled: hop.rule,
      message: hop.method === "postMessage",
      chosen: hop.id === chosen,
    };
    const style = Object.entries(styles).flatMap(([name, on]) => (on ? [name] : []));
    return svg(
      "a",
      {
        href: hrefOf(hop),
        class: ["arrow", ...style].join(" "),
        "aria-label": `${lanes[from].name} to ${lanes[to].name}: ${label}`,
        tabindex: reply ? -1 : undefined,
      },
      svg("rect", { x: 0, y: top, width, height: ROW }),
      ...shaft(centres[from], centres[to], y),
      svg("text", { x, y: y - 6 }, text),
    );
  });
  const frame = { width, height, viewBox: `0 0 ${width} ${height}`, role: "group", "aria-label": "Sequence diagram" };
  // Each arrow's label names its lanes, so a screen reader needs no heading.
  const heading = { width, height: PADDING + boxHeight + 1, "aria-hidden": "true" };
  return { names: svg("svg", heading, labels), arrows: svg("svg", frame, lifelines, rows) };
}
