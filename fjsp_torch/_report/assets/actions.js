// What a click, a key or Find leads to.

// A load of several lots, or its machine's name, opens or closes the machine's loads. Any other
// spot has its order followed, until it is chosen again.
function choose(spot) {
  const { row, bar, lots } = spot ?? {};
  const opens = row?.hasLoads && lots.length !== 1;
  const isAgain = !opens && row && row === state.chosen?.row && bar === state.chosen.bar;
  if (opens && !state.opened.delete(row.resource)) state.opened.add(row.resource);
  state.chosen = isAgain ? null : spot;
  state.followed = onlyJob(state.chosen);
  refresh();
  if (chart.rows.includes(row)) chart.scrollTo(chart.rows.indexOf(row));
}

// One step at a time: the panel and the order followed, and then Find.
function dismiss() {
  if (element("panel").hidden) element("find").value = "";
  state.match = null;
  point(null);
  choose(null);
}

// Scrolls to an operation's row, in the machines' view if this one has none.
function reveal(operation) {
  if (chart.placeOf[operation] < 0) {
    element("rows").value = "machines";
    refresh();
  }
  chart.scrollTo(chart.placeOf[operation]);
}

function scrollToFollowed() {
  const place = state.followed === null ? -1 : chart.placeOf[plan.current(state.followed)];
  if (place >= 0) chart.scrollTo(place);
}

// From the view of changes, it leaves a way Back.
function follow(job, operation, from, to) {
  const leavesTable = showsChanges();
  if (leavesTable) {
    leaveTrail();
    element("rows").value = "machines";
  }
  Object.assign(state, { followed: job, chosen: null });
  refresh();
  reveal(operation);
  move(() => chart.frame(from, to));
  if (leavesTable) canvas.focus({ preventScroll: true });
}

// Its parts are brought into view with it.
function goToOrder(job) {
  const begin = earliest(plan, [job, ...plan.parts[job]].map(plan.first));
  follow(job, plan.current(job), plan.start[begin], plan.finish(job));
}

// `from` and `to` may reach beyond it, as to the time that it has missed.
function goToOperation(operation, from = plan.start[operation], to = plan.end[operation]) {
  follow(plan.job[operation], operation, from, Math.max(to, plan.end[operation]));
  const row = chart.rows[chart.placeOf[operation]];
  choose({ row, bar: barOf(plan, row, operation), lots: [operation], jobs: [plan.job[operation]] });
}

// While the reader types, all matches are in colour. A single one is gone to at once.
function find() {
  Object.assign(state, { followed: null, chosen: null, match: null });
  refresh();
  const { matches } = chart.filter;
  if (showsChanges() || !matches.length) return;
  if (matches.length === 1) goToMatch(0);
  else bringIntoView(matches[0]);
}

// `step` is 1 for the next match, and -1 for the one before.
function findNext(step) {
  const { length } = chart.filter.matches, current = state.match ?? (step > 0 ? -1 : 0);
  if (length && !showsChanges()) goToMatch((current + step + length) % length);
}

function goToMatch(number) {
  const match = chart.filter.matches[number];
  Object.assign(state, { followed: null, chosen: null, match: number });
  if (match.job !== undefined) return goToOrder(match.job);
  refresh();
  bringIntoView(match);
}

// Its own row if it has one here, and its first operation unless another is in view already.
function bringIntoView({ kind, resource, operations }) {
  const isItsRow = (row) => row.kind === kind && row.resource === resource;
  const place = kind ? chart.rows.findIndex(isItsRow) : -1;
  if (place >= 0) chart.scrollTo(place);
  const shown = operations.filter(chart.filter.shows);
  if (!shown.length) return;
  const isInView = (each) => plan.end[each] > chart.from && plan.start[each] < chart.to;
  const inView = shown.filter(isInView);
  const first = earliest(plan, inView.length ? inView : shown);
  if (place < 0) reveal(first);
  if (!inView.length) move(() => chart.panTo(plan.start[first], plan.end[first]));
}
