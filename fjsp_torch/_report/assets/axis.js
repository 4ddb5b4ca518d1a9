// The time axis, and the dates that hang from it.

const DUE_SIZE = 5;

function drawDueDates(chart, visible) {
  const { plan } = chart;
  const shown = (job) => chart.inView(plan.due[job]) && chart.stressed(plan.last[job]);
  if (chart.byOrder) {
    const rows = visible.filter((row) => shown(chart.rows[row].job) && chart.yOf(row) >= chart.top);
    for (const row of rows) drawDueDate(chart, chart.rows[row].job, chart.yOf(row));
  } else if (chart.hasDueDates) {
    drawDueLane(chart, plan.byUrgency.filter(shown));
  }
}

// Under the axis: in a machine's row, a due date would seem to belong to the bar beneath it.
// Where several coincide, the most urgent stands for the others.
function drawDueLane(chart, jobs) {
  const { due, jobNames } = chart.plan, y = chart.times.axisHeight, slots = [];
  for (const job of jobs) (slots[Math.floor(chart.xOf(due[job]) / (2 * DUE_SIZE))] ??= []).push(job);
  chart.write("due", MUTED, chart.left - 12, y + DUE_SIZE + 1, "right");
  let free = chart.left;
  slots.forEach(([job, ...others]) => {
    const x = chart.xOf(due[job]), end = x - DUE_SIZE - 2, ink = chart.isLate(job) ? LATE : MUTED;
    const label = jobNames[job] + (others.length ? ` +${others.length}` : "");
    drawDueDate(chart, job, y);
    if (end - chart.widthOf(label) >= free) chart.write(label, ink, end, y + DUE_SIZE + 1, "right");
    free = x + DUE_SIZE + 4;
  });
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

function drawAxis(chart, marks, lines) {
  const y = chart.times.axisHeight - 14;
  chart.fill("white", 0, 0, chart.width, chart.top);
  for (const [time, label] of marks) {
    const covered = lines.some(([at]) => Math.abs(at - time) * chart.pixelsPerTick < 40);
    if (!covered) chart.write(label, MUTED, chart.xOf(time), y, "center");
  }
  for (const [from, to, name] of chart.times.periods(chart.from, chart.to, chart.pixelsPerTick)) {
    const x = chart.edge(from);
    if (from >= chart.from) chart.fill(FAINT_INK, x, 4, 1, 16);
    if (chart.widthOf(name) + 10 < chart.edge(to) - x) chart.write(name, INK, x + 6, 13, "left");
  }
  if (!chart.byOrder) chart.write("busy", MUTED, chart.right + BUSY_WIDTH / 2, y, "center");
}

// [time, label, colour] for now, and for the due date of the job that is hovered or followed.
function linesInView(chart) {
  const { plan } = chart, job = plan.job[chart.hovered] ?? chart.followed;
  const due = [plan.due[job] ?? null, "due", chart.isLate(job) ? LATE : INK];
  return [[plan.now, "now", BLUE], due].filter(([time]) => chart.inView(time));
}

function drawLine(chart, time, label, colour) {
  const x = chart.edge(time), y = chart.times.axisHeight - 14;
  chart.fill(colour, x - 1, y, 2, chart.height);
  chart.fill(colour, x - 17, y - 8, 34, 16);
  chart.write(label, "white", x, y, "center");
}
