// The table of the strongest pathways, and the panel that opens on one.
function pathwayShape(tag, pathway, attributes) {
  const [sender, receiver] = pathway.roles;
  const facts = pathway.unknown
    ? "little or no weight"
    : `weight ${amount(pathway.observed)}, ${times(pathway.ratio)} × chance`;
  const behaviour = {
    class: "clickable",
    "data-pathway": `${sender + 1}-${receiver + 1}`,
    click: () => showPathway(pathway),
  };
  const tip = svg("title", {}, `${roleId(0, sender)} → ${roleId(1, receiver)}: ${facts}`);
  return svg(tag, { fill: ratioColour(pathway.ratio), ...behaviour, ...attributes }, tip);
}

function showPathway(pathway) {
  const [sender, receiver] = pathway.roles;
  const fact = (name, text) => html("span", { "data-fact": name }, text);
  const facts = [
    [
      "Weight ",
      fact("observed", amount(pathway.observed)),
      ` (${percent(pathway.observed / data.total)} of all), where chance gives `,
    ],
    [fact("expected", amount(pathway.expected)), ": ", fact("ratio", times(pathway.ratio)), " times as much."],
  ].flat();
  const columns = [
    ["From", (edge) => nodeName(edge[0])],
    ["To", (edge) => nodeName(edge[1])],
    ["Weight", (edge) => amount(edge[2]), true],
  ];
  const where = `edges.csv has all under edge_type ${data.sizes[1].length * sender + receiver + 1}.`;
  const hint = pathway.edges.length ? `Its heaviest edges; ${where}` : `Its edges are not on this page; ${where}`;
  byId("detail").replaceChildren(
    html("button", { type: "button", click: hidePathway }, "Close"),
    html("h3", {}, `${roleName(0, sender, 30)} → ${roleName(1, receiver, 30)}`),
    html("p", {}, pathway.unknown ? "This pathway is empty, or too light to be on this page." : facts),
    html("p", { class: "hint" }, pathway.observed > 0 || pathway.unknown ? hint : ""),
    pathway.edges.length ? table(columns, pathway.edges) : "",
  );
  byId("detail").hidden = false;
  byId("detail").focus({ preventScroll: true });
}

function hidePathway() {
  byId("detail").hidden = true;
}

function listPathways() {
  const room = byId("pathways").clientWidth < 600 ? 14 : 44;
  const columns = [
    ["From", ({ roles }) => roleName(0, roles[0], room)],
    ["To", ({ roles }) => roleName(1, roles[1], room)],
    ["Weight", ({ observed }) => amount(observed), true],
    ["Share", ({ observed }) => percent(observed / data.total), true],
    ["Times chance", ({ ratio }) => times(ratio), true],
  ];
  const behaviour = (pathway) => ({
    class: "clickable",
    tabindex: 0,
    click: () => showPathway(pathway),
    keydown: (event) => event.key === "Enter" && showPathway(pathway),
  });
  const strongest = pathways.filter((pathway, rank) => rank === 0 || pathway.q > 0).slice(0, 8);
  byId("pathways").replaceChildren(table(columns, strongest, behaviour));
}
