// The page's data, and the words and numbers made from it. Side 0 sends and side 1 receives.
const data = JSON.parse(document.getElementById("data").textContent);
const members = data.members;
const SIDES = [0, 1];
const MAX_ROLES_DRAWN = 60;
const REST = "the rest: leftover roles, with little in common as a whole";
// The data has an undirected edge twice.
const COPIES = data.isUndirected ? 2 : 1;
const isOneList = data.isUndirected || data.sidesAgree;

const count = (value) => value.toLocaleString("en-US");
const counted = (value, noun) => `${count(value)} ${noun}${value === 1 ? "" : "s"}`;
const range = (length) => Array.from({ length }, (_, at) => at);
const sum = (values) => values.reduce((a, b) => a + b, 0);
const clip = (text, most) =>
  [...text].length > most ? [...text].slice(0, Math.max(1, most - 1)).join("") + "…" : text;
const wholePercent = (share) => `${Math.round(100 * share)}%`;
const percent = (share) => `${(100 * share).toFixed(share < 0.001 && share > 0 ? 2 : 1)}%`;
function times(ratio) {
  if (ratio > 0 && ratio < 0.005) return "<0.01";
  return ratio >= 100 ? count(Math.round(ratio)) : ratio.toFixed(ratio < 1.5 ? 2 : 1);
}

function amount(value) {
  const size = Math.abs(value);
  if (size >= 1e15 || (size < 1e-3 && size > 0)) return value.toExponential(3);
  return value.toLocaleString("en-US", size >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 });
}

const nodeName = (node) => members.display[node] ?? members.names[node];

// For each side and level, its groups. Level 0 has the roles.
const groups = SIDES.map((side) =>
  data.levels.map((facts, level) =>
    facts.sizes[side].map((size, number) => ({
      side,
      level,
      number,
      size,
      mass: facts.masses[side][number],
      leaders: facts.leaders[isOneList && level === data.overview ? 0 : side][number],
      namingClass: facts.classes[isOneList && level === data.overview ? 0 : side][number],
      isRest: level === data.overview && number === data.restGroups[side],
      confidence: level === data.overview ? data.groupConfidence[side][number] : undefined,
      makeup: facts.makeup?.[side][number] ?? [],
      parent: null,
      parts: [],
    })),
  ),
);
for (const group of groups.flatMap((levels) => levels.slice(0, -1).flat())) {
  group.parent = groups[group.side][group.level + 1][data.levels[group.level].parents[group.side][group.number]];
  group.parent.parts.push(group);
}

const hasRoles = groups.some((levels) => levels[0].length > 1);
const ancestor = (group, level) => (group.level < level ? ancestor(group.parent, level) : group);
const roleOf = (side, node) => groups[side][0][members.roles[side][node]];
const contains = (group, node) => ancestor(roleOf(group.side, node), group.level) === group;
// In the order of the tree, so that related groups lie together.
const descendants = (group, level) =>
  group.level > level ? group.parts.flatMap((part) => descendants(part, level)) : [group];
const inTreeOrder = (side, level) => groups[side].at(-1).flatMap((group) => descendants(group, level));
// Levels that leave a group as it is are passed over.
const lowestAlike = (group) => (group.parts.length === 1 ? lowestAlike(group.parts[0]) : group);
const partsOf = (group) => lowestAlike(group).parts.map(lowestAlike);

// S3 is a role, SG3 a group of the overview, G3 one of both sides, and SG3.1 a group's first part.
function groupId(group) {
  const { side, level, number, parent } = group;
  const letter = data.isUndirected ? "S" : "SR"[side];
  if (level === data.overview && isOneList) return `G${number + 1}`;
  if (level === 0) return `${letter}${number + 1}`;
  if (level === data.overview) return `${letter}G${number + 1}`;
  if (level > data.overview) return `group ${number + 1} of level ${level}`;
  return groupId(parent) + (parent.parts.length > 1 ? `.${parent.parts.indexOf(group) + 1}` : "");
}

// The class that sets a group apart, never without its share. Empty if none does, or there is no room.
function className({ namingClass }, room = Infinity) {
  if (!namingClass) return "";
  const [name, share] = namingClass;
  const text = `${Number.isNaN(Number(name)) ? "" : "class "}${clip(name, 24)} (${wholePercent(share)})`;
  return text.length + 5 <= room ? text : "";
}

// Its class, and as many typical members as fit in this many characters.
function description(group, room) {
  if (group.isRest) return "the rest";
  const start = className(group, room) ? `${className(group)}: ` : "";
  const names = group.leaders.map(nodeName);
  while (names.length > 1 && (start + names.join(", ")).length > room) names.pop();
  return clip(start + names.join(", "), room);
}

const groupName = (group, room = 40) => `${groupId(group)} (${description(group, room)})`;
const roleTitle = (side) => (data.isUndirected ? "Role" : ["Sends as", "Receives as"][side]);
const hasEdges = (side, node) => members.strengths[side][node] > 0;

// The nodes of a group that are on the page, strongest first.
function membersOf(group) {
  const strengths = members.strengths[group.side];
  return range(members.names.length)
    .filter((node) => hasEdges(group.side, node) && contains(group, node))
    .sort((a, b) => strengths[b] - strengths[a]);
}
