// Nodes flowing between groups, the change and each pathway's weight over time, and a node's history.
const { time } = data;
const CURVES_DRAWN = 6;
const TIME_AXIS = 22;

function spanName(first, last) {
  const [start, end] = [time.slices[first][0], time.slices[Math.min(last, time.slices.length - 1)][1]];
  return start === end ? start : `${start} to ${end}`;
}

const periodCount = () => Math.ceil(time.slices.length / time.slicesPerPeriod);
const periodName = (period) => spanName(period * time.slicesPerPeriod, (period + 1) * time.slicesPerPeriod - 1);

// As many starts as fit, below steps that each hold this many slices.
function timeAxis(steps, slicesEach, xOf, y, width) {
  const room = 7 * Math.max(...time.slices.map(([start]) => start.length)) + 16;
  let free = 0;
  return range(steps).flatMap((step) => {
    const x = Math.min(Math.max(xOf(step), room / 2 - 8), width - room / 2 + 8);
    if (x - room / 2 + 8 < free) return [];
    free = x + room / 2 + 8;
    return [label(x, y + 12, time.slices[step * slicesEach][0], { "text-anchor": "middle", fill: SOFT, "font-size": 11 })];
  });
}

// A swatch and a name for each entry, in as many columns as fit.
function key(entries, top, width) {
  const columns = Math.max(1, Math.floor(width / 340));
  const parts = entries.flatMap(([colour, text], at) => {
    const [x, y] = [(at % columns) * (width / columns), top + 8 + 17 * Math.floor(at / columns)];
    return [svg("rect", { x, y: y - 5, width: 10, height: 10, fill: colour }), label(x + 15, y, fitted(text, width / columns - 22))];
  });
  return { parts, height: 17 * Math.ceil(entries.length / columns) + 4 };
}

function drawStreams(side, width) {
  const [columns, order, height, gap, barWidth] = [time.streams[side], inTreeOrder(side, data.overview), 280, 3, 8];
  const sizeOf = (column, group) => sum(column.filter(([, to]) => to === group.number).map(([, , nodes]) => nodes));
  const most = Math.max(1, ...columns.map((column) => sum(column.map(([, , nodes]) => nodes))));
  const scale = (height - gap * order.length) / most;
  const xOf = (column) => (column * (width - barWidth)) / Math.max(1, columns.length - 1);
  const bars = columns.map((column) => {
    let y = (height - gap * order.length - scale * sum(column.map(([, , nodes]) => nodes))) / 2;
    const bar = (group) => {
      const [top, nodes] = [y, sizeOf(column, group)];
      y += scale * nodes + gap;
      return [group.number, { group, top, nodes, arrived: top, left: top }];
    };
    return new Map(order.map(bar));
  });
  const nameOf = (column) => spanName(column * time.slicesPerColumn, (column + 1) * time.slicesPerColumn - 1);
  const band = (column, [before, after, nodes]) => {
    const [from, to, size] = [bars[column - 1].get(before), bars[column].get(after), scale * nodes];
    const [left, right, start, end] = [xOf(column - 1) + barWidth, xOf(column), from.left, to.arrived];
    const middle = (left + right) / 2;
    [from.left, to.arrived] = [start + size, end + size];
    const d = `M${left},${start}C${middle},${start} ${middle},${end} ${right},${end}v${size}C${middle},${end + size} ${middle},${start + size} ${left},${start + size}z`;
    const verb = before === after ? `stay in ${groupId(to.group)}` : `go from ${groupId(from.group)} to ${groupId(to.group)}`;
    const style = { d, fill: groupColour(from.group), "fill-opacity": before === after ? 0.28 : 0.8, "data-stream": before !== after };
    return svg("path", style, svg("title", {}, `${nameOf(column)}: ${counted(nodes, "node")} ${verb}`));
  };
  const place = (number) => order.findIndex((group) => group.number === number);
  const bands = columns.flatMap((column, at) =>
    column
      .filter(([before]) => before !== null)
      .sort((a, b) => place(a[0]) - place(b[0]) || place(a[1]) - place(b[1]))
      .map((stream) => band(at, stream)),
  );
  const blocks = bars.flatMap((column, at) =>
    [...column.values()].map(({ group, top, nodes }) =>
      svg(
        "rect",
        { x: xOf(at), y: top, width: barWidth, height: scale * nodes, fill: groupColour(group) },
        svg("title", {}, `${nameOf(at)}: ${groupName(group)} has ${counted(nodes, "node")}`),
      ),
    ),
  );
  const names = key(order.map((group) => [groupColour(group), groupName(group, 44)]), height + TIME_AXIS, width);
  const parts = [...bands, ...blocks, ...timeAxis(columns.length, time.slicesPerColumn, (at) => xOf(at) + barWidth / 2, height, width), ...names.parts];
  const each = time.slicesPerColumn > 1 ? ` Each column is ${time.slicesPerColumn} slices.` : "";
  return { height: height + TIME_AXIS + names.height, parts, caption: `Dark bands are nodes that change their group. A node counts from its first edge to its last.${each}` };
}

