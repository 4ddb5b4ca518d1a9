// Connects the pointer, the keyboard and the toolbar to the chart.

const element = (id) => document.getElementById(id);
const plan = indexed(JSON.parse(element("plan").textContent));
const canvas = element("chart"), scroller = element("scroller"), details = element("details");
const chart = new Chart(plan, canvas, scroller);
const ovens = new Set(plan.loads.map(({ lots }) => plan.machine[lots[0]]));

let opened = new Set(); // the machines whose loads show their lots
let drag = null;
let frame = null;

// However many events arrive, the chart is drawn once a frame.
function redraw() {
  const times = [chart.from, chart.to].map((time) => chart.times.moment(time));
  element("range").textContent = times.join(" to ");
  frame ??= requestAnimationFrame(() => {
    frame = null;
    chart.draw();
  });
}

function resize() {
  chart.resize();
  element("sheet").style.height = `${chart.sheetHeight}px`;
  Object.assign(canvas.style, { width: `${chart.width}px`, height: `${chart.height}px` });
  chart.draw();
}

function relist() {
  const view = element("rows").value;
  const kinds = plan.resources.filter(({ title }) => view === "machines" || view === title.toLowerCase());
  chart.list(view === "orders" ? orderRows(plan) : resourceRows(plan, kinds, opened));
  element("lots").checked = opened.size === ovens.size;
  resize();
}

// Zooms in on a miss, and follows its job.
function goTo([operation, from, to]) {
  const end = Math.max(to, plan.end[operation]), margin = Math.max(end - from, 1);
  const holds = (row) => row.bars.some((bar) => lotsOf(plan, row, bar).includes(operation));
  scroller.scrollTop = (chart.rows.findIndex(holds) - 1) * chart.rowHeight;
  chart.followed = plan.job[operation];
  changeView(() => chart.show(from - margin, 3 * margin));
  restress();
}

function restress() {
  const wanted = element("find").value.trim().toLowerCase();
  const names = plan.jobNames.map((name) => name.toLowerCase());
  const exact = wanted && names.includes(wanted); // "J1" then means that job, not J10 as well
  const chosen = names.map((name, job) => {
    if (chart.followed !== null) return job === chart.followed;
    if (element("late").checked && !chart.isLate(job)) return false;
    return exact ? name === wanted : name.includes(wanted);
  });
  const criticalOnly = element("critical").checked;
  chart.outlined = criticalOnly || has.outline ? chart.critical : new Set();
  chart.stressed = (operation) =>
    chosen[plan.job[operation]] && (!criticalOnly || chart.critical.has(operation));
  redraw();
}

// With no event, nothing is hovered.
function hover(event) {
  const lots = event ? chart.lotsAt(event.offsetX, event.offsetY) : [], operation = lots[0] ?? null;
  details.hidden = operation === null;
  canvas.style.cursor = operation === null ? "grab" : "pointer";
  if (operation !== null) showDetails(details, describe(chart, lots), event);
  if (operation !== chart.hovered) redraw();
  chart.hovered = operation;
}

function changeView(change) {
  change();
  hover(null);
  redraw();
}

const zoomIn = () => chart.zoom(2);
const zoomOut = () => chart.zoom(1 / 2);
const fit = () => chart.show(plan.extent[0], chart.whole);
const pan = (pixels) => chart.show(chart.from + pixels / chart.pixelsPerTick, chart.span);
const KEYS = {
  "+": zoomIn, "=": zoomIn, "-": zoomOut, 0: fit,
  ArrowLeft: () => pan(-100), ArrowRight: () => pan(100),
};

canvas.onpointerdown = (event) => {
  if (event.button !== 0) return;
  drag = { x: event.clientX, y: event.clientY, moved: false };
  canvas.setPointerCapture(event.pointerId);
};

canvas.onpointermove = (event) => {
  if (!drag) return hover(event);
  const across = drag.x - event.clientX, down = drag.y - event.clientY;
  if (!drag.moved && Math.hypot(across, down) < 4) return; // an unsteady click
  drag = { x: event.clientX, y: event.clientY, moved: true };
  scroller.scrollTop += down;
  changeView(() => pan(across));
};

canvas.onpointerup = (event) => {
  hover(event);
  if (drag && !drag.moved) click(event.offsetX, event.offsetY);
  drag = null;
};

// A load of several lots, or its machine's name, opens or closes the machine's loads.
function click(x, y) {
  const row = y >= chart.top && chart.rows[chart.rowAt(y)];
  if (row?.hasLoads && (x < chart.left || chart.lotsAt(x, y).length > 1)) {
    if (!opened.delete(row.resource)) opened.add(row.resource);
    hover(null);
    return relist();
  }
  const job = plan.job[chart.hovered] ?? null;
  chart.followed = job === chart.followed ? null : job;
  restress();
}

canvas.onpointercancel = () => (drag = null);
canvas.onpointerleave = (event) => event.pointerType === "touch" || hover(null);

canvas.addEventListener("wheel", (event) => {
  if (event.offsetX < chart.left || event.offsetX > chart.right) return; // the margins scroll
  event.preventDefault();
  const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
  const sideways = event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY);
  changeView(() => {
    if (sideways) pan((event.deltaX || event.deltaY) * pixels);
    else chart.zoom(2 ** ((-event.deltaY * pixels) / 240), event.offsetX);
  });
}, { passive: false });

document.onkeydown = (event) => {
  const meantElsewhere = event.target === element("find") || event.ctrlKey || event.metaKey;
  if (KEYS[event.key] && !meantElsewhere) changeView(KEYS[event.key]);
};

element("zoom-in").onclick = () => changeView(zoomIn);
element("zoom-out").onclick = () => changeView(zoomOut);
element("fit").onclick = () => changeView(fit);
element("print").onclick = () => print();
element("rows").onchange = () => {
  scroller.scrollTop = 0;
  relist();
};
element("lots").onchange = ({ target }) => {
  opened = new Set(target.checked ? ovens : []);
  relist();
};
element("critical").onchange = element("late").onchange = restress;
element("find").oninput = () => {
  chart.followed = null;
  restress();
};
scroller.onscroll = redraw;

// The key and the toolbar offer only what this plan has.
const has = {
  breaks: chart.hasBreaks,
  pauses: plan.work.some((work, operation) => work < plan.end[operation] - plan.start[operation]),
  changeovers: Object.keys(plan.changeover).length > 0,
  operators: plan.resources.some(({ title }) => title === "Operators"),
  tools: plan.resources.some(({ title }) => title === "Tools"),
  loads: ovens.size > 0,
  pins: Object.keys(plan.pins).length > 0,
  unmet: plan.unmet.length > 0,
  due: chart.hasDueDates,
  late: Object.keys(plan.whyLate).length > 0,
  now: plan.now !== null,
};
has.outline = !has.due; // with due dates, the makespan is not what matters most
for (const part of document.querySelectorAll("[data-if]")) part.hidden = !has[part.dataset.if];
for (const option of document.querySelectorAll("option[hidden]")) option.remove();
for (const miss of plan.unmet) {
  const button = Object.assign(node("button", miss.at(-1)), { onclick: () => goTo(miss) });
  element("unmet").appendChild(node("li", "")).append(button);
}

relist();
restress();
new ResizeObserver(resize).observe(scroller);
