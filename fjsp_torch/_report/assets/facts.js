// What the page says of a bar, an order or a resource, as lists of [term, fact].
// A fact that does not apply is false.

const MOST_LISTED = 12, MOST_REASONS = 3;

// Those of a spot itself. With a single order, they leave that order's to the two functions below.
function spotFacts(plan, { row, lots, jobs }) {
  const late = jobs.length > 1 ? jobs.filter(plan.isLate) : [];
  const reasons = late.slice(0, MOST_REASONS).map((job) =>
    [plan.jobNames[job], `${plan.verdict[job]}. ${plan.whyLate[job]}`]);
  if (lots.length) return [...barFacts(plan, lots), ...reasons];
  if (row?.kind) return resourceFacts(plan, row);
  const due = (job) => `${plan.jobNames[job]}: ${dueOf(plan, job)}`;
  return [["Due", jobs.length > 1 && listed(jobs.map(due))], ...reasons];
}

// The order's name, and the other cells of its row in the user's table.
function nameFacts(plan, job) {
  const columns = plan.columns.map(([heading, cells]) => [heading, cells[job]]);
  return [[capital(plan.noun), plan.jobNames[job]], ...columns];
}

// `named` makes a line of a part or an assembly, from its job and its text.
function orderFacts(plan, job, named = (_, text) => text) {
  const { times, jobNames } = plan, finish = plan.finish(job);
  const ready = (each) => times.ending(plan.finish(each));
  const part = (each) => named(each, `${jobNames[each]}, ready ${ready(each)}`);
  return [
    ["Finish", times.ending(finish)],
    ["Old finish", plan.changes && oldFinishOf(plan, job)],
    ["Due", plan.due[job] !== null && dueOf(plan, job)],
    ["Held up", plan.whyLate[job]],
    ["Parts", listed(plan.parts[job].map(part))],
    ["Part of", listed(plan.assemblies[job].map((each) => named(each, jobNames[each])))],
  ];
}

function dueOf(plan, job) {
  return `${plan.dueText[job]} (${plan.verdict[job]})`;
}

function oldFinishOf(plan, job) {
  const { finish, shift } = plan.changes;
  if (finish[job] === null) return `none: the ${plan.noun} is new`;
  return shift[job] && `${plan.times.ending(finish[job])} (now ${shift[job]})`;
}

function barTitle(plan, lots) {
  const [first] = lots, what = lots.length > 1 ? `${lots.length} lots` : plan.operationNames[first];
  const times = plan.times.span(plan.start[first], plan.end[first]);
  const when = plan.untimed.has(first) ? "done" : times;
  return `${what} on ${plan.machines.names[plan.machine[first]]}, ${when}`;
}

// With several lots, the facts are those of their load.
function barFacts(plan, lots) {
  const { times } = plan, [operation] = lots;
  const load = plan.load[operation], first = load?.lots[0] ?? operation;
  const [machine, start, end, work] = ["machine", "start", "end", "work"].map(
    (column) => plan[column][operation],
  );
  const isOne = lots.length === 1, begun = plan.begun.has(operation);
  const isTimed = !plan.untimed.has(operation);
  const from = plan.changeovers[first]?.[0][0];
  const label = (lot) => `${plan.jobNames[plan.job[lot]]}, ${plan.operationNames[lot]}`;
  return Object.entries({
    Operation: isOne && plan.operationNames[operation],
    Lots: !isOne && listed(lots.map(label)),
    Machine: plan.machines.names[machine],
    Load: load && `number ${load.number}, filled with ${load.filled}`,
    Operators: listed(usesOf(plan, "Operators", [first]).map(([name, since, until]) =>
      `${name}: ${times.span(since, until)}`)),
    Tools: listed(usesOf(plan, "Tools", lots).map(([name]) => name)),
    Start: isTimed && times.moment(start),
    End: isTimed && times.ending(end),
    Duration: isTimed && times.length(work),
    Paused: work < end - start && times.length(end - start - work),
    Changeover:
      from !== undefined && `${times.length(plan.changeover[first])}, from ${times.moment(from)}`,
    Pinned: listed(lots.flatMap((lot) => plan.pins[lot] ?? [])),
    Missed: listed(lots.flatMap((lot) => plan.missed[lot] ?? []).map((miss) => miss.at(-1))),
    Begun: begun && (end > plan.now ? "still running" : "done"),
    Change: [...new Set(lots.flatMap((lot) => plan.changes?.kind[lot] ?? []))].join(", "),
    Was: isOne && hasMoved(plan, operation) && oldPlaceOf(plan, operation),
    "Machine busy": percent(plan.machines.busy[machine]),
    "Critical path": lots.some((lot) => plan.critical.has(lot)) ? "yes" : "no",
  });
}

function resourceFacts(plan, row) {
  const { kind, resource } = row, downtime = downtimeOf(row, -Infinity, Infinity);
  return [
    [capital(nounOf(kind)), kind.names[resource]],
    ["Busy", percent(kind.busy[resource])],
    ["Downtime", listed(downtime.map(([from, to]) => plan.times.span(from, to)))],
  ];
}

// [name, from, to] for the bars that some operations have among operators or tools, in order.
// An operator's changeover and the work that follows at once count as one.
function usesOf(plan, title, operations) {
  const kind = plan.resources.find((each) => each.title === title), uses = [];
  const bars = kind ? operations.flatMap((operation) => kind.barsOf[operation]) : [];
  for (const bar of bars.sort((a, b) => kind.start[a] - kind.start[b])) {
    const name = kind.names[kind.resource[kind.row[bar]]], last = uses.at(-1);
    if (last?.[0] === name && last[2] === kind.start[bar]) last[2] = kind.end[bar];
    else uses.push([name, kind.start[bar], kind.end[bar]]);
  }
  return uses;
}

// A line for each of some texts or elements.
function listed(items) {
  const more = items.length > MOST_LISTED ? [`and ${items.length - MOST_LISTED} more`] : [];
  return [...items.slice(0, MOST_LISTED), ...more].flatMap((item) => ["\n", item]).slice(1);
}

const percent = (share) => `${(100 * share).toFixed(1)}%`;
const capital = (word) => word[0].toUpperCase() + word.slice(1);
const nounOf = (kind) => kind.title.toLowerCase().slice(0, -1);
