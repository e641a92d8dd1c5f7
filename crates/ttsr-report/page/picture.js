// The picture of the network: its strongest nodes, placed and coloured by their groups.
const FAINT_EDGES = 2500;
const KEY_WIDTH = 300;
const picture = data.picture;
const picturedEdges = picture.edges
  .flatMap((list, source) => range(list.length / 2).map((at) => ({ ends: [source, list[2 * at]], weight: list[2 * at + 1] })))
  .filter(({ ends }) => !data.isUndirected || ends[0] < ends[1]);
// The place in the picture of the node whose edges are shown, or -1.
let chosenPlace = -1;

const placingSide = () => Number(byId("placing").value);
const edgesOfChosen = () => picturedEdges.filter(({ ends }) => ends.includes(chosenPlace));

function choosePictured(node) {
  const before = chosenPlace;
  chosenPlace = picture.nodes.indexOf(node);
  if (chosenPlace !== before) drawNetwork();
}

// The panel opens at the foot of the window, and would hide a picture that lies low.
function pickNode(node) {
  showNode(node);
  if (byId("detail").offsetLeft < byId("network").clientWidth - KEY_WIDTH) byId("network").scrollIntoView();
}

const drawNetwork = () => figure("network", "The network, by groups", drawPicture);

// From the layout's units to the page's, so that all discs and their ids fit. The panel opens on the right.
function frame(discs, width) {
  const margin = 22;
  const edge = (axis, pick, sign) => pick(...discs.map(({ circle }) => circle[axis] + sign * circle[2]));
  const [lows, highs] = [[Math.min, -1], [Math.max, 1]].map((way) => [0, 1].map((axis) => edge(axis, ...way)));
  const scale = Math.min(26, (width - 4 * margin) / (highs[0] - lows[0]), 720 / (highs[1] - lows[1]));
  const at = ([x, y]) => [2 * margin + scale * (x - lows[0]), margin + scale * (y - lows[1])].map((value) => Number(value.toFixed(1)));
  return { scale, at, width: scale * (highs[0] - lows[0]) + 4 * margin, height: scale * (highs[1] - lows[1]) + 2 * margin };
}

function drawEdges(edges, points, look) {
  const signs = data.negative ? [[1, `rgb(${SIGNS[0]})`], [-1, `rgb(${SIGNS[2]})`]] : [[1, INK]];
  const line = ({ ends }) => `M${points[ends[0]]}L${points[ends[1]]}`;
  const ofSign = ([sign, stroke]) => edges.filter(({ weight }) => Math.sign(weight) === sign).map((edge) => svg("path", { d: line(edge), stroke }));
  return svg("g", { fill: "none", "pointer-events": "none", ...look }, signs.flatMap(ofSign));
}

function drawDisc({ side, group: number, circle, nodes }, { scale, at }, points, isLit) {
  const group = groups[side][data.overview][number];
  const strength = (place) => sum(SIDES.map((own) => members.strengths[own][picture.nodes[place]]));
  const dot = ([place]) => {
    const node = picture.nodes[place];
    const isHollow = !hasEdges(placingSide(), node);
    const look = { fill: isHollow ? "#fff" : groupColour(group), stroke: place === chosenPlace ? INK : groupColour(group) };
    const size = { r: (scale * (0.2 + 0.26 * Math.sqrt(strength(place) / strength(0)))).toFixed(1), "stroke-width": place === chosenPlace ? 3 : 1 };
    const behaviour = { class: "clickable", "data-node": members.names[node], click: () => pickNode(node) };
    const tip = svg("title", {}, `${nodeName(node)}: ${NODE_SIDES.map((own) => placeOf(own, node)).filter(Boolean).join(", ")}`);
    return svg("circle", { cx: points[place][0], cy: points[place][1], ...look, ...size, opacity: isLit(place) ? 1 : 0.25, ...behaviour }, tip);
  };
  const away = Math.hypot(circle[0], circle[1]);
  const outward = away > 0 ? [circle[0] / away, circle[1] / away] : [0, -1];
  const [x, y] = at([0, 1].map((axis) => circle[axis] + outward[axis] * circle[2]));
  const name = label(x + 18 * outward[0], y + 10 * outward[1], groupId(group), { "text-anchor": "middle", "font-weight": "bold" });
  return svg("g", {}, name, nodes.map(dot));
}

