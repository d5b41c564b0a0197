// The picture of a gene's window: its profile, its credible sets and its neighbours, one below another.

const SET_COLOURS = ["#d55e00", "#0072b2", "#7d3fa8", "#14795a", "#b8860b", "#cc4f96", "#2aa5c9", "#8a5a00", "#6b8e23", "#1f2933"];
const MOST_NEIGHBOUR_ROWS = 6;
// Above each track, for its title.
const TITLE_ROOM = 30;

const setColour = ({ number }) => SET_COLOURS[(number - 1) % SET_COLOURS.length];

// As `round_step` in ticks.rs.
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((digit) => digit * power).find((step) => step >= least);
}

function multiples(step, from, to) {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, i) => (first + i) * step);
}

// The window, as far as the chromosome has data. `x` places a distance from the gene.
function windowScale(gene) {
  const [, firstBase, lastBase] = genome.chromosomes[gene.place.chromosome];
  const from = Math.max(-genome.window, firstBase - gene.place.base) - 1;
  const to = Math.min(genome.window, lastBase - gene.place.base) + 1;
  const share = (distance) => 0.01 + (0.98 * (distance - from)) / (to - from);
  const width = Math.max(200, byId("found").clientWidth - 66);
  return { from, to, width, share, x: (distance) => `${(100 * share(distance)).toFixed(2)}%` };
}

// A name on the side of its mark that has more room.
function nameBeside(item, scale, distance, y) {
  const side = scale.share(distance) > 0.5 ? { dx: -8, "text-anchor": "end" } : { dx: 8 };
  const text = shortened(item.name, Math.min(28, Math.floor(scale.width / 14)));
  return svg("text", { class: "name", x: scale.x(distance), y, ...side, ...leadsTo(item) }, text);
}

function gridLines(values, y) {
  return values.flatMap((value) => [
    svg("line", { class: "grid", x2: "100%", y1: y(value), y2: y(value) }),
    svg("text", { class: "left", x: -7, y: y(value) }, String(value)),
  ]);
}

function profileTrack(gene, scale) {
  const { profile, lead, leadP } = gene.loci.test;
  if (profile.length === 0) return null;
  const height = 110;
  const leadHeight = Math.max(-Math.log10(leadP || 1e-300), ...profile.map((peak) => peak.height));
  const highest = Math.max(leadHeight, 2);
  const y = (value) => height * (1 - value / highest);
  const leadDistance = distanceTo(gene, lead);
  const marks = [
    ...gridLines(multiples(Math.max(1, roundStep(highest / 4)), 0, highest), y),
    ...profile.map((peak) => svg("circle", { class: "peak", cx: scale.x(peak.distance), cy: y(peak.height), r: 3 })),
    svg("circle", { class: "lead-variant", cx: scale.x(leadDistance), cy: y(leadHeight), r: 4.5, ...leadsTo(lead) }),
    nameBeside(lead, scale, leadDistance, y(leadHeight)),
  ];
  return { title: "−log₁₀ p of each stretch's best variant", height, marks };
}

function setsTrack(gene, scale) {
  const { sets } = gene.loci.test;
  if (sets.length === 0) return null;
  // In a large set every variant is unlikely, and a scale up to 1 would flatten them.
  const highest = Math.min(1, roundStep(Math.max(0.01, ...sets.map(({ members }) => members[0].probability))));
  const y = (probability) => 70 * (1 - probability / highest);
  const dot = ({ set, variant, probability }) =>
    svg(
      "circle",
      { class: "member", cx: scale.x(distanceTo(gene, variant)), cy: y(probability), r: 3.5, fill: setColour(set), ...leadsTo(variant) },
      svg("title", {}, `${variant.name}: set ${set.number}, ${probabilityText(probability)}`),
    );
  const span = (set, at) => {
    const row = 84 + 13 * at;
    const side = scale.share(set.last) > 0.85 ? { x: scale.x(set.first), dx: -7, "text-anchor": "end" } : { x: scale.x(set.last), dx: 7 };
    return [
      svg("line", { class: "span", x1: scale.x(set.first), x2: scale.x(set.last), y1: row, y2: row, color: setColour(set) }),
      svg("text", { y: row, ...side }, `set ${set.number}`),
    ];
  };
  const marks = [...gridLines([0, highest / 2, highest], y), ...sets.flatMap(span), ...sets.flatMap(({ members }) => members.map(dot)).reverse()];
  return { title: "Inclusion probability, by credible set", height: 78 + 13 * sets.length, marks };
}

