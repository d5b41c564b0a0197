// Search and sorting. Names only ever become text nodes, never markup.
"use strict";

const FOLDED_ROWS = 10;
const MOST_SPOKES = 12;
const MOST_MATCHES = 6;

const byId = (id) => document.getElementById(id);
const grouped = (count) => count.toLocaleString("en-US");
const counted = (count, noun) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
const signClass = (value) => (value < 0 ? "negative" : "positive");

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children.flat()) element.append(child);
  return element;
}
const html = (tag, attributes, ...children) =>
  filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

// As `shortened` in text.rs, so that a whole name finds its short form.
function shortened(name, most) {
  const letters = [...name];
  if (letters.length <= most) return name;
  const end = Math.floor((most - 1) / 2);
  return [...letters.slice(0, most - 1 - end), "…", ...letters.slice(-end)].join("");
}

// Checks

// As plain text, the flag that cures a fault would be broken over two lines at its hyphens.
function setFlagsAsCode(message) {
  // After "use", a flag comes with its value.
  const parts = message.textContent.split(/((?<=use )--[a-z-]+ [\w.,-]*\w|--[a-z][a-z-]{0,24})/);
  message.replaceChildren(...parts.map((part, i) => (i % 2 ? html("code", {}, part) : part)));
}

// Tables

const collator = new Intl.Collator("en", { numeric: true });

function sortBy(table, heading) {
  const isNumber = heading.classList.contains("number");
  const before = heading.getAttribute("aria-sort");
  const descending = before ? before === "ascending" : isNumber;
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", descending ? "descending" : "ascending");

  const direction = descending ? -1 : 1;
  const keyed = [...table.tBodies[0].rows].map((row) => {
    const cell = row.cells[heading.cellIndex];
    return { row, key: isNumber ? Number(cell.dataset.value) : cell.firstChild.textContent };
  });
  // Missing numbers go last either way.
  keyed.sort(({ key: a }, { key: b }) =>
    isNumber ? isNaN(a) - isNaN(b) || direction * (a - b) : direction * collator.compare(a, b),
  );
  for (const { row } of keyed) table.tBodies[0].append(row);
}

function enliven(table) {
  for (const heading of table.tHead.rows[0].cells) {
    heading.replaceChildren(html("button", {}, heading.textContent));
    heading.addEventListener("click", () => sortBy(table, heading));
  }
  const rows = table.tBodies[0].rows.length;
  if (rows <= FOLDED_ROWS + 2) return;
  const button = html("button", { class: "unfold" });
  const toggle = () => {
    const isFolded = table.classList.toggle("folded");
    button.textContent = isFolded ? `Show ${grouped(rows)} rows` : "Show fewer";
  };
  button.addEventListener("click", toggle);
  toggle();
  table.parentNode.after(button);
}

// The index, whose records index.rs describes

function readIndex() {
  const index = JSON.parse(byId("index").textContent);
  const covariates = new Map();
  for (const [column, name, reach, duplicates, aliases] of index.covariates) {
    covariates.set(column, { kind: "covariate", column, name, reach, duplicates, aliases, effects: [] });
  }
  const responses = index.responses.map(([name, r2, reach, degree], column) => {
    return { kind: "response", column, name, r2, reach, degree, effects: [], edges: [] };
  });
  const extra = index.stability ? 1 : 0;
  const share = (value) => (index.stability && value >= 0 ? value / 100 : null);
  index.responses.forEach(([, , , , effects, edges], column) => {
    const response = responses[column];
    const join = (list, other, link) => {
      response[list].push({ other, ...link });
      other[list].push({ other: response, ...link });
    };
    for (let i = 0; i < effects.length; i += 3 + extra) {
      const link = { value: effects[i + 1] / 100, beta: effects[i + 2], stability: share(effects[i + 3]) };
      join("effects", covariates.get(effects[i]), link);
    }
    for (let i = 0; i < edges.length; i += 2 + extra) {
      join("edges", responses[edges[i]], { value: edges[i + 1] / 100, stability: share(edges[i + 2]) });
    }
  });
  return { responses, covariates, hasStability: index.stability, longestName: index.longestName };
}

