// The plan in rows: those of its machines, operators and tools, or a row for each order.

class Row {
  // `bars` are places in `table`, which has their starts, their ends and, unless they are
  // operations themselves, their operations. They may overlap, as an order's do.
  // `facts` has the row's name, and its job or its kind of resource and its place among those.
  constructor(table, bars, facts) {
    Object.assign(this, { table }, facts);
    const byTime = (a, b) => table.start[a] - table.start[b] || table.end[a] - table.end[b];
    this.bars = [...bars].sort(byTime);
    let latest = -Infinity;
    this.latestEnds = this.bars.map((bar) => (latest = Math.max(latest, table.end[bar])));
  }

  // The bars that touch the interval, and the next, whose changeover may.
  *around(from, to) {
    const { bars, table } = this;
    for (let i = firstFrom(this.latestEnds, from); i < bars.length; i++) {
      if (table.end[bars[i]] >= from) yield bars[i];
      if (table.start[bars[i]] > to) return;
    }
  }

  // Of some of its bars, the one whose middle is nearest to a time.
  nearest(time, bars = this.bars) {
    const distance = (bar) => Math.abs(this.middleOf(bar) - time);
    return bars.reduce((a, b) => (distance(b) < distance(a) ? b : a), bars[0]);
  }

  middleOf(bar) { return (this.table.start[bar] + this.table.end[bar]) / 2; }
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
    return kind === kinds[0] ? rows : [headingRow(plan, kind), ...rows];
  });
}

function headingRow(plan, kind) {
  return new Row(plan, [], { name: kind.title, isHeading: true });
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

// Under a late order, a further row has the reason as its `note`.
function orderRows(plan, isListed) {
  return [...nested(plan, isListed)].flatMap(([job, depth]) => {
    const facts = { name: plan.jobNames[job], job, depth, isFirst: true };
    const row = new Row(plan, plan.operationsOf[job], facts), note = plan.whyLate[job];
    return note ? [row, new Row(plan, [], { name: "", job, depth, note })] : [row];
  });
}

// The depth of each job, in the order of the rows: the most urgent first, and parts under their
// assembly. A part of several assemblies stands under the first that is listed.
function nested(plan, isListed) {
  const depths = new Map(), isWaiting = (job) => isListed(job) && !depths.has(job);
  for (let top of plan.byUrgency) {
    if (!isWaiting(top)) continue;
    while (plan.assemblies[top].some(isWaiting)) top = plan.assemblies[top].find(isWaiting);
    for (const stack = [[top, 0]]; stack.length; ) {
      const [job, depth] = stack.pop();
      if (!isWaiting(job)) continue;
      depths.set(job, depth);
      for (const part of [...plan.parts[job]].reverse()) stack.push([part, depth + 1]);
    }
  }
  return depths;
}

// The operations that a row's bar stands for: its own, or all the lots of a load.
function lotsOf(plan, row, bar) {
  const operation = row.table.operation?.[bar] ?? bar;
  const isShared = row.hasLoads || row.kind?.title === "Operators";
  return (isShared && plan.load[operation]?.lots) || [operation];
}

function barOf(plan, row, operation) {
  return row.bars.find((bar) => lotsOf(plan, row, bar).includes(operation));
}

// A spot is what the reader points at: a bar, a row as a whole, or the mark of some due dates.
// It has the operations and the jobs that it stands for.
function spotIn(plan, row, bar) {
  const lots = bar === undefined ? [] : lotsOf(plan, row, bar);
  const jobs = row.job === undefined ? [...new Set(lots.map((lot) => plan.job[lot]))] : [row.job];
  return { row, bar, lots, jobs };
}

function onlyJob(spot) {
  return spot?.jobs.length === 1 ? spot.jobs[0] : null;
}
