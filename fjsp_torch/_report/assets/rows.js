// The plan's operations in rows: a row for each machine, or for each order.

class Row {
  // `operations` may overlap, as an order's do. `facts`: its name, and its machine or job.
  constructor(plan, operations, facts) {
    Object.assign(this, { plan, operations }, facts);
    operations.sort((a, b) => plan.start[a] - plan.start[b] || plan.end[a] - plan.end[b]);
    let latest = -Infinity;
    this.latestEnds = operations.map((each) => (latest = Math.max(latest, plan.end[each])));
  }

  // The operations that touch the interval, and the next, whose changeover may.
  *around(from, to) {
    const { operations, plan } = this;
    for (let i = firstFrom(this.latestEnds, from); i < operations.length; i++) {
      if (plan.end[operations[i]] >= from) yield operations[i];
      if (plan.start[operations[i]] > to) return;
    }
  }
}

function machineRows(plan) {
  const operations = grouped(plan.row, plan.machineNames.length);
  return plan.machineNames.map((name, machine) =>
    new Row(plan, operations[machine], { name, machine }));
}

function orderRows(plan) {
  const operations = grouped(plan.job, plan.jobNames.length);
  return plan.byUrgency.map((job) =>
    new Row(plan, operations[job], { name: plan.jobNames[job], job }));
}

// A machine's breaks that touch the interval, as [from, to].
function* breaksOf(plan, machine, from, to) {
  const [starts, ends] = plan.breaks[plan.calendar[machine]];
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
