// Draws the plan on a canvas. Times are in ticks and lengths in CSS pixels.
"use strict";

const INK = "#1c2430", MUTED = "#667085", GRID = "#e4e7ec", STRIPE = "#f7f8fa";
const FAINT_INK = "#b8bfc9", HOVER = "#1f66b3", INSTANT = fullAndFaint(MUTED);
const AXIS_HEIGHT = 28, BUSY_WIDTH = 96, THINNEST_ROW = 18, THICKEST_ROW = 56;
const FONT = "12px system-ui, sans-serif";
const NARROWEST_NAME = 0.7; // how far a name is squeezed to fit its bar

class Chart {
  constructor(plan, canvas, scroller) {
    Object.assign(this, { plan, canvas, scroller });
    this.pen = canvas.getContext("2d");
    this.strips = document.createElement("canvas");
    this.jobPixels = plan.colours.map(fullAndFaint);
    this.horizon = Math.max(plan.makespan, 1);
    this.from = 0;
    this.span = this.horizon;
    this.critical = new Set(plan.critical);
    this.stressed = () => true; // the operations drawn in full colour
    this.hovered = null;

    this.rows = plan.machineNames.map(() => []);
    plan.row.forEach((row, operation) => this.rows[row].push(operation));
    const byTime = (a, b) => plan.start[a] - plan.start[b] || plan.end[a] - plan.end[b];
    this.rows.forEach((row) => row.sort(byTime));

    this.pen.font = FONT;
    const widthOf = (name) => this.pen.measureText(name).width;
    this.jobWidths = plan.jobNames.map(widthOf);
    this.widestMachine = plan.machineNames.reduce((most, name) => Math.max(most, widthOf(name)), 0);
  }

  resize() {
    const { canvas, scroller, rows } = this;
    const share = Math.floor((scroller.clientHeight - AXIS_HEIGHT) / rows.length);
    this.rowHeight = clamp(share, THINNEST_ROW, THICKEST_ROW);
    this.margin = Math.round(this.rowHeight / 8);
    this.barHeight = this.rowHeight - 2 * this.margin;
    const sheetHeight = AXIS_HEIGHT + rows.length * this.rowHeight;
    canvas.parentElement.style.height = `${sheetHeight}px`;
    this.width = scroller.clientWidth;
    this.height = Math.min(scroller.clientHeight, sheetHeight);
    this.left = Math.ceil(Math.min(this.widestMachine, this.width / 4)) + 28;
    this.right = Math.max(this.width - BUSY_WIDTH, this.left + 1);
    canvas.width = this.width * devicePixelRatio;
    canvas.height = this.height * devicePixelRatio;
    Object.assign(canvas.style, { width: `${this.width}px`, height: `${this.height}px` });
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(this.pen, { font: FONT, textBaseline: "middle", imageSmoothingEnabled: false });
  }

  show(from, span) {
    this.span = clamp(span, 1, this.horizon);
    this.from = clamp(from, 0, this.horizon - this.span);
  }

  // Keeps the time under `x` where it is.
  zoom(factor, x = (this.left + this.right) / 2) {
    const span = clamp(this.span / factor, 1, this.horizon);
    const pivot = this.timeAt(x);
    this.show(pivot - ((pivot - this.from) * span) / this.span, span);
  }

  get pixelsPerTick() { return (this.right - this.left) / this.span; }
  xOf(time) { return this.left + (time - this.from) * this.pixelsPerTick; }
  yOf(row) { return AXIS_HEIGHT + row * this.rowHeight - this.scroller.scrollTop; }
  timeAt(x) { return this.from + (x - this.left) / this.pixelsPerTick; }
  rowAt(y) { return Math.floor((y - this.yOf(0)) / this.rowHeight); }

  // In the user's units.
  format(ticks) {
    const { decimals } = this.plan;
    const digits = (ticks / 10 ** decimals).toFixed(decimals);
    return decimals ? digits.replace(/\.?0+$/, "") : digits;
  }

  // The row's operations that touch the interval, found by bisection.
  *between(row, from, to) {
    const operations = this.rows[row], { start, end } = this.plan;
    let low = 0;
    for (let high = operations.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (end[operations[middle]] < from) low = middle + 1;
      else high = middle;
    }
    while (low < operations.length && start[operations[low]] <= to) yield operations[low++];
  }

  // The nearest middle wins, so that a thin bar can be picked beside a wide one.
  operationAt(x, y) {
    const row = this.rowAt(y), { start, end } = this.plan;
    if (y < AXIS_HEIGHT || !this.rows[row] || x < this.left || x > this.right + 2) return null;
    const time = this.timeAt(x), reach = 2 / this.pixelsPerTick;
    const distance = (operation) => Math.abs((start[operation] + end[operation]) / 2 - time);
    const near = [...this.between(row, time - reach, time + reach)];
    return near.sort((a, b) => distance(a) - distance(b))[0] ?? null;
  }

  draw() {
    const last = Math.min(this.rowAt(this.height), this.rows.length - 1), visible = [];
    for (let row = Math.max(this.rowAt(AXIS_HEIGHT), 0); row <= last; row++) visible.push(row);
    this.fill("white", 0, 0, this.width, this.height);
    visible.forEach((row) => this.drawMachine(row));
    for (const time of this.gridTimes()) this.fill(GRID, this.xOf(time), 0, 1, this.height);
    this.drawBars(visible);
    this.drawOutlines(visible);
    this.drawAxis();
  }