// Beside the picture if there is room, and else below.
function drawKey(discs, fullWidth, drawn) {
  const [left, top] = fullWidth - drawn.width >= KEY_WIDTH ? [fullWidth - KEY_WIDTH, 22] : [0, drawn.height + 8];
  const width = fullWidth - left;
  const columns = Math.max(1, Math.floor(width / KEY_WIDTH));
  const listed = [...discs].sort((a, b) => (a.side !== placingSide()) - (b.side !== placingSide()) || a.group - b.group);
  const rows = Math.ceil(listed.length / columns);
  const entry = ({ side, group: number }, at) => {
    const [group, x, y] = [groups[side][data.overview][number], left + (Math.floor(at / rows) * width) / columns, top + 18 * (at % rows)];
    const name = `${groupId(group)} · ${side === placingSide() ? description(group, 38) : `its nodes that only ${["send", "receive"][side]}`}`;
    const fill = side === placingSide() ? groupColour(group) : "#fff";
    return [svg("circle", { cx: x + 8, cy: y, r: 5, fill, stroke: groupColour(group) }), label(x + 18, y, fitted(name, width / columns - 26))];
  };
  return { parts: listed.flatMap(entry), bottom: top + 18 * rows };
}

function pictureCaption(faint) {
  const nodes = picture.nodes.length < data.nodeCount
    ? `It shows ${count(picture.nodes.length)} of the ${count(data.nodeCount)} nodes: the strongest, and a few of each group.`
    : `It shows all ${counted(data.nodeCount, "node")}.`;
  const hasHollow = picture.nodes.some((node) => !hasEdges(placingSide(), node));
  const hollow = hasHollow ? ` A hollow one only ${["receives", "sends"][placingSide()]}, and lies with its group of that side.` : "";
  const signs = data.negative ? " Green is positive and magenta negative." : "";
  const key = `${nodes} A larger dot has more weight.${hollow} Distances mean nothing.`;
  if (chosenPlace < 0) {
    const all = data.edgeCount / COPIES;
    const lines = faint === all ? "all edges" : `${count(faint)} of the ${count(all)} edges, heavy ones between these nodes first`;
    return `${key} The lines are ${lines}.${signs} Click a node to see its edges.`;
  }
  const ofSide = (side) => {
    const lines = edgesOfChosen().filter(({ ends }) => data.isUndirected || ends[side] === chosenPlace).length;
    return `${count(lines)} of its ${counted(picture.degrees[chosenPlace][side], bySide(side, ["edge", "out-edge", "in-edge"]))}`;
  };
  const lines = data.isUndirected ? `the lines are ${ofSide(0)}` : `solid lines are ${ofSide(0)}, and dashed ones ${ofSide(1)}`;
  return `${key} For ${clip(nodeName(picture.nodes[chosenPlace]), 40)}, ${lines}.${signs}`;
}

function drawPicture(width) {
  const { discs } = picture.layouts[placingSide()];
  const [drawn, points] = [frame(discs, width), []];
  for (const [place, point] of discs.flatMap(({ nodes }) => nodes)) points[place] = drawn.at(point);
  const own = edgesOfChosen();
  const lit = new Set([chosenPlace, ...own.flatMap(({ ends }) => ends)]);
  const faint = chosenPlace < 0 ? heaviestSpread(picturedEdges, FAINT_EDGES) : [];
  const isSent = ({ ends }) => data.isUndirected || ends[0] === chosenPlace;
  const key = drawKey(discs, width, drawn);
  const parts = [
    drawEdges(faint, points, { "stroke-opacity": Math.min(0.5, 3 / Math.sqrt(faint.length || 1)).toFixed(3), "stroke-width": 0.7 }),
    drawEdges(own.filter(isSent), points, { "data-edges": "out", "stroke-opacity": 0.7 }),
    drawEdges(own.filter((edge) => !isSent(edge)), points, { "data-edges": "in", "stroke-opacity": 0.7, "stroke-dasharray": "3 3" }),
    ...discs.map((disc) => drawDisc(disc, drawn, points, (place) => chosenPlace < 0 || lit.has(place))),
    ...key.parts,
  ];
  return { height: Math.max(drawn.height, key.bottom), parts, caption: pictureCaption(faint.length) };
}

// Among equal weights it takes an even spread, so that no group gets all the lines.
function heaviestSpread(edges, most) {
  const GOLDEN_RATIO = 0.6180339887;
  const ranked = edges.map((edge, at) => [Math.abs(edge.weight), (at * GOLDEN_RATIO) % 1, edge]);
  return ranked.sort((a, b) => b[0] - a[0] || a[1] - b[1]).slice(0, most).map((entry) => entry[2]);
}

function setUpPicture() {
  byId("placing-choice").hidden = picture.layouts.length === 1 || !hasRoles;
  byId("placing").addEventListener("change", drawNetwork);
}
