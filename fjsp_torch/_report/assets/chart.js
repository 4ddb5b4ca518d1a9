// The view of the plan on a canvas: what lies where. Times are in ticks, lengths in CSS pixels.

const INK = "#1c2430", MUTED = "#667085", GRID = "#e4e7ec", STRIPE = "#f7f8fa";
const FAINT_INK = "#b8bfc9", BLUE = "#1f66b3", LATE = "#a4161a", VEIL = "#ffffff8c";
const THINNEST_ROW = 20, FINGER_ROW = 28, THICKEST_ROW = 48, DUE_LANE = 16;
const NARROW = 640; // a chart below this width has no figures on its right
const FONT = "12px system-ui, sans-serif";
const WIDTHS = new Map(); // of the texts that have been measured

class Chart {
  // `scroller` tells how far the rows are scrolled.
  constructor(plan, canvas, scroller) {
    Object.assign(this, { plan, canvas, scroller, times: plan.times });
    this.pen = Object.assign(canvas.getContext("2d"), { font: FONT });
    this.hasBreaks = plan.resources.some(({ breaks }) =>
      Object.values(breaks).some(([starts]) => starts.length));
    this.whole = plan.extent[1] - plan.extent[0];
    this.filter = null; // says what is drawn in full colour
    this.pointed = null; // the spot of the pointer or the keyboard
    this.dueMarks = [];
    this.fit();
  }

  list(rows) {
    this.rows = rows;
    this.byOrder = rows[0].job !== undefined;
    this.isRuled = this.byOrder || this.hasBreaks || rows.some(({ isFirst }) => !isFirst);
    this.top = this.times.axisHeight + (this.plan.hasDueDates && !this.byOrder ? DUE_LANE : 0);
    this.widestName = rows.reduce((most, row) => Math.max(most, nameWidth(this, row)), 0);
    this.placeOf = new Int32Array(this.plan.job.length).fill(-1); // each operation's first row
    for (let place = rows.length - 1; place >= 0; place--) {
      for (const bar of rows[place].bars) {
        for (const lot of lotsOf(this.plan, rows[place], bar)) this.placeOf[lot] = place;
      }
    }
  }

