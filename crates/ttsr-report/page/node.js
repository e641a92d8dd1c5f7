// The panel that says why a node has its roles, and the list of the nodes that stand between two.
const LONGEST_ODDS = 1000;
// A node stands between two roles if each has this share of the evidence in its edges, and this many nats.
const LEAST_SHARE = 0.4;
const LEAST_NATS = 3;
const BETWEEN_SHOWN = 12;

const bySide = (side, [undirected, ...directed]) => (data.isUndirected ? undirected : directed[side]);
const sharesTitle = (side) => bySide(side, ["Share of the weight with", "Share of the weight sent to", "Share of the weight received from"]);
const afterComma = (kind) => (kind === null ? "" : `, ${clip(data.kindNames[kind], 24)}`);
const secondOf = (side, node) => groups[side][0][members.seconds[side][node]];

function reasonOf(side, node) {
  if (!members.reasons[node]?.[side]) return null;
  const [support, lesser, partners, edges] = members.reasons[node][side];
  return { side, node, support, lesser, partners, edges, own: roleOf(side, node), second: secondOf(side, node) };
}

function partnerTable({ side, partners, own, second }) {
  const name = ([role, kind]) => groupName(groups[1 - side][0][role], 22) + afterComma(kind);
  const titles = ["This node", `Others in ${groupId(own)}`, second && groupId(second)];
  const share = (title, at) => (partners[0][2][at] === null ? [] : [[title, (row) => percent(row[2][at] / 1000), true]]);
  return html("div", { "data-part": "partners" }, table([[sharesTitle(side), name], ...titles.flatMap(share)], partners));
}

function edgeList({ side, edges, own, second }) {
  const line = ([name, role, weight, kind, logOdds]) => {
    const [likelier, other] = (logOdds > 0 ? [own, second] : [second, own]).map(groupId);
    const odds = Math.exp(Math.abs(logOdds));
    const factor = odds >= LONGEST_ODDS ? `over ${count(LONGEST_ODDS)}` : odds.toFixed(odds >= 10 ? 0 : 1);
    const end = `${bySide(side, ["with", "to", "from"])} ${name} (${groupId(groups[1 - side][0][role])}, weight ${amount(weight)}${afterComma(kind)})`;
    return `${end}: ${factor} times as likely in ${likelier} as in ${other}`;
  };
  return edges.length ? listsOf([["The edges that say most", edges.map(line)]]) : [];
}

function evidenceText({ support, own, second }) {
  if (support === null) return "Its edges here do not tell the two apart.";
  const caveat = support < 0.5 ? " A fit also goes by the sizes of the roles, the node's other role and its strength." : "";
  return `Of the evidence in these edges, ${percent(support)} speaks for ${groupId(own)} and ${percent(1 - support)} for ${groupId(second)}.${caveat}`;
}

function explainSide(side, node) {
  const [own, second, reason] = [roleOf(side, node), secondOf(side, node), reasonOf(side, node)];
  if (!hasEdges(side, node)) return [html("p", {}, `It ${["sends", "receives"][side]} nothing.`)];
  const sure = members.confidence[side].length ? `, with confidence ${members.confidence[side][node].toFixed(2)}` : "";
  const rival = second ? ` Its runner-up is ${groupName(second, 30)}. ${reason ? evidenceText(reason) : ""}` : "";
  const compare = { type: "button", class: "inline", click: () => showContrast(own, second) };
  return [
    html("h4", {}, `${bySide(side, ["In", "Sends as", "Receives as"])} ${groupName(own, 30)}${sure}`),
    html("p", { "data-part": "rival" }, rival),
    ...(reason ? [partnerTable(reason), ...edgeList(reason)] : []),
    second ? html("button", compare, `What sets ${groupId(own)} and ${groupId(second)} apart`) : "",
  ];
}

function showNode(node) {
  const hint = members.reasons[node] ? "" : "This page explains only the strongest nodes; ttsr explain does so for any.";
  showPanel(
    clip(nodeName(node), 60),
    ...NODE_SIDES.map((side) => html("div", { "data-side": side }, explainSide(side, node))),
    html("p", { class: "hint" }, time ? "These are its main roles, and all slices of time count together. " : "", hint),
  );
  choosePictured(node);
}

// The most evidence for both first.
function listBetween() {
  const explained = Object.keys(members.reasons).map(Number);
  const all = explained.flatMap((node) => NODE_SIDES.map((side) => reasonOf(side, node)));
  const isTorn = (reason) => reason?.lesser >= LEAST_NATS && Math.min(reason.support, 1 - reason.support) >= LEAST_SHARE;
  const ranked = all.filter(isTorn).sort((a, b) => b.lesser - a.lesser);
  const torn = ranked.filter(({ node }, at) => ranked.findIndex((first) => first.node === node) === at);
  const columns = [
    ["Node", ({ node }) => nodeName(node)],
    ["Role", ({ own }) => groupName(own, 26)],
    ["Runner-up", ({ second }) => groupName(second, 26)],
    ...(data.isUndirected ? [] : [["As a", ({ side }) => ["sender", "receiver"][side]]]),
    ["Evidence for its role", ({ support }) => wholePercent(support), true],
    ...(members.confidence[0].length ? [["Confidence", ({ side, node }) => members.confidence[side][node].toFixed(2), true]] : []),
  ];
  const among = explained.length < data.nodeCount ? ` of the ${count(explained.length)} strongest` : "";
  const which = torn.length > BETWEEN_SHOWN ? ` These are the ${BETWEEN_SHOWN} with the most evidence for both.` : "";
  byId("between-section").hidden = !hasRoles || explained.length === 0;
  byId("between-count").textContent = torn.length
    ? `For ${counted(torn.length, "node")}${among}, the edges speak clearly for two roles, and each has ${wholePercent(LEAST_SHARE)} or more of that evidence. That share is not the chance of a role: a node can be sure of its own, and yet deal with the partners of both.${which} Click one to see why.`
    : `No node${among} has edges that speak clearly and about equally for two roles.`;
  if (torn.length) byId("between").append(table(columns, torn.slice(0, BETWEEN_SHOWN), ({ node }) => action(() => showNode(node))));
}
