// The table of the strongest pathways, and the panel that opens on one.
const EDGES_SHOWN = 15;
const UNLIKELY = 0.02;
// A pathway with less than this many times what chance gives is not called strong, here or in the summary.
const LEAST_RATIO = 1.05;
const ENDS = data.isUndirected ? ["Between", "And"] : ["From", "To"];
const ARROW = data.isUndirected ? "–" : "→";
const isUnknown = (pathway) => pathway.isPartial && pathway.observed === 0;

function pathwayShape(tag, pathway, attributes) {
  const [sender, receiver] = pathway.ends;
  const facts = isUnknown(pathway)
    ? "little or no weight"
    : `weight ${amount(pathway.weight)}, ${times(pathway.ratio)} × chance${data.negative ? `, ${signOf(pathway)}` : ""}`;
  const behaviour = {
    class: "clickable",
    "data-pathway": `${sender.number + 1}-${receiver.number + 1}`,
    click: () => showPathway(pathway),
  };
  const tip = svg("title", {}, `${groupId(sender)} ${ARROW} ${groupId(receiver)}: ${facts}`);
  return svg(tag, { fill: pathwayColour(pathway), ...behaviour, ...attributes }, tip);
}

function showPathway(pathway) {
  const [sender, receiver] = pathway.ends;
  const fact = (name, text) => html("span", { "data-fact": name }, text);
  const facts = [
    [
      pathway.isPartial ? "Weight at least " : "Weight ",
      fact("observed", amount(pathway.weight)),
      ` (${percent(pathway.share)} of all), where chance gives `,
    ],
    [fact("expected", amount(pathway.expected)), ": ", fact("ratio", times(pathway.ratio)), " times as much"],
    intervalText(pathway) ? [" (95% interval ", fact("interval", intervalText(pathway)), ")."] : ["."],
  ].flat();
  const columns = [
    [ENDS[0], (edge) => nodeName(edge[0])],
    [ENDS[1], (edge) => nodeName(edge[1])],
    ["Weight", (edge) => amount(edge[2]), true],
    ...(data.kinds.length ? [["Kind", (edge) => data.kinds.find(({ number }) => number === edge[3])?.name ?? "other"]] : []),
  ];
  const edges = data.edges
    .filter((edge) => !view.kind || edge[3] === view.kind.number)
    .filter((edge) => SIDES.every((side) => contains(pathway.ends[side], edge[side])))
    .filter((edge) => pathway.once === 1 || edge[0] < edge[1])
    .sort((a, b) => b[2] - a[2])
    .slice(0, EDGES_SHOWN);
  const edgeType = groups[1][0].length * sender.number + receiver.number + 1;
  const where = `edges.csv has all${sender.level + receiver.level === 0 ? ` under edge_type ${edgeType}` : ""}.`;
  const hint = edges.length ? `Its heaviest edges on this page; ${where}` : `Its edges are not on this page; ${where}`;
  showPanel(
    `${groupName(sender, 30)} ${ARROW} ${groupName(receiver, 30)}`,
    html("p", {}, isUnknown(pathway) ? "This pathway is empty, or too light to be on this page." : facts),
    data.kinds.length ? html("p", {}, kindsOn(pathway)) : "",
    pathwayOverTime(pathway, Math.min(420, innerWidth - 70)),
    html("p", { class: "hint" }, pathway.observed > 0 || isUnknown(pathway) ? hint : ""),
    edges.length ? table(columns, edges) : "",
  );
}

function listPathways() {
  const room = byId("pictures").clientWidth < 600 ? 14 : 44;
  const columns = [
    ...SIDES.map((side) => [ENDS[side], ({ ends }) => groupName(ends[side], room)]),
    ...(data.negative ? [["Sign", signOf]] : []),
    ["Weight", ({ weight }) => amount(weight), true],
    ["Share", ({ share }) => percent(share), true],
    ...(view.kind ? [["Of the pathway", ({ observed, ofAllKinds }) => percent(observed / ofAllKinds), true]] : []),
    ["Times chance", ({ ratio }) => times(ratio), true],
    ...(view.pathways.slice(0, 1).some(intervalText) ? [["95% interval", intervalText, true]] : []),
  ];
  const strongest = view.pathways.filter(isTelling).filter(({ ratio }) => ratio > LEAST_RATIO).slice(0, 8);
  byId("pathways").hidden = byId("pathways-title").hidden = strongest.length === 0;
  byId("pathways").replaceChildren(table(columns, strongest, (pathway) => action(() => showPathway(pathway))));
}

function listSurprises() {
  const end = (side) => [
    [ENDS[side], ({ names }) => names[side]],
    [roleTitle(side), ({ roles }) => groupName(groups[side][0][roles[side]], 20)],
  ];
  const ofChances = [
    ...(data.isUndirected || !data.surprises.some(({ hasReverse }) => hasReverse) ? [] : [["Edge back", ({ hasReverse }) => (hasReverse ? "yes" : "no")]]),
    ["Chance", ({ chance }) => (chance < 0.5 ? `1 in ${amount(Number((1 / chance).toPrecision(2)))}` : percent(chance)), true],
  ];
  const ofWeights = [
    ["Weight", ({ weights }) => amount(weights[0]), true],
    ["Expected", ({ weights }) => amount(weights[1]), true],
    ["Ratio", ({ weights }) => `${amount(Number((weights[0] / weights[1]).toPrecision(2)))} ×`, true],
  ];
  const byWeight = data.surprises.some(({ weights }) => weights !== null);
  const columns = [...SIDES.flatMap(end), ...(byWeight ? ofWeights : ofChances)];
  const reason = byWeight
    ? "Most or all pairs are linked. These weights are the furthest from what the two ends and their roles lead one to expect."
    : "These edges exist, though the roles, the degrees and any edge back make them the least likely.";
  const areOdd = byWeight || data.surprises.some(({ chance }) => chance < UNLIKELY);
  byId("surprise-reason").textContent = `${reason} ${areOdd ? "The first may be worth a closer look." : "None is a great surprise."}`;
  byId("surprise-section").hidden = data.surprises.length === 0;
  byId("surprises").append(table(columns, data.surprises));
}
