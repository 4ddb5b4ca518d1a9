// What the words in Find match: orders, machines, operators, tools and the names of operations.

// Case and accents do not count.
function plain(text) {
  return text.trim().normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
}

class Search {
  constructor(plan, typed) {
    Object.assign(this, { typed, words: plain(typed) });
    const things = this.words ? (plan.findable ??= findable(plan)) : [];
    // "J1" means that job, if there is one, and not J10 as well.
    const isNamed = ({ key, order, isStep }) => !isStep && [key, order].includes(this.words);
    const exact = things.filter(isNamed);
    const byName = things.filter(({ key }) => key.includes(this.words));
    const byCell = things.filter(({ cells }) => cells?.includes(this.words));
    this.isExact = exact.length > 0;
    this.matches = this.isExact ? exact : [...new Set([...byName, ...byCell])];
    this.operations = new Uint8Array(plan.job.length);
    for (const match of this.matches) for (const each of match.operations) this.operations[each] = 1;
  }

  // For a name that may be gone from the plan.
  fits(name) {
    return this.isExact ? plain(name) === this.words : plain(name).includes(this.words);
  }
}

// Each thing has a name, a noun and its operations. A job is also found by its `cells`, and by its
// `order`, which it shares with other lots if that stands in several rows.
function findable(plan) {
  const orders = plan.jobNames.map((name, job) => {
    const cells = plain(plan.columns.map(([, each]) => each[job]).join("\n"));
    const order = plain(plan.orderNames[job] ?? name);
    return { name, noun: plan.noun, operations: plan.operationsOf[job], job, order, cells };
  });
  const resources = plan.resources.flatMap((kind) => {
    const bars = grouped(kind.row.map((row) => kind.resource[row]), kind.names.length);
    const lots = (bar) => lotsOf(plan, { table: kind, kind }, bar);
    return kind.names.map((name, resource) =>
      ({ name, noun: nounOf(kind), operations: bars[resource].flatMap(lots), kind, resource }));
  });
  const steps = new Map();
  plan.operationNames.forEach((name, operation) => {
    if (!steps.has(name)) steps.set(name, { name, noun: "operation", operations: [], isStep: true });
    steps.get(name).operations.push(operation);
  });
  const things = [...orders, ...resources, ...steps.values()];
  return things.map((thing) => Object.assign(thing, { key: plain(thing.name) }));
}
