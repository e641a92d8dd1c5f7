// What the figures show: on each side the overview, or the parts of the group that is open.
// With a kind, they show only the edges of that kind.
let view;

// `opened` has, for each side, the groups that were opened on the way down.
function makeView(opened, kind) {
  const all = SIDES.map((side) => (opened[side].length ? partsOf(opened[side].at(-1)) : inTreeOrder(side, data.overview)));
  const shown = all.map((list) => {
    const heaviest = new Set([...list].sort((a, b) => b.mass - a.mass).slice(0, MAX_ROLES_DRAWN));
    return list.filter((group) => heaviest.has(group));
  });
  const grid = shown[0].map((sender) => shown[1].map((receiver) => makePathway(sender, receiver, kind)));
  const pathways = grid
    .flat()
    .filter((pathway) => pathway.observed > 0)
    .sort((a, b) => b.q - a.q);
  const notes = [];
  if (SIDES.some((side) => shown[side].length < all[side].length))
    notes.push(`Only the ${MAX_ROLES_DRAWN} heaviest of a side are drawn.`);
  if (grid.flat().some((pathway) => pathway.isPartial)) notes.push("The lightest pathways are not on this page.");
  return { opened, kind, shown, grid, pathways, note: notes.join(" "), ratioLimit: ratioLimit(pathways) };
}

// Over the cells of the finer of the two groups' levels. `valueOf` takes a row, a place in it, and the row's cells.
function sumOverCells(sender, receiver, levels, valueOf) {
  const level = Math.min(sender.level, receiver.level);
  let total = 0;
  for (const part of descendants(sender, level)) {
    const cells = levels[level].cells[part.number];
    for (let at = 0; at < cells.length; at += 2)
      if (ancestor(groups[1][level][cells[at]], receiver.level) === receiver) total += valueOf(part.number, at, cells);
  }
  return total;
}

const weightBetween = (sender, receiver, levels) => sumOverCells(sender, receiver, levels, (_, at, cells) => cells[at + 1]);

// Of one kind, a pathway is expected to carry that kind's usual share.
function makePathway(sender, receiver, kind) {
  const { levels } = kind ?? data;
  const observed = weightBetween(sender, receiver, levels);
  const ofAllKinds = kind ? Math.max(observed, weightBetween(sender, receiver, data.levels)) : observed;
  const expected = kind ? (ofAllKinds / data.total) * kind.total : (sender.mass / data.total) * receiver.mass;
  // An undirected pathway has each edge twice within a group, and once beside its mirror image.
  const isWithin = sender.level === receiver.level && sender.number === receiver.number;
  const once = data.isUndirected && isWithin ? 0.5 : 1;
  const negative = data.negative && ofAllKinds > 0 ? weightBetween(sender, receiver, data.negative) / ofAllKinds : 0;
  return {
    ends: [sender, receiver],
    kind,
    observed,
    ofAllKinds,
    negative: Math.min(1, negative),
    once,
    weight: once * observed,
    expected: once * expected,
    share: (COPIES * once * observed) / data.total,
    ratio: expected > 0 ? observed / expected : 0,
    q: (once * (observed - expected)) / data.total,
    isPartial: levels[Math.min(sender.level, receiver.level)].cellsLeftOut > 0,
  };
}

// Whether it says something of its own: the rest is no group.
function isTelling({ ends }) {
  const isMirrored = data.isUndirected && ends[0].number > ends[1].number && ends[0].level === ends[1].level;
  const isMirroredAcross = data.isUndirected && ends[0].level < ends[1].level;
  return !isMirrored && !isMirroredAcross && !ends.every((group) => group.isRest);
}

// The ratio at which colours are deepest: a power of two that most strong pathways stay under.
function ratioLimit(pathways) {
  const strong = pathways.slice(0, 20).map((pathway) => pathway.ratio);
  const typical = strong.sort((a, b) => a - b)[Math.floor(0.75 * strong.length)] ?? 1;
  return 2 ** Math.min(12, Math.max(1, Math.ceil(Math.log2(typical))));
}

const canOpen = (group) => partsOf(group).length > 0;

// The groups to open so that this one is shown.
function wayTo(group) {
  const above = range(Math.max(0, data.overview - group.level)).map((step) => ancestor(group, data.overview - step));
  return above.filter((next, at) => lowestAlike(next) !== lowestAlike(above[at - 1] ?? { parts: [] }) && lowestAlike(next) !== lowestAlike(group));
}
