// What is drawn over the bars: downtime, pins, misses, changes, and arrows from parts.

const MARK_SIZE = 5, CHANGE = "#6927da", DOWNTIME = "#7d8799";

function drawDowntime(chart, visible) {
  for (const place of visible) {
    for (const [from, to] of downtimeOf(chart.rows[place], chart.from, chart.to)) {
      const x = chart.edge(from), width = Math.max(chart.edge(to) - x, 1);
      chart.fill(hatching(chart.pen), x, chart.yOf(place) + 1, width, chart.rowHeight - 1);
    }
  }
}

let hatches = null;

function hatching(pen) {
  if (!hatches) {
    const size = 6, tile = node("canvas", [], { width: size, height: size });
    const tilePen = Object.assign(tile.getContext("2d"), { fillStyle: DOWNTIME });
    for (let x = 0; x < size; x++) tilePen.fillRect(x, size - 1 - x, 1.5, 1);
    hatches = pen.createPattern(tile, "repeat");
  }
  return hatches;
}

function drawMarks(chart, visible) {
  const { plan } = chart;
  drawArrows(chart, visible);
  if (plan.changes) drawOldPlaces(chart, visible);
  const hasPins = plan.unmet.length || Object.keys(plan.pins).length;
  for (const place of visible) {
    const row = chart.rows[place], y = chart.yOf(place) + LAYERS.work[0] * chart.rowHeight + 1;
    if (row.table !== plan) continue;
    if (plan.changes) drawDots(chart, row, y);
    for (const bar of hasPins ? row.bars : []) {
      drawPin(chart, lotsOf(plan, row, bar).filter(chart.filter.shows), plan.start[bar], y);
    }
  }
}

// On the bars that changed. Thousands may share a few pixels, where one dot stands for them all.
function drawDots(chart, row, y) {
  const { plan } = chart, isChanged = (lot) => plan.changes.kind[lot] && chart.filter.shows(lot);
  let free = chart.left;
  for (const bar of row.around(chart.from, chart.to)) {
    const x = chart.xOf(plan.start[bar]);
    if (x < free || x > chart.right || !lotsOf(plan, row, bar).some(isChanged)) continue;
    chart.fill("white", x - 1, y - 4, 7, 7);
    chart.fill(CHANGE, x, y - 3, 5, 5);
    free = x + 3;
  }
}

// A cross for a miss, or else a diamond for a pin.
function drawPin(chart, lots, start, y) {
  const { plan } = chart, x = chart.xOf(start);
  const shape = (...steps) =>
    steps.map(([right, down]) => [x + right * MARK_SIZE, y + down * MARK_SIZE]);
  const misses = lots.flatMap((lot) => plan.missed[lot] ?? []);
  // A line leads to when it should have started.
  for (const [, from, to] of misses) {
    chart.fill(LATE, chart.edge(from), y - 1, chart.edge(to) - chart.edge(from), 2);
  }
  if (!chart.inView(start)) return;
  if (misses.length) {
    const cross = shape([-1, -1], [1, 1], [0, 0], [1, -1], [-1, 1]);
    chart.trace(cross, { strokeStyle: "white", lineWidth: 5 });
    chart.trace(cross, { strokeStyle: LATE, lineWidth: 3 });
  } else if (lots.some((lot) => lot in plan.pins)) {
    chart.trace(shape([-1, 0], [0, -1], [1, 0], [0, 1]), { fillStyle: INK });
  }
}

// From each part's finish to its assembly's start: among orders for all, else for the one followed.
function drawArrows(chart, visible) {
  const { plan, filter, placeOf } = chart;
  if (!chart.byOrder && filter.followed === null) return;
  for (const [part, assembly] of plan.links) {
    if (!filter.jobs[part] || !filter.jobs[assembly]) continue;
    const last = plan.last[part], first = plan.first(assembly);
    const [upper, lower] = [placeOf[last], placeOf[first]].sort((a, b) => a - b);
    const isInRows = upper >= 0 && upper <= visible.at(-1) && lower >= visible[0];
    const isInTime = plan.end[last] <= chart.to && plan.start[first] >= chart.from;
    if (isInRows && isInTime) drawArrow(chart, last, first);
  }
}

// Along the row of one operation, and then up or down to the edge of the next one's bar.
function drawArrow(chart, before, after) {
  const { start, end } = chart.plan, dashed = { strokeStyle: INK, dashes: [3, 2] };
  const [fromY, toY] = [before, after].map((each) => chart.middleOf(chart.placeOf[each]) + 0.5);
  const x = chart.edge(start[after]) + 0.5, down = Math.sign(toY - fromY);
  const tip = toY - down * (0.5 - LAYERS.work[0]) * chart.rowHeight, base = tip - 6 * down;
  chart.trace([[chart.edge(end[before]), fromY], [x, fromY]], dashed);
  if (!chart.inView(start[after])) return;
  chart.trace([[x, fromY], [x, tip]], dashed);
  const barbs = down ? [[x - 4, base], [x + 4, base]] : [[x - 6, tip - 4], [x - 6, tip + 4]];
  chart.trace([...barbs, [x, tip]], { fillStyle: INK });
}

// A dashed frame where the earlier plan had the operation that is pointed at, and the reordered
// ones of the order that is followed.
function drawOldPlaces(chart, visible) {
  const { plan } = chart, { was, kind: change } = plan.changes;
  const followed = plan.operationsOf[chart.filter.followed]?.filter((each) => change[each]) ?? [];
  for (const operation of [...(chart.pointed?.lots ?? []), ...followed]) {
    const from = was.start[operation], to = was.end[operation];
    if (!hasMoved(plan, operation) || to < chart.from || from > chart.to) continue;
    const isItsRow = ({ job, kind, resource }) =>
      job === plan.job[operation] || (kind === plan.machines && resource === was.machine[operation]);
    const place = visible.find((each) => chart.rows[each].isFirst && isItsRow(chart.rows[each]));
    if (place === undefined) continue;
    const left = chart.edge(from), right = chart.edge(to);
    const [top, bottom] = bandOf(chart, place, "work");
    const corners = [[left, top], [right, top], [right, bottom], [left, bottom], [left, top]];
    chart.trace(corners, { strokeStyle: CHANGE, lineWidth: 1.5, dashes: [4, 2] });
  }
}
