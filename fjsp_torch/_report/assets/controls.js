// Connects the pointer, the keyboard and the toolbar to the chart.

const element = (id) => document.getElementById(id);
const plan = JSON.parse(element("plan").textContent);
const canvas = element("chart"), scroller = element("scroller"), details = element("details");
const chart = new Chart(plan, canvas, scroller);

let followedJob = null;
let drag = null;
let frame = null;

// However many events arrive, the chart is drawn once a frame.
function redraw() {
  const times = [chart.from, chart.from + chart.span].map((time) => chart.format(time));
  element("range").textContent = times.join(" to ");
  frame ??= requestAnimationFrame(() => {
    frame = null;
    chart.draw();
  });
}

function restress() {
  const wanted = element("find").value.trim().toLowerCase();
  const names = plan.jobNames.map((name) => name.toLowerCase());
  const exact = wanted && names.includes(wanted); // "J1" then means that job, not J10 as well
  const chosen = names.map((name, job) => {
    if (followedJob !== null) return job === followedJob;
    return exact ? name === wanted : name.includes(wanted);
  });
  const criticalOnly = element("critical").checked;
  chart.stressed = (operation) =>
    chosen[plan.job[operation]] && (!criticalOnly || chart.critical.has(operation));
  redraw();
}

function describe(operation) {
  const row = plan.row[operation], start = plan.start[operation], end = plan.end[operation];
  return {
    Job: plan.jobNames[plan.job[operation]],
    Operation: plan.operationNames[operation],
    Machine: plan.machineNames[row],
    Start: chart.format(start),
    End: chart.format(end),
    Duration: chart.format(end - start),
    "Machine busy": `${(100 * plan.utilisation[row]).toFixed(1)}%`,
    "Critical path": chart.critical.has(operation) ? "yes" : "no",
  };
}

// Names reach the page only as textContent, never as markup.
function showDetails(operation, { clientX, clientY }) {
  const node = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
  const facts = Object.entries(describe(operation));
  details.replaceChildren(...facts.flatMap(([term, fact]) => [node("dt", term), node("dd", fact)]));
  const beside = (pointer, size, room) =>
    `${Math.max(pointer + 14 + size < room ? pointer + 14 : pointer - 14 - size, 0)}px`;
  details.style.left = beside(clientX, details.offsetWidth, innerWidth);
  details.style.top = beside(clientY, details.offsetHeight, innerHeight);
}

// With no event, nothing is hovered.
function hover(event) {
  const operation = event ? chart.operationAt(event.offsetX, event.offsetY) : null;
  details.hidden = operation === null;
  canvas.style.cursor = operation === null ? "grab" : "pointer";
  if (operation !== null) showDetails(operation, event);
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
const fit = () => chart.show(0, chart.horizon);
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
  if (drag && !drag.moved) {
    const job = plan.job[chart.hovered] ?? null;
    followedJob = job === followedJob ? null : job;
    restress();
  }
  drag = null;
};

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
element("critical").onchange = restress;
element("find").oninput = () => {
  followedJob = null;
  restress();
};
scroller.onscroll = redraw;

chart.resize();
restress();
new ResizeObserver(() => {
  chart.resize();
  chart.draw();
}).observe(scroller);
