// What the page says of the operation under the pointer.

// Facts that do not apply are false.
function describe({ plan, times, critical }, operation) {
  const [job, row, start, end, work] = ["job", "row", "start", "end", "work"].map(
    (column) => plan[column][operation],
  );
  const [changeoverStart, , changeover = 0] = plan.changeover[operation] ?? [];
  const begun = plan.now !== null && start < plan.now;
  return {
    Job: plan.jobNames[job],
    Operation: plan.operationNames[operation],
    Machine: plan.machineNames[row],
    Start: times.moment(start),
    End: times.moment(end),
    Duration: times.length(work),
    Paused: work < end - start && times.length(end - start - work),
    Changeover: changeover > 0 && `${times.length(changeover)}, from ${times.moment(changeoverStart)}`,
    Begun: begun && (end > plan.now ? "still running" : "done"),
    Due: plan.due[job] !== null && `${times.moment(plan.due[job])} (${plan.verdict[job]})`,
    "Held up": plan.whyLate[job] ?? false,
    "Machine busy": `${(100 * plan.utilisation[row]).toFixed(1)}%`,
    "Critical path": critical.has(operation) ? "yes" : "no",
  };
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