const { responses, covariates, hasStability, longestName } = readIndex();

// One response or covariate

const leadsTo = (item) => ({ [`data-${item.kind}`]: item.column });
const nameLink = (item, text = item.name) => html("a", { href: "#search", ...leadsTo(item) }, text);

function linkTable(links, total, [title, noun, measure]) {
  if (total === 0) {
    return html("div", {}, html("h3", {}, title), html("p", { class: "nothing" }, "None selected."));
  }
  const number = (value, text, ...more) =>
    value === null ? html("td", {}, "–") : html("td", { "data-value": value }, text(value).replaceAll("-", "−"), more);
  const hasBeta = measure === "Standardised";
  const row = ({ other, value, beta, stability }) => {
    const width = `${Math.min(100, 100 * Math.abs(value))}%`;
    const bar = svg("svg", { class: `bar ${signClass(value)}` }, svg("rect", { width, height: "100%" }));
    const twins = other.duplicates ? [" ", html("small", {}, `+${counted(other.duplicates, "duplicate")}`)] : [];
    return html(
      "tr",
      {},
      html("th", {}, nameLink(other), twins),
      number(value, (x) => (x < 0 ? "" : "+") + x.toFixed(2), bar),
      hasBeta ? number(beta, (x) => x.toPrecision(3)) : [],
      hasStability ? number(stability, (x) => x.toFixed(2)) : [],
    );
  };
  const numeric = [measure, hasBeta && "Beta", hasStability && "Stability"].filter(Boolean);
  const headings = numeric.map((text) => html("th", { scope: "col", class: "number" }, text));
  const head = html("thead", {}, html("tr", {}, html("th", { scope: "col" }, noun), headings));
  const table = html("table", {}, head, html("tbody", {}, links.map(row)));
  const heading = links.length < total ? `${title}: ${grouped(links.length)} of ${grouped(total)}` : title;
  const block = html("div", {}, html("h3", {}, heading), html("div", { class: "scrolls" }, table));
  enliven(table);
  return block;
}

// The item in the middle, its covariates to the left, and responses to the right.
function spokes(item, left, right) {
  const sides = [left, right].map((links) => links.slice(0, MOST_SPOKES));
  const height = 20 * Math.max(...sides.map((links) => links.length), 3);
  const letters = Math.max(9, Math.floor((0.32 * byId("found").clientWidth - 12) / 7));
  // Percentages place a small frame, within which shapes keep their size in pixels.
  const node = (other, x, y, size, label) => {
    const shape = other.kind === "covariate"
      ? svg("rect", { class: "node", x: -size, y: -size, width: 2 * size, height: 2 * size })
      : svg("circle", { class: "node", r: size + 0.5 });
    const text = svg("text", label, shortened(other.name, letters));
    return svg("svg", { x, y, overflow: "visible", ...leadsTo(other) }, shape, text);
  };
  const lines = [];
  const nodes = [];
  sides.forEach((links, side) => {
    const x = side ? "68%" : "32%";
    const label = side ? { x: 11 } : { x: -11, "text-anchor": "end" };
    links.forEach(({ other, value }, i) => {
      const y = height / 2 + 20 * (i - (links.length - 1) / 2);
      const look = { class: signClass(value), "stroke-width": 0.6 + 6 * Math.min(1, Math.abs(value)) };
      lines.push(svg("line", { x1: "50%", y1: height / 2, x2: x, y2: y, ...look }));
      nodes.push(node(other, x, y, 5, label));
    });
  });
  const place = left.length ? { y: -20, "text-anchor": "middle" } : { x: -15, "text-anchor": "end" };
  const centre = node(item, "50%", height / 2, 8, { class: "centre", ...place });
  return svg("svg", { height, "aria-hidden": true }, lines, nodes, centre);
}

function describe(item) {
  if (item.kind === "response") {
    const explained = item.reach ? ` The covariates explain ${item.r2}% of its variance.` : "";
    return `A response with ${counted(item.reach, "covariate")} and ${counted(item.degree, "neighbour")}.${explained}`;
  }
  const named = item.aliases.slice(0, 8);
  const list = named.length ? `: ${named.join(", ")}${named.length < item.duplicates ? ", …" : ""}` : "";
  const twins = item.duplicates ? ` It stands for ${counted(item.duplicates, "duplicate")}${list}.` : "";
  return `A covariate with an effect on ${counted(item.reach, "response")}.${twins}`;
}

