// The heat map of the groups in view, and the adjacency matrix sorted along the tree.
const AXIS = data.overview ? 56 + 10 * data.overview : 44;

// The two axis titles, and as many labels as fit. `centres` are in pixels along each axis.
function groupAxes(centres, listed, length) {
  const marks = SIDES.flatMap((side) => {
    let free = -Infinity;
    return centres[side].flatMap((centre, at) => {
      const text = groupId(listed[side][at]);
      const isTurned = side && data.overview > 0;
      const half = side && !isTurned ? 3.2 * text.length + 1 : 5.5;
      if (centre - half < free) return [];
      free = centre + half;
      if (isTurned)
        return [label(0, 0, text, { "font-size": 10, transform: `translate(${AXIS + centre} ${AXIS - 4}) rotate(-90)` })];
      const place = { "text-anchor": side ? "middle" : "end", "font-size": 10 };
      return [side ? label(AXIS + centre, AXIS - 9, text, place) : label(AXIS - 4, AXIS + centre, text, place)];
    });
  });
  if (data.isUndirected) return marks;
  const title = { "text-anchor": "middle", fill: SOFT };
  const turned = { ...title, transform: `rotate(-90 7 ${AXIS + length[0] / 2})` };
  return [
    ...marks,
    label(AXIS + length[1] / 2, 8, "Receivers", title),
    label(7, AXIS + length[0] / 2, "Senders", turned),
  ];
}

function drawHeatmap(width) {
  const side = Math.min(width - AXIS - 8, 480);
  const cell = view.shown.map((listed) => Math.min(110, side / listed.length));
  const length = SIDES.map((axis) => cell[axis] * view.shown[axis].length);
  const parts = view.grid.flatMap((pathways, row) =>
    pathways.flatMap((pathway, column) => {
      const [x, y, gap] = [AXIS + column * cell[1], AXIS + row * cell[0], Math.min(...cell) > 12 ? 1 : 0];
      const box = pathwayShape("rect", pathway, {
        x,
        y,
        width: cell[1] - gap,
        height: cell[0] - gap,
        "shape-rendering": "crispEdges",
      });
      if (pathway.observed === 0) box.setAttribute("fill", "#fff");
      if (cell[1] < 30 || cell[0] < 16 || pathway.observed === 0 || hasNoRatio(pathway)) return [box];
      const ink = Math.abs(pathwayPosition(pathway) - 0.5) > 0.38 ? "#fff" : INK;
      const style = { "text-anchor": "middle", fill: ink, "font-size": 11, "pointer-events": "none" };
      const text = data.negative ? wholePercent(pathway.negative) : times(pathway.ratio);
      return [box, label(x + cell[1] / 2, y + cell[0] / 2, text, style)];
    }),
  );
  const centres = SIDES.map((axis) => view.shown[axis].map((_, at) => (at + 0.5) * cell[axis]));
  const frame = svg("rect", {
    x: AXIS - 1,
    y: AXIS - 1,
    width: length[1] + 1,
    height: length[0] + 1,
    fill: "none",
    stroke: "#b9c0cc",
  });
  parts.push(
    frame,
    ...groupAxes(centres, view.shown, length),
    pathwayLegend(AXIS, AXIS + length[0] + 12, Math.min(260, side)),
  );
  const rests = [...new Set(view.shown.flat().filter((group) => group.isRest).map(groupId))];
  const ofRest = rests.length ? ` ${rests.join(" and ")} ${rests.length > 1 ? "are" : "is"} ${REST}.` : "";
  const unscored = view.pathways.some(hasNoRatio) ? " Its cell to itself is not scored." : "";
  const hasLoops = !data.negative && members.names.some((_, node) => hasEdges(0, node) && hasEdges(1, node));
  const ofLoops = hasLoops && data.matrix.names ? " Chance lets a node send to itself, so the ratio within a small group is too low." : "";
  const caption = `White cells have no edges. Click a cell for its edges.${ofRest}${unscored}${ofLoops} ${view.note}`;
  return { height: AXIS + length[0] + 42, parts, caption };
}

// Greys, since blue and orange say how a weight compares with chance.
const DENSITY = [
  [214, 218, 224],
  [112, 122, 138],
  [18, 24, 36],
];
const DARKEST = 99;
const NAME_ROOM = 104;
const WHITE = [255, 255, 255];

function binColour(bin) {
  const shade = (data.matrix.shades[bin] - 1) / (DARKEST - 1);
  if (!data.negative) return blend(DENSITY, shade);
  return blend([WHITE, blend(SIGNS, data.matrix.negative[bin] / 100)], 0.35 + 0.65 * shade);
}

