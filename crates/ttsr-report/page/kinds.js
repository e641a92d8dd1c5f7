// The choice of one kind of edge, and the kinds on a pathway.
function setUpKinds() {
  byId("kind-choice").hidden = data.kinds.length === 0;
  const option = (kind, at) => html("option", { value: at }, `${clip(kind.name, 40)} (${percent(kind.total / data.total)})`);
  byId("kind").append(html("option", { value: "" }, "All kinds"), ...data.kinds.map(option));
  byId("kind").addEventListener("change", () => {
    view = makeView(view.opened, data.kinds[byId("kind").value] ?? null);
    document.dispatchEvent(new CustomEvent("viewchange"));
  });
}

const kindsOn = ({ ends }) =>
  data.kinds
    .map((kind) => [kind, makePathway(...ends, kind)])
    .filter(([, { observed }]) => observed > 0)
    .map(([kind, { observed, ofAllKinds }]) => `${clip(kind.name, 30)} ${percent(observed / ofAllKinds)}`)
    .join(", ");
