// The view of the plan on a canvas, and its rows' names. Times are in ticks, lengths in CSS pixels.

const INK = "#1c2430", MUTED = "#667085", GRID = "#e4e7ec", STRIPE = "#f7f8fa";
const FAINT_INK = "#b8bfc9", BLUE = "#1f66b3", LATE = "#a4161a", VEIL = "#ffffff8c";
const BUSY_WIDTH = 96, VERDICT_WIDTH = 136, THINNEST_ROW = 18, THICKEST_ROW = 56, DUE_LANE = 16;
const FONT = "12px system-ui, sans-serif";

class Chart {
  // `scroller` gives the room, and how far the rows are scrolled.
  constructor(plan, canvas, scroller) {
    Object.assign(this, { plan, canvas, scroller });
    this.pen = canvas.getContext("2d");
    this.times = plan.origin === null ? new Numbers(plan) : new Dates(plan);
    this.hasBreaks = plan.resources.some(({ breaks }) =>
      Object.values(breaks).some(([starts]) => starts.length));
    this.hasDueDates = plan.due.some((due) => due !== null);
    this.whole = plan.extent[1] - plan.extent[0];
    this.critical = new Set(plan.critical);
    this.outlined = this.critical;
    this.stressed = () => true; // the operations drawn in full colour
    this.hovered = null;
    this.followed = null; // a job
    this.pen.font = FONT;
    this.jobWidths = plan.jobNames.map((name) => this.widthOf(name));
    this.show(plan.extent[0], this.whole);
  }

  list(rows) {
    this.rows = rows;
    this.byOrder = rows[0].job !== undefined;
    this.isRuled = !this.byOrder && (this.hasBreaks || rows.some(({ isFirst }) => !isFirst));
    this.top = this.times.axisHeight + (this.hasDueDates && !this.byOrder ? DUE_LANE : 0);
    this.widestName = rows.reduce((most, { name }) => Math.max(most, this.widthOf(name)), 0);
  }

  resize(density = devicePixelRatio) {
    const { canvas, scroller, rows } = this;
    const share = Math.floor((scroller.clientHeight - this.top) / rows.length);
    this.rowHeight = clamp(share, THINNEST_ROW, THICKEST_ROW);
    this.sheetHeight = this.top + rows.length * this.rowHeight;
    this.width = scroller.clientWidth;
    this.height = Math.min(scroller.clientHeight, this.sheetHeight);
    this.left = Math.ceil(Math.min(this.widestName, this.width / 4)) + 28;
    this.right = Math.max(this.width - (this.byOrder ? VERDICT_WIDTH : BUSY_WIDTH), this.left + 1);
    canvas.width = this.width * density;
    canvas.height = this.height * density;
    this.pen.scale(density, density);
    Object.assign(this.pen, { font: FONT, textBaseline: "middle", imageSmoothingEnabled: false });
  }

  show(from, span) {
    const [first, last] = this.plan.extent;
    this.span = clamp(span, 1, this.whole);
    this.from = clamp(from, first, last - this.span);
  }

  // Keeps the time under `x` where it is.
  zoom(factor, x = (this.left + this.right) / 2) {
    const span = clamp(this.span / factor, 1, this.whole);
    const pivot = this.timeAt(x);
    this.show(pivot - ((pivot - this.from) * span) / this.span, span);
  }

  get to() { return this.from + this.span; }
  get pixelsPerTick() { return (this.right - this.left) / this.span; }
  xOf(time) { return this.left + (time - this.from) * this.pixelsPerTick; }
  yOf(row) { return this.top + row * this.rowHeight - this.scroller.scrollTop; }
  timeAt(x) { return this.from + (x - this.left) / this.pixelsPerTick; }
  rowAt(y) { return Math.floor((y - this.yOf(0)) / this.rowHeight); }
  inView(time) { return time !== null && this.from <= time && time <= this.to; }
  isLate(job) { return job in this.plan.whyLate; }

  // On a whole pixel, and cut to the view.
  edge(time) { return Math.round(clamp(this.xOf(time), this.left, this.right)); }

  // The operations of the bar there, if any. The nearest middle wins, so that a thin bar can be
  // picked beside a wide one.
  lotsAt(x, y) {
    const { plan } = this, row = this.rows[this.rowAt(y)];
    if (y < this.top || !row || x < this.left || x > this.right + 2) return [];
    const time = this.timeAt(x), reach = 2 / this.pixelsPerTick, { start, end } = row.table;
    const begin = (bar) => (row.kind === plan.machines && plan.changeovers[bar]?.[0] || [start[bar]])[0];
    const distance = (bar) => Math.abs((start[bar] + end[bar]) / 2 - time);
    const around = [...row.around(time - reach, time + reach)];
    const near = around.filter((bar) => begin(bar) <= time + reach);
    return near.length ? lotsOf(plan, row, near.sort((a, b) => distance(a) - distance(b))[0]) : [];
  }

  draw() {
    const last = Math.min(this.rowAt(this.height - 1), this.rows.length - 1), visible = [];
    for (let row = Math.max(this.rowAt(this.top), 0); row <= last; row++) visible.push(row);
    const marks = [...this.times.marks(this.from, this.to, this.pixelsPerTick)];
    const bars = new Bars(this, visible);
    this.fill("white", 0, 0, this.width, this.height);
    visible.forEach((row) => this.drawSides(row));
    for (const [time] of marks) this.fill(GRID, this.xOf(time), 0, 1, this.height);
    bars.draw();
    this.drawPast();
    bars.annotate();
    drawMarks(this, visible);
    const lines = linesInView(this);
    drawAxis(this, marks, lines);
    drawDueDates(this, visible);
    for (const line of lines) drawLine(this, ...line);
  }

  drawSides(row) {
    const { name, kind, resource, job, isFirst, isHeading, hasLots } = this.rows[row];
    const { plan } = this, y = this.yOf(row), middle = y + this.rowHeight / 2;
    const ink = this.isLate(job) ? LATE : isHeading || hasLots ? MUTED : INK;
    // A stripe would pass for a break, and would hide which rows are one resource's.
    if (isHeading) this.fill(MUTED, 0, y + this.rowHeight - 2, this.width, 1);
    else if (this.isRuled && isFirst) this.fill(GRID, 0, y, this.width, 1);
    else if (!this.isRuled && row % 2) this.fill(STRIPE, 0, y, this.width, this.rowHeight);
    this.write(this.fitted(name, this.left - 27), ink, this.left - 12, middle, "right");
    if (this.byOrder) return this.write(plan.verdict[job], ink, this.width - 16, middle, "right");
    if (!isFirst) return;
    const x = this.right + 16, width = BUSY_WIDTH - 32, busy = kind.busy[resource];
    this.fill(GRID, x, middle - 7, width, 14);
    this.fill(plan.colours[0], x, middle - 7, width * Math.min(busy, 1), 14);
    this.write(`${Math.round(100 * busy)}%`, INK, x + width / 2, middle + 1, "center");
  }

  drawPast() {
    const { now } = this.plan;
    if (now !== null) this.fill(VEIL, this.left, 0, this.edge(now) - this.left, this.height);
  }

  widthOf(text) { return this.pen.measureText(text).width; }

  fitted(name, width) {
    const full = this.widthOf(name);
    if (full <= width) return name;
    const letters = [...name];
    const keep = Math.max(Math.floor((letters.length * width) / full / 2) - 2, 1);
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

function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}