// Each goes in the first row with room for its name. Those without room share a last row, unnamed.
function neighboursTrack(gene, scale) {
  const near = gene.edges.filter(({ other }) => isInWindow(gene, other));
  if (near.length === 0) return null;
  const rows = Array.from({ length: MOST_NEIGHBOUR_ROWS }, () => []);
  let height = 0;
  const marks = near.flatMap(({ other, value }) => {
    const distance = distanceTo(gene, other);
    const x = scale.share(distance) * scale.width;
    const length = 7 * Math.min(other.name.length, 28) + 12;
    const [left, right] = scale.share(distance) > 0.5 ? [x - length, x + 6] : [x - 6, x + length];
    const row = rows.findIndex((taken) => taken.every(([from, to]) => to < left || right < from));
    rows[row]?.push([left, right]);
    const y = 4 + 15 * (row < 0 ? rows.length : row);
    height = Math.max(height, y + 4);
    const look = { class: `neighbour ${signClass(value)}`, cx: scale.x(distance), cy: y, r: 4.5, ...leadsTo(other) };
    const dot = svg("circle", look, svg("title", {}, other.name));
    return row < 0 ? [dot] : [dot, nameBeside(other, scale, distance, y)];
  });
  return { title: "Its neighbours in the network", height, marks };
}

function baseTicks(gene, scale, y) {
  const [from, to] = [scale.from, scale.to].map((distance) => gene.place.base + distance);
  const step = Math.max(1, roundStep((to - from) / Math.floor(scale.width / 80)));
  const [unit, size] = to < 1e6 ? ["kb", 1e3] : ["Mb", 1e6];
  const decimals = Math.max(0, Math.ceil(Math.log10(size / step)));
  return multiples(step, from, to).flatMap((base) => {
    const x = scale.x(base - gene.place.base);
    return [
      svg("line", { class: "frame", x1: x, x2: x, y1: y, y2: y + 4 }),
      svg("text", { class: "below", x, y: y + 14 }, `${(base / size).toFixed(decimals)} ${unit}`),
    ];
  });
}

// Null if there is nothing to draw but the gene.
function windowPicture(gene) {
  const scale = windowScale(gene);
  const drawers = gene.loci.test ? [profileTrack, setsTrack, neighboursTrack] : [neighboursTrack];
  const tracks = drawers.map((draw) => draw(gene, scale)).filter(Boolean);
  if (tracks.length === 0) return null;
  let bottom = 0;
  const groups = tracks.map(({ title, height, marks }) => {
    const top = bottom + TITLE_ROOM;
    bottom = top + height + 8;
    return svg("g", { transform: `translate(0 ${top})` }, svg("text", { class: "track", y: -16 }, title), marks);
  });
  const start = scale.x(0);
  const picture = svg(
    "svg",
    { height: bottom + 4, role: "img", "aria-label": "The gene's window" },
    svg("line", { class: "start", x1: start, x2: start, y1: TITLE_ROOM - 6, y2: bottom }),
    groups,
    svg("line", { class: "frame", x2: "100%", y1: bottom, y2: bottom }),
    baseTicks(gene, scale, bottom),
  );
  const caption = [
    "The dashed line is the gene's start of transcription.",
    gene.loci.test?.profile.length ? "The ringed variant is the lead." : "",
    gene.loci.test?.sets.length ? "A set's bar runs from its first variant to its last." : "",
    gene.edges.some(({ other }) => isInWindow(gene, other)) ? "A neighbour is red if its edge is positive, and blue if negative." : "",
  ];
  const chromosome = html("bdi", {}, genome.chromosomes[gene.place.chromosome][0].replace(/^chr(?=[\dA-Z])/, ""));
  const plot = html("div", { class: "plots" }, picture, html("p", { class: "axis-title" }, "Position on chromosome ", chromosome));
  return html("figure", { id: "window" }, plot, html("figcaption", {}, caption.filter(Boolean).join(" ")));
}
