// The mouse and the fingers. One pointer drags, two pinch, and a press that stays put chooses.

const REACH = { mouse: 2, pen: 4, touch: 12 }; // pixels by which a bar may be missed
const pressed = new Map(); // where each pointer that is down was last
let hasDragged = false;

function spotUnder({ offsetX, offsetY, pointerType }) {
  return chart.spotAt(offsetX, offsetY, REACH[pointerType] ?? REACH.mouse);
}

function hover(event) {
  const spot = spotUnder(event);
  canvas.style.cursor = spot ? "pointer" : "grab";
  point(spot, event.offsetX, event.offsetY);
}

// The browser itself scrolls the rows under a finger.
function drag(from, to, pointerType) {
  if (pointerType === "mouse") scroller.scrollTop += from.y - to.y;
  chart.pan(from.x - to.x);
}

// One finger has moved, and the time under the other stays there.
function pinch(from, to, other) {
  const apart = ({ x, y }) => Math.max(Math.hypot(x - other.x, y - other.y), 20);
  chart.zoom(apart(to) / apart(from), other.x - canvas.getBoundingClientRect().x);
}

canvas.onpointerdown = (event) => {
  if (event.button !== 0) return;
  pressed.set(event.pointerId, { x: event.clientX, y: event.clientY });
  hasDragged = pressed.size > 1;
  canvas.setPointerCapture(event.pointerId);
};

canvas.onpointermove = (event) => {
  const from = pressed.get(event.pointerId), to = { x: event.clientX, y: event.clientY };
  if (!from) return hover(event);
  const isUnsteadyClick = Math.hypot(to.x - from.x, to.y - from.y) < 2 + REACH[event.pointerType];
  if (!hasDragged && isUnsteadyClick) return;
  hasDragged = true;
  const other = [...pressed.values()].find((each) => each !== from);
  pressed.set(event.pointerId, to);
  move(() => (other ? pinch(from, to, other) : drag(from, to, event.pointerType)));
};

canvas.onpointerup = (event) => {
  if (!pressed.delete(event.pointerId) || hasDragged) return;
  choose(spotUnder(event));
  point(null); // the panel has the details now
};

// The click that follows a tap would go to the panel, if that has just opened under the finger.
canvas.addEventListener("touchend", (event) => event.cancelable && event.preventDefault());
canvas.onpointercancel = (event) => pressed.delete(event.pointerId);
canvas.onpointerleave = () => point(null);

// A pinch on a touchpad arrives as a wheel with the Ctrl key, in small steps.
canvas.addEventListener("wheel", (event) => {
  const isInMargin = event.offsetX < chart.left || event.offsetX > chart.right;
  if (isInMargin && !event.ctrlKey) return; // the rows scroll
  event.preventDefault();
  const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
  const sideways = event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY);
  move(() => {
    if (sideways) chart.pan((event.deltaX || event.deltaY) * pixels);
    else chart.zoom(2 ** ((-event.deltaY * pixels) / (event.ctrlKey ? 80 : 240)), event.offsetX);
  });
}, { passive: false });
