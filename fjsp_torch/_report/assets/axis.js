// The time axis, and the lines that hang from it.

function drawAxis(chart, marks, lines) {
  const y = chart.times.axisHeight - 14, flags = lines.map((line) => flagOf(chart, ...line));
  chart.fill("white", 0, 0, chart.width, chart.top);
  for (const [time, label, labelledTime = time] of marks) {
    const x = chart.xOf(labelledTime), half = chart.widthOf(label) / 2;
    const isCovered = flags.some(({ left, width }) => x + half > left && x - half < left + width);
    const beginsDay = labelledTime !== time && chart.inView(time);
    if (beginsDay) chart.fill(GRID, chart.edge(time), y - 8, 1, 22);
    if (chart.inView(labelledTime) && !isCovered) chart.write(label, MUTED, x, y, "center");
  }
  for (const [from, to, name] of chart.times.periods(chart.from, chart.to, chart.pixelsPerTick)) {
    const x = chart.edge(from);
    if (from >= chart.from) chart.fill(FAINT_INK, x, 4, 1, 16);
    if (chart.widthOf(name) + 10 < chart.edge(to) - x) chart.write(name, INK, x + 6, 13, "left");
  }
  if (!chart.byOrder && !chart.isNarrow) {
    chart.write("busy", MUTED, chart.right + BUSY_WIDTH / 2, y, "center");
  }
  for (const { x, left, width, label, colour } of flags) {
    chart.fill(colour, x - 1, y, 2, chart.top - y);
    chart.fill(colour, left, y - 8, width, 16);
    chart.write(label, "white", left + width / 2, y, "center");
  }
}

// [time, label, colour] for now, and for the due date of the order that is pointed at or followed.
function linesInView(chart) {
  const { plan } = chart, job = chart.pointed?.jobs[0] ?? chart.filter.followed;
  const due = [plan.due[job] ?? null, `due ${plan.dueText[job]}`, plan.isLate(job) ? LATE : INK];
  return [[plan.now, "now", BLUE], due].filter(([time]) => chart.inView(time));
}

// A flag hangs to the left of its line, over the day that a due date ends.
function flagOf(chart, time, label, colour) {
  const x = chart.edge(time), width = chart.widthOf(label) + 12;
  return { x, left: Math.max(x + 1 - width, 0), width, label, colour };
}
