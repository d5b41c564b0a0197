// What the loci add to the entry of a gene or of a variant.

// Of one table. More would make each key that is typed slow.
const MOST_LOCUS_ROWS = 1000;

const textHeading = (text, attributes = {}) => html("th", { scope: "col", ...attributes }, text);
const textCell = (...children) => html("td", { class: "text" }, ...children);
const threeDigits = (value) => value.toPrecision(3);
const withMinus = (text) => text.replaceAll("-", "−");
// Without a count of duplicates, which have rows of their own in these tables.
const linkCell = (item) => html("th", {}, nameLink(item));
const isolated = (text) => html("bdi", {}, text);

// Columns: each has a heading, and makes the cell of a row.

function table(title, columns, rows, total) {
  const shown = columns.filter(Boolean);
  const cells = rows.slice(0, MOST_LOCUS_ROWS).map((row) => shown.map(({ cell }) => cell(row)));
  return titledTable(title, shown.map(({ heading }) => heading), cells, total);
}

const column = (heading, cell) => ({ heading, cell });

function placeCell({ place }, ...before) {
  if (!place) return html("td", {}, "–");
  const order = `${place.chromosome}.${String(place.base).padStart(11, "0")}`;
  return html("td", { "data-value": order }, before, isolated(placeText(place)));
}

const alleleColumn = (variantOf) =>
  genome.alleles && column(textHeading("Allele"), (row) => textCell(isolated(variantOf(row).allele || "–")));

function kindCell(gene, variant) {
  if (!gene.place || !variant.place) return textCell("–");
  const distance = distanceTo(gene, variant);
  const where = distance === null ? "other chromosome" : distanceText(distance);
  return textCell(isInWindow(gene, variant) ? "cis" : "trans", " ", html("small", {}, where));
}

const mediatorsOf = ({ gene, variant }) => gene.loci?.mediators.get(variant.column);

function mediatorsCell(pair) {
  const { count, nearest } = mediatorsOf(pair) ?? { count: 0, nearest: [] };
  const names = nearest.flatMap(([gene, steps], i) => [
    i ? ", " : "",
    nameLink(responses[gene]),
    html("small", {}, `\u00a0(${counted(steps, "edge")})`),
  ]);
  const more = count > nearest.length ? ` and ${grouped(count - nearest.length)} more` : "";
  return html("td", { class: "list", "data-value": count }, count ? names : "–", more);
}

// It is left out where no row has any.
const mediatorsColumn = (rows, pairOf) =>
  rows.some((row) => mediatorsOf(pairOf(row))) &&
  column(textHeading("Candidate mediators", { class: "number list" }), (row) => mediatorsCell(pairOf(row)));

function effectColumns(item) {
  const pairOf = (other) => (item.kind === "response" ? { gene: item, variant: other } : { gene: other, variant: item });
  const stabilityCell = ({ gene, variant }) =>
    numberCell(gene.loci?.stabilities.get(variant.column) ?? null, (hundredths) => (hundredths / 100).toFixed(2));
  return [
    genome.stability && column("By locus", (other) => stabilityCell(pairOf(other))),
    item.kind === "response" && alleleColumn((variant) => variant),
    column(textHeading("Kind"), (other) => kindCell(pairOf(other).gene, pairOf(other).variant)),
    mediatorsColumn(item.effects.map(({ other }) => other), pairOf),
  ].filter(Boolean);
}

function neighbourColumns(gene) {
  const mark = (other) => (isInWindow(gene, other) ? [html("small", {}, "in its window"), " "] : []);
  return [column("Place", (other) => placeCell(other, ...mark(other)))];
}

// `side` is the end of the pairs that differs between the rows.
function pairsTable(title, pairs, total, side) {
  const columns = [
    column(side === "gene" ? "Gene" : "Variant", (pair) => linkCell(pair[side])),
    side === "variant" && alleleColumn(({ variant }) => variant),
    column("Place", (pair) => placeCell(pair[side])),
    column("Beta", ({ beta }) => numberCell(beta, threeDigits)),
    column("q-value", ({ qValue }) => qValueCell(qValue)),
    mediatorsColumn(pairs, (pair) => pair),
  ];
  return table(title, columns, pairs, total);
}

const probabilityColumn = column("Inclusion probability", ({ probability }) => numberCell(probability, probabilityText));

// A gene

function describeTest(gene) {
  if (gene.place === null) return ["It has no position, so it has no window and no tests."];
  const start = gene.place ? ["It starts at ", isolated(placeText(gene.place)), ". "] : [];
  if (!gene.loci) return [...start, "To keep the page small, its tests are left out: see cis.tsv."];
  if (!gene.loci.test) return [...start, "It has no cis test: no variant lies in its window, or it was not fitted."];
  const { passes, variants, pValue, qValue, lead, beta, error, leadP } = gene.loci.test;
  const [p, q, ofLead] = [pValue, qValue, leadP].map((value) => withMinus(qValueText(value)));
  const [slope, spread] = [beta, error].map((value) => (value === null ? "–" : withMinus(threeDigits(value))));
  return [
    ...start,
    html("b", {}, passes ? "It has a cis effect" : "It does not pass the test for a cis effect"),
    ` at a false discovery rate of ${genome.level}: over the ${counted(variants, "variant")} in its window, the p-value is ${p} and the q-value ${q}. `,
    passes ? "The lead variant is " : "The best of them is ",
    nameLink(lead),
    `, at ${distanceText(distanceTo(gene, lead))}, with a beta of ${slope}`,
    ...(lead.allele ? [" per copy of ", isolated(lead.allele)] : []),
    ` (standard error ${spread}, p-value ${ofLead}).`,
  ];
}

