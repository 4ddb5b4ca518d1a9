// The time axis, and the dates that hang from it.

const DUE_SIZE = 5;

// Among orders, each due date is in its order's row. Among machines, they share a lane under the
// axis: in a row, one would seem to belong to the bar beneath it.
function drawDueDates(chart, visible) {
  const { plan } = chart;
  const shown = (job) => chart.inView(plan.due[job]) && chart.stressed(plan.last[job]);
  if (chart.byOrder) {
    const rows = visible.filter((row) => shown(chart.rows[row].job) && chart.yOf(row) >= chart.top);
    return rows.forEach((row) => drawDueDate(chart, chart.rows[row].job, chart.yOf(row)));
  }
  // Where several would coincide, the most urgent stays.
  const slot = (job) => [Math.floor(chart.xOf(plan.due[job]) / (2 * DUE_SIZE)), job];
  const marked = [...new Map(plan.byUrgency.filter(shown).reverse().map(slot)).values()];
  marked.sort((a, b) => plan.due[a] - plan.due[b]).forEach((job, place) => {
    const x = chart.xOf(plan.due[job]) - DUE_SIZE - 2, y = chart.times.axisHeight;
    const free = place ? chart.xOf(plan.due[marked[place - 1]]) + DUE_SIZE + 4 : chart.left;
    drawDueDate(chart, job, y);
    if (x - chart.jobWidths[job] < free) return;
    chart.write(plan.jobNames[job], chart.isLate(job) ? LATE : MUTED, x, y + DUE_SIZE + 1, "right");
  });
  if (chart.hasDueDates) chart.write("due", MUTED, chart.left - 12, chart.top - 10, "right");
}

// A triangle, filled if the date is missed.
function drawDueDate(chart, job, y) {
  const { pen } = chart, x = chart.xOf(chart.plan.due[job]), late = chart.isLate(job);
  pen.beginPath();
  for (const [across, down] of [[-1, 0], [1, 0], [0, 2]]) {
    pen.lineTo(x + across * DUE_SIZE, y + down * DUE_SIZE);
  }
  pen.closePath();
  Object.assign(pen, { fillStyle: late ? LATE : "white", strokeStyle: late ? LATE : INK });
  pen.fill();
  pen.stroke();
}

function drawAxis(chart, marks) {
  const y = chart.times.axisHeight - 14;
  chart.fill("white", 0, 0, chart.width, chart.top);
  for (const [time, label] of marks) chart.write(label, MUTED, chart.xOf(time), y, "center");
  for (const [from, to, name] of chart.times.periods(chart.from, chart.to, chart.pixelsPerTick)) {
    const x = chart.edge(from);
    if (from >= chart.from) chart.fill(FAINT_INK, x, 4, 1, 16);
    if (chart.widthOf(name) + 10 < chart.edge(to) - x) chart.write(name, INK, x + 6, 13, "left");
  }
  if (!chart.byOrder) chart.write("busy", MUTED, chart.right + BUSY_WIDTH / 2, y, "center");
}

function drawLine(chart, time, label, colour) {
  if (!chart.inView(time)) return;
  const x = chart.edge(time), y = chart.times.axisHeight - 14;
  chart.fill(colour, x - 1, y, 2, chart.height);
  chart.fill(colour, x - 17, y - 8, 34, 16);
  chart.write(label, "white", x, y, "center");
}
