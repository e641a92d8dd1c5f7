// Opens and closes groups. Whatever is drawn from the view listens for its changes.
function setOpened(side, chosen) {
  const opened = [...view.opened];
  opened[side] = chosen;
  if (data.isUndirected) opened[1 - side] = chosen.map(({ level, number }) => groups[1 - side][level][number]);
  view = makeView(opened, view.kind);
  document.dispatchEvent(new CustomEvent("viewchange", { detail: opened[data.isUndirected ? 0 : side].at(-1) }));
}

function openGroup(group) {
  setOpened(group.side, [...wayTo(group), group]);
}

// Shows a group among its siblings.
function revealGroup(group) {
  setOpened(group.side, wayTo(group));
  byId("pictures").scrollIntoView({ behavior: "smooth" });
}

// For each side that has a group open, the way back.
function listTrails() {
  const trail = (side) => {
    const opened = view.opened[side];
    const back = (text, depth) =>
      html("button", { type: "button", click: () => setOpened(side, opened.slice(0, depth)) }, text);
    const steps = opened.map((group, at) =>
      at < opened.length - 1 ? back(groupId(group), at + 1) : html("strong", {}, groupName(group, 44)),
    );
    const start = back(`← All ${data.isUndirected ? "groups" : ["senders", "receivers"][side]}`, 0);
    return html("div", { "data-trail": side }, start, ...steps.flatMap((step) => [" › ", step]));
  };
  byId("trails").replaceChildren(...sidesListed().filter((side) => view.opened[side].length).map(trail));
}

// The one panel, for a pathway, a node or two groups.
function showPanel(title, ...content) {
  byId("detail").replaceChildren(html("button", { type: "button", click: hidePanel }, "Close"), html("h3", {}, title), ...content);
  byId("detail").hidden = false;
  byId("detail").scrollTop = 0;
  byId("detail").focus({ preventScroll: true });
}

function hidePanel() {
  byId("detail").hidden = true;
  choosePictured(-1);
}

// Makes an element of a figure act on a click, and on Enter.
const action = (act) => ({
  class: "clickable",
  tabindex: 0,
  click: act,
  keydown: (event) => event.key === "Enter" && act(),
});
