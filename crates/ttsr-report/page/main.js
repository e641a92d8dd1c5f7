// Puts the page together.
function writeSentences() {
  document.title = byId("title").textContent = data.title;
  const countsAt = (level) => groups.map((levels) => levels[level].length);
  const [senders, receivers] = countsAt(0);
  const size = `${counted(data.nodeCount, "node")} and ${counted(data.edgeCount, "edge")}`;
  const grouped = data.overview
    ? ` They lie in ${countsAt(data.overview).join(" × ")} groups. Click a group to open it.`
    : "";
  byId("lead").textContent =
    `This network of ${size} has ${counted(senders, "sender role")} and ${counted(receivers, "receiver role")}. Nodes share a sender role (S) when they send alike, and a receiver role (R) when they receive alike.${grouped}`;
  const sentences = [...describeStrongest(), ...data.sentences];
  if (members.names.length < data.nodeCount)
    sentences.push(
      `To stay small, this page leaves out ${count(data.nodeCount - members.names.length)} of the weaker nodes. They count in every total, and the CSV files list them.`,
    );
  byId("sentences").append(...sentences.map((text) => html("p", {}, text)));
  byId("warnings").append(...data.warnings.map((text) => html("p", { class: "warning" }, text)));
}

function describeStrongest() {
  const route = ({ ends }) => `from ${groupName(ends[0], 34)} to ${groupName(ends[1], 34)}`;
  const [first, ...next] = view.pathways.slice(0, 3).filter((pathway) => pathway.q > 1e-6);
  if (!first) return [];
  const others = next.length ? ` Next ${next.length > 1 ? "are those" : "is that"} ${next.map(route).join(" and ")}.` : "";
  return [
    `The strongest pathway runs ${route(first)}: ${percent(first.observed / data.total)} of all weight, ${times(first.ratio)} times what chance gives.${others}`,
  ];
}

function drawAll() {
  if (data.edgeCount === 0) return;
  listTrails();
  figure("flow", "Flow from senders to receivers", drawFlow);
  listPathways();
  if (time) drawTime();
  figure("heatmap", "Observed over expected weight for each pathway", drawHeatmap);
  figure("matrix", "Adjacency matrix sorted by role", drawMatrix);
  if (data.classTitle !== null) {
    SIDES.forEach((side) =>
      figure(["makeup-senders", "makeup-receivers"][side], "Make-up by class", (width) => drawMakeup(side, width)),
    );
  }
  if (data.curve.length > 1) figure("curve", "Description length against the number of roles", drawCurve);
}

writeSentences();
setUpKinds();
setUpMembers();
listSurprises();
byId("time").hidden = !time;
byId("time-sentences").append(...(time?.sentences ?? []).map((text) => html("p", {}, text)));
byId("makeup-section").hidden = data.classTitle === null;
byId("makeup-title").textContent = `Make-up by ${data.classTitle}`;
byId("method").textContent = data.method;
byId("curve-part").hidden = data.curve.length < 2;
byId("candidate-part").hidden = data.candidates.length === 0;
byId("why").hidden = !data.method && data.curve.length < 2 && data.candidates.length === 0;
byId("all-candidates").addEventListener("click", () => listCandidates(true));
listCandidates(false);
drawAll();

document.addEventListener("keydown", (event) => event.key === "Escape" && hidePathway());
document.addEventListener("viewchange", (event) => {
  hidePathway();
  drawAll();
  listChoices(event.detail);
});
let drawnWidth = innerWidth;
addEventListener("resize", () => {
  if (innerWidth !== drawnWidth) drawAll();
  drawnWidth = innerWidth;
});
