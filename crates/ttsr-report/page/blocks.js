// The heat map of role pairs, and the adjacency matrix sorted by role.
const AXIS = 44;

// The two axis titles, and as many role labels as fit. `centres` are in pixels along each axis.
function roleAxes(centres, roles, length) {
  const marks = SIDES.flatMap((side) => {
    let free = -Infinity;
    return centres[side].flatMap((centre, at) => {
      const text = roleId(side, roles[side][at]);
      const half = side ? 3.2 * text.length + 1 : 5.5;
      if (centre - half < free) return [];
      free = centre + half;
      const place = { "text-anchor": side ? "middle" : "end", "font-size": 10 };
      return [side ? label(AXIS + centre, AXIS - 9, text, place) : label(AXIS - 4, AXIS + centre, text, place)];
    });
  });
  const title = { "text-anchor": "middle", fill: SOFT };
  const turned = { ...title, transform: `rotate(-90 7 ${AXIS + length[0] / 2})` };
  return [
    ...marks,
    label(AXIS + length[1] / 2, 12, "Receivers", title),
    label(7, AXIS + length[0] / 2, "Senders", turned),
  ];
}

function drawHeatmap(width) {
  const side = Math.min(width - AXIS - 8, 480);
  const cell = drawnRoles.map((roles) => Math.min(110, side / roles.length));
  const length = SIDES.map((axis) => cell[axis] * drawnRoles[axis].length);
  const parts = drawnRoles[0].flatMap((sender, row) =>
    drawnRoles[1].flatMap((receiver, column) => {
      const pathway = pathwayOf(sender, receiver);
      const [x, y, gap] = [AXIS + column * cell[1], AXIS + row * cell[0], Math.min(...cell) > 12 ? 1 : 0];
      const box = pathwayShape("rect", pathway, {
        x,
        y,
        width: cell[1] - gap,
        height: cell[0] - gap,
        "shape-rendering": "crispEdges",
      });
      if (pathway.observed === 0) box.setAttribute("fill", "#fff");
      if (cell[1] < 30 || cell[0] < 16 || pathway.observed === 0) return [box];
      const ink = Math.abs(ratioPosition(pathway.ratio) - 0.5) > 0.38 ? "#fff" : INK;
      const style = { "text-anchor": "middle", fill: ink, "font-size": 11, "pointer-events": "none" };
      return [box, label(x + cell[1] / 2, y + cell[0] / 2, times(pathway.ratio), style)];
    }),
  );
  const centres = SIDES.map((axis) => drawnRoles[axis].map((_, at) => (at + 0.5) * cell[axis]));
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
    ...roleAxes(centres, drawnRoles, length),
    ratioLegend(AXIS, AXIS + length[0] + 12, Math.min(260, side)),
  );
  const white =
    data.pathwayCount > pathways.length
      ? "White cells have no edges, or too few for this page."
      : "White cells have no edges.";
  return { height: AXIS + length[0] + 42, parts, caption: `${rolesLeftOut}${white} Click a cell for its edges.` };
}

const DENSITY = [
  [198, 214, 234],
  [66, 125, 190],
  [8, 29, 78],
];

// One pixel a bin, enlarged by a whole factor so that no viewer blurs it.
function matrixImage(darkest) {
  const [rows, columns] = data.matrix.bins;
  const pixels = new ImageData(columns, rows);
  data.matrix.edges.forEach((edges, bin) => {
    const shade = darkest > 1 ? Math.log(edges) / Math.log(darkest) : 1;
    if (edges > 0) pixels.data.set([...blend(DENSITY, shade), 255], 4 * bin);
  });
  const small = html("canvas", { width: columns, height: rows });
  small.getContext("2d").putImageData(pixels, 0, 0);
  const large = html("canvas", { width: columns * Math.ceil(900 / columns), height: rows * Math.ceil(900 / rows) });
  const context = large.getContext("2d");
  context.imageSmoothingEnabled = false;
  context.drawImage(small, 0, 0, large.width, large.height);
  return large.toDataURL();
}

function drawMatrix(width) {
  const { bins, sizes, edges } = data.matrix;
  const side = Math.min(width - AXIS - 8, 480);
  const filled = edges.filter((value) => value > 0).sort((a, b) => a - b);
  const darkest = filled[Math.floor(0.99 * (filled.length - 1))];
  const perBin = SIDES.map((axis) => Math.ceil(sum(sizes[axis]) / bins[axis]));
  const parts = [
    svg("image", {
      x: AXIS,
      y: AXIS,
      width: side,
      height: side,
      preserveAspectRatio: "none",
      href: matrixImage(darkest),
    }),
  ];
  const centres = SIDES.map((axis) => {
    const scale = side / (perBin[axis] * bins[axis]);
    let end = 0;
    return sizes[axis].map((size) => {
      end += size * scale;
      const d = axis ? `M${AXIS + end},${AXIS}v${side}` : `M${AXIS},${AXIS + end}h${side}`;
      if (sizes[axis].length <= MAX_ROLES_DRAWN)
        parts.push(
          svg("path", { d, stroke: "#c8741a", "stroke-width": 0.5, opacity: Math.min(0.8, 8 / sizes[axis].length) }),
        );
      return end - (size * scale) / 2;
    });
  });
  parts.push(svg("rect", { x: AXIS, y: AXIS, width: side, height: side, fill: "none", stroke: "#b9c0cc" }));
  parts.push(
    ...roleAxes(
      centres,
      sizes.map((list) => range(list.length)),
      [side, side],
    ),
  );
  if (darkest > 1)
    parts.push(
      legend(AXIS, AXIS + side + 12, Math.min(260, side), (shade) => blend(DENSITY, shade), [
        "1 edge",
        "",
        `≥ ${count(darkest)} edges`,
      ]),
    );
  const dot =
    perBin[0] * perBin[1] > 1 ? `Each dot is ${count(perBin[0])} × ${count(perBin[1])} nodes.` : "Each dot is an edge.";
  return { height: AXIS + side + 42, parts, caption: `${dot} Within a role, the strongest nodes come first.` };
}
