// The screen's canvas holds only the rows in view. On paper, all rows are drawn, page by page,
// each page under its own axis, for the time and the jobs that the screen shows.

const PAPER = { clientWidth: 1280, clientHeight: 720, scrollTop: 0 }, PRINT_DENSITY = 2;
const MOST_PAGES = 50; // each takes 15 MB

function printedPage(rows) {
  const sheet = node("canvas", ""), pen = sheet.getContext("2d");
  const changes = { canvas: sheet, pen, scroller: PAPER, rows, hovered: null };
  const printed = Object.assign(Object.create(chart), changes);
  printed.resize(PRINT_DENSITY);
  printed.draw();
  return sheet;
}

// A resource's first row may be left out, and a heading has no bars to be chosen by.
function withNames(rows) {
  return rows.flatMap((row, place) => {
    const before = rows[place - 1], isNewKind = row.kind !== before?.kind;
    if (!row.kind || (!isNewKind && row.resource === before.resource)) return [row];
    const named = { name: row.kind.names[row.resource], isFirst: true };
    const heading = new Row(plan, [], { name: row.kind.title, isHeading: true });
    return [...(before && isNewKind ? [heading] : []), Object.assign(Object.create(row), named)];
  });
}

onbeforeprint = () => {
  const rows = withNames(chart.rows.filter((row) =>
    row.bars.some((bar) => lotsOf(plan, row, bar).some(chart.stressed))));
  const most = Math.floor((PAPER.clientHeight - chart.top) / THINNEST_ROW);
  const pages = Math.ceil(rows.length / most), each = Math.ceil(rows.length / pages);
  const printed = Array.from({ length: Math.min(pages, MOST_PAGES) }, (_, page) =>
    printedPage(rows.slice(page * each, (page + 1) * each)));
  const left = rows.length - MOST_PAGES * each;
  if (left > 0) printed.push(node("p", `${left} more rows are not printed.`));
  element("paper").replaceChildren(...printed);
};

onafterprint = () => element("paper").replaceChildren();
