// Picks the view for the address, and keeps it up to date.

import { count, empty, html } from "./parts.js";
import * as views from "./views.js";

const REFRESH_MILLIS = 1000;
const PAGES = {
  jobs: [views.jobs, "jobs", "executors"],
  storage: [views.storage, "storage"],
  nodes: [views.nodes, "executors"],
  failures: [views.failures, "failures"],
};

const main = document.querySelector("main");
const notice = document.getElementById("notice");
// A report holds every answer that the server had when its context closed.
const report = JSON.parse(document.getElementById("report")?.textContent ?? "null");
let shown = { address: null, answers: null };
let turn = 0;
let timer;

class Refusal extends Error {}

async function ask(path) {
  if (report) {
    if (!Object.hasOwn(report.answers, path)) throw new Refusal("This report has no such job.");
    return report.answers[path];
  }
  const response = await fetch(`api/${path}`);
  const answer = await response.json();
  if (!response.ok) throw new Refusal(answer.error);
  return answer;
}

function route() {
  const [, name, id] = location.hash.split("/");
  const tab = Object.hasOwn(PAGES, name) ? name : "jobs";
  const isJob = tab === "jobs" && /^\d+$/.test(id ?? "");
  return [tab, ...(isJob ? [views.job, `jobs/${id}`, `jobs/${id}/tasks`, "executors"] : PAGES[tab])];
}

/** Replaces the content, and keeps what the reader has opened or scrolled. */
function draw(content) {
  const keyed = () => [...main.querySelectorAll("[data-key]")];
  const before = new Map(keyed().map((node) => [node.dataset.key, [node.open, node.scrollLeft]]));
  main.replaceChildren(...html("div", {}, content).childNodes);
  for (const node of keyed()) [node.open, node.scrollLeft] = before.get(node.dataset.key) ?? [false, 0];
}

function say(text) {
  notice.hidden = !text;
  notice.textContent = text;
}

async function refresh() {
  clearTimeout(timer);
  const mine = ++turn;
  const [tab, view, ...paths] = route();
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === `#/${tab}` ? "page" : null;
  }
  let answers;
  try {
    answers = await Promise.all(["context", ...paths].map(ask));
  } catch (error) {
    answers = error;
  }
  if (mine !== turn) return;
  if (!report) timer = setTimeout(refreshIfSeen, REFRESH_MILLIS);
  if (answers instanceof Refusal) {
    say("");
    shown = { address: null, answers: null };
    draw(empty(answers.message));
  } else if (answers instanceof Error) {
    say("The context does not answer, and has probably closed. This is the last that it showed.");
  } else {
    show(view, answers);
  }
}

function show(view, [context, ...answers]) {
  document.title = `${context.name} · Kindling`;
  document.getElementById("name").textContent = context.name;
  document.getElementById("master").textContent = report
    ? `${context.master} · closed ${new Date(report.closed).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "medium" })}`
    : context.master;
  say(context.missedEvents
    ? `This page missed ${count(context.missedEvents)} events, so some numbers are off. Raise kindling.listener-queue.`
    : "");
  const next = { address: location.hash, answers: JSON.stringify(answers) };
  const isSelecting = !document.getSelection().isCollapsed;
  if (next.address !== shown.address || (next.answers !== shown.answers && !isSelecting)) {
    shown = next;
    draw(view(...answers));
  }
}

function refreshIfSeen() {
  if (!document.hidden) refresh();
}

addEventListener("hashchange", refresh);
document.addEventListener("visibilitychange", refreshIfSeen);
refresh();
