// Keeps the page true to its controls. They, the order followed and the loads opened are all its
// state: whatever changes one of them calls `refresh`.

const plan = indexed(JSON.parse(element("plan").textContent));
const canvas = element("chart"), scroller = element("scroller");
const chart = new Chart(plan, canvas, scroller);
const ovens = new Set(plan.loads.map(({ lots }) => plan.machine[lots[0]]));
const BOXES = ["late", "changed", "critical"];

const state = {
  followed: null, // a job
  chosen: null, // the spot that the panel describes
  cursor: null, // the spot that the keys have reached since the last `refresh`
  opened: new Set(), // the machines whose loads show their lots
  match: null, // which of Find's matches the reader has gone to
};
let search = new Search(plan, "");
let listing = null; // says which rows the chart has
let frame = null;

const showsChanges = () => element("rows").value === "changes";

function refresh() {
  const isTable = showsChanges(), typed = element("find").value.trim();
  const isTicked = (id) => element(id).checked && (id === "late" || !isTable);
  const boxes = Object.fromEntries(BOXES.map((id) => [id, isTicked(id)]));
  if (typed !== search.typed) search = new Search(plan, typed);
  state.cursor = null;
  if (isTable) state.followed = state.chosen = null;
  chart.filter = new Filter(plan, boxes, search, state.followed);
  document.body.classList.toggle("table", isTable);
  element("lots").checked = state.opened.size === ovens.size;
  fillPanel(state.followed, state.chosen);
  relist(boxes.late);
  if (isTable) showChanges();
  else showMatches();
  showRange();
  resize();
  remember();
}

function relist(isLateOnly) {
  const view = showsChanges() ? "machines" : element("rows").value;
  const wanted = String([view, view === "orders" ? isLateOnly : [...state.opened]]);
  if (wanted === listing) return;
  listing = wanted;
  point(null);
  if (view === "orders") return chart.list(orderRows(plan, isLateOnly ? plan.isLate : () => true));
  const isListed = ({ title }) => view === "machines" || view === title.toLowerCase();
  chart.list(resourceRows(plan, plan.resources.filter(isListed), state.opened));
}

function showChanges() {
  const tables = changeTables(plan, chart.filter, element("late").checked);
  element("tables").replaceChildren(...tables.map((table) => tableSection(table)));
  const isMiss = search.words && tables.every(({ lines }) => !lines.length);
  say(isMiss ? `No change matches “${search.typed}”.` : "", isMiss);
}

function showMatches() {
  const { matches } = chart.filter, match = matches[state.match ?? 0];
  if (!search.words) return say("");
  if (!search.matches.length) return say(`Nothing matches “${search.typed}”.`, true);
  if (!match) return say(`The ticked boxes leave out what matches “${search.typed}”.`, true);
  const what = `${match.noun} ${match.name}${match.operations.length ? "" : ", which has no work"}`;
  if (matches.length === 1) return say(capital(what));
  if (state.match === null) return say(`${matches.length} matches. The first is ${what}`);
  say(`${state.match + 1} of ${matches.length}: ${what}`);
}

function say(text, isMiss = false) {
  Object.assign(element("found"), { textContent: text, className: isMiss ? "missed" : "" });
  element("next").hidden = showsChanges() || chart.filter.matches.length < 2;
}

// The panel takes no height from the rows, so that a click does not move what was clicked.
function resize() {
  if (showsChanges()) return;
  const { clientWidth: width, clientHeight: height } = scroller;
  const thinnest = matchMedia("(pointer: coarse)").matches ? FINGER_ROW : THINNEST_ROW;
  const room = height + element("panel").offsetHeight;
  chart.resize({ width, height, room, thinnest, density: devicePixelRatio });
  element("sheet").style.height = `${chart.sheetHeight}px`;
  Object.assign(canvas.style, { width: `${chart.width}px`, height: `${chart.height}px` });
  draw(); // at once, as a canvas that is resized is blank
}

function draw() {
  cancelAnimationFrame(frame);
  frame = null;
  if (!showsChanges()) chart.draw();
}

function showRange() {
  element("range").textContent = plan.times.span(chart.from, chart.to);
}

// However many events arrive, the chart is drawn once a frame.
function redraw() {
  frame ??= requestAnimationFrame(draw);
}

// For a pan or a zoom, after which something else lies under the pointer.
function move(change) {
  change();
  point(null);
  showRange();
  redraw();
  rememberSoon();
}
