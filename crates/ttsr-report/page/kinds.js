// The choice of one kind of edge, and where each kind stands out.
const KINDS_DESCRIBED = 4;
// A kind stands out where its odds are this many times the usual ones.
const STANDS_OUT = 1.5;

function setUpKinds() {
  byId("kind-choice").hidden = data.kinds.length === 0;
  const option = (kind, at) => html("option", { value: at }, `${clip(kind.name, 40)} (${percent(kind.total / data.total)})`);
  byId("kind").append(html("option", { value: "" }, "All kinds"), ...data.kinds.map(option));
  byId("kind").addEventListener("change", () => {
    view = makeView(view.opened, data.kinds[byId("kind").value] ?? null);
    document.dispatchEvent(new CustomEvent("viewchange"));
  });
}

function describeKind(kind) {
  const usual = kind.total / data.total;
  const score = ({ observed, ratio }) => observed * Math.log(ratio);
  const leading = makeView([[], []], kind)
    .pathways.filter(({ observed, ofAllKinds }) => observed * (1 - usual) > STANDS_OUT * usual * (ofAllKinds - observed))
    .sort((a, b) => score(b) - score(a))
    .slice(0, 3);
  const route = ({ ends, observed, ofAllKinds }) =>
    `${groupName(ends[0], 28)} to ${groupName(ends[1], 28)}, ${percent(observed / ofAllKinds)}`;
  const start = { 1: "Who supports whom", [-1]: "Who opposes whom" }[kind.sign] ?? `Where “${clip(kind.name, 40)}” stands out`;
  const list = leading.length ? leading.map(route).join("; ") : "no pathway has clearly more";
  return `${start} (${percent(usual)} of all weight is ${clip(kind.name, 40)}): ${list}.`;
}

const describeKinds = () => data.kinds.slice(0, KINDS_DESCRIBED).map(describeKind);

const kindsOn = ({ ends }) =>
  data.kinds
    .map((kind) => [kind, makePathway(...ends, kind)])
    .filter(([, { observed }]) => observed > 0)
    .map(([kind, { observed, ofAllKinds }]) => `${clip(kind.name, 30)} ${percent(observed / ofAllKinds)}`)
    .join(", ");
