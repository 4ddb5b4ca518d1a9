// Where the facts appear: beside the pointer, and in a panel under the chart for what is chosen.

// The terms and values for an order and a spot, either of which may be null.
function factLists(job, spot, named) {
  const ofOrder = job === null ? [] : [nameFacts(plan, job), orderFacts(plan, job, named)];
  const lists = [...ofOrder, spot ? spotFacts(plan, spot) : []].map(definitions);
  return lists.filter((list) => list.length);
}

// `x` and `y` are on the canvas. With no spot, the details are hidden.
function point(spot, x, y) {
  const details = element("details"), corner = canvas.getBoundingClientRect();
  const [now, before] = [spot, chart.pointed].map((each) => [each?.row, each?.bar, each?.jobs[0]]);
  if (now.some((part, place) => part !== before[place])) redraw();
  chart.pointed = spot;
  details.hidden = !spot;
  if (!spot) return;
  const lists = factLists(onlyJob(spot), spot);
  details.replaceChildren(...lists.flatMap((list) => [node("hr"), ...list]).slice(1));
  const beside = (at, size, room) => (at + 14 + size < room ? at + 14 : at - 14 - size);
  const { offsetWidth: width, offsetHeight: height } = details;
  const left = beside(corner.x + x, width, innerWidth);
  // With room at the pointer's side, they hide nothing of it at any height.
  const top = left >= 0 ? corner.y + y + 14 : beside(corner.y + y, height, innerHeight);
  details.style.left = `${Math.max(left, 0)}px`;
  details.style.top = `${Math.max(Math.min(top, innerHeight - height), 0)}px`;
}

// The order that is followed, if any, and the spot that was chosen.
function fillPanel(job, spot) {
  const named = (other, text) => link(text, () => goToOrder(other));
  const filled = factLists(job, spot, named).map((list) => node("dl", list));
  if (spot?.lots.length) filled.unshift(node("h2", barTitle(plan, spot.lots)));
  const hadFocus = element("chosen").contains(document.activeElement);
  element("chosen").replaceChildren(...filled);
  element("panel").hidden = !filled.length;
  if (hadFocus) element("chosen").focus();
}