// One pixel a bin, enlarged by a whole factor so that no viewer blurs it.
function matrixImage() {
  const [rows, columns] = data.matrix.bins;
  const pixels = new ImageData(columns, rows);
  data.matrix.shades.forEach((shade, bin) => shade > 0 && pixels.data.set([...binColour(bin), 255], 4 * bin));
  const small = html("canvas", { width: columns, height: rows });
  small.getContext("2d").putImageData(pixels, 0, 0);
  const large = html("canvas", { width: columns * Math.ceil(900 / columns), height: rows * Math.ceil(900 / rows) });
  const context = large.getContext("2d");
  context.imageSmoothingEnabled = false;
  context.drawImage(small, 0, 0, large.width, large.height);
  return large.toDataURL();
}

// Gives where a group of this side starts and ends, in pixels.
function spansOf(side, scale) {
  let end = 0;
  const place = (role) => [end, (end += data.matrix.sizes[side][role.number] * scale)];
  const ofRoles = new Map(inTreeOrder(side, 0).map((role) => [role, place(role)]));
  return (group) => [ofRoles.get(descendants(group, 0)[0])[0], ofRoles.get(descendants(group, 0).at(-1))[1]];
}

// The senders' names at the right, and the receivers' below.
function nodeAxes(side) {
  return SIDES.flatMap((axis) => {
    const step = side / data.matrix.names[axis].length;
    const size = Math.min(11, step);
    return data.matrix.names[axis].map((name, at) => {
      const [along, across] = [AXIS + (at + 0.5) * step, AXIS + side + 4];
      const place = axis ? `translate(${along} ${across}) rotate(90)` : `translate(${across} ${along})`;
      return label(0, 0, fitted(name, NAME_ROOM - 6, size), { "font-size": size, transform: place, "data-node": axis });
    });
  });
}

function matrixLegend(y, width) {
  const [lightest, darkest] = data.matrix.scale;
  if (data.negative) return [legend(AXIS, y, width, (position) => blend(SIGNS, position), SIGN_WORDS)];
  const words = [`weight ${amount(lightest)}`, "", `≥ ${amount(darkest)}`];
  return darkest > lightest ? [legend(AXIS, y, width, (shade) => blend(DENSITY, shade), words)] : [];
}

function drawMatrix(width) {
  const { bins, sizes, names, scale } = data.matrix;
  const nameRoom = names ? Math.min(NAME_ROOM, 10 + 7 * Math.max(...names.flat().map((name) => name.length))) : 0;
  const side = Math.min(width - AXIS - 8 - nameRoom, 480);
  const perBin = SIDES.map((axis) => Math.ceil(sum(sizes[axis]) / bins[axis]));
  const parts = [
    svg("image", {
      x: AXIS,
      y: AXIS,
      width: side,
      height: side,
      preserveAspectRatio: "none",
      href: matrixImage(),
    }),
  ];
  const spans = SIDES.map((axis) => spansOf(axis, side / (perBin[axis] * bins[axis])));
  const listed = SIDES.map((axis) => inTreeOrder(axis, data.overview));
  const centres = SIDES.map((axis) =>
    listed[axis].map((group) => {
      const [start, end] = spans[axis](group);
      const d = axis ? `M${AXIS + end},${AXIS}v${side}` : `M${AXIS},${AXIS + end}h${side}`;
      if (listed[axis].length <= MAX_ROLES_DRAWN)
        parts.push(svg("path", { d, stroke: "#1f5fa8", "stroke-width": 0.5, opacity: Math.min(0.8, 8 / listed[axis].length) }));
      return (start + end) / 2;
    }),
  );
  parts.push(svg("rect", { x: AXIS, y: AXIS, width: side, height: side, fill: "none", stroke: "#b9c0cc" }));
  const isOpen = view.opened.some((opened) => opened.length);
  if (isOpen) {
    const [rows, columns] = SIDES.map((axis) => (view.opened[axis].length ? spans[axis](view.opened[axis].at(-1)) : [0, side]));
    const box = { x: AXIS + columns[0], y: AXIS + rows[0], width: columns[1] - columns[0], height: rows[1] - rows[0] };
    parts.push(svg("rect", { ...box, fill: "none", stroke: "#1f5fa8", "stroke-width": 1.5 }));
  }
  parts.push(...groupAxes(centres, listed, [side, side]), ...(names ? nodeAxes(side) : []));
  parts.push(...matrixLegend(AXIS + side + nameRoom + 12, Math.min(260, side)));
  const dot =
    perBin[0] * perBin[1] > 1 ? `Each dot is ${count(perBin[0])} × ${count(perBin[1])} nodes.` : "Each dot is an edge.";
  const depth = scale[1] > scale[0] ? " Darker is more weight, on a logarithmic scale." : "";
  const caption = `${dot}${depth} Related roles lie together, and within a role the strongest nodes come first.`;
  return { height: AXIS + side + nameRoom + 42, parts, caption: caption + (isOpen ? " The frame marks what is open." : "") };
}