function setTables(gene) {
  const { sets, profile } = gene.loci.test;
  const note = (text) => html("p", { class: "note" }, text);
  const thinned = profile.length ? [] : [note("To keep the page small, the profile of its window is left out.")];
  if (sets.length === 0) return [...thinned, note("It has no credible set: the effect could not be narrowed to a group of linked variants.")];
  const swatch = (set) => svg("svg", { class: "swatch", viewBox: "-6 -6 12 12" }, svg("circle", { r: 5, fill: setColour(set) }));
  const setColumns = [
    column("Set", (set) => textCell(String(set.number), " ", swatch(set))),
    column(textHeading("Likeliest variant"), ({ members }) => linkCell(members[0].variant)),
    column("Variants", ({ size }) => numberCell(size, grouped)),
    column("Span", ({ first, last }) => numberCell(last - first + 1, lengthText)),
    column("Least correlation", ({ purity }) => numberCell(purity, (value) => value.toFixed(2))),
  ];
  const memberColumns = [
    column("Variant", ({ variant }) => linkCell(variant)),
    alleleColumn(({ variant }) => variant),
    column("Set", ({ set }) => numberCell(set.number, String, " ", swatch(set))),
    probabilityColumn,
    column("Place", ({ variant }) => placeCell(variant)),
    column("Distance", ({ variant }) => numberCell(distanceTo(gene, variant), distanceText)),
  ];
  const members = sets.flatMap((set) => set.members).sort((a, b) => b.probability - a.probability);
  const total = sets.reduce((sum, { size }) => sum + size, 0);
  return [...thinned, table("Its credible sets", setColumns, sets, sets.length), table("Their variants", memberColumns, members, total)];
}

function geneBlocks(gene) {
  const { test, pairs, pairCount } = gene.loci ?? {};
  const blocks = [
    html("p", { id: "cis-test" }, describeTest(gene)),
    gene.loci && gene.place && windowPicture(gene),
    ...(test?.passes ? setTables(gene) : []),
    pairCount && pairsTable("Variants that pass in trans", pairs, pairCount, "variant"),
  ];
  return blocks.filter(Boolean);
}

// A variant

function describeVariant({ place, allele, hotspot, name, reach }) {
  if (place === undefined) return ["To keep the page small, its position is left out: see covariates.tsv."];
  const original = reach === 0 && [...covariates.values()].find(({ aliases }) => aliases.includes(name));
  return [
    ...(place ? ["It lies at ", isolated(placeText(place)), "."] : ["It has no position."]),
    ...(allele ? [" It counts the allele ", isolated(allele), "."] : []),
    ...(hotspot ? [" It leads ", html("a", { href: "#trans-hotspots" }, `trans hotspot ${hotspot}`), "."] : []),
    ...(original ? [" In the joint fit, its duplicate ", nameLink(original), " stands for it."] : []),
  ];
}

function variantBlocks(variant) {
  const { leads = [], sets, setCount, pairs, pairCount } = variant;
  const distanceColumn = (geneOf) => column("Distance", (row) => numberCell(distanceTo(geneOf(row), variant), distanceText));
  const leadColumns = [
    column("Gene", nameCell),
    column("Beta", ({ loci }) => numberCell(loci.test.beta, threeDigits)),
    column("q-value", ({ loci }) => qValueCell(loci.test.qValue)),
    distanceColumn((gene) => gene),
  ];
  const setColumns = [
    column("Gene", ({ set }) => nameCell(set.gene)),
    probabilityColumn,
    column("Set", ({ set }) => numberCell(set.number, String)),
    column("Variants in it", ({ set }) => numberCell(set.size, grouped)),
    distanceColumn(({ set }) => set.gene),
  ];
  const strongestFirst = (a, b) => Math.abs(a.qValue) - Math.abs(b.qValue);
  const blocks = [
    html("p", { id: "variant-place" }, describeVariant(variant)),
    leads.length && table("Cis effects that it leads", leadColumns, leads, leads.length),
    setCount && table("Credible sets that hold it", setColumns, sets, setCount),
    pairCount && pairsTable("Genes with which it passes in trans", pairs.sort(strongestFirst), pairCount, "gene"),
  ];
  return blocks.filter(Boolean);
}

Object.assign(additions, {
  linkColumns: (item, isOfEffects) => (isOfEffects ? effectColumns(item) : neighbourColumns(item)),
  blocks(item) {
    const blocks = item.kind === "response" ? geneBlocks(item) : variantBlocks(item);
    const hasLinks = item.effects.length || item.edges?.length;
    return hasLinks ? [...blocks, html("h3", { class: "joint" }, "In the joint fit")] : blocks;
  },
  // The search opens on a gene with a clear window to show, if there is one.
  interest: ({ loci }) =>
    loci?.test?.profile.length && loci.test.sets.length ? responses.length * (loci.test.pValue < 1e-10 ? 4 : 2) : 0,
});
