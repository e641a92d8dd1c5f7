// The classes of each group in view.
// A few classes each get a colour of their own (Okabe and Ito's). Many are shaded by rank instead.
const HUES = [
  ["#0072b2", "#fff"],
  ["#e69f00", INK],
  ["#009e73", "#fff"],
  ["#cc79a7", INK],
  ["#56b4e9", INK],
  ["#d55e00", "#fff"],
  ["#f0e442", INK],
];
const SHADES = [
  ["#17457f", "#fff"],
  ["#3a74b5", "#fff"],
  ["#7fa9d6", INK],
  ["#a9c5e4", INK],
  ["#c9dbee", INK],
];
const classNames = [...new Set(groups.flat(2).flatMap((group) => group.makeup.map(([name]) => name)))];
const classColours = (name, rank) => (classNames.length <= HUES.length ? HUES[classNames.indexOf(name)] : SHADES[rank]);

function drawMakeup(side, width) {
  const [left, step] = [AXIS - 4, 22];
  const length = width - left - 44;
  const bar = (group, row) => {
    const [y, size] = [row * step, group.size];
    let x = left;
    const segments = group.makeup.map(([name, nodes], rank) => {
      const share = (length * nodes) / size;
      const full = `${name} (${Math.round((100 * nodes) / size)}%)`;
      const text =
        [full, name].find(
          (words) => fitted(words, share - 8, 11) === words && share > 8 + 6 * Math.min(3, words.length),
        ) ?? (share > 40 ? fitted(name, share - 8, 11) : "");
      const [colour, ink] = classColours(name, rank);
      const box = svg("rect", { x, y, width: Math.max(0, share - 1), height: step - 3, fill: colour });
      const words = label(x + 4, y + step / 2 - 1.5, text, { fill: ink, "font-size": 11 });
      x += share;
      return svg("g", {}, svg("title", {}, `${name}: ${count(nodes)} of ${counted(size, "node")}`), box, words);
    });
    return [
      label(left - 6, y + step / 2 - 1.5, groupId(group), { "text-anchor": "end" }),
      svg("rect", { x: left, y, width: length, height: step - 3, fill: "#eef0f3" }),
      ...segments,
      label(left + length + 5, y + step / 2 - 1.5, count(size), { fill: SOFT, "font-size": 11 }),
    ];
  };
  return {
    height: step * view.shown[side].length,
    parts: view.shown[side].flatMap(bar),
    caption: "On the right, the number of nodes.",
  };
}
