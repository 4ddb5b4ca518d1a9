// The plan as Python wrote it, with what the page looks up in it. Times are in ticks.
"use strict";

function indexed(plan) {
  const [machines, ...others] = plan.resources, jobs = plan.jobNames.length;
  const load = [], missed = [], parts = grouped([], jobs), assemblies = grouped([], jobs);
  const operationsOf = grouped(plan.job, jobs);
  for (const each of plan.loads) for (const lot of each.lots) load[lot] = each;
  for (const miss of plan.unmet) (missed[miss[0]] ??= []).push(miss);
  for (const kind of others) kind.barsOf = grouped(kind.operation, plan.job.length);
  for (const [part, assembly] of plan.links) {
    parts[assembly].push(part);
    assemblies[part].push(assembly);
  }
  return {
    ...plan, machines, load, missed, parts, assemblies, operationsOf,
    machine: machines.row.map((row) => machines.resource[row]),
    begun: new Set(plan.begun),
    untimed: new Set(plan.untimed), // reported as done, without their times
    hasDueDates: plan.due.some((due) => due !== null),
    critical: new Set(plan.critical),
    times: plan.origin === null ? new Numbers(plan) : new Dates(plan),
    isLate: (job) => job in plan.whyLate,
    first: (job) => earliest(plan, operationsOf[job]),
    current: (job) => earliest(plan, unfinished(plan, operationsOf[job])),
    finish: (job) => plan.end[plan.last[job]],
  };
}

// An order, its parts and theirs, and the assemblies that it goes into.
function familyOf(plan, job) {
  const reached = (neighbours) => {
    const jobs = new Set([job]);
    for (const each of jobs) for (const neighbour of neighbours[each]) jobs.add(neighbour);
    return jobs;
  };
  return new Set([...reached(plan.parts), ...reached(plan.assemblies)]);
}

// All of them, if all are done.
function unfinished({ end, now }, operations) {
  const open = operations.filter((operation) => now === null || end[operation] > now);
  return open.length ? open : operations;
}

function earliest(plan, operations) {
  return operations.reduce((a, b) => (plan.start[b] < plan.start[a] ? b : a));
}

// Those of a resource's breaks, or of its downtime, that touch the interval, as [from, to].
function* touching([starts, ends] = [[], []], from, to) {
  for (let i = firstFrom(ends, from); starts[i] <= to; i++) yield [starts[i], ends[i]];
}

function breaksOf(kind, resource, from, to) {
  return touching(kind.breaks[kind.calendar[resource]], from, to);
}

function downtimeOf({ kind, resource }, from, to) {
  return [...touching(kind?.downtime[resource], from, to)];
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

function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}