function show(item) {
  const isResponse = item.kind === "response";
  const [effects, edges] = [item.effects, item.edges ?? []].map((links) =>
    links.sort((a, b) => Math.abs(b.value) - Math.abs(a.value)),
  );
  const sides = isResponse ? [effects, edges] : [[], effects];
  const isCut = sides.some((links) => links.length > MOST_SPOKES);
  const tables = isResponse
    ? html(
        "div",
        { class: "pair" },
        linkTable(effects, item.reach, ["Its covariates", "Covariate", "Standardised"]),
        linkTable(edges, item.degree, ["Its neighbours", "Neighbour", "Partial correlation"]),
      )
    : linkTable(effects, item.reach, ["Its responses", "Response", "Standardised"]);
  byId("found").replaceChildren(
    html("h3", {}, item.name),
    html("p", { class: "note" }, describe(item), isCut ? ` The strongest ${MOST_SPOKES} are drawn.` : ""),
    ...(effects.length + edges.length ? [spokes(item, ...sides), tables] : []),
  );
}

// Shows it, and rings it in the picture of the network.
function choose(item) {
  show(item);
  document.querySelector("#picture .current")?.classList.remove("current");
  document.querySelector(`#picture [data-${item.kind}="${item.column}"]`)?.classList.add("current");
}

// Search

let entries;

// The name as typed, then in any case, then names that start with it, then those that hold it.
function matching(query) {
  entries ??= [...responses, ...covariates.values()].flatMap((item) =>
    [item.name, ...(item.aliases ?? [])].map((name) => ({ item, name, lower: name.toLowerCase() })),
  );
  const whole = shortened(query, longestName);
  const lower = whole.toLowerCase();
  const tiers = [[], [], [], []];
  for (const entry of entries) {
    const at = entry.lower.indexOf(lower);
    if (at >= 0) tiers[entry.name === whole ? 0 : entry.lower === lower ? 1 : at === 0 ? 2 : 3].push(entry);
  }
  return tiers.flat();
}

function search() {
  const query = byId("query").value.trim();
  byId("matches").replaceChildren();
  if (!query) return;
  const matches = matching(query);
  if (matches.length === 0) {
    byId("matches").append("No response has such a name, nor does any covariate that this page holds.");
    byId("found").replaceChildren();
    return;
  }
  choose(matches[0].item);
  const first = matches.slice(0, MOST_MATCHES).map(({ item, name }) => [" ", nameLink(item, name)]);
  const more = matches.length > MOST_MATCHES ? ` and ${grouped(matches.length - MOST_MATCHES)} more` : "";
  byId("matches").append("Matches:", ...first.flat(), more);
}

function follow(event) {
  const target = event.target.closest("[data-response], [data-covariate]");
  if (!target) return;
  event.preventDefault();
  const { response, covariate } = target.dataset;
  const item = response ? responses[response] : covariates.get(Number(covariate));
  if (!target.closest("#matches")) {
    byId("query").value = item ? item.name : target.textContent;
    byId("matches").replaceChildren();
    byId("search").scrollIntoView();
  }
  if (item) choose(item);
  else search();
}

document.querySelectorAll(".check p").forEach(setFlagsAsCode);
document.querySelectorAll("table.sortable").forEach(enliven);
document.addEventListener("click", follow);
byId("query").hidden = false;
byId("query").addEventListener("input", search);
const enlarge = byId("enlarge");
if (enlarge) {
  enlarge.hidden = false;
  enlarge.addEventListener("click", () => {
    const isEnlarged = byId("picture").classList.toggle("enlarged");
    enlarge.textContent = isEnlarged ? "Fit to page" : "Enlarge";
  });
}
// The search opens on a hub, with covariates if there is one.
const interest = ({ degree, reach }) => degree * (reach ? 2 : 1) + reach / 10;
show(responses.reduce((best, next) => (interest(next) > interest(best) ? next : best)));
