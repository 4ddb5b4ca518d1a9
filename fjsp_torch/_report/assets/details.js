// What the page says of the operation under the pointer.

const MOST_LISTED = 12;

// Facts that do not apply are false. With several lots, they are those of their load.
function describe({ plan, times, critical }, lots) {
  const [operation] = lots, load = plan.load[operation], first = load?.lots[0] ?? operation;
  const [job, machine, start, end, work] = ["job", "machine", "start", "end", "work"].map(
    (column) => plan[column][operation],
  );
  const isOne = lots.length === 1, begun = plan.now !== null && start < plan.now;
  const from = plan.changeovers[first]?.[0][0];
  const label = (lot) => `${plan.jobNames[plan.job[lot]]}, ${plan.operationNames[lot]}`;
  return {
    Job: isOne && plan.jobNames[job],
    Operation: isOne && plan.operationNames[operation],
    Lots: !isOne && listed(lots.map(label)),
    Machine: plan.machines.names[machine],
    Load: load !== undefined && `number ${load.number}, filled with ${load.filled}`,
    Operators: listed(usesOf(plan, "Operators", [first]).map(([name, since, until]) =>
      `${name}: ${times.moment(since)} to ${times.moment(until)}`)),
    Tools: listed(usesOf(plan, "Tools", lots).map(([name]) => name)),
    Start: times.moment(start),
    End: times.moment(end),
    Duration: times.length(work),
    Paused: work < end - start && times.length(end - start - work),
    Changeover:
      from !== undefined && `${times.length(plan.changeover[first])}, from ${times.moment(from)}`,
    Pinned: listed(lots.flatMap((lot) => plan.pins[lot] ?? [])),
    Missed: listed(lots.flatMap((lot) => plan.missed[lot] ?? []).map((miss) => miss.at(-1))),
    Begun: begun && (end > plan.now ? "still running" : "done"),
    Due: isOne && plan.due[job] !== null && `${times.moment(plan.due[job])} (${plan.verdict[job]})`,
    "Held up": isOne && (plan.whyLate[job] ?? false),
    "Machine busy": `${(100 * plan.machines.busy[machine]).toFixed(1)}%`,
    "Critical path": lots.some((lot) => critical.has(lot)) ? "yes" : "no",
  };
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

// A line for each, or false if there is none.
function listed(texts) {
  const more = texts.length > MOST_LISTED ? [`and ${texts.length - MOST_LISTED} more`] : [];
  return texts.length > 0 && [...texts.slice(0, MOST_LISTED), ...more].join("\n");
}

function showDetails(details, facts, { clientX, clientY }) {
  const known = Object.entries(facts).filter(([, fact]) => fact !== false);
  details.replaceChildren(...known.flatMap(([term, fact]) => [node("dt", term), node("dd", fact)]));
  const beside = (pointer, size, room) =>
    `${Math.max(pointer + 14 + size < room ? pointer + 14 : pointer - 14 - size, 0)}px`;
  details.style.left = beside(clientX, details.offsetWidth, innerWidth);
  details.style.top = beside(clientY, details.offsetHeight, innerHeight);
}

// Names reach the page only as textContent, never as markup.
function node(tag, textContent) {
  return Object.assign(document.createElement(tag), { textContent });
}
