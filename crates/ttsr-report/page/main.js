// Puts the page together.
function describeRoles() {
  const countsAt = (level) => groups.map((levels) => levels[level].filter((group) => group.size > 0).length);
  const [senders, receivers] = SIDES.map((side) => groups[side][0].length - data.vacantRoles[side]);
  const edges = counted(data.edgeCount / COPIES, data.isUndirected ? "undirected edge" : "edge");
  const roles = data.isUndirected
    ? `${counted(senders, "role")}. Nodes share a role when they are tied to the same kinds of node.`
    : `${counted(senders, "sender role")} and ${counted(receivers, "receiver role")}. Nodes share a sender role (S) when they send alike, and a receiver role (R) when they receive alike.`;
  const overview = countsAt(data.overview).slice(0, isOneList ? 1 : 2).join(" × ");
  const grouped = data.overview ? ` The roles lie in ${overview} groups. Click a group to open it.` : "";
  return `This network of ${counted(data.nodeCount, "node")} and ${edges} has ${roles}${grouped}`;
}

function writeSentences() {
  document.title = byId("title").textContent = data.title;
  byId("lead").textContent = describeRoles();
  const sentences = [...data.sentences];
  if (members.names.length < data.nodeCount)
    sentences.push(
      `To stay small, this page leaves out ${count(data.nodeCount - members.names.length)} of the weaker nodes. They count in every total, and the CSV files list them.`,
    );
  const paragraphs = (texts, attributes = {}) => texts.map((text) => html("p", attributes, text));
  byId("sentences").append(...paragraphs(sentences));
  byId("lists").append(...listsOf(data.lists));
  byId("warnings").append(...paragraphs(data.warnings, { class: "warning" }));
  byId("time-sentences").append(...paragraphs(time?.sentences ?? []));
  byId("time-lists").append(...listsOf(time?.lists ?? []));
  byId("method").textContent = data.method;
}

function writeHeadings() {
  byId("makeup-title").textContent = `Make-up by ${data.classTitle}`;
  if (isOneList) byId("streams-title").textContent = "Nodes in each group";
  if (!data.negative) return;
  byId("pathways-title").textContent = "Pathways with the most weight beyond chance, of either sign";
  byId("heatmap-title").textContent = "Share of the weight that is negative";
}

function hideEmptyParts() {
  const isShown = {
    time,
    "roles-over-time": hasRoles,
    "receivers-over-time": !isOneList,
    "of-roles": hasRoles,
    "makeup-section": data.classTitle !== null,
    "curve-part": data.curve.length > 1,
    "candidate-part": data.candidates.length > 1,
    why: data.curve.length > 1 || data.candidates.length > 1,
    "method-section": data.method,
  };
  for (const [id, shown] of Object.entries(isShown)) byId(id).hidden = !shown;
}

function drawMakeups() {
  const isOne = sidesListed().length === 1;
  byId("makeup-receivers-part").hidden = byId("makeup-senders-title").hidden = isOne;
  byId("makeup-pair").className = isOne ? "" : "pair";
  for (const side of sidesListed())
    figure(["makeup-senders", "makeup-receivers"][side], "Make-up by class", (width) => drawMakeup(side, width));
}

function drawAll() {
  if (data.edgeCount === 0) return;
  listTrails();
  figure("flow", "Flow from senders to receivers", drawFlow);
  listGroups();
  listPathways();
  drawNetwork();
  if (time) drawTime();
  figure("heatmap", byId("heatmap-title").textContent, drawHeatmap);
  figure("matrix", "Adjacency matrix sorted by role", drawMatrix);
  if (data.classTitle !== null) drawMakeups();
  if (data.curve.length > 1) figure("curve", "Description length against the number of roles", drawCurve);
}

view = makeView([[], []], null);
writeSentences();
writeHeadings();
hideEmptyParts();
setUpKinds();
setUpMembers();
setUpContrast();
setUpPicture();
listBetween();
listSurprises();
listCandidates();
drawAll();

document.addEventListener("keydown", (event) => event.key === "Escape" && hidePanel());
document.addEventListener("viewchange", (event) => {
  hidePanel();
  drawAll();
  listChoices(event.detail);
});
let drawnWidth = innerWidth;
addEventListener("resize", () => {
  if (innerWidth !== drawnWidth) drawAll();
  drawnWidth = innerWidth;
});
