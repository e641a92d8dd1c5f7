// Each role's members, the search for a node, and each role's make-up.
const FIRST_ROWS = 15;
let memberRows = FIRST_ROWS;

function memberColumns() {
  const hasConfidence = members.confidence[0].length > 0;
  const ofSide = (side) => [
    [["Sends as", "Receives as"][side], (node) => roleId(side, members.roles[side][node])],
    [["Sent", "Received"][side], (node) => amount(members.strengths[side][node]), true],
    ...(hasConfidence ? [["Confidence", (node) => members.confidence[side][node].toFixed(2), true]] : []),
  ];
  return [
    ["Node", nodeName],
    ...(members.display.length ? [["Id", (node) => members.names[node]]] : []),
    ...(data.makeup ? [[data.makeup.title, (node) => members.classes[node] ?? ""]] : []),
    ...SIDES.flatMap(ofSide),
  ];
}

function chosenMembers() {
  const strength = (node) => members.strengths[0][node] + members.strengths[1][node];
  const strongestFirst = (keep) =>
    range(members.names.length)
      .filter(keep)
      .sort((a, b) => strength(b) - strength(a));
  const query = byId("search").value.trim().toLowerCase();
  if (query) {
    const names = (node) => [members.names[node].toLowerCase(), nodeName(node).toLowerCase()];
    const nodes = strongestFirst((node) => names(node).some((name) => name.includes(query)));
    nodes.sort((a, b) => names(b).includes(query) - names(a).includes(query));
    return [nodes, `${counted(nodes.length, "node")} found.`];
  }
  if (byId("role").value === "crossing") {
    const nodes = strongestFirst((node) => members.crosses[node]);
    return [
      nodes,
      `${counted(nodes.length, "node")} here send with one group but receive with another, strongest first.`,
    ];
  }
  const [side, role] = byId("role").value.split("-").map(Number);
  const share = percent(data.masses[side][role] / data.total);
  return [
    roleMembers[side][role],
    `${roleId(side, role)} has ${counted(data.sizes[side][role], "node")} and ${["sends", "receives"][side]} ${share} of the weight.`,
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
  byId("member-count").textContent = summary + meaning + partial;
  byId("members").replaceChildren(table(memberColumns(), nodes.slice(0, rows)));
  byId("more").hidden = nodes.length <= rows;
}

function showRole(side, role) {
  byId("role").value = `${side}-${role}`;
  byId("search").value = "";
  listMembers();
  byId("role").closest("section").scrollIntoView({ behavior: "smooth" });
}

function setUpMembers() {
  const option = (side, role) => html("option", { value: `${side}-${role}` }, roleName(side, role, 30));
  const group = (side) =>
    html(
      "optgroup",
      { label: ["Sender roles", "Receiver roles"][side] },
      data.sizes[side].map((_, role) => option(side, role)),
    );
  byId("role").append(...SIDES.map(group));
  if (members.crosses.includes(1))
    byId("role").append(html("option", { value: "crossing" }, "Nodes whose two roles differ"));
  byId("role").addEventListener("change", () => {
    byId("search").value = "";
    listMembers();
  });
  byId("search").addEventListener("input", () => listMembers());
  byId("more").addEventListener("click", () => listMembers(4 * memberRows));
  listMembers();
}

// A few classes each get a colour of their own (Okabe and Ito's). Many are shaded by rank instead.
const HUES = [
  ["#0072b2", "#fff"],
  ["#e69f00", INK],
  ["#009e73", "#fff"],
  ["#cc79a7", INK],
  ["#56b4e9", INK],
  ["#d55e00", "#fff"],
  ["#f0e442", INK],
];
const SHADES = [
  ["#17457f", "#fff"],
  ["#3a74b5", "#fff"],
  ["#7fa9d6", INK],
  ["#a9c5e4", INK],
  ["#c9dbee", INK],
];
const classNames = [...new Set((data.makeup?.roles ?? []).flat(2).map(([name]) => name))];
const classColours = (name, rank) => (classNames.length <= HUES.length ? HUES[classNames.indexOf(name)] : SHADES[rank]);

function drawMakeup(side, width) {
  const [left, step] = [40, 22];
  const length = width - left - 44;
  const bar = (role, row) => {
    const [y, size] = [row * step, data.sizes[side][role]];
    let x = left;
    const segments = data.makeup.roles[side][role].map(([name, nodes], rank) => {
      const share = (length * nodes) / size;
      const full = `${name} (${Math.round((100 * nodes) / size)}%)`;
      const text =
        [full, name].find(
          (words) => fitted(words, share - 8, 11) === words && share > 8 + 6 * Math.min(3, words.length),
        ) ?? (share > 40 ? fitted(name, share - 8, 11) : "");
      const [colour, ink] = classColours(name, rank);
      const box = svg("rect", { x, y, width: Math.max(0, share - 1), height: step - 3, fill: colour });
      const words = label(x + 4, y + step / 2 - 1.5, text, { fill: ink, "font-size": 11 });
      x += share;
      return svg("g", {}, svg("title", {}, `${name}: ${count(nodes)} of ${counted(size, "node")}`), box, words);
    });
    return [
      label(left - 6, y + step / 2 - 1.5, roleId(side, role), { "text-anchor": "end" }),
      svg("rect", { x: left, y, width: length, height: step - 3, fill: "#eef0f3" }),
      ...segments,
      label(left + length + 5, y + step / 2 - 1.5, count(size), { fill: SOFT, "font-size": 11 }),
    ];
  };
  return {
    height: step * drawnRoles[side].length,
    parts: drawnRoles[side].flatMap(bar),
    caption: `${rolesLeftOut}On the right, the number of nodes.`,
  };
}
