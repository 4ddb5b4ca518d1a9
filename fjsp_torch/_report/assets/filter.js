// Which operations are drawn in full colour, and the words that say so on paper.

class Filter {
  // The boxes that are ticked always hold. Among what they leave, the reader picks by following
  // an order, or else by Find.
  constructor(plan, { late, changed, critical }, search, followed) {
    Object.assign(this, { plan, search, followed, isCritical: critical });
    const boxes = [
      late && [`late ${plan.noun}s only`, (operation) => plan.isLate(plan.job[operation])],
      changed && ["new and reordered operations only", (operation) => plan.changes.kind[operation]],
      critical && ["the critical path only", (operation) => plan.critical.has(operation)],
    ].filter(Boolean);
    const allows = (operation) => boxes.every(([, test]) => test(operation));
    const isLeft = ({ operations }) => !boxes.length || operations.some(allows);
    this.matches = search.matches.filter(isLeft);
    this.resources = this.matches.filter(({ kind }) => kind);

    const conditions = [...boxes, ...this.picks(allows)];
    this.wording = conditions.map(([words]) => words).join("; ");
    this.operations = new Uint8Array(plan.job.length);
    this.jobs = new Uint8Array(plan.jobNames.length); // those with any such operation
    plan.job.forEach((job, operation) => {
      if (!conditions.every(([, test]) => test(operation))) return;
      this.operations[operation] = this.jobs[job] = 1;
    });
  }

  // Following an order that the boxes leave out would leave nothing to see.
  picks(allows) {
    const { plan, search, followed } = this;
    if (plan.operationsOf[followed]?.some(allows)) {
      const family = familyOf(plan, followed);
      const others = family.size > 1 ? ", with its parts and assemblies" : "";
      const words = `${plan.noun} ${plan.jobNames[followed]}${others}`;
      return [[words, (operation) => family.has(plan.job[operation])]];
    }
    const words = `what matches “${search.typed}”`;
    return search.words ? [[words, (operation) => search.operations[operation]]] : [];
  }

  shows = (operation) => this.operations[operation] === 1;

  // With due dates the makespan is not what matters most, so its path is outlined only on request.
  outlines = (operation) => {
    const { critical, hasDueDates } = this.plan;
    return (this.isCritical || !hasDueDates) && critical.has(operation) && this.shows(operation);
  };

  // Whether a row is that of the order followed, or of a resource that was found.
  names(row) {
    const isIts = ({ kind, resource }) => kind === row.kind && resource === row.resource;
    return row.job === this.followed || this.resources.some(isIts);
  }
}
