// A job's tasks over time, in a band for each executor.

import { bytes, clip, count, duration, empty, html, svg } from "./parts.js";

const WIDTH = 1300;
const LEFT = 220;
const RIGHT = 24;
const TOP = 30;
const LANE = 18;
const MOST_LANES = 32;
const MOST_TASKS = 4000;

/** Gives each task the first lane that is free, so that a band has about one lane per slot. */
function intoLanes(tasks) {
  const ends = [];
  const placed = tasks.map((task) => {
    let lane = ends.findIndex((end) => end <= task.started + 0.05);
    if (lane < 0) lane = ends.length < MOST_LANES ? ends.length : ends.indexOf(Math.min(...ends));
    ends[lane] = task.started + task.duration;
    return { task, lane };
  });
  return { placed, lanes: ends.length };
}

function ticks(span) {
  const power = 10 ** Math.floor(Math.log10(span / 8));
  const step = power * [1, 2, 5, 10].find((factor) => span / (power * factor) <= 10);
  return Array.from({ length: Math.floor(span / step) + 1 }, (_, index) => index * step);
}

const describe = (task) =>
  [
    `Stage ${task.stage}, task ${task.index}, attempt ${task.attempt}`,
    `${task.status}${task.recomputed ? ", recomputed" : ""}, ${duration(task.duration)}`,
    `${count(task.records)} records`,
    `Shuffle: ${bytes(task.shuffleBytesRead)} read, ${bytes(task.shuffleBytesWritten)} written`,
    `Spilled: ${bytes(task.spilledBytes)}`,
  ].join("\n");

export function timeline(job, all, executors) {
  if (!all.length) return empty(job.status === "running" ? "No task has started yet." : "None of its tasks is kept.");
  const tasks = [...all].sort((a, b) => a.started - b.started).slice(-MOST_TASKS);
  const start = tasks.length < all.length ? tasks[0].started : Math.min(job.started, tasks[0].started);
  const end = Math.max(job.started + job.duration, ...tasks.map((task) => task.started + task.duration));
  const span = Math.max(1, end - start);
  const x = (time) => LEFT + ((time - start) / span) * (WIDTH - LEFT - RIGHT);

  let bottom = TOP;
  const bands = [];
  const marks = [];
  for (const name of new Set(tasks.map((task) => task.executor))) {
    const { placed, lanes } = intoLanes(tasks.filter((task) => task.executor === name));
    const executor = executors.find((each) => each.name === name);
    const left = executor?.removed && executor.removed >= start && executor.removed <= end;
    const top = bottom;
    const height = Math.max(2, lanes) * LANE + 10;
    const inset = (height - lanes * LANE) / 2 + 2;
    bottom += height + 4;
    bands.push(svg("rect", { class: "band", x: 12, y: top, width: WIDTH - 24, height, rx: 6 }));
    marks.push(
      svg("text", { x: 24, y: top + 20, class: "strong" }, svg("title", {}, name), clip(name, 26)),
      svg("text", { x: 24, y: top + 36, class: left ? "toned failed" : "muted" },
        left ? executor.reason : `${count(placed.length)} attempts`),
      left && svg("line", {
        class: "departure", x1: x(executor.removed), x2: x(executor.removed), y1: top, y2: top + height,
      }),
      placed.map(({ task, lane }) => svg("rect", {
        class: `task fill ${task.recomputed && task.status === "succeeded" ? "recomputed" : task.status}` +
          (task.stage % 2 && task.status === "succeeded" ? " alternate" : ""),
        x: x(task.started),
        y: top + inset + lane * LANE,
        width: Math.max(1.5, x(task.started + task.duration) - x(task.started) - 1),
        height: LANE - 4,
        rx: 2,
      }, svg("title", {}, describe(task)))));
  }
  const axis = ticks(span).map((offset) => [
    svg("line", { class: "grid", x1: x(start + offset), x2: x(start + offset), y1: TOP - 5, y2: bottom - 4 }),
    svg("text", { class: "muted", x: x(start + offset), y: TOP - 10, "text-anchor": "middle" }, duration(offset)),
  ]);
  return [
    svg("svg", { class: "timeline", viewBox: `0 0 ${WIDTH} ${bottom + 8}`, role: "img", "aria-label": "Tasks by executor" },
      bands, axis, marks),
    tasks.length < all.length && html("p", { class: "empty" }, `The last ${count(MOST_TASKS)} attempts are drawn.`),
  ];
}
