// The browser's history holds the page's state, so that Back and a reload return to it.

const { checksum } = element("plan").dataset;
let pending = null;

function remember() {
  clearTimeout(pending);
  history.replaceState({
    checksum,
    rows: element("rows").value,
    find: element("find").value,
    ticked: BOXES.filter((id) => element(id).checked),
    state: { ...state, chosen: null, cursor: null },
    times: [chart.from, chart.span],
    scrolled: [scroller.scrollTop, element("changes").scrollTop],
  }, "");
}

// Browsers refuse a new state for every frame of a drag.
function rememberSoon() {
  clearTimeout(pending);
  pending = setTimeout(remember, 300);
}

// Back will return to the page as it is now.
function leaveTrail() {
  remember();
  history.pushState(history.state, "");
}

// What was remembered of another plan in the same file does not count.
function recall() {
  const saved = history.state?.checksum === checksum ? history.state : null;
  if (!saved) return refresh();
  element("rows").value = saved.rows;
  element("find").value = saved.find;
  for (const id of BOXES) element(id).checked = saved.ticked.includes(id);
  Object.assign(state, saved.state);
  chart.show(...saved.times);
  refresh();
  [scroller.scrollTop, element("changes").scrollTop] = saved.scrolled;
}
