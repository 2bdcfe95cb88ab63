// A job's lineage: a box for each stage, from left to right, and an arrow for each shuffle.

import { clip, count, html, stageName, svg } from "./parts.js";

const WIDTH = 262;
const GAP = 50;
const MARGIN = 18;
const HEAD = 68;
const ROW = 20;
const FEW_STAGES = 24;
const MOST_STAGES = 200;

/** In a long lineage, keeps the stages that run and the skipped ones that they read. */
function worthShowing(stages) {
  if (stages.length <= FEW_STAGES) return stages;
  const read = new Set(stages.flatMap((stage) => (stage.status === "skipped" ? [] : stage.inputs)));
  return stages
    .filter((stage) => stage.status !== "skipped" || read.has(stage.shuffle))
    .slice(-MOST_STAGES);
}

/** Stages come parents first. Each gets the earliest column that its inputs allow. */
function layOut(stages) {
  const boxes = new Map();
  const bottoms = [];
  for (const stage of stages) {
    const parents = stage.inputs.map((input) => boxes.get(input)).filter(Boolean);
    const column = Math.max(-1, ...parents.map((parent) => parent.column)) + 1;
    const height = HEAD + ROW * (stage.rdds.length + (stage.omittedRdds ? 1 : 0)) + 8;
    const level = parents.length ? Math.min(...parents.map((parent) => parent.y)) : MARGIN;
    const y = Math.max(level, bottoms[column] ?? MARGIN);
    bottoms[column] = y + height + MARGIN;
    boxes.set(stage.shuffle, { stage, parents, column, x: MARGIN + column * (WIDTH + GAP), y, height });
  }
  return {
    boxes: [...boxes.values()],
    width: 2 * MARGIN + bottoms.length * (WIDTH + GAP) - GAP,
    height: Math.max(...bottoms),
  };
}

function edge(from, to) {
  const [x1, y1, x2, y2] = [from.x + WIDTH, from.y + 36, to.x - 7, to.y + 36];
  const bend = to.x - GAP;
  // One that skips a column passes under the boxes of its row.
  const under = Math.max(from.y + from.height, from.floor) + MARGIN / 2;
  const path = to.column - from.column === 1
    ? `C${x1 + 28} ${y1} ${x2 - 28} ${y2} ${x2} ${y2}`
    : `C${x1 + 34} ${y1} ${x1 + 6} ${under} ${x1 + GAP} ${under}H${bend}` +
      `C${bend + 36} ${under} ${x2 - 28} ${y2} ${x2} ${y2}`;
  return [
    svg("path", { class: "edge", d: `M${x1} ${y1}${path}` }),
    svg("path", { class: "arrow", d: `M${x2} ${y2 - 4}l7 4l-7 4z` }),
  ];
}

function rddRow(rdd, y) {
  const label = rdd.name ?? rdd.callSite;
  return svg("g", { class: rdd.persisted ? "cached" : "" },
    svg("title", {}, `RDD ${rdd.id}: ${rdd.name ? `${rdd.name}, ` : ""}${rdd.callSite}`),
    rdd.persisted && svg("rect", { class: "tint", x: 8, y: y - 14, width: WIDTH - 16, height: 19, rx: 4 }),
    svg("text", { x: 14, y, class: rdd.persisted ? "" : "muted" }, clip(label, rdd.persisted ? 24 : 35)),
    rdd.persisted && svg("text", { x: WIDTH - 14, y, class: "toned", "text-anchor": "end" }, "cached"));
}

function box({ stage, x, y, height }) {
  const { succeeded, recomputed } = stage.attempts;
  const rail = WIDTH - 28;
  const bar = (tone, tasks) => svg("rect", {
    class: `fill ${tone}`, x: 14, y: 50, height: 4, rx: 2, width: (rail * tasks) / Math.max(1, stage.tasks),
  });
  const marked = recomputed > 0 && stage.status === "succeeded";
  return svg("g", { class: `stage ${marked ? "recomputed" : stage.status}`, transform: `translate(${x} ${y})` },
    svg("title", {}, `${stage.callSite}: ${count(stage.partitions)} partitions`),
    svg("rect", { class: "box", width: WIDTH, height, rx: 8 }),
    svg("text", { x: 14, y: 22, class: "strong" }, clip(stageName(stage), 17)),
    svg("text", { x: WIDTH - 14, y: 22, class: "toned", "text-anchor": "end" },
      marked ? `${count(recomputed)} recomputed` : stage.status),
    svg("text", { x: 14, y: 40 }, clip(stage.callSite, 35)),
    svg("rect", { class: "rail", x: 14, y: 50, width: rail, height: 4, rx: 2 }),
    bar("recomputed", succeeded),
    bar("succeeded", succeeded - recomputed),
    stage.rdds.map((rdd, row) => rddRow(rdd, HEAD + 8 + ROW * row)),
    stage.omittedRdds > 0 && svg("text", { x: 14, y: HEAD + 8 + ROW * stage.rdds.length, class: "muted" },
      `and ${count(stage.omittedRdds)} more`));
}

export function graph(stages) {
  const shown = worthShowing(stages);
  const { boxes, width, height } = layOut(shown);
  const between = (from, to) => boxes
    .filter((other) => other.column > from.column && other.column < to.column && other.y <= from.y + from.height)
    .map((other) => other.y + other.height);
  return [
    svg("svg", { class: "graph", width, height, role: "img", "aria-label": "The job's stages" },
      boxes.map((to) => to.parents.map((from) => edge({ ...from, floor: Math.max(0, ...between(from, to)) }, to))),
      boxes.map(box)),
    shown.length < stages.length &&
      html("p", { class: "empty" }, `${count(stages.length - shown.length)} earlier stages are not drawn.`),
  ];
}
