// What a plan changes in the one that it was made from, as a table of orders and one of operations.

const FIRST_LINES = 100, MOST_PRINTED_LINES = 2000;

// Whether the earlier plan had the operation on another machine or at another time.
function hasMoved(plan, operation) {
  const was = plan.changes?.was;
  if (!was || was.machine[operation] === null) return false;
  const differs = (column) => was[column][operation] !== plan[column][operation];
  return ["machine", "start", "end"].some(differs);
}

function oldPlaceOf(plan, operation) {
  const { was, places } = plan.changes, machine = was.machineNames[was.machine[operation]];
  if (machine === undefined) return "";
  return placeText(plan, machine, places[operation]?.[0], was.start[operation]);
}

function newPlaceOf(plan, operation) {
  const machine = plan.machines.names[plan.machine[operation]];
  return placeText(plan, machine, plan.changes.places[operation][1], plan.start[operation]);
}

// `place` counts the operations that wait for the machine. Only those that changed have one.
function placeText(plan, machine, place, start) {
  return `${machine}${place ? `, place ${place}` : ""}, ${plan.times.moment(start)}`;
}

// One for each table, or none in a first plan.
function summaryLines({ changes, noun }) {
  const titles = [`${capital(noun)}s`, "Operations"];
  return changes?.summary.map((line, table) => `${titles[table]}: ${line}`) ?? [];
}

// A table has a title, headings and lines. A line is a function that makes its cells when shown.
// Find and the boxes leave out the lines that do not concern them.
function changeTables(plan, filter, isLateOnly) {
  const keepsGone = (names) => !isLateOnly && names.some((name) => filter.search.fits(name));
  return [orderTable, operationTable].map((table) => table(plan, filter, keepsGone, isLateOnly));
}

function orderTable(plan, filter, keepsGone) {
  const { times, changes } = plan, noun = capital(plan.noun);
  const cells = (job) => {
    const old = changes.finish[job], shift = changes.shift[job] || "the same";
    const due = plan.due[job] === null ? "" : dueOf(plan, job);
    return [
      link(plan.jobNames[job], () => goToOrder(job)),
      old === null ? "" : times.ending(old),
      times.ending(plan.finish(job)),
      old === null ? tag("new") : node(plan.finish(job) > old ? "strong" : "span", shift),
      node("span", due, { className: plan.isLate(job) ? "missed" : "" }),
      node("small", plan.whyLate[job] ?? ""),
    ];
  };
  const gone = changes.goneOrders.filter((name) => keepsGone([name]));
  const ofDueDates = plan.hasDueDates ? ["Due", "Held up"] : [];
  return {
    title: `${noun}s`,
    headings: [noun, "Old finish", "New finish", "Change", ...ofDueDates],
    lines: [
      ...gone.map((name) => () => [name, "", "", tag("gone")]),
      ...changes.orders.filter((job) => filter.jobs[job]).map((job) => () => cells(job)),
    ],
  };
}

function operationTable(plan, filter, keepsGone, isLateOnly) {
  const { changes } = plan, { machineNames, machine } = changes.was;
  const cells = (operation) => [
    link(plan.jobNames[plan.job[operation]], () => goToOperation(operation)),
    plan.operationNames[operation],
    tag(changes.kind[operation]),
    oldPlaceOf(plan, operation),
    newPlaceOf(plan, operation),
  ];
  // Work that has left a machine concerns that machine too.
  const hasLeftMatch = (operation) =>
    (!isLateOnly || plan.isLate(plan.job[operation])) &&
    machine[operation] !== null && filter.search.fits(machineNames[machine[operation]]);
  const changed = changes.operations.filter((each) => filter.shows(each) || hasLeftMatch(each));
  return {
    title: "Operations",
    headings: [capital(plan.noun), "Operation", "Change", "From", "To"],
    lines: [
      ...changed.map((operation) => () => cells(operation)),
      ...changes.gone.filter(keepsGone).map((names) => () => [...names, tag("gone")]),
    ],
  };
}

function tag(kind) {
  return node("mark", kind, { className: kind });
}

// It begins with `count` lines, and a button doubles them.
function tableSection({ title, headings, lines }, count = FIRST_LINES) {
  const heading = node("h2", [title, node("small", ` ${lines.length.toLocaleString("en")}`)]);
  if (!lines.length) return node("section", [heading, node("p", "None.")]);
  const body = node("tbody"), rest = node("span"), more = node("button", "Show more");
  const cell = (content = "", heading) => {
    const made = node("td", content);
    made.dataset.heading = heading; // a narrow screen shows it beside each cell
    made.toggleAttribute("data-empty", !made.textContent);
    return made;
  };
  const extend = (until) => {
    for (const line of lines.slice(body.rows.length, until)) {
      const cells = line();
      body.append(node("tr", headings.map((each, column) => cell(cells[column], each))));
    }
    rest.textContent = `and ${counted(lines.length - body.rows.length, "more line")} `;
    rest.hidden = more.hidden = body.rows.length === lines.length;
  };
  more.onclick = () => extend(2 * body.rows.length);
  extend(count);
  const head = node("thead", node("tr", headings.map((each) => node("th", each))));
  return node("section", [heading, node("table", [head, body]), node("p", [rest, more])]);
}
