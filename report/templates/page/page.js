// Search and sorting. Names only ever become text nodes, never markup.
"use strict";

const FOLDED_ROWS = 10;
const MOST_SPOKES = 12;
const MOST_MATCHES = 6;
const MOST_MEMBERS = 1000;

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

// As `QValue` in q_value.rs. The index holds an upper bound as a negative number.
function qValueText(signed) {
  const value = Math.abs(signed);
  if (value === 0) return "<\u00a01e-300";
  const digits = value < 0.001 ? value.toExponential(1) : value < 1 ? value.toPrecision(2) : "1.00";
  return signed < 0 ? `≤\u00a0${digits}` : digits;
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

// As module_index.rs describes. Each member is told its module.
function readModule([explained, reach, memberships, movers], column, responses, covariates) {
  const module = { kind: "module", column, name: `Module ${column + 1}`, explained, reach, members: [], drivers: [] };
  for (let i = 0; i < memberships.length; i += 2) {
    module.members.push(Object.assign(responses[memberships[i]], { module, centrality: memberships[i + 1] / 100 }));
  }
  for (let i = 0; i < movers.length; i += 4) {
    const [covariate, members, expected, qValue] = movers.slice(i, i + 4);
    module.drivers.push({ other: covariates.get(covariate), members, expected, qValue });
  }
  return module;
}

function readIndex() {
  const index = JSON.parse(byId("index").textContent);
  const covariates = new Map();
  for (const [column, name, reach, duplicates, aliases] of index.covariates) {
    covariates.set(column, { kind: "covariate", column, name, reach, duplicates, aliases, effects: [] });
  }
  const responses = index.responses.map(([name, r2, reach, degree], column) => {
    return { kind: "response", column, name, r2, reach, degree, effects: [], edges: [], module: null, centrality: null };
  });
  const extra = index.stability ? 1 : 0;
  const hasTests = index.tests ?? false;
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
    for (let i = 0; i < edges.length; i += 2 + extra + (hasTests ? 1 : 0)) {
      const qValue = hasTests ? edges[i + 2 + extra] : null;
      join("edges", responses[edges[i]], { value: edges[i + 1] / 100, stability: share(edges[i + 2]), qValue });
    }
  });
  const modules = (index.modules ?? []).map((record, column) => readModule(record, column, responses, covariates));
  return { responses, covariates, modules, hasTests, hasStability: index.stability, longestName: index.longestName };
}

const { responses, covariates, modules, hasTests, hasStability, longestName } = readIndex();

// One response or covariate

// What genome_entries.js adds to an entry, on a page with loci.
const additions = { linkColumns: () => [], blocks: () => [], interest: () => 0 };

const leadsTo = (item) => ({ [`data-${item.kind}`]: item.column });
const nameLink = (item, text = item.name) => html("a", { href: "#search", ...leadsTo(item) }, text);

function nameCell(item) {
  const twins = item.duplicates ? [" ", html("small", {}, `+${counted(item.duplicates, "duplicate")}`)] : [];
  return html("th", {}, nameLink(item), twins);
}

function numberCell(value, text, ...more) {
  if (value === null) return html("td", {}, "–");
  return html("td", { "data-value": value }, text(value).replaceAll("-", "−"), more);
}

function signedCell(value) {
  const width = `${Math.min(100, 100 * Math.abs(value))}%`;
  const bar = svg("svg", { class: `bar ${signClass(value)}` }, svg("rect", { width, height: "100%" }));
  return numberCell(value, (x) => (x < 0 ? "" : "+") + x.toFixed(2), bar);
}

const qValueCell = (signed) => numberCell(Math.abs(signed), () => qValueText(signed));

// The first column is of names and the others of numbers, unless a heading is given as an element.
// `rows` may be fewer than `total`.
function titledTable(title, [noun, ...numeric], rows, total, ifNone = "None selected.") {
  if (total === 0) return html("div", {}, html("h3", {}, title), html("p", { class: "nothing" }, ifNone));
  const headings = numeric.map((text) => (text.nodeType ? text : html("th", { scope: "col", class: "number" }, text)));
  const head = html("thead", {}, html("tr", {}, html("th", { scope: "col" }, noun), headings));
  const table = html("table", {}, head, html("tbody", {}, rows.map((cells) => html("tr", {}, ...cells))));
  const heading = rows.length < total ? `${title}: ${grouped(rows.length)} of ${grouped(total)}` : title;
  const block = html("div", {}, html("h3", {}, heading), html("div", { class: "scrolls" }, table));
  enliven(table);
  return block;
}

function linkTable(item, links, total, [title, noun, measure]) {
  const hasBeta = measure === "Standardised";
  const hasQValue = hasTests && !hasBeta;
  const added = additions.linkColumns(item, hasBeta);
  const cells = ({ other, value, beta, qValue, stability }) => [
    nameCell(other),
    signedCell(value),
    hasBeta ? numberCell(beta, (x) => x.toPrecision(3)) : [],
    hasQValue ? qValueCell(qValue) : [],
    hasStability ? numberCell(stability, (x) => x.toFixed(2)) : [],
    added.map(({ cell }) => cell(other)),
  ];
  const headings = [noun, measure, hasBeta && "Beta", hasQValue && "q-value", hasStability && "Stability"];
  return titledTable(title, [...headings.filter(Boolean), ...added.map(({ heading }) => heading)], links.map(cells), total);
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
  if (item.reach === 0) return "A covariate with no effect in the joint fit.";
  const named = item.aliases.slice(0, 8);
  const list = named.length ? `: ${named.join(", ")}${named.length < item.duplicates ? ", …" : ""}` : "";
  const twins = item.duplicates ? ` It stands for ${counted(item.duplicates, "duplicate")}${list}.` : "";
  return `A covariate with an effect on ${counted(item.reach, "response")}.${twins}`;
}

