// Sets up the toolbar and the key, and shows the plan.

// They offer only what this plan has.
const has = {
  breaks: chart.hasBreaks,
  downtime: plan.resources.some(({ downtime }) => Object.keys(downtime).length),
  pauses: plan.work.some((work, operation) => work < plan.end[operation] - plan.start[operation]),
  changeovers: Object.keys(plan.changeover).length > 0,
  operators: plan.resources.some(({ title }) => title === "Operators"),
  tools: plan.resources.some(({ title }) => title === "Tools"),
  loads: ovens.size > 0,
  parts: plan.links.length > 0,
  pins: Object.keys(plan.pins).length > 0,
  unmet: plan.unmet.length > 0,
  due: plan.hasDueDates,
  outline: !plan.hasDueDates,
  late: Object.keys(plan.whyLate).length > 0,
  now: plan.now !== null,
  changes: plan.changes !== null,
};
for (const part of document.querySelectorAll("[data-if]")) part.hidden = !has[part.dataset.if];
for (const option of document.querySelectorAll("option[hidden]")) option.remove();

for (const [operation, from, to, text] of plan.unmet) {
  element("unmet").append(node("li", link(text, () => goToOperation(operation, from, to))));
}
element("summary").append(...summaryLines(plan).map((line, table) =>
  link(line, () => element("tables").children[table].scrollIntoView())));

element("rows").onchange = () => {
  scroller.scrollTop = 0;
  refresh();
  scrollToFollowed();
};
element("to-changes").onclick = () => {
  leaveTrail();
  element("rows").value = "changes";
  refresh();
  element("changes").focus();
};
element("find").oninput = find;
element("next").onclick = () => findNext(1);
for (const id of BOXES) {
  element(id).onchange = () => {
    state.match = null;
    choose(null);
  };
}
element("lots").onchange = ({ target }) => {
  state.opened = new Set(target.checked ? ovens : []);
  refresh();
};
element("zoom-in").onclick = PAGE_KEYS["+"];
element("zoom-out").onclick = PAGE_KEYS["-"];
element("fit").onclick = PAGE_KEYS[0];
element("print").onclick = () => print();
element("close").onclick = () => {
  choose(null);
  canvas.focus({ preventScroll: true });
};
scroller.onscroll = () => {
  redraw();
  rememberSoon();
};

onpopstate = recall;
recall();
new ResizeObserver(resize).observe(scroller);
