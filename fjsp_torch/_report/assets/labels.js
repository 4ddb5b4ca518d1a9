// The text on a bar: the longest of several that fits.

const SHORTEST_LABEL = 10; // pixels of a bar
const NARROWEST_LETTERS = 0.75; // how far the last choices are squeezed

function drawLabel(chart, place, from, to, lots, stressed) {
  const room = to - from - 3, [longest, ...shorter] = labelsOf(chart, lots);
  const fits = (label) => chart.widthOf(label) * NARROWEST_LETTERS <= room;
  const label = chart.widthOf(longest) + 8 <= room ? longest : shorter.find(fits);
  if (!label) return;
  const ink = stressed ? INK : FAINT_INK;
  chart.write(label, ink, (from + to) / 2, chart.middleOf(place), "center", room);
}

// In an order's row a bar names its machine, and elsewhere its order.
function labelsOf({ plan, byOrder }, lots) {
  const [operation] = lots, job = plan.job[operation], step = plan.operationNames[operation];
  if (lots.length > 1) {
    return [lots.map((lot) => plan.jobNames[plan.job[lot]]).join(", "), `${lots.length} lots`];
  }
  const machine = plan.machines.names[plan.machine[operation]], name = plan.jobNames[job];
  if (byOrder) return [step === machine ? step : `${step} · ${machine}`, machine];
  plan.shortNames ??= shortened(plan.jobNames);
  return [`${name} · ${step}`, name, plan.shortNames[job]];
}

// The names in the commonest series lose what they share: WO-4102 becomes 4102, and RUSH-1 stays.
function shortened(names) {
  const seriesOf = (name) => name.match(/^\D*(?=\d)/)?.[0], sizes = new Map();
  for (const series of names.map(seriesOf)) sizes.set(series, (sizes.get(series) ?? 0) + 1);
  if (sizes.has("")) return names; // a bare number is some order's whole name
  const [commonest] = [...sizes].reduce((a, b) => (b[1] > a[1] ? b : a));
  const isIn = (name) => commonest && seriesOf(name) === commonest;
  return names.map((name) => (isIn(name) ? name.slice(commonest.length) : name));
}