function describeMembership({ module, centrality }) {
  if (!module) return modules.length ? " It is in no module." : "";
  const value = centrality.toFixed(2).replace("-", "−");
  return [" It is in ", nameLink(module, module.name.toLowerCase()), `, with a centrality of ${value}.`];
}

function show(item) {
  const isResponse = item.kind === "response";
  const [effects, edges] = [item.effects, item.edges ?? []].map((links) =>
    links.sort((a, b) => Math.abs(b.value) - Math.abs(a.value)),
  );
  const sides = isResponse ? [effects, edges] : [[], effects];
  const isCut = sides.some((links) => links.length > MOST_SPOKES);
  const drawn = isCut ? ` The strongest ${MOST_SPOKES} are drawn.` : "";
  const tables = isResponse
    ? html(
        "div",
        { class: "pair" },
        linkTable(item, effects, item.reach, ["Its covariates", "Covariate", "Standardised"]),
        linkTable(item, edges, item.degree, ["Its neighbours", "Neighbour", "Partial correlation"]),
      )
    : linkTable(item, effects, item.reach, ["Its responses", "Response", "Standardised"]);
  byId("found").replaceChildren(
    html("h3", {}, item.name),
    html("p", { class: "note" }, describe(item), drawn, isResponse ? describeMembership(item) : ""),
    ...additions.blocks(item),
    ...(effects.length + edges.length ? [spokes(item, ...sides), tables] : []),
  );
}

// One module

function showModule({ name, explained, reach, members, drivers }) {
  const memberCells = (member) => [nameCell(member), signedCell(member.centrality), numberCell(member.degree, grouped)];
  const driverCells = ({ other, members, expected, qValue }) => [
    nameCell(other),
    numberCell(members, grouped),
    numberCell(expected, String),
    qValueCell(qValue),
  ];
  const unjoined = members.filter(({ degree }) => degree === 0).length;
  const summary = `A module of ${counted(members.length, "response")}, whose first principal component explains ${explained}% of their variance.`;
  const apart = unjoined ? ` ${grouped(unjoined)} of them ${unjoined === 1 ? "has" : "have"} no edge in the selected network.` : "";
  const memberRows = members.slice(0, MOST_MEMBERS).map(memberCells);
  const driverHeadings = ["Covariate", "Members", "By chance", "q-value"];
  byId("found").replaceChildren(
    html("h3", {}, name),
    html("p", { class: "note" }, summary, apart),
    html(
      "div",
      { class: "pair of-module" },
      titledTable("Its members", ["Response", "Centrality", "Neighbours"], memberRows, members.length),
      titledTable("Covariates that move it", driverHeadings, drivers.map(driverCells), reach, "None more than chance would."),
    ),
  );
}

// Shows it, and rings it or its members in the picture of the network.
function choose(item) {
  if (item.kind === "module") showModule(item);
  else show(item);
  for (const dot of document.querySelectorAll("#picture [data-response]")) {
    const response = responses[dot.dataset.response];
    dot.classList.toggle("current", response === item || response.module === item);
  }
}

// Search

let entries;

// "module 3" finds that one, and "module" finds them all.
function matchingModules(query) {
  const parts = /^module\s*(\d*)$/i.exec(query);
  const found = parts ? modules.filter(({ column }) => !parts[1] || column + 1 === Number(parts[1])) : [];
  return found.map((item) => ({ item, name: item.name }));
}

// The name as typed, then in any case, then modules, then names that start with it, then those
// that hold it.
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
  // A duplicate may have an entry of its own, besides that of the covariate that stands for it.
  for (const tier of tiers.slice(0, 2)) tier.sort((a, b) => (a.name !== a.item.name) - (b.name !== b.item.name));
  return [tiers[0], tiers[1], matchingModules(query), tiers[2], tiers[3]].flat();
}

function search() {
  const query = byId("query").value.trim();
  byId("matches").replaceChildren();
  if (!query) return;
  const matches = matching(query);
  if (matches.length === 0) {
    byId("matches").append("No response has such a name, nor does any covariate that this page holds.");
    if (modules.length && /^module/i.test(query)) byId("matches").append(` The last module is number ${modules.length}.`);
    byId("found").replaceChildren();
    return;
  }
  choose(matches[0].item);
  const first = matches.slice(0, MOST_MATCHES).map(({ item, name }) => [" ", nameLink(item, name)]);
  const more = matches.length > MOST_MATCHES ? ` and ${grouped(matches.length - MOST_MATCHES)} more` : "";
  byId("matches").append("Matches:", ...first.flat(), more);
}

function follow(event) {
  const target = event.target.closest("[data-response], [data-covariate], [data-module]");
  if (!target) return;
  event.preventDefault();
  const { response, covariate, module } = target.dataset;
  const item = response ? responses[response] : module ? modules[module] : covariates.get(Number(covariate));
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
const interest = (item) => additions.interest(item) + item.degree * (item.reach ? 2 : 1) + item.reach / 10;
document.addEventListener("DOMContentLoaded", () => {
  show(responses.reduce((best, next) => (interest(next) > interest(best) ? next : best)));
});
