// The plan in rows: those of its machines, operators and tools, or a row for each order.

class Row {
  // `bars` are places in `table`, which has their starts, their ends and, unless they are
  // operations themselves, their operations. They may overlap, as an order's do.
  // `facts` has the row's name, and its job or its kind of resource and its place among those.
  constructor(table, bars, facts) {
    Object.assign(this, { table, bars }, facts);
    bars.sort((a, b) => table.start[a] - table.start[b] || table.end[a] - table.end[b]);
    let latest = -Infinity;
    this.latestEnds = bars.map((bar) => (latest = Math.max(latest, table.end[bar])));
  }

  operationOf(bar) { return this.table.operation?.[bar] ?? bar; }

  // The bars that touch the interval, and the next, whose changeover may.
  *around(from, to) {
    const { bars, table } = this;
    for (let i = firstFrom(this.latestEnds, from); i < bars.length; i++) {
      if (table.end[bars[i]] >= from) yield bars[i];
      if (table.start[bars[i]] > to) return;
    }
  }
}

// Adds what the page looks up by operation.
function indexed(plan) {
  const [machines, ...others] = plan.resources;
  const machine = machines.row.map((row) => machines.resource[row]), load = [], missed = [];
  for (const each of plan.loads) for (const lot of each.lots) load[lot] = each;
  for (const miss of plan.unmet) (missed[miss[0]] ??= []).push(miss);
  for (const kind of others) kind.barsOf = grouped(kind.operation, plan.job.length);
  return { ...plan, machines, machine, load, missed };
}

// `opened` holds the machines whose loads show their lots.
function resourceRows(plan, kinds, opened) {
  return kinds.flatMap((kind) => {
    const rows = grouped(kind.row, kind.resource.length).flatMap((bars, row) => {
      const resource = kind.resource[row], isFirst = resource !== kind.resource[row - 1];
      const facts = { name: isFirst ? kind.names[resource] : "", kind, resource, isFirst };
      if (kind !== plan.machines) return [new Row(kind, bars, facts)];
      return machineRows(plan, bars, facts, opened.has(resource));
    });
    const heading = new Row(plan, [], { name: kind.title, isHeading: true });
    return kind === kinds[0] ? rows : [heading, ...rows];
  });
}

// A load's first lot stands for it. Below an opened machine, each lot of a load has a row.
function machineRows(plan, operations, facts, isOpened) {
  const lines = [];
  const shown = operations.filter((each) => (plan.load[each]?.lots[0] ?? each) === each);
  for (const operation of isOpened ? shown : []) {
    plan.load[operation]?.lots.forEach((lot, line) => (lines[line] ??= []).push(lot));
  }
  const hasLoads = shown.some((operation) => plan.load[operation]);
  const name = hasLoads ? `${isOpened ? "▾" : "▸"} ${facts.name}` : facts.name;
  const lotFacts = (line) => ({ ...facts, name: `lot ${line + 1}`, isFirst: false, hasLots: true });
  const lots = lines.map((bars, line) => new Row(plan, bars, lotFacts(line)));
  return [new Row(plan, shown, { ...facts, name, hasLoads }), ...lots];
}

function orderRows(plan) {
  const operations = grouped(plan.job, plan.jobNames.length);
  return plan.byUrgency.map((job) =>
    new Row(plan, operations[job], { name: plan.jobNames[job], job }));
}

// The operations that a row's bar stands for: its own, or all the lots of a load.
function lotsOf(plan, row, bar) {
  const operation = row.operationOf(bar);
  const isShared = row.hasLoads || row.kind?.title === "Operators";
  return (isShared && plan.load[operation]?.lots) || [operation];
}

// A resource's breaks that touch the interval, as [from, to].
function* breaksOf(kind, resource, from, to) {
  const [starts, ends] = kind.breaks[kind.calendar[resource]];
  for (let i = firstFrom(ends, from); starts[i] <= to; i++) yield [starts[i], ends[i]];
}

// For each group, the positions that name it.
function grouped(groupOf, groups) {
  const members = Array.from({ length: groups }, () => []);
  groupOf.forEach((group, position) => members[group].push(position));
  return members;
}

// The first position in `rising` with at least `value`, by bisection.
function firstFrom(rising, value) {
  let low = 0;
  for (let high = rising.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (rising[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
