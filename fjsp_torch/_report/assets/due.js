// Due dates: a triangle for each, which is filled if the date is missed.

const DUE_SIZE = 5;

function drawDueDates(chart, visible) {
  const { plan } = chart;
  const isShown = (job) => chart.inView(plan.due[job]) && chart.filter.jobs[job];
  chart.dueMarks = chart.byOrder ? [] : dueMarks(chart, plan.byUrgency.filter(isShown));
  if (!chart.byOrder) return plan.hasDueDates && drawDueLane(chart);
  for (const place of visible) {
    const { job, note } = chart.rows[place], y = chart.yOf(place);
    if (!note && isShown(job) && y >= chart.top) drawDueDate(chart, job, y);
  }
}

// The orders of each triangle, from left to right. Where several dates coincide, the most urgent
// order stands for the others. A filled triangle stands for late orders only.
function dueMarks(chart, jobsByUrgency) {
  const { due, isLate } = chart.plan, slots = [];
  for (const job of jobsByUrgency) {
    const jobs = (slots[Math.floor(chart.xOf(due[job]) / (2 * DUE_SIZE))] ??= []);
    if (isLate(job) === isLate(jobs[0] ?? job)) jobs.push(job);
  }
  return slots.filter(Boolean);
}

// Under the axis: in a machine's row, a due date would seem to belong to the bar beneath it.
function drawDueLane(chart) {
  const { due, jobNames, isLate } = chart.plan, y = chart.times.axisHeight;
  chart.write("due", MUTED, chart.left - 10, y + DUE_SIZE + 1, "right");
  let free = chart.left;
  for (const [job, ...others] of chart.dueMarks) {
    const x = chart.xOf(due[job]), end = x - DUE_SIZE - 2, name = jobNames[job];
    const state = isLate(job) ? "late" : "due";
    const labels = [others.length ? `${name} +${others.length} ${state}` : name];
    labels.push(`${others.length + 1} ${state}`);
    const label = labels.find((each) => end - chart.widthOf(each) >= free) ?? "";
    drawDueDate(chart, job, y);
    chart.write(label, isLate(job) ? LATE : MUTED, end, y + DUE_SIZE + 1, "right");
    free = x + DUE_SIZE + 4;
  }
}

function drawDueDate(chart, job, y) {
  const x = chart.xOf(chart.plan.due[job]), isLate = chart.plan.isLate(job);
  const corners = [[x - DUE_SIZE, y], [x + DUE_SIZE, y], [x, y + 2 * DUE_SIZE]];
  chart.trace(corners, { fillStyle: isLate ? LATE : "white", strokeStyle: isLate ? LATE : INK });
}

function dueSpotAt(chart, x, y, reach) {
  const distance = ([job]) => Math.abs(chart.xOf(chart.plan.due[job]) - x);
  const [jobs] = [...chart.dueMarks].sort((a, b) => distance(a) - distance(b));
  const isNear = jobs && y >= chart.times.axisHeight - reach && distance(jobs) <= DUE_SIZE + reach;
  return isNear ? { lots: [], jobs } : null;
}
