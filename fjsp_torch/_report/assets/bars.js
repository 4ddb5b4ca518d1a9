// One frame's bars. Each layer of a row is painted as one line of pixels and stretched: a
// rectangle for each of 50,000 bars would take many frames.

// From the bottom up: where each layer lies in its row, from and to.
const LAYERS = {
  breaks: [0, 1],
  thread: [0.44, 0.56],
  changeover: [0.28, 0.72],
  work: [0.125, 0.875],
  late: [0.76, 0.92],
};
const SHADES = new Map();
const BREAK = "#e3e6eb", CHANGEOVER = "#475467", LOAD = "#aebbcf";
const strips = document.createElement("canvas");

class Bars {
  constructor(chart, visible) {
    Object.assign(this, { chart, plan: chart.plan });
    this.lines = []; // [row, layer, pixels], only those with something on them
    this.labelled = [];
    this.outlined = [];
    visible.forEach((row) => this.paintRow(row));
  }

  draw() {
    const { chart, lines } = this, width = chart.width || 1;
    const image = new ImageData(width, lines.length || 1);
    const pixels = new Uint32Array(image.data.buffer);
    lines.forEach(([, , line], place) => pixels.set(line, place * width));
    Object.assign(strips, { width, height: image.height });
    strips.getContext("2d").putImageData(image, 0, 0);
    lines.forEach(([row, layer], place) => {
      const [top, bottom] = bandOf(chart, row, layer);
      chart.pen.drawImage(strips, 0, place, width, 1, 0, top, width, bottom - top);
    });
  }

  annotate() {
    for (const piece of this.labelled) drawLabel(this.chart, ...piece);
    for (const outline of this.outlined) this.drawOutline(...outline);
  }

  paintRow(place) {
    const { chart, plan } = this, row = chart.rows[place];
    this.layers = {};
    if (row.kind) this.paintBreaks(row);
    else if (row.bars.length) this.paintOrder(row);
    for (const bar of row.around(chart.from, chart.to)) {
      const lots = lotsOf(plan, row, bar);
      if (row.kind === plan.machines && !row.hasLots) this.paintChangeover(lots);
      if (row.table.start[bar] <= chart.to) this.paintBar(row, bar, lots, place);
    }
    const painted = Object.keys(LAYERS).filter((layer) => layer in this.layers);
    this.lines.push(...painted.map((layer) => [place, layer, this.layers[layer]]));
  }

  paintBreaks({ kind, resource }) {
    const { chart } = this;
    for (const [from, to] of breaksOf(kind, resource, chart.from, chart.to)) {
      this.paint("breaks", chart.edge(from), chart.edge(to), BREAK);
    }
  }

  // A line from its start to its finish, and another for as long as it is overdue.
  paintOrder({ job, bars }) {
    const { chart, plan } = this, finish = chart.edge(plan.finish(job));
    const stressed = chart.filter.jobs[job];
    this.paint("thread", chart.edge(plan.start[bars[0]]), finish, GRID);
    if (plan.isLate(job)) this.paint("late", chart.edge(plan.due[job]), finish, LATE, stressed);
  }

  paintChangeover(lots) {
    for (const [x, right] of this.pieces(lots[0], this.plan.changeovers[lots[0]] ?? [])) {
      this.paint("changeover", x, right, CHANGEOVER, lots.some(this.chart.filter.shows));
    }
  }

  // An operation is a bar while it runs, and a thread through its pauses. The bars of operators
  // and tools have no pauses, and one that lies before its operation is a changeover.
  paintBar(row, bar, lots, place) {
    const { chart, plan } = this, [operation] = lots, stressed = lots.some(chart.filter.shows);
    const start = row.table.start[bar], end = row.table.end[bar];
    const whole = [chart.edge(start), chart.edge(end)];
    const isChangeover = start < plan.start[operation];
    if (isChangeover) return this.paint("changeover", ...whole, CHANGEOVER, stressed);
    const own = plan.colours[plan.colour[plan.job[operation]]];
    const colour = start === end ? MUTED : lots.length > 1 ? LOAD : own;
    const paused = row.table === plan && plan.work[operation] < end - start;
    if (paused) this.paint("thread", whole[0], whole[1] - 1, colour, stressed);
    const pieces = paused ? this.pieces(operation, plan.runs[operation] ?? [[start, end]]) : [whole];
    const late = !chart.byOrder && lots.some((lot) => plan.isLate(plan.job[lot]));
    for (const [x, edge] of pieces) {
      const right = edge - x > 4 ? edge - 1 : Math.max(edge, x + 1);
      this.paint("work", x, right, colour, stressed);
      if (late) this.paint("late", x, right, LATE, stressed);
      if (right - x >= SHORTEST_LABEL) this.labelled.push([place, x, right, lots, stressed]);
    }
    this.noteOutline(lots, place, pieces, row.table === plan);
  }

  noteOutline(lots, row, pieces, showsPath) {
    const { pointed, filter } = this.chart, isPointed = lots.includes(pointed?.lots[0]);
    if (!isPointed && !(showsPath && lots.some(filter.outlines))) return;
    const colour = isPointed ? BLUE : INK;
    for (const [x, right] of pieces) this.outlined.push([row, x, Math.max(right, x + 1), colour]);
  }

  // The pixels, from and to, between the breaks of its machine within some stretches of time.
  pieces(operation, stretches) {
    const { chart, plan } = this, pieces = [];
    for (let [start, end] of stretches) {
      if (end < chart.from || start > chart.to) continue;
      const seen = [Math.max(start, chart.from), Math.min(end, chart.to)];
      for (const [from, to] of breaksOf(plan.machines, plan.machine[operation], ...seen)) {
        if (from <= start || to >= end) continue;
        if (from > chart.from) pieces.push([chart.edge(start), chart.edge(from)]);
        start = to;
      }
      if (start <= chart.to) pieces.push([chart.edge(start), chart.edge(end)]);
    }
    return pieces;
  }

  // Where bars share a pixel, a stressed one keeps it.
  paint(layer, from, to, colour, stressed = true) {
    const line = (this.layers[layer] ??= new Uint32Array(this.chart.width || 1));
    const [full, faint] = shadesOf(colour);
    if (stressed) line.fill(full, from, to);
    else for (let x = from; x < to; x++) line[x] ||= faint;
  }

  // A thin bar gets only its top and bottom, or it would be all outline.
  drawOutline(row, from, to, colour) {
    const [top, bottom] = bandOf(this.chart, row, "work");
    for (const y of [top, bottom]) this.chart.fill(colour, from, y - 1, to - from, 2);
    if (to - from < 8) return;
    for (const x of [from, to]) this.chart.fill(colour, x - 1, top - 1, 2, bottom - top + 2);
  }
}

// The top and the bottom of a layer in a row.
function bandOf(chart, place, layer) {
  return LAYERS[layer].map((share) => Math.round(chart.yOf(place) + share * chart.rowHeight));
}

// A colour as two ImageData pixels: full and faint.
function shadesOf(colour) {
  if (!SHADES.has(colour)) {
    const rgb = colour.match(/\w\w/g).map((digits) => parseInt(digits, 16));
    SHADES.set(colour, [...new Uint32Array(Uint8Array.of(...rgb, 255, ...rgb, 40).buffer)]);
  }
  return SHADES.get(colour);
}
