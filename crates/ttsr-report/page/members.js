// Each group's members, and the search for a node.
const FIRST_ROWS = 15;
const NODE_SIDES = data.isUndirected ? [0] : SIDES;
let memberRows = FIRST_ROWS;

// A node's group in the overview, and its role.
function placeOf(side, node) {
  if (!hasEdges(side, node)) return "";
  const role = roleOf(side, node);
  return data.overview ? `${groupId(ancestor(role, data.overview))} › ${groupId(role)}` : groupId(role);
}

const searched = () => byId("search").value.trim().toLowerCase();
// The other cells of its row in the node table that hold what is searched for.
const cellsFound = (node) => (members.others[node] ?? "").split("; ").filter((cell) => cell.toLowerCase().includes(searched()));

function memberColumns() {
  const hasConfidence = members.confidence[0].length > 0;
  const ofSide = (side) => [
    [roleTitle(side), (node) => placeOf(side, node)],
    [data.isUndirected ? "Weight" : ["Sent", "Received"][side], (node) => amount(members.strengths[side][node]), true],
    ...(hasConfidence ? [["Confidence", (node) => (hasEdges(side, node) ? members.confidence[side][node].toFixed(2) : ""), true]] : []),
  ];
  return [
    ["Node", nodeName],
    ...(members.display.length ? [["Id", (node) => members.names[node]]] : []),
    ...(data.classTitle !== null ? [[data.classTitle, (node) => members.classes[node] ?? ""]] : []),
    ...(members.others.length && searched() ? [["Found in", (node) => cellsFound(node).join("; ")]] : []),
    ...NODE_SIDES.flatMap(ofSide),
    ...(time ? [["Changes", (node) => members.histories[node].length - 1, true]] : []),
  ];
}

function chosenMembers() {
  const strength = (node) => members.strengths[0][node] + members.strengths[1][node];
  const strongestFirst = (keep) =>
    range(members.names.length)
      .filter(keep)
      .sort((a, b) => strength(b) - strength(a));
  const query = searched();
  if (query) {
    const names = (node) => [members.names[node].toLowerCase(), nodeName(node).toLowerCase()];
    const texts = (node) => [...names(node), ...[members.classes[node], members.others[node]].map((text) => text?.toLowerCase() ?? "")];
    const nodes = strongestFirst((node) => texts(node).some((text) => text.includes(query)));
    nodes.sort((a, b) => names(b).includes(query) - names(a).includes(query));
    return [nodes, `${counted(nodes.length, "node")} found.`];
  }
  if (byId("role").value === "crossing") {
    const nodes = strongestFirst((node) => members.crosses[node]);
    return [
      nodes,
      `${counted(nodes.length, "node")} here have an unusual pair of roles, strongest first.`,
    ];
  }
  const group = listedGroups[byId("role").value];
  const share = percent(group.mass / data.total);
  const verb = data.isUndirected ? "has" : ["sends", "receives"][group.side];
  return [
    membersOf(group),
    `${groupId(group)} has ${counted(group.size, "node")} and ${verb} ${share} of the weight.`,
  ];
}

function listMembers(rows = FIRST_ROWS) {
  memberRows = rows;
  const [nodes, summary] = chosenMembers();
  const partial =
    members.names.length < data.nodeCount
      ? ` This page holds ${count(members.names.length)} of ${count(data.nodeCount)} nodes; nodes.csv has all.`
      : "";
  const meaning = members.confidence[0].length ? " Confidence is the chance that a role is right." : "";
  byId("member-count").textContent = `${summary}${meaning}${partial} Click a node to see why it has its roles.`;
  const behaviour = (node) =>
    action(() => {
      listPlaces(node);
      showNode(node);
    });
  byId("members").replaceChildren(table(memberColumns(), nodes.slice(0, rows), behaviour));
  listPlaces(byId("search").value.trim() ? nodes[0] : undefined);
  listRivals();
  byId("more").hidden = nodes.length <= rows;
}

// The groups that the menu offers.
let listedGroups = [];

// Offers the groups that are open or in view, and chooses this one.
function listChoices(chosen) {
  const sides = chosen?.side === 1 ? NODE_SIDES : sidesListed();
  listedGroups = sides.flatMap((side) => [...view.opened[side], ...view.shown[side]]);
  const option = (group) => html("option", { value: listedGroups.indexOf(group) }, groupName(group, 30));
  const options = (side) => listedGroups.filter((group) => group.side === side).map(option);
  const title = (side) => (sides.length === 1 ? "Groups" : ["Senders", "Receivers"][side]);
  byId("role").replaceChildren(...sides.map((side) => html("optgroup", { label: title(side) }, options(side))));
  if (members.crosses.includes(1))
    byId("role").append(html("option", { value: "crossing" }, "Nodes with an unusual pair of roles"));
  byId("role").value = Math.max(0, listedGroups.indexOf(chosen));
  listMembers();
}

function showMembers(group) {
  byId("search").value = "";
  listChoices(data.isUndirected ? groups[0][group.level][group.number] : group);
  byId("role").closest("section").scrollIntoView({ behavior: "smooth" });
}

// A node's group at each level, from the top down. Each can be shown in the figures.
function listPlaces(node) {
  const step = (group) =>
    group.level > data.overview
      ? html("span", {}, groupName(group, 24))
      : html("button", { type: "button", click: () => revealGroup(group) }, groupName(group, 24));
  const path = (side) => {
    const levels = range(data.levels.length).reverse();
    const all = levels.map((level) => ancestor(roleOf(side, node), level));
    const steps = all.filter((group, at) => at === 0 || groupId(group) !== groupId(all[at - 1])).map(step);
    const start = `${clip(nodeName(node), 40)} ${data.isUndirected ? "is in" : ["sends as", "receives as"][side]} `;
    return html("p", {}, start, ...steps.flatMap((next, at) => (at ? [" › ", next] : [next])));
  };
  byId("places").replaceChildren(...(node === undefined || data.levels.length === 1 ? [] : NODE_SIDES.filter((side) => hasEdges(side, node)).map(path)));
  if (node !== undefined && time) byId("places").append(listHistory(node));
}

function setUpMembers() {
  byId("role").addEventListener("change", () => {
    byId("search").value = "";
    listMembers();
  });
  byId("search").addEventListener("input", () => listMembers());
  byId("more").addEventListener("click", () => listMembers(4 * memberRows));
  listChoices();
}
