// What a row has beside its bars: its ground, its name on the left and its figure on the right.

const BUSY_WIDTH = 96, VERDICT_WIDTH = 136, INDENT = 12, MOST_INDENTS = 3;
const CHOSEN_GROUND = "#ffeeb0", POINTED_GROUND = "#e8f1fb", BUSY = "#a9cdf0";

function rightMargin(chart) {
  if (chart.isNarrow || (chart.byOrder && !chart.plan.hasDueDates)) return 16;
  return chart.byOrder ? VERDICT_WIDTH : BUSY_WIDTH;
}

function nameWidth(chart, row) { return indentOf(row) + chart.widthOf(row.name); }
function indentOf({ depth = 0 }) { return INDENT * Math.min(depth, MOST_INDENTS); }

// Among breaks, a stripe would pass for one. It would also hide which rows belong together.
function drawGround(chart, place) {
  const row = chart.rows[place], y = chart.yOf(place), { width, rowHeight } = chart;
  if (!chart.isRuled && place % 2) chart.fill(STRIPE, 0, y, width, rowHeight);
  if (chart.filter.names(row)) chart.fill(CHOSEN_GROUND, 0, y, chart.left, rowHeight);
  if (row === chart.pointed?.row) chart.fill(POINTED_GROUND, 0, y, chart.left, rowHeight);
  if (row.isHeading) chart.fill(MUTED, 0, y + rowHeight - 2, width, 1);
  else if (chart.isRuled && row.isFirst) chart.fill(GRID, 0, y, width, 1);
}

function drawSides(chart, place) {
  const row = chart.rows[place], y = chart.middleOf(place);
  if (row.note) return drawNote(chart, row, y);
  if (chart.byOrder) return drawOrderSides(chart, row, y);
  const ink = row.isHeading || row.hasLots ? MUTED : INK, room = chart.left - 23;
  chart.write(chart.fitted(row.name, room), ink, chart.left - 10, y, "right", room);
  if (row.isFirst && !chart.isNarrow) drawBusy(chart, row.kind.busy[row.resource], y);
}

function drawOrderSides(chart, row, y) {
  const { plan } = chart, ink = plan.isLate(row.job) ? LATE : INK;
  const x = 16 + indentOf(row), room = chart.left - x - 7;
  if (row.depth) chart.trace([[x - 9, y - 7], [x - 9, y], [x - 3, y]], { strokeStyle: MUTED });
  chart.write(chart.fitted(row.name, room), ink, x, y, "left", room);
  if (!chart.isNarrow) chart.write(plan.verdict[row.job], ink, chart.width - 16, y, "right");
}

// Why the order above is late. A narrow chart has no other place to say by how much.
function drawNote(chart, { job, note }, y) {
  const text = chart.isNarrow ? `${chart.plan.verdict[job]}. ${note}` : note;
  const room = chart.width - chart.left - 16;
  const shown = chart.fitted(text, room, 1);
  chart.fill("#ffffffcc", chart.left + 2, y - 7, chart.widthOf(shown) + 4, 14); // over the lines
  chart.write(shown, MUTED, chart.left + 4, y, "left", room);
}

function drawBusy(chart, share, y) {
  const x = chart.right + 16, width = BUSY_WIDTH - 32;
  chart.fill(GRID, x, y - 7, width, 14);
  chart.fill(BUSY, x, y - 7, width * Math.min(share, 1), 14);
  chart.write(`${Math.round(100 * share)}%`, INK, x + width / 2, y + 1, "center");
}
