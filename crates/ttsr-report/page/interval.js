// The 95% interval of a pathway's ratio. It is that of pathways.csv, for groups of any two levels.
const QUANTILE = 1.96;
const gammaQuantile = (shape, z) => shape * Math.max(0, 1 - 1 / (9 * shape) + z / (3 * Math.sqrt(shape))) ** 3;
const varianceOfShare = (deviation) => (deviation / data.total) ** 2;

// Null where the page cannot give one.
function ratioInterval({ ends, observed, ratio, isPartial, kind }) {
  const [sent, received] = ends.map((group) => group.mass / data.total);
  if (kind || isPartial || sent * received === 0) return null;
  const level = Math.min(ends[0].level, ends[1].level);
  const { deviations, cellDeviations } = data.levels[level];
  const ofGroups = (list) => sum(list.map(({ side, number }) => varianceOfShare(deviations[side][number])));
  const [ofRow, ofColumn] = ends.map((group) => ofGroups(descendants(group, level)));
  if (observed === 0) return [0, (Math.max(ofRow / sent, ofColumn / received) * gammaQuantile(0.5, QUANTILE)) / (sent * received)];
  const own = sumOverCells(...ends, data.levels, (row, at) => varianceOfShare(cellDeviations[row][at / 2]));
  const parts = [
    [own, 1 + data.total / observed - 1 / sent - 1 / received],
    [ofRow - own, 1 - 1 / sent],
    [ofColumn - own, 1 - 1 / received],
    [ofGroups(groups[0][level]) - ofRow - ofColumn + own, 1],
  ];
  const events = 1 / Math.max(sum(parts.map(([part, pull]) => Math.max(0, part) * pull ** 2)), Number.EPSILON ** 2);
  const [low, high] = [-QUANTILE, QUANTILE].map((z) => gammaQuantile(events + 0.5, z) / events);
  return [ratio * Math.min(1, low), ratio * Math.max(1, high)];
}

const intervalText = (pathway) => ratioInterval(pathway)?.map(times).join(" to ") ?? "";
