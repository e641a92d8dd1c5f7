// The curve of description length, and the table of candidates.
function drawCurve(fullWidth) {
  const [width, height, left, bottom] = [Math.min(fullWidth, 720), 270, 78, 44];
  const counts = groups.map((levels) => levels[0].length);
  const points = data.curve
    .map(([roles, length]) => ({ roles, length, k: (roles[0] + roles[1]) / 2 }))
    .sort((a, b) => a.k - b.k || a.length - b.length);
  const [low, high] = [Math.min, Math.max].map((pick) => pick(...points.map((point) => point.length)));
  const most = points.at(-1).k;
  const x = (k) => left + 10 + ((width - left - 40) * Math.log(k)) / Math.log(most);
  // A square-root scale spreads out the points near the best, which are the ones that decide.
  const y = (length) => height - bottom - 12 - (height - bottom - 26) * Math.sqrt((length - low) / (high - low || 1));
  const parts = [svg("path", { d: `M${left},6V${height - bottom}H${width - 10}`, fill: "none", stroke: "#b9c0cc" })];
  for (const length of [0, 1 / 16, 1 / 4, 9 / 16, 1].map((share) => low + share * (high - low)))
    parts.push(label(left - 5, y(length), amount(length), { "text-anchor": "end", fill: SOFT, "font-size": 11 }));
  for (const k of [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10000].filter((tick) => tick <= most)) {
    parts.push(label(x(k), height - bottom + 12, String(k), { "text-anchor": "middle", fill: SOFT, "font-size": 11 }));
  }
  parts.push(
    label((left + width) / 2, height - 12, "Roles on a side (mean of the two)", {
      "text-anchor": "middle",
      fill: SOFT,
    }),
  );
  parts.push(
    label(7, (height - bottom) / 2, "Nats (square-root scale)", {
      "text-anchor": "middle",
      fill: SOFT,
      transform: `rotate(-90 7 ${(height - bottom) / 2})`,
    }),
  );
  const dot = (point, look) =>
    svg(
      "circle",
      { cx: x(point.k), cy: y(point.length), ...look },
      svg("title", {}, `${point.roles.join(" × ")}: ${amount(point.length)} nats`),
    );
  parts.push(...points.map((point) => dot(point, { r: 3, fill: "#3a74b5", "fill-opacity": 0.7 })));
  const chosen = points.find((point) => point.roles.join() === counts.join());
  if (chosen) {
    const isHigh = y(chosen.length) < 50;
    const place = {
      "text-anchor": chosen.k === 1 ? "start" : "middle",
      "font-weight": "bold",
      fill: "#a64204",
      stroke: "#fff",
      "stroke-width": 4,
      "paint-order": "stroke",
    };
    parts.push(dot(chosen, { r: 6, fill: "none", stroke: "#a64204", "stroke-width": 2 }));
    parts.push(label(x(chosen.k), y(chosen.length) + (isHigh ? 20 : -20), counts.join(" × "), place));
  }
  return {
    height,
    parts,
    caption: "The ring marks this result. The other dots are fewer or more roles, measured in the same way.",
  };
}

function listCandidates() {
  const ranked = [...data.candidates].sort((a, b) => b.winner - a.winner || b.gate - a.gate || b.total - a.total);
  const columns = [
    ["Verdict", (row) => (row.winner ? "winner" : row.gate ? "passed the gate" : "stopped at the gate")],
    ["Start", (row) => row.start],
    ["Refinement", (row) => row.refinement],
    ...["Profile score", "Bernoulli score", "Order score"].map((title, at) => [
      title,
      (row) => amount(row.scores[at]),
      true,
    ]),
    ["Total", (row) => row.total.toFixed(3), true],
  ];
  byId("candidates").append(table(columns, ranked, (row) => (row.winner ? { class: "winner" } : {})));
}