  // The rows share out `room`, which may be more than the `height` that is left to show them in.
  resize({ width, height, room = height, thinnest = THINNEST_ROW, density }) {
    const { canvas, rows } = this;
    this.rowHeight = clamp(Math.floor((room - this.top) / rows.length), thinnest, THICKEST_ROW);
    this.sheetHeight = this.top + rows.length * this.rowHeight;
    this.width = width;
    this.height = Math.min(height, this.sheetHeight);
    this.left = Math.ceil(Math.min(this.widestName, width / 4)) + 24;
    this.right = Math.max(width - rightMargin(this), this.left + 1);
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

  fit() { this.show(this.plan.extent[0], this.whole); }
  pan(pixels) { this.show(this.from + pixels / this.pixelsPerTick, this.span); }

  // Keeps the time under `x` where it is.
  zoom(factor, x = (this.left + this.right) / 2) {
    const span = clamp(this.span / factor, 1, this.whole);
    const pivot = this.timeAt(x);
    this.show(pivot - ((pivot - this.from) * span) / this.span, span);
  }

  // Pans to an interval that is out of view. One that is longer than the view need only touch it.
  panTo(from, to) {
    const [least, most] = [Math.min(from, to - this.span), Math.max(from, to - this.span)];
    if (this.from < least || this.from > most) this.show((least + most) / 2, this.span);
  }

  // Also zooms, if the interval would not fit or would be hard to see.
  frame(from, to) {
    const length = Math.max(to - from, 1);
    if (length <= this.span && length > this.span / 20) return this.panTo(from, to);
    const span = length * (length > this.span ? 1.2 : 4);
    this.show((from + to - span) / 2, span);
  }

  // Puts a row that is out of view in the middle.
  scrollTo(place) {
    const y = this.yOf(place);
    if (y >= this.top && y + this.rowHeight <= this.height) return;
    this.scroller.scrollTop += y - (this.top + this.height - this.rowHeight) / 2;
  }

  get to() { return this.from + this.span; }
  get isNarrow() { return this.width < NARROW; }
  get pixelsPerTick() { return (this.right - this.left) / this.span; }
  xOf(time) { return this.left + (time - this.from) * this.pixelsPerTick; }
  yOf(place) { return this.top + place * this.rowHeight - this.scroller.scrollTop; }
  middleOf(place) { return this.yOf(place) + this.rowHeight / 2; }
  timeAt(x) { return this.from + (x - this.left) / this.pixelsPerTick; }
  placeAt(y) { return Math.floor((y - this.yOf(0)) / this.rowHeight); }
  inView(time) { return time !== null && this.from <= time && time <= this.to; }

  // On a whole pixel, and cut to the view.
  edge(time) { return Math.round(clamp(this.xOf(time), this.left, this.right)); }

  // What lies within `reach` pixels of a point, or null.
  spotAt(x, y, reach) {
    if (y < this.top) return dueSpotAt(this, x, y, reach);
    const { plan } = this, row = this.rows[this.placeAt(y)];
    if (!row || row.isHeading) return null;
    if (x < this.left || x > this.right + 2 || row.note) return spotIn(plan, row);
    const [from, to] = [this.timeAt(x - reach), this.timeAt(x + reach)];
    const changeovers = row.kind === plan.machines ? plan.changeovers : {};
    const begin = (bar) => changeovers[bar]?.[0][0] ?? row.table.start[bar];
    const near = [...row.around(from, to)].filter((bar) => begin(bar) <= to);
    // The nearest middle wins, so that a thin bar can be picked beside a wide one.
    if (near.length) return spotIn(plan, row, row.nearest(this.timeAt(x), near));
    const { job } = row;
    const isOverdue = plan.isLate(job) && plan.due[job] <= to && from <= plan.finish(job);
    return isOverdue || downtimeOf(row, from, to).length ? spotIn(plan, row) : null;
  }

  draw() {
    const first = Math.max(this.placeAt(this.top), 0), visible = [];
    const last = Math.min(this.placeAt(this.height - 1), this.rows.length - 1);
    for (let place = first; place <= last; place++) visible.push(place);
    const marks = [...this.times.marks(this.from, this.to, this.pixelsPerTick)];
    const bars = new Bars(this, visible), lines = linesInView(this);
    this.fill("white", 0, 0, this.width, this.height);
    for (const place of visible) drawGround(this, place);
    for (const [time] of marks) if (this.inView(time)) this.rule(time, GRID, 1);
    bars.draw();
    drawDowntime(this, visible);
    this.drawPast();
    bars.annotate();
    drawMarks(this, visible);
    for (const [time, , colour] of lines) this.rule(time, colour, 2);
    for (const place of visible) drawSides(this, place);
    drawAxis(this, marks, lines);
    drawDueDates(this, visible);
  }

  drawPast() {
    const { now } = this.plan;
    if (now !== null) this.fill(VEIL, this.left, 0, this.edge(now) - this.left, this.height);
  }

  widthOf(text) {
    if (!WIDTHS.has(text)) WIDTHS.set(text, this.pen.measureText(text).width);
    return WIDTHS.get(text);
  }

  // A name is cut in its middle, since names in a series differ at one end or the other.
  fitted(text, width, shareAtStart = 0.5) {
    const full = this.widthOf(text);
    if (full <= width) return text;
    const letters = [...text], keep = Math.max(Math.floor((letters.length * width) / full) - 2, 2);
    const atStart = Math.floor(keep * shareAtStart);
    letters.splice(atStart, letters.length - keep, "…");
    return letters.join("");
  }

  fill(colour, x, y, width, height) {
    this.pen.fillStyle = colour;
    this.pen.fillRect(x, y, width, height);
  }

  rule(time, colour, width) {
    this.fill(colour, this.edge(time) + 1 - width, 0, width, this.height);
  }

  write(text, colour, x, y, align, mostWidth) {
    this.pen.fillStyle = colour;
    this.pen.textAlign = align;
    this.pen.fillText(text, x, y, mostWidth);
  }

  // Draws through some points. `style` has the pen's settings, and `dashes` the lengths of those.
  trace(points, { dashes = [], ...style }) {
    const { pen } = this;
    pen.save();
    Object.assign(pen, style).setLineDash(dashes);
    pen.beginPath();
    for (const [x, y] of points) pen.lineTo(x, y);
    if (style.fillStyle) {
      pen.closePath();
      pen.fill();
    }
    if (style.strokeStyle) pen.stroke();
    pen.restore();
  }
}
