// Small pieces that the views share. Strings only ever become text nodes or attribute values, so
// nothing that a user named can become markup.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat(Infinity)) {
    if (child !== null && child !== undefined && child !== false) node.append(child);
  }
  return node;
}

export const html = (tag, attributes, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const count = (number) => Math.round(number).toLocaleString("en");

export const clock = (time) => new Date(time).toLocaleTimeString("en-GB");

export const sum = (items, value) => items.reduce((total, item) => total + value(item), 0);

export const clip = (text, length) => (text.length > length ? `${text.slice(0, length - 1)}…` : text);

export function bytes(size) {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, size)) / 10));
  const unit = ["B", "KiB", "MiB", "GiB", "TiB"][power];
  return `${(size / 1024 ** power).toFixed(power ? 1 : 0)} ${unit}`;
}

export function duration(millis) {
  if (millis < 999.5) return `${+millis.toFixed(millis < 10 ? 1 : 0)} ms`;
  if (millis < 59950) return `${+(millis / 1000).toFixed(1)} s`;
  const seconds = Math.round(millis / 1000);
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  return `${Math.floor(seconds / 3600)} h ${Math.floor(seconds / 60) % 60} min`;
}

export const stageName = (stage) => (stage.ids.length ? `Stage ${stage.ids.join(", ")}` : "Stage");

export const pill = (tone, text = tone) => html("span", { class: `pill ${tone}` }, text);

export const legend = (...tones) =>
  html("div", { class: "legend" }, tones.map((tone) => html("span", { class: tone }, tone)));

export const empty = (text) => html("p", { class: "empty" }, text);

export function progress(done, running, total) {
  const part = (tone, size) => {
    const span = html("span", { class: tone });
    span.style.width = `${(100 * size) / Math.max(1, total)}%`;
    return span;
  };
  return html("div", { class: "progress" },
    html("div", { class: "track" }, part("succeeded", done), part("running", running)),
    `${count(done)} / ${count(total)}`);
}

/** Takes [label, value, tone] for each tile. */
export const tiles = (...all) =>
  html("dl", { class: "tiles" }, all.map(([label, value, tone]) =>
    html("div", tone ? { class: tone } : {}, html("dt", {}, label), html("dd", {}, value))));

export const section = (title, content, aside) =>
  html("section", {},
    html("div", { class: "heading" }, html("h2", {}, title), aside),
    html("div", { class: "scroll", "data-key": title }, content));

/** Takes [heading, cell of a row, class] for each column. */
export function table(rows, whenEmpty, columns) {
  if (!rows.length) return empty(whenEmpty);
  return html("table", {},
    html("thead", {}, html("tr", {},
      columns.map(([heading, , kind = ""]) => html("th", { class: kind, scope: "col" }, heading)))),
    html("tbody", {}, rows.map((row) => html("tr", {},
      columns.map(([, cell, kind = ""]) => html("td", { class: kind }, cell(row)))))));
}
