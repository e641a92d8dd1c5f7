// The flow diagram from sender roles to receiver roles.
const MAX_BANDS = 400;

// Each receiver role goes level with the senders that favour it, so that few strong bands cross.
function receiverOrder(shown) {
  const pulls = new Map(drawnRoles[1].map((role) => [role, [0, 0]]));
  for (const { roles, q } of shown.filter((pathway) => pathway.q > 0)) {
    const pull = pulls.get(roles[1]);
    pull[0] += q * q * drawnRoles[0].indexOf(roles[0]);
    pull[1] += q * q;
  }
  const level = (role) => (pulls.get(role)[1] > 0 ? pulls.get(role)[0] / pulls.get(role)[1] : MAX_ROLES_DRAWN);
  return [...drawnRoles[1]].sort((a, b) => level(a) - level(b));
}

// Stacks a side's roles, with room for a label beside even the lightest.
function stackRoles(side, order, scale, top, height) {
  const slots = order.map((role) => Math.max(14, data.masses[side][role] * scale));
  const gap = (height - sum(slots)) / order.length;
  let y = top + gap / 2;
  return new Map(
    order.map((role, at) => {
      const size = data.masses[side][role] * scale;
      const bar = { top: y + (slots[at] - size) / 2, size, used: 0 };
      y += slots[at] + gap;
      return [role, bar];
    }),
  );
}

function drawFlow(width) {
  const drawable = pathways.filter(({ roles }) => SIDES.every((side) => drawnRoles[side].includes(roles[side])));
  const shown = [...drawable].sort((a, b) => b.observed - a.observed).slice(0, MAX_BANDS);
  const orders = [drawnRoles[0], receiverOrder(shown)];
  const heaviest = Math.max(...SIDES.map((side) => sum(orders[side].map((role) => data.masses[side][role]))));
  const scale = Math.min(520, 200 + 20 * Math.max(...orders.map((order) => order.length))) / heaviest;
  const needed = (side) => sum(orders[side].map((role) => Math.max(14, data.masses[side][role] * scale) + 4));
  const [top, height] = [26, Math.max(...SIDES.map(needed)) + 20];
  const bars = SIDES.map((side) => stackRoles(side, orders[side], scale, top, height));
  const margin = Math.min(250, 0.3 * width);
  const [left, right, middle] = [margin + 10, width - margin - 10, width / 2];

  const ends = new Map(shown.map((pathway) => [pathway, []]));
  for (const side of SIDES) {
    const farEnd = (pathway) => bars[1 - side].get(pathway.roles[1 - side]).top;
    for (const pathway of [...shown].sort((a, b) => farEnd(a) - farEnd(b))) {
      const bar = bars[side].get(pathway.roles[side]);
      ends.get(pathway)[side] = bar.top + bar.used;
      bar.used += pathway.observed * scale;
    }
  }
  const band = (pathway) => {
    const [[from, to], size] = [ends.get(pathway), pathway.observed * scale];
    const d = `M${left},${from}C${middle},${from} ${middle},${to} ${right},${to}v${size}C${middle},${to + size} ${middle},${from + size} ${left},${from + size}z`;
    return pathwayShape("path", pathway, { d, "fill-opacity": pathway.ratio > 1 ? 0.82 : 0.4 });
  };
  const role = (side, [number, bar]) => {
    const text = fitted(`${roleId(side, number)} · ${leaders(side, number, Math.floor(margin / 6.5) - 5)}`, margin - 6);
    const place = { "text-anchor": side ? "start" : "end", class: "clickable", click: () => showRole(side, number) };
    const tip = `${roleName(side, number, 80)}: ${counted(data.sizes[side][number], "node")}, ${percent(data.masses[side][number] / data.total)} of the weight`;
    const name = label(side ? right + 15 : left - 15, bar.top + bar.size / 2, text, place);
    const box = svg("rect", {
      x: side ? right : left - 10,
      y: bar.top,
      width: 10,
      height: Math.max(1, bar.size),
      fill: "#3d4758",
    });
    return svg("g", {}, svg("title", {}, tip), box, name);
  };
  const legendWidth = Math.min(280, width - 40);
  const parts = [
    label(left, 10, "Sender roles", { "text-anchor": "end", "font-weight": "bold" }),
    label(right, 10, "Receiver roles", { "font-weight": "bold" }),
    ...shown.sort((a, b) => a.q - b.q).map(band),
    ...SIDES.flatMap((side) => [...bars[side]].map((entry) => role(side, entry))),
    ratioLegend(middle - legendWidth / 2, top + height + 6, legendWidth),
  ];
  const share = percent(sum(shown.map((pathway) => pathway.observed)) / data.total);
  const omitted =
    shown.length < data.pathwayCount
      ? `The ${count(shown.length)} bands shown carry ${share} of the weight; pathways.csv has all.`
      : "";
  return {
    height: top + height + 36,
    parts,
    caption: `Roles are named after their strongest members. ${rolesLeftOut}${omitted}`,
  };
}
