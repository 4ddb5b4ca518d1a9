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

onbeforeprint = () => {
  const rows = chart.rows.filter(({ operations }) => operations.some(chart.stressed));
  const most = Math.floor((PAPER.clientHeight - chart.top) / THINNEST_ROW);
  const pages = Math.ceil(rows.length / most), each = Math.ceil(rows.length / pages);
  const printed = Array.from({ length: Math.min(pages, MOST_PAGES) }, (_, page) =>
    printedPage(rows.slice(page * each, (page + 1) * each)));
  const left = rows.length - MOST_PAGES * each;
  if (left > 0) printed.push(node("p", `${left} more rows are not printed.`));
  element("paper").replaceChildren(...printed);
};

onafterprint = () => element("paper").replaceChildren();
