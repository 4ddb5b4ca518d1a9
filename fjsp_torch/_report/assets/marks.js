// Pins and misses, each at the top left corner of its operation's bar.

const MARK_SIZE = 5;

function drawMarks(chart, visible) {
  const { plan } = chart;
  if (!plan.unmet.length && !Object.keys(plan.pins).length) return;
  for (const place of visible) {
    const row = chart.rows[place], y = chart.yOf(place) + LAYERS.work[0] * chart.rowHeight + 1;
    if (row.table !== plan) continue;
    for (const bar of row.bars) {
      const lots = lotsOf(plan, row, bar).filter(chart.stressed), x = chart.xOf(plan.start[bar]);
      const misses = lots.flatMap((lot) => plan.missed[lot] ?? []);
      // A line leads to when it should have started.
      for (const [, from, to] of misses) {
        chart.fill(LATE, chart.edge(from), y - 1, chart.edge(to) - chart.edge(from), 2);
      }
      if (!chart.inView(plan.start[bar])) continue;
      if (misses.length) drawCross(chart.pen, x, y);
      else if (lots.some((lot) => lot in plan.pins)) drawDiamond(chart.pen, x, y);
    }
  }
}

function drawDiamond(pen, x, y) {
  pen.beginPath();
  for (const [across, down] of [[-1, 0], [0, -1], [1, 0], [0, 1]]) {
    pen.lineTo(x + across * MARK_SIZE, y + down * MARK_SIZE);
  }
  pen.fillStyle = INK;
  pen.fill();
}

function drawCross(pen, x, y) {
  pen.save();
  pen.beginPath();
  for (const down of [-MARK_SIZE, MARK_SIZE]) {
    pen.moveTo(x - MARK_SIZE, y + down);
    pen.lineTo(x + MARK_SIZE, y - down);
  }
  for (const [strokeStyle, lineWidth] of [["white", 5], [LATE, 3]]) {
    Object.assign(pen, { strokeStyle, lineWidth }).stroke();
  }
  pen.restore();
}
