// One function for each page. It takes the API's answers and returns the page's content.

import { graph } from "./graph.js";
import {
  bytes, clock, count, duration, empty, html, legend, pill, progress, section, stageName, sum, table, tiles,
} from "./parts.js";
import { timeline } from "./timeline.js";

const MOST_ROWS = 500;

const living = (executors) => executors.filter((executor) => executor.removed === null);

const titled = (title, detail) => [title, detail && html("small", {}, detail)];

const taskProgress = ({ attempts, tasks }) => progress(attempts.succeeded, attempts.running, tasks);

const troubles = (attempts) =>
  ["failed", "lost", "recomputed"].map((kind) => attempts[kind] > 0 && pill(kind, `${count(attempts[kind])} ${kind}`));

const size = (number) => (number > 0 ? bytes(number) : html("span", { class: "muted" }, "–"));

export function jobs(all, executors) {
  const having = (status) => all.filter((job) => job.status === status).length;
  const first = [...all].sort((a, b) => (b.status === "running") - (a.status === "running"));
  return [
    tiles(
      ["Running", count(having("running")), having("running") && "running"],
      ["Succeeded", count(having("succeeded"))],
      ["Failed", count(having("failed")), having("failed") && "failed"],
      ["Nodes", count(living(executors).length)],
      ["Slots", count(sum(living(executors), (executor) => executor.slots))]),
    section("Recent jobs", table(first.slice(0, MOST_ROWS), "No job has run yet. Jobs appear here as actions are called.", [
      ["Job", (job) => String(job.id), "number"],
      ["Action", (job) => titled(
        html("a", { href: `#/jobs/${job.id}` }, html("strong", {}, job.description ?? job.callSite)),
        [job.description && job.callSite, job.group && `group ${job.group}`].filter(Boolean).join(" · ") || null), "wide"],
      ["Status", (job) => [pill(job.status), troubles(job.attempts)]],
      ["Tasks", taskProgress],
      ["Stages", (job) => titled(count(job.stages), job.skippedStages > 0 && `${job.skippedStages} skipped`), "number"],
      ["Started", (job) => clock(job.started), "number"],
      ["Duration", (job) => duration(job.duration), "number"],
    ])),
  ];
}

/** How many times the slowest task took the median's time. Among very short tasks that is noise. */
function skew({ runTime }) {
  if (!runTime.median) return null;
  const ratio = runTime.max / runTime.median;
  const text = `${ratio.toFixed(1)}×`;
  return ratio >= 3 && runTime.max - runTime.median >= 500 ? pill("lost", text) : text;
}

const spread = (numbers, format) =>
  (numbers.total > 0 ? titled(format(numbers.total), `max ${format(numbers.max)}`) : size(0));

function failure(item) {
  const where = item.stage === null
    ? html("a", { href: `#/jobs/${item.job}` }, `Job ${item.job}`)
    : html("a", { href: `#/jobs/${item.job}` }, `Job ${item.job}, stage ${item.stage}, task ${item.index}, attempt ${item.attempt}`);
  return html("div", { class: "failure" },
    pill(item.status), " ", html("strong", {}, where), " ",
    html("span", { class: "muted" }, item.executor && `on ${item.executor} `, `at ${clock(item.time)}`),
    html("p", {}, item.message),
    item.stackTrace !== "" && html("details", { "data-key": `${item.job}/${item.stage}/${item.index}/${item.attempt}` },
      html("summary", {}, "Stack trace"), html("pre", {}, item.stackTrace)));
}

