// Reads the loci's index, whose records genome_index/mod.rs describes, into the responses and the
// covariates of page.js.

const genome = JSON.parse(byId("genome-index").textContent);

const inGroups = (list, size) =>
  Array.from({ length: list.length / size }, (_, i) => list.slice(i * size, (i + 1) * size));
const placeAt = (chromosome, base) => (chromosome < 0 ? null : { chromosome, base });

// What the index had no room for keeps a `place` that is undefined. One of null has no position.
function readVariants() {
  let [column, base] = [0, 0];
  for (const [columns, name, chromosome, bases, allele, ...counts] of genome.variants) {
    column += columns;
    base += bases;
    const [setCount = 0, pairCount = 0, reach = 0, hotspot = 0] = counts;
    if (name !== 0) covariates.set(column, { kind: "covariate", column, name, reach, duplicates: 0, aliases: [], effects: [] });
    const place = placeAt(chromosome, base);
    Object.assign(covariates.get(column), { place, allele, setCount, pairCount, hotspot, sets: [], pairs: [], leads: [] });
  }
}

function readSet(gene, [size, purity, first, last, likeliest], at) {
  const set = { gene, number: at + 1, size, purity: purity / 100, first, last };
  set.members = inGroups(likeliest, 2).map(([column, thousandths]) => {
    const member = { set, variant: covariates.get(column), probability: thousandths / 1000 };
    member.variant.sets.push(member);
    return member;
  });
  return set;
}

function readProfile([step, ...peaks]) {
  let distance = 0;
  return inGroups(peaks, 2).map(([steps, tenths]) => ({ distance: (distance += step * steps), height: tenths / 10 }));
}

function readTest(gene, [variants, pValue, qValue, passes, column, beta, error, leadP, sets, profile]) {
  const lead = covariates.get(column);
  if (passes) lead.leads.push(gene);
  const read = { sets: sets.map((set, at) => readSet(gene, set, at)), profile: readProfile(profile) };
  return { variants, pValue, qValue, passes, lead, beta, error, leadP, ...read };
}

function readGene([column, test, stabilities, pairCount, pairs, mediators]) {
  const gene = responses[column];
  gene.loci = {
    test: test && readTest(gene, test),
    stabilities: new Map(inGroups(stabilities, 2)),
    pairCount,
    pairs: inGroups(pairs, 3).map(([covariate, beta, qValue]) => ({ gene, variant: covariates.get(covariate), beta, qValue })),
    mediators: new Map(mediators.map(([covariate, count, ...nearest]) => [covariate, { count, nearest: inGroups(nearest, 2) }])),
  };
  for (const pair of gene.loci.pairs) pair.variant.pairs.push(pair);
}

inGroups(genome.places, 2).forEach((place, column) => (responses[column].place = placeAt(...place)));
readVariants();
genome.genes.forEach(readGene);

// As `Genome::distance` and `Genome::kind`.
const distanceTo = (gene, { place }) =>
  place && gene.place && place.chromosome === gene.place.chromosome ? place.base - gene.place.base : null;
const isInWindow = (gene, other) => Math.abs(distanceTo(gene, other) ?? Infinity) <= genome.window;

// As bases.rs writes them.
const placeText = ({ chromosome, base }) => `${genome.chromosomes[chromosome][0]}:${grouped(base)}`;

function lengthText(bases) {
  const [unit, size] = bases < 999.5 ? ["bp", 1] : bases < 999500 ? ["kb", 1e3] : ["Mb", 1e6];
  return `${grouped(Number((bases / size).toPrecision(3)))}\u00a0${unit}`;
}

const distanceText = (bases) => (bases < 0 ? "−" : bases > 0 ? "+" : "") + lengthText(Math.abs(bases));
const probabilityText = (value) => (value === 0 ? "<\u00a00.001" : value.toFixed(3));
