// The table of the groups in view.
const STRONGEST_SHOWN = 3;
// One list stands for both sides, unless the receivers have been opened apart from the senders.
const sidesListed = () => (data.isUndirected || (data.sidesAgree && !view.opened.some((opened) => opened.length)) ? [0] : SIDES);

function listGroups() {
  const isBoth = sidesListed().length === 1 && !data.isUndirected;
  const twin = (group, side) => (isBoth ? groups[side][group.level][group.number] : group);
  const size = (title, side) => [title, (group) => count(twin(group, side).size), true];
  const share = (title, side) => [title, (group) => percent(twin(group, side).mass / data.total), true];
  const listed = sidesListed().flatMap((side) => view.shown[side]).filter((group) => group.size > 0);
  const isJudged = listed.some((group) => group.confidence !== undefined);
  const columns = [
    ["Group", groupId],
    ["Typical members", (group) => (group.isRest ? REST : description(group, 56))],
    ["Strongest members", (group) => clip(membersOf(group).slice(0, STRONGEST_SHOWN).map(nodeName).join(", "), 40)],
    ...(isBoth ? [size("Senders", 0), size("Receivers", 1), share("Sent", 0), share("Received", 1)] : [size("Nodes"), share("Weight")]),
    ...(isJudged ? [["Sure", (group) => group.confidence?.toFixed(2) ?? "", true]] : []),
  ];
  byId("groups").replaceChildren(table(columns, listed, (group) => action(() => showMembers(group))));
  byId("sure-meaning").hidden = !isJudged;
}