  drawMachine(row) {
    const y = this.yOf(row), middle = y + this.rowHeight / 2, busy = this.plan.utilisation[row];
    if (row % 2) this.fill(STRIPE, 0, y, this.width, this.rowHeight);
    const name = this.fitted(this.plan.machineNames[row], this.left - 27);
    this.write(name, INK, this.left - 12, middle, "right");
    const x = this.right + 16, width = BUSY_WIDTH - 32;
    this.fill(GRID, x, middle - 7, width, 14);
    this.fill(this.plan.colours[0], x, middle - 7, width * busy, 14);
    this.write(`${Math.round(100 * busy)}%`, INK, x + width / 2, middle + 1, "center");
  }

  // Each row is painted as one line of pixels and stretched: a rectangle for each of 50,000
  // bars would take many frames.
  drawBars(visible) {
    const { pen, strips } = this;
    const image = new ImageData(this.width || 1, visible.length || 1);
    const pixels = new Uint32Array(image.data.buffer);
    const lineOf = (line) => pixels.subarray(line * image.width);
    const named = visible.flatMap((row, line) => this.paint(row, lineOf(line)));
    Object.assign(strips, { width: image.width, height: image.height });
    strips.getContext("2d").putImageData(image, 0, 0);
    visible.forEach((row, line) => {
      const y = this.yOf(row) + this.margin;
      pen.drawImage(strips, 0, line, image.width, 1, 0, y, image.width, this.barHeight);
    });
    named.forEach((operation) => this.drawJobName(operation));
  }

  // Gives the operations that have room for their job's name.
  paint(row, line) {
    const { job, start, end } = this.plan, { jobPixels } = this, named = [];
    let stressedUpTo = 0; // where bars share a pixel, a stressed one keeps it
    for (const operation of this.between(row, this.from, this.from + this.span)) {
      const x = this.edge(start[operation]), width = Math.max(this.edge(end[operation]) - x, 1);
      const instant = start[operation] === end[operation];
      const [full, faint] = instant ? INSTANT : jobPixels[job[operation] % jobPixels.length];
      const to = x + (width > 4 ? width - 1 : width);
      if (this.stressed(operation)) line.fill(full, x, (stressedUpTo = to));
      else line.fill(faint, Math.max(x, stressedUpTo), to);
      if (this.jobWidths[job[operation]] * NARROWEST_NAME + 4 <= width) named.push(operation);
    }
    return named;
  }

  drawJobName(operation) {
    const [x, y, width, height] = this.box(operation);
    const name = this.plan.jobNames[this.plan.job[operation]];
    const colour = this.stressed(operation) ? INK : FAINT_INK;
    this.write(name, colour, x + width / 2, y + height / 2 + 1, "center", width - 4);
  }

  drawOutlines(visible) {
    const { plan } = this;
    const inView = (operation) =>
      plan.row[operation] >= visible[0] && plan.row[operation] <= visible.at(-1) &&
      plan.end[operation] > this.from && plan.start[operation] < this.from + this.span;
    for (const operation of plan.critical) {
      if (inView(operation) && this.stressed(operation)) this.outline(operation, INK);
    }
    if (this.hovered !== null) this.outline(this.hovered, HOVER);
  }

  // A thin bar gets only its top and bottom, or it would be all outline.
  outline(operation, colour) {
    const [x, y, width, height] = this.box(operation);
    for (const edge of [y - 1, y + height - 1]) this.fill(colour, x, edge, width, 2);
    if (width < 8) return;
    for (const edge of [x - 1, x + width - 1]) this.fill(colour, edge, y - 1, 2, height + 2);
  }

  drawAxis() {
    const y = AXIS_HEIGHT / 2;
    this.fill("white", 0, 0, this.width, AXIS_HEIGHT);
    for (const time of this.gridTimes()) {
      this.write(this.format(time), MUTED, this.xOf(time), y, "center");
    }
    this.write("busy", MUTED, this.right + BUSY_WIDTH / 2, y, "center");
  }

  // Round times, at least 90 pixels apart.
  *gridTimes() {
    const least = Math.max(90 / this.pixelsPerTick, 1), power = 10 ** Math.floor(Math.log10(least));
    const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= least);
    const to = this.from + this.span;
    for (let time = Math.ceil(this.from / step) * step; time <= to; time += step) yield time;
  }

  // On a whole pixel, and cut to the view.
  edge(time) { return Math.round(clamp(this.xOf(time), this.left, this.right)); }

  box(operation) {
    const { start, end, row } = this.plan;
    const x = this.edge(start[operation]), width = Math.max(this.edge(end[operation]) - x, 1);
    return [x, this.yOf(row[operation]) + this.margin, width, this.barHeight];
  }

  fitted(name, width) {
    const full = this.pen.measureText(name).width;
    if (full <= width) return name;
    const letters = [...name], keep = Math.max(Math.floor((letters.length * width) / full / 2) - 2, 1);
    return `${letters.slice(0, keep).join("")}…${letters.slice(-keep).join("")}`;
  }

  fill(colour, x, y, width, height) {
    this.pen.fillStyle = colour;
    this.pen.fillRect(x, y, width, height);
  }

  write(text, colour, x, y, align, mostWidth) {
    this.pen.fillStyle = colour;
    this.pen.textAlign = align;
    this.pen.fillText(text, x, y, mostWidth);
  }
}

// A colour as two ImageData pixels.
function fullAndFaint(colour) {
  const rgb = colour.match(/\w\w/g).map((digits) => parseInt(digits, 16));
  return [...new Uint32Array(Uint8Array.of(...rgb, 255, ...rgb, 40).buffer)];
}

function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}
