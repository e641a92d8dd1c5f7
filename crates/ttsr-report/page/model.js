// The page's data, and the words and numbers made from it. Side 0 sends and side 1 receives.
const data = JSON.parse(document.getElementById("data").textContent);
const members = data.members;
const SIDES = [0, 1];
const MAX_ROLES_DRAWN = 60;

const count = (value) => value.toLocaleString("en-US");
const counted = (value, noun) => `${count(value)} ${noun}${value === 1 ? "" : "s"}`;
const range = (length) => Array.from({ length }, (_, at) => at);
const sum = (values) => values.reduce((a, b) => a + b, 0);
const clip = (text, most) =>
  [...text].length > most ? [...text].slice(0, Math.max(1, most - 1)).join("") + "…" : text;
const percent = (share) => `${(100 * share).toFixed(share < 0.001 && share > 0 ? 2 : 1)}%`;
function times(ratio) {
  if (ratio > 0 && ratio < 0.005) return "<0.01";
  return ratio >= 100 ? count(Math.round(ratio)) : ratio.toFixed(ratio < 1 ? 2 : 1);
}

function amount(value) {
  const size = Math.abs(value);
  if (size >= 1e15 || (size < 1e-3 && size > 0)) return value.toExponential(3);
  return value.toLocaleString("en-US", size >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 });
}

const nodeName = (node) => members.display[node] ?? members.names[node];
const roleId = (side, role) => `${"SR"[side]}${role + 1}`;

// For each side and role, the nodes on the page, strongest first.
const roleMembers = SIDES.map((side) => {
  const lists = data.sizes[side].map(() => []);
  members.roles[side].forEach((role, node) => lists[role].push(node));
  return lists.map((list) => list.sort((a, b) => members.strengths[side][b] - members.strengths[side][a]));
});

// As many leading members as fit in this many characters.
function leaders(side, role, room) {
  const names = roleMembers[side][role].slice(0, 3).map(nodeName);
  while (names.length > 1 && names.join(", ").length > room) names.pop();
  return clip(names.join(", "), room);
}

const roleName = (side, role, room = 40) => `${roleId(side, role)} (${leaders(side, role, room)})`;

function describePathway(sender, receiver, observed, edges) {
  const expected = (data.masses[0][sender] / data.total) * data.masses[1][receiver];
  const ratio = expected > 0 ? observed / expected : 0;
  return { roles: [sender, receiver], observed, expected, ratio, q: (observed - expected) / data.total, edges };
}

const pathways = data.pathways.map((fields) => describePathway(...fields));
const pathwayIndex = new Map(pathways.map((pathway) => [pathway.roles.join(), pathway]));

// A pair that is not listed is empty, or else too light to have a place on the page.
function pathwayOf(sender, receiver) {
  const unlisted = () => ({
    ...describePathway(sender, receiver, 0, []),
    unknown: data.pathwayCount > pathways.length,
  });
  return pathwayIndex.get(`${sender},${receiver}`) ?? unlisted();
}

// The heaviest roles of each side, in the order of their numbers.
const drawnRoles = SIDES.map((side) =>
  range(data.sizes[side].length)
    .sort((a, b) => data.masses[side][b] - data.masses[side][a])
    .slice(0, MAX_ROLES_DRAWN)
    .sort((a, b) => a - b),
);
const rolesLeftOut = SIDES.some((side) => drawnRoles[side].length < data.sizes[side].length)
  ? `Only the ${MAX_ROLES_DRAWN} heaviest roles of a side are drawn. `
  : "";