export function job({ summary, stages, failure: cause, taskFailures }, tasks, executors) {
  const total = (name) => sum(stages, (stage) => stage[name].total);
  const ran = stages.filter((stage) => stage.status !== "skipped");
  return [
    html("div", {},
      html("h1", {}, html("span", { class: "muted" }, `Job ${summary.id}`), summary.description ?? summary.callSite,
        html("span", {}, pill(summary.status), troubles(summary.attempts))),
      html("span", { class: "muted" }, summary.description !== null && `${summary.callSite} · `,
        summary.group !== null && `group ${summary.group} · `, `started at ${clock(summary.started)}`)),
    tiles(
      ["Duration", duration(summary.duration)],
      ["Tasks", `${count(summary.attempts.succeeded)} / ${count(summary.tasks)}`],
      ["Task time", duration(total("runTime"))],
      ["Shuffle read", bytes(total("shuffleBytesRead"))],
      ["Shuffle written", bytes(total("shuffleBytesWritten"))],
      ["Spilled", bytes(total("spilledBytes")), total("spilledBytes") && "lost"]),
    cause && section("Why it ended", failure({
      ...cause, job: summary.id, stage: null, status: summary.status, time: summary.started + summary.duration,
    })),
    section("Lineage", graph(stages), legend("succeeded", "running", "recomputed", "cached", "skipped")),
    section("Timeline", timeline(summary, tasks, executors),
      legend("succeeded", "running", "recomputed", "lost", "failed", "cancelled")),
    section("Stages", table(ran.slice(-MOST_ROWS), "Every stage was skipped.", [
      ["Stage", (stage) => titled(html("strong", {}, stageName(stage)), stage.callSite), "wide"],
      ["Status", (stage) => pill(stage.status)],
      ["Tasks", taskProgress],
      ["Median task", (stage) => stage.runTime.max > 0 &&
        titled(duration(stage.runTime.median), `max ${duration(stage.runTime.max)}`), "number"],
      ["Skew", skew, "number"],
      ["Records", (stage) => spread(stage.records, count), "number"],
      ["Shuffle read", (stage) => spread(stage.shuffleBytesRead, bytes), "number"],
      ["Shuffle written", (stage) => spread(stage.shuffleBytesWritten, bytes), "number"],
      ["Spilled", (stage) => spread(stage.spilledBytes, bytes), "number"],
    ])),
    taskFailures.length > 0 && section("Failed and lost attempts", taskFailures.map(failure)),
  ];
}

export const storage = (rdds) => [
  tiles(
    ["Persisted RDDs", count(rdds.length)],
    ["In memory", bytes(sum(rdds, (rdd) => rdd.memoryBytes))],
    ["On disk", bytes(sum(rdds, (rdd) => rdd.diskBytes))]),
  section("Persisted RDDs", table(rdds, "Nothing is cached. An RDD appears here once a job has computed it after cache or persist.", [
    ["RDD", (rdd) => String(rdd.id), "number"],
    ["Name", (rdd) => titled(html("strong", {}, rdd.name ?? rdd.callSite), rdd.name !== null && rdd.callSite), "wide"],
    ["Level", (rdd) => rdd.level],
    ["Partitions", (rdd) => progress(rdd.cachedPartitions, 0, rdd.partitions ?? rdd.cachedPartitions)],
    ["Nodes", (rdd) => html("span", { title: rdd.executors.join("\n") }, count(rdd.executors.length)), "number"],
    ["In memory", (rdd) => size(rdd.memoryBytes), "number"],
    ["On disk", (rdd) => size(rdd.diskBytes), "number"],
  ])),
];

export const nodes = (executors) => [
  tiles(
    ["Nodes", count(living(executors).length)],
    ["Slots", count(sum(living(executors), (executor) => executor.slots))],
    ["Running tasks", count(sum(executors, (executor) => executor.attempts.running))],
    ["Gone", count(executors.length - living(executors).length)]),
  section("Nodes", table(executors, "No node has joined yet.", [
    ["Executor", (node) => titled(html("strong", {}, node.name), node.host), "wide"],
    ["Status", (node) => (node.removed === null
      ? titled(pill("succeeded", "up"), `since ${clock(node.added)}`)
      : titled(pill("failed", node.reason), `at ${clock(node.removed)}`))],
    ["Slots", (node) => count(node.slots), "number"],
    ...["Running", "Succeeded", "Failed", "Lost"].map((kind) =>
      [kind, (node) => count(node.attempts[kind.toLowerCase()]), "number"]),
    ["Task time", (node) => duration(node.runTime), "number"],
    ["Cache in memory", (node) => size(node.memoryBytes), "number"],
    ["Cache on disk", (node) => size(node.diskBytes), "number"],
  ])),
];

export const failures = (all) => [section("Recent failures", all.length ? all.map(failure) : empty("Nothing has failed."))];
