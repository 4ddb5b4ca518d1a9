// The screen's canvas holds only the rows in view. On paper, all rows are drawn, page by page,
// each page under its own axis, for the time and the orders that the screen shows.

const PAPER = { width: 1280, height: 680, density: 2 };
const MOST_PAGES = 50; // each takes 15 MB

function printedPage(rows) {
  const sheet = node("canvas"), pen = sheet.getContext("2d");
  const changes = { canvas: sheet, pen, scroller: { scrollTop: 0 }, pointed: null };
  const printed = Object.assign(Object.create(chart), changes);
  printed.list(rows);
  printed.resize(PAPER);
  printed.draw();
  return sheet;
}

// A resource's first row may be left out, and a heading has no bars to be chosen by.
function withNames(rows) {
  return rows.flatMap((row, place) => {
    const before = rows[place - 1], isNewKind = row.kind !== before?.kind;
    if (!row.kind || (!isNewKind && row.resource === before.resource)) return [row];
    const name = row.kind.names[row.resource];
    const named = Object.assign(Object.create(row), { name, isFirst: true });
    return before && isNewKind ? [headingRow(plan, row.kind), named] : [named];
  });
}

// What is left out, or "". Every page says so, since any of them may be handed on alone.
function caveatText() {
  const isZoomed = !showsChanges() && chart.span < chart.whole;
  const days = isZoomed && plan.times.span(chart.from, chart.to);
  const limits = [chart.filter.wording, days].filter(Boolean).join("; ");
  return limits && `Filtered: ${limits}. This is not the whole plan.`;
}

function caveat() {
  return node("p", caveatText(), { className: "caveat", hidden: !caveatText() });
}

// Browsers repeat a table's head on each page.
function printedTable(table, count) {
  const section = tableSection(table, count), colSpan = table.headings.length;
  const line = node("tr", node("th", caveatText(), { colSpan }), { hidden: !caveatText() });
  section.querySelector("thead")?.prepend(line);
  return section;
}

function printedChart() {
  const rows = withNames(chart.rows.filter((row) =>
    row.bars.some((bar) => lotsOf(plan, row, bar).some(chart.filter.shows))));
  if (!rows.length) return [caveat(), node("p", "No work is left to print.")];
  const most = Math.floor((PAPER.height - chart.top) / THINNEST_ROW);
  const pages = Math.ceil(rows.length / most), each = Math.ceil(rows.length / pages);
  const printed = Array.from({ length: Math.min(pages, MOST_PAGES) }, (_, page) =>
    node("figure", [caveat(), printedPage(rows.slice(page * each, (page + 1) * each))]));
  const left = rows.length - MOST_PAGES * each;
  return left > 0 ? [...printed, node("p", `Not printed: ${counted(left, "more row")}.`)] : printed;
}

function printedReasons() {
  const late = plan.byUrgency.filter((job) => plan.isLate(job) && chart.filter.jobs[job]);
  const cells = (job) => [plan.jobNames[job], dueOf(plan, job), node("small", plan.whyLate[job])];
  const lines = late.map((job) => () => cells(job)), headings = ["Order", "Due", "Held up"];
  return late.length ? [printedTable({ title: "Late orders", headings, lines })] : [];
}

function printedChanges() {
  const tables = changeTables(plan, chart.filter, element("late").checked);
  const sections = tables.map((table) => printedTable(table, MOST_PRINTED_LINES));
  return [caveat(), ...summaryLines(plan).map((line) => node("p", line)), ...sections];
}

onbeforeprint = () => {
  const printed = showsChanges() ? printedChanges() : [...printedChart(), ...printedReasons()];
  element("paper").replaceChildren(...printed);
};

onafterprint = () => element("paper").replaceChildren();
