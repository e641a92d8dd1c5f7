// The panel that says what sets two groups of one side apart.
const PARTNERS_SHOWN = 8;

// For each group at the other end and each kind, its share of the weight of both.
function partnerShares(pair) {
  const [side, level] = [pair[0].side, Math.min(pair[0].level, pair[1].level)];
  const share = (group, partner, kind) => weightBetween(...(side ? [partner, group] : [group, partner]), (kind ?? data).levels) / group.mass;
  const row = (partner, kind) => ({ partner, kind, shares: pair.map((group) => share(group, partner, kind)) });
  const kinds = data.kinds.length ? data.kinds : [null];
  const isPartial = data.kinds.length < data.kindNames.length || kinds.some((kind) => (kind ?? data).levels[level].cellsLeftOut > 0);
  return { isPartial, rows: groups[1 - side][level].flatMap((partner) => kinds.map((kind) => row(partner, kind))) };
}

function showContrast(...pair) {
  const [{ side }, { rows, isPartial }] = [pair[0], partnerShares(pair)];
  const gap = ({ shares }) => Math.abs(shares[0] - shares[1]);
  const introduce = (group) => {
    const weight = `${bySide(side, ["have", "send", "receive"])} a weight of ${amount(group.mass / group.size)} on average`;
    return html("p", {}, `${groupName(group, 44)}: ${counted(group.size, "node")}, which ${weight}.`);
  };
  const columns = [
    [sharesTitle(side), ({ partner, kind }) => groupName(partner, 22) + afterComma(kind?.number ?? null)],
    ...pair.map((group, at) => [groupId(group), ({ shares }) => percent(shares[at]), true]),
  ];
  const distance = html("span", { "data-fact": "distance" }, percent(sum(rows.map(gap)) / 2));
  const leading = rows.filter(({ shares }) => sum(shares) > 0).sort((a, b) => gap(b) - gap(a));
  showPanel(
    `What sets ${groupId(pair[0])} and ${groupId(pair[1])} apart`,
    ...pair.map(introduce),
    isPartial
      ? html("p", { class: "hint" }, "The lightest pathways are not on this page; ttsr explain --roles counts all.")
      : html("p", {}, "To match the other, either would have to move ", distance, " of its weight."),
    table(columns, leading.slice(0, PARTNERS_SHOWN)),
  );
}

// Offers the groups that the chosen one can be compared with.
function listRivals() {
  const chosen = listedGroups[byId("role").value];
  const isRival = (group) => group !== chosen && group.side === chosen.side && group.size > 0;
  const rivals = chosen?.size > 0 ? listedGroups.filter(isRival) : [];
  const option = (group) => html("option", { value: listedGroups.indexOf(group) }, groupName(group, 30));
  byId("rival").replaceChildren(html("option", { value: "" }, "Choose one"), ...rivals.map(option));
  byId("rival").closest("label").hidden = rivals.length === 0;
}

function setUpContrast() {
  byId("rival").addEventListener("change", () => {
    if (byId("rival").value) showContrast(listedGroups[byId("role").value], listedGroups[byId("rival").value]);
  });
}
