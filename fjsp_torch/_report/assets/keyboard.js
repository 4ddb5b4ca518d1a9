// The keys. In the chart, the arrows go from bar to bar, and point at each as the mouse would.

const PAN = 100; // pixels

const PAGE_KEYS = {
  "+": () => move(() => chart.zoom(2, pointedX())),
  "=": () => PAGE_KEYS["+"](),
  "-": () => move(() => chart.zoom(1 / 2, pointedX())),
  0: () => move(() => chart.fit()),
  "/": () => element("find").select(),
  ArrowLeft: () => move(() => chart.pan(-PAN)),
  ArrowRight: () => move(() => chart.pan(PAN)),
  Escape: dismiss,
};

// Each takes the spot that the keys have reached. Before a row's first bar comes its name.
const CHART_KEYS = {
  ArrowLeft: ({ row, bar }) => goAlong(row, row.bars.indexOf(bar) - 1),
  ArrowRight: ({ row, bar }) => goAlong(row, row.bars.indexOf(bar) + 1),
  Home: ({ row }) => goAlong(row, 0),
  End: ({ row }) => goAlong(row, Infinity),
  ArrowUp: (spot) => goAcross(spot, -1),
  ArrowDown: (spot) => goAcross(spot, 1),
  PageUp: (spot) => goAcross(spot, -rowsInView()),
  PageDown: (spot) => goAcross(spot, rowsInView()),
  Enter: chooseByKey,
  " ": chooseByKey,
};

const rowsInView = () => Math.max(Math.floor((chart.height - chart.top) / chart.rowHeight), 1);
const isStop = (row) => !row.isHeading && !row.note;

// Where the keys go on from: their last spot, the one chosen, the order followed, or the top row.
function currentSpot() {
  const known = [state.cursor, state.chosen].find((spot) => chart.rows.includes(spot?.row));
  if (known) return known;
  const current = state.followed === null ? -1 : plan.current(state.followed);
  const row = chart.rows[chart.placeOf[current]];
  if (row) return spotIn(plan, row, barOf(plan, row, current));
  const top = Math.max(chart.placeAt(chart.top + chart.rowHeight / 2), 0);
  return spotIn(plan, chart.rows.slice(top).find(isStop) ?? chart.rows[0]);
}

function pointedX() {
  const isOnBar = chart.pointed?.bar !== undefined;
  return isOnBar ? chart.edge(chart.pointed.row.middleOf(chart.pointed.bar)) : undefined;
}

function goAlong(row, position) {
  goTo(row, row.bars[Math.min(position, row.bars.length - 1)]);
}

// To the bar that is nearest in time, some rows up or down.
function goAcross({ row, bar }, step) {
  const stops = chart.rows.filter(isStop);
  const next = stops[clamp(stops.indexOf(row) + step, 0, stops.length - 1)];
  goTo(next, bar === undefined ? bar : next.nearest(row.middleOf(bar)));
}

function goTo(row, bar) {
  const place = chart.rows.indexOf(row), isName = bar === undefined;
  state.cursor = spotIn(plan, row, bar);
  chart.scrollTo(place);
  if (!isName) move(() => chart.panTo(row.table.start[bar], row.table.end[bar]));
  const x = isName ? chart.left : chart.edge(row.table.end[bar]);
  point(state.cursor, x - 8, chart.middleOf(place));
}

// Opening a load makes new rows, in which the same bar is at the same place.
function chooseByKey(spot) {
  const place = chart.rows.indexOf(spot.row);
  choose(spot);
  goTo(chart.rows[place], spot.bar);
}

document.onkeydown = (event) => {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  let action = PAGE_KEYS[key];
  if (target === canvas && !event.shiftKey && CHART_KEYS[key]) {
    action = () => CHART_KEYS[key](currentSpot());
  } else if (target === element("find")) {
    action = { Enter: () => findNext(event.shiftKey ? -1 : 1), Escape: dismiss }[key];
  } else if (key.startsWith("Arrow") && (target === element("rows") || showsChanges())) return;
  if (!action) return;
  event.preventDefault();
  action();
};

canvas.onblur = () => point(null);
