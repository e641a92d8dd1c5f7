// Elements, tables, colours and figures. Users' text only ever becomes a text node.
const INK = "#1d2430";
const SOFT = "#586174";
const FONT = "Helvetica, Arial, sans-serif";
const byId = (id) => document.getElementById(id);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else node.setAttribute(name, value);
  }
  node.append(...children.flat());
  return node;
}

const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const label = (x, y, text, attributes = {}) => svg("text", { x, y, dy: "0.35em", fill: INK, ...attributes }, text);

const ruler = document.createElement("canvas").getContext("2d");
function fitted(text, width, size = 12) {
  ruler.font = `${size}px ${FONT}`;
  let most = [...text].length;
  while (most > 2 && ruler.measureText(clip(text, most)).width > width) most -= 1;
  return clip(text, most);
}

// Columns are [title, value of a row, whether it is a number].
function table(columns, rows, attributesOf = () => ({})) {
  const cell = (tag, column, text) => html(tag, column[2] ? { class: "number" } : {}, String(text));
  const row = (item) =>
    html(
      "tr",
      attributesOf(item),
      columns.map((column) => cell("td", column, column[1](item))),
    );
  const head = html(
    "tr",
    {},
    columns.map((column) => cell("th", column, column[0])),
  );
  return html("table", {}, html("thead", {}, head), html("tbody", {}, rows.map(row)));
}

function blend(stops, position) {
  const scaled = Math.min(1, Math.max(0, position)) * (stops.length - 1);
  const low = Math.min(Math.floor(scaled), stops.length - 2);
  return stops[low].map((value, channel) => Math.round(value + (stops[low + 1][channel] - value) * (scaled - low)));
}

// Blue to orange through grey, which all common kinds of colour blindness tell apart.
const DIVERGING = [
  [33, 102, 172],
  [140, 186, 219],
  [214, 214, 214],
  [245, 170, 80],
  [166, 66, 4],
];
const ratioPosition = (ratio) => 0.5 + Math.log(ratio) / Math.log(view.ratioLimit) / 2;
// From positive to negative. No other meaning has these colours, here or in the Python figures.
const SIGNS = [
  [58, 138, 48],
  [205, 205, 205],
  [197, 27, 125],
];
const SIGN_WORDS = ["positive", "half and half", "negative"];
// In a signed network, a pathway's colour is always its sign.
const pathwayPosition = ({ negative, ratio }) => (data.negative ? negative : ratioPosition(ratio));
const REST_COLOUR = "#b9c0cc";
// After Paul Tol's schemes, which most kinds of colour blindness tell apart.
const GROUP_COLOURS = ["#332288", "#ee7733", "#117733", "#88ccee", "#cc6677", "#ddcc77", "#882255", "#44aa99", "#aa4499", "#999933", "#6699cc", "#888888"];
const groupColour = (group) => (group.isRest ? REST_COLOUR : GROUP_COLOURS[ancestor(group, data.overview).number % GROUP_COLOURS.length]);
// The rest seems to deal with itself only because its roles were put together.
const hasNoRatio = ({ ends }) => !data.negative && ends.every((group) => group.isRest);
const pathwayColour = (pathway) =>
  hasNoRatio(pathway) ? REST_COLOUR : `rgb(${blend(data.negative ? SIGNS : DIVERGING, pathwayPosition(pathway))})`;
const signOf = ({ negative }) => (negative > 0.5 ? `${wholePercent(negative)} negative` : `${wholePercent(1 - negative)} positive`);

function legend(x, y, width, colourAt, texts) {
  const steps = range(48).map((step) =>
    svg("rect", {
      x: x + (step * width) / 48,
      y,
      width: width / 48 + 0.5,
      height: 8,
      fill: `rgb(${colourAt(step / 47)})`,
    }),
  );
  const words = texts.map((text, at) =>
    label(x + (at * width) / 2, y + 19, text, {
      "text-anchor": ["start", "middle", "end"][at],
      fill: SOFT,
      "font-size": 11,
    }),
  );
  return svg("g", {}, steps, words);
}

function pathwayLegend(x, y, width) {
  const words = data.negative ? SIGN_WORDS : [`≤ 1/${view.ratioLimit}`, "as by chance", `≥ ${view.ratioLimit} ×`];
  return legend(x, y, width, (position) => blend(data.negative ? SIGNS : DIVERGING, position), words);
}

// Headings, each with its lines.
const listsOf = (lists) =>
  lists.flatMap(([heading, lines]) => [html("h3", {}, heading), html("ul", {}, lines.map((line) => html("li", {}, line)))]);

// Draws into a figure at its present width. `draw` returns the height, the parts and a caption.
function figure(id, description, draw) {
  const width = Math.max(280, byId(id).clientWidth);
  const { height, parts, caption = "" } = draw(width);
  const size = { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FONT, "font-size": 12 };
  const picture = svg(
    "svg",
    { ...size, role: "group", "aria-label": description },
    svg("rect", { width, height, fill: "#fff" }),
    parts,
  );
  const save = html("button", { type: "button", click: () => saveSvg(picture, id) }, "Save SVG");
  byId(id).replaceChildren(picture, html("figcaption", {}, html("span", {}, caption), save));
}

function saveSvg(picture, name) {
  // XML cannot carry control characters, which a name may hold.
  const text = new XMLSerializer().serializeToString(picture).replace(/[\x00-\x08\x0b\x0c\x0e-\x1f]/g, "\ufffd");
  const href = URL.createObjectURL(new Blob([text], { type: "image/svg+xml" }));
  html("a", { href, download: `${name}.svg` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10000);
}
