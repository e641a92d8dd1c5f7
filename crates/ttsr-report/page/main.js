// Puts the page together.
function writeSentences() {
  document.title = byId("title").textContent = data.title;
  const [senders, receivers] = data.sizes.map((sizes) => sizes.length);
  const size = `${counted(data.nodeCount, "node")} and ${counted(data.edgeCount, "edge")}`;
  const sentences = [
    `This network of ${size} has ${counted(senders, "sender role")} and ${counted(receivers, "receiver role")}. Nodes share a sender role (S) when they send alike, and a receiver role (R) when they receive alike.`,
  ];
  const route = ({ roles }) => `from ${roleName(0, roles[0], 34)} to ${roleName(1, roles[1], 34)}`;
  const [first, ...next] = pathways.slice(0, 3).filter((pathway) => pathway.q > 1e-12);
  if (first) {
    const others = next.length
      ? ` Next ${next.length > 1 ? "are those" : "is that"} ${next.map(route).join(" and ")}.`
      : "";
    sentences.push(
      `The strongest pathway runs ${route(first)}: ${percent(first.observed / data.total)} of all weight, ${times(first.ratio)} times what chance gives.${others}`,
    );
  }
  byId("sentences").append(...[...sentences, ...data.sentences].map((text) => html("p", {}, text)));

  const omitted = [];
  if (members.names.length < data.nodeCount)
    omitted.push(`${count(data.nodeCount - members.names.length)} of the weaker nodes`);
  if (pathways.length < data.pathwayCount)
    omitted.push(`the ${count(data.pathwayCount - pathways.length)} lightest pathways`);
  const notes = omitted.length
    ? [
        `To stay small, this page leaves out ${omitted.join(" and ")}. They count in every total, and the CSV files list them.`,
      ]
    : [];
  byId("warnings").append(...[...data.warnings, ...notes].map((text) => html("p", { class: "warning" }, text)));
}

function drawAll() {
  if (pathways.length === 0) return;
  figure("flow", "Flow from sender roles to receiver roles", drawFlow);
  listPathways();
  figure("heatmap", "Observed over expected weight for each pair of roles", drawHeatmap);
  figure("matrix", "Adjacency matrix sorted by role", drawMatrix);
  if (data.makeup) {
    SIDES.forEach((side) =>
      figure(["makeup-senders", "makeup-receivers"][side], "Make-up of each role", (width) => drawMakeup(side, width)),
    );
  }
  if (data.curve.length > 1) figure("curve", "Description length against the number of roles", drawCurve);
}

writeSentences();
setUpMembers();
byId("makeup-section").hidden = !data.makeup;
byId("makeup-title").textContent = `Make-up by ${data.makeup?.title}`;
byId("method").textContent = data.method;
byId("curve-part").hidden = data.curve.length < 2;
byId("candidate-part").hidden = data.candidates.length === 0;
byId("why").hidden = !data.method && data.curve.length < 2 && data.candidates.length === 0;
byId("all-candidates").addEventListener("click", () => listCandidates(true));
listCandidates(false);
drawAll();

document.addEventListener("keydown", (event) => event.key === "Escape" && hidePathway());
let drawnWidth = innerWidth;
addEventListener("resize", () => {
  if (innerWidth !== drawnWidth) drawAll();
  drawnWidth = innerWidth;
});
