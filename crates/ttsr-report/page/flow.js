// The flow diagram from the senders in view to the receivers in view.
const MAX_BANDS = 400;
const LINE = 14;
const GAP = 5;

// Each receiver goes level with the senders that favour it, so that few strong bands cross.
function receiverOrder(shown) {
  if (sidesListed().length === 1) return view.shown[0].map(({ level, number }) => groups[1][level][number]);
  const pulls = new Map(view.shown[1].map((group) => [group, [0, 0]]));
  for (const { ends, q } of shown.filter((pathway) => pathway.q > 0)) {
    const pull = pulls.get(ends[1]);
    pull[0] += q * q * view.shown[0].indexOf(ends[0]);
    pull[1] += q * q;
  }
  const level = (group) => (pulls.get(group)[1] > 0 ? pulls.get(group)[0] / pulls.get(group)[1] : MAX_ROLES_DRAWN);
  return [...view.shown[1]].sort((a, b) => level(a) - level(b));
}

// Stacks a side's groups, with room for a label beside even the lightest.
function stackBars(order, sizeOf, least, top, height) {
  const slots = order.map((group) => Math.max(least, sizeOf(group)));
  const gap = (height - sum(slots)) / order.length;
  let y = top + gap / 2;
  return new Map(
    order.map((group, at) => {
      const size = sizeOf(group);
      const bar = { top: y + (slots[at] - size) / 2, size, used: 0 };
      y += slots[at] + gap;
      return [group, bar];
    }),
  );
}

// The group's id, its class and its typical members, wrapped into at most this many lines.
function labelLines(group, width, most) {
  const start = `${groupId(group)}${canOpen(group) ? " ▸" : " ·"}`;
  if (group.isRest) return [fitted(`${start} the rest (leftover roles)`, width)];
  const withClass = `${start} ${className(group)}:`;
  const classes = className(group) && fitted(withClass, width) === withClass;
  const lines = [classes ? withClass : start];
  for (const [rank, name] of group.leaders.map(nodeName).entries()) {
    const longer = `${lines.at(-1)}${rank ? "," : ""} ${name}`;
    if (fitted(`${longer},`, width) === `${longer},` || (rank === 0 && (most === 1 || !classes))) lines[lines.length - 1] = longer;
    else if (lines.length < most) lines.push(`${lines.pop()}${rank ? "," : ""}`, name);
    else break;
  }
  return lines.map((line) => fitted(line, width));
}

function drawBar(group, bar, x, lines) {
  const { side } = group;
  const opens = canOpen(group);
  const parts = opens ? `, in ${counted(partsOf(group).length, "part")}. Click to open it` : "";
  const place = group.level ? `, group ${group.number + 1} of level ${group.level}` : "";
  const tip = `${groupName(group, 120)}${place}: ${counted(group.size, "node")}, ${percent(group.mass / data.total)} of the weight${parts}`;
  const first = bar.top + bar.size / 2 - (LINE * (lines.length - 1)) / 2;
  return svg(
    "g",
    { ...action(() => (opens ? openGroup(group) : showMembers(group))), role: "button", "data-group": groupId(group) },
    svg("title", {}, tip),
    svg("rect", { x: side ? x : x - 10, y: bar.top, width: 10, height: Math.max(1, bar.size), fill: group.isRest ? REST_COLOUR : "#3d4758" }),
    lines.map((line, at) => label(side ? x + 15 : x - 15, first + LINE * at, line, { "text-anchor": side ? "start" : "end" })),
  );
}

function flowCaption(shown) {
  const weight = sum(shown.map((pathway) => pathway.observed));
  const ofOpen = view.opened
    .filter((opened) => opened.length)
    .map((opened) => opened.at(-1))
    .map((group) => `, and ${percent(weight / (group.mass || 1))} of what ${groupId(group)} ${["sends", "receives"][group.side]}`);
  const share = weight > 0.9995 * data.total ? "all the weight" : `${percent(weight / data.total)} of all weight`;
  const byRatio = view.kind
    ? "Colour compares that kind's share of a pathway with its share of all weight."
    : "Colour compares that with chance: what the two would exchange if only their totals mattered.";
  const colour = data.negative ? "Colour is the sign of the pathway's weight." : byRatio;
  const carry = view.kind ? `only what is ${clip(view.kind.name, 40)}: ${share}` : `${share}${ofOpen.join("")}`;
  const mirror = data.isUndirected ? " Edges have no direction, so the same groups stand on both sides." : "";
  const ofRest = shown.some(hasNoRatio) ? " The rest's band to itself is not scored." : "";
  return `Each band is a pathway, as wide as its weight. ${colour}${ofRest} The bands carry ${carry}.${mirror} Names list the most typical members. Click a band for its heaviest edges. ${view.note}`;
}

function drawFlow(width) {
  const shown = [...view.pathways].sort((a, b) => b.observed - a.observed).slice(0, MAX_BANDS);
  const orders = [view.shown[0], receiverOrder(shown)];
  const most = Math.max(...orders.map((order) => order.length));
  const lines = most > 16 ? 1 : 2;
  const scale = Math.min(380, 200 + 20 * most) / (sum(shown.map((pathway) => pathway.observed)) || 1);
  const sizeOf = (group) => scale * sum(shown.filter(({ ends }) => ends.includes(group)).map(({ observed }) => observed));
  const needed = (order) => sum(order.map((group) => Math.max(LINE * lines, sizeOf(group)) + GAP));
  const [top, height] = [22, Math.max(...orders.map(needed)) + 10];
  const bars = orders.map((order) => stackBars(order, sizeOf, LINE * lines, top, height));
  const margin = Math.min(340, 0.32 * width);
  const [left, right, middle] = [margin + 10, width - margin - 10, width / 2];

  const starts = new Map(shown.map((pathway) => [pathway, []]));
  for (const side of SIDES) {
    const farEnd = (pathway) => bars[1 - side].get(pathway.ends[1 - side]).top;
    for (const pathway of [...shown].sort((a, b) => farEnd(a) - farEnd(b))) {
      const bar = bars[side].get(pathway.ends[side]);
      starts.get(pathway)[side] = bar.top + bar.used;
      bar.used += pathway.observed * scale;
    }
  }
  const band = (pathway) => {
    const [[from, to], size] = [starts.get(pathway), pathway.observed * scale];
    const d = `M${left},${from}C${middle},${from} ${middle},${to} ${right},${to}v${size}C${middle},${to + size} ${middle},${from + size} ${left},${from + size}z`;
    return pathwayShape("path", pathway, { d, "fill-opacity": pathway.ratio > 1 || data.negative ? 0.82 : 0.6 });
  };
  const heading = (side) =>
    data.isUndirected ? "Groups" : `${["Sender", "Receiver"][side]} ${view.shown[side].some(canOpen) ? "groups" : "roles"}`;
  const labelled = ([group, bar]) => drawBar(group, bar, [left, right][group.side], labelLines(group, margin - 6, lines));
  const legendWidth = Math.min(280, width - 40);
  const parts = [
    label(left, 10, heading(0), { "text-anchor": "end", "font-weight": "bold" }),
    label(right, 10, heading(1), { "font-weight": "bold" }),
    ...shown.sort((a, b) => (data.negative ? a.negative - b.negative : a.q - b.q)).map(band),
    ...bars.flatMap((side) => [...side].map(labelled)),
    pathwayLegend(middle - legendWidth / 2, top + height + 6, legendWidth),
  ];
  return { height: top + height + 36, parts, caption: flowCaption(shown) };
}