// A bar for each period.
function periodBars(values, width, height, describe) {
  const [most, step] = [Math.max(...values) || 1, width / values.length];
  const bar = (value, period) => {
    const size = ((height - 14) * value) / most;
    const box = { x: period * step, y: height - size, width: Math.max(1, 0.85 * step), height: size, fill: "#1f5fa8" };
    return svg("rect", box, svg("title", {}, `${periodName(period)}: ${describe(value)}`));
  };
  return [
    label(0, 6, `Highest: ${describe(Math.max(...values))}, in ${periodName(values.indexOf(Math.max(...values)))}`, { fill: SOFT, "font-size": 11 }),
    ...values.map(bar),
    svg("path", { d: `M0,${height}h${width}`, stroke: "#b9c0cc" }),
    ...timeAxis(values.length, time.slicesPerPeriod, (period) => (period + 0.5) * step, height, width),
  ];
}

function drawActivity(width) {
  const weights = Array(periodCount()).fill(0);
  for (const [, , period, weight] of time.points) weights[period] += weight / COPIES;
  const each = time.slicesPerPeriod > 1 ? `${time.slicesPerPeriod} slices` : "slice";
  const parts = periodBars(weights, width, 130, (weight) => `weight ${amount(weight)}`);
  return { height: 130 + TIME_AXIS, parts, caption: `The weight of all edges in each ${each}.` };
}

function drawChange(width) {
  const caption = "From 0 to 1: the nodes that change roles, and the shift in the pathways' shares beyond chance, since the slice before.";
  return { height: 110 + TIME_AXIS, parts: periodBars(time.change, width, 110, (value) => value.toFixed(2)), caption };
}

// With the roles that nodes had then, and of all kinds. Null if the page has only coarser pathways.
function weightOverTime({ ends, once }) {
  if (ends.some((group) => group.level < time.level)) return null;
  const weights = Array(periodCount()).fill(0);
  const holds = (side, number) => ancestor(groups[side][time.level][number], ends[side].level) === ends[side];
  for (const [sender, receiver, period, weight] of time.points) if (holds(0, sender) && holds(1, receiver)) weights[period] += once * weight;
  return weights;
}

function pathwayOverTime(pathway, width) {
  const weights = time && weightOverTime(pathway);
  if (!weights) return "";
  const size = { width, height: 80 + TIME_AXIS, "font-family": FONT, id: "pathway-over-time" };
  return svg("svg", size, periodBars(weights, width, 80, (weight) => `weight ${amount(weight)}`));
}

function drawCurves(width) {
  const drawn = view.pathways.filter(isTelling).slice(0, CURVES_DRAWN).map((pathway) => [pathway, weightOverTime(pathway)]).filter(([, weights]) => weights);
  const [height, most] = [200, Math.max(0, ...drawn.flatMap(([, weights]) => weights)) || 1];
  const xOf = (period) => ((period + 0.5) * width) / periodCount();
  const line = ([pathway, weights], at) => {
    const points = weights.map((weight, period) => `${xOf(period)},${height - ((height - 16) * weight) / most}`).join(" ");
    return svg("polyline", { points, fill: "none", stroke: HUES[at][0], "stroke-width": 2, ...action(() => showPathway(pathway)) });
  };
  const name = ([{ ends }], at) => [HUES[at][0], `${groupName(ends[0], 18)} ${ARROW} ${groupName(ends[1], 18)}`];
  const names = key(drawn.map(name), height + TIME_AXIS, width);
  const parts = [
    label(0, 6, `Weight ${amount(most)}`, { fill: SOFT, "font-size": 11 }),
    svg("path", { d: `M0,16h${width}M0,${height}h${width}`, stroke: "#dde1e8" }),
    ...drawn.map(line),
    ...timeAxis(periodCount(), time.slicesPerPeriod, xOf, height, width),
    ...names.parts,
  ];
  const caption = drawn.length ? "The strongest pathways in view, by the roles that nodes had then. Click any pathway above for its own." : "These pathways are too fine for this page; rows.csv has them.";
  return { height: height + TIME_AXIS + names.height, parts, caption };
}

function drawTime() {
  figure("activity", "Weight in each slice", drawActivity);
  if (!hasRoles) return;
  for (const side of isOneList ? [0] : SIDES)
    figure(["streams-senders", "streams-receivers"][side], "Nodes flowing between groups", (width) => drawStreams(side, width));
  if (time.change.length) figure("change", "Change in each slice", drawChange);
  figure("curves", "Weight of the strongest pathways over time", drawCurves);
}

function listHistory(node) {
  const role = (side) => (run) => groupName(groups[side][0][run[2 + side]], 24);
  const columns = [[`${clip(nodeName(node), 40)} over time`, ([first, last]) => spanName(first, last)], ...NODE_SIDES.filter((side) => hasEdges(side, node)).map((side) => [roleTitle(side), role(side)])];
  return html("div", { id: "history", class: "scroll" }, table(columns, members.histories[node]));
}
