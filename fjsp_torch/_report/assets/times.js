// Ticks as the reader knows them: the user's own numbers, or dates and days.

class Numbers {
  constructor({ decimals }) {
    Object.assign(this, { decimals, unit: 10 ** decimals, axisHeight: 28 });
  }

  moment(ticks) { return this.number(ticks); }
  ending(ticks) { return this.moment(ticks); }
  length(ticks) { return this.number(ticks); }
  span(from, to) { return `${this.moment(from)} to ${this.ending(to)}`; }

  number(ticks) {
    const digits = (ticks / this.unit).toFixed(this.decimals);
    return this.decimals ? digits.replace(/\.?0+$/, "") : digits;
  }

  // Round times that have room on the axis: [time, label, where the label is if not at that time].
  *marks(from, to, pixelsPerTick) {
    const least = Math.max(90 / pixelsPerTick, 1), power = 10 ** Math.floor(Math.log10(least));
    const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= least);
    for (let time = Math.ceil(from / step) * step; time <= to; time += step) {
      yield [time, this.number(time)];
    }
  }

  // The longer periods that are named above the marks: [from, to, name].
  *periods() {}
}

const MINUTE = 60000, HOUR = 60 * MINUTE, DAY = 24 * HOUR, MONTH = 30 * DAY;
const A_MONDAY = Date.UTC(2001, 0, 1); // from which steps count, so that weeks begin on Mondays
const STEPS = [
  [MINUTE, 1, 2, 5, 15, 30], [HOUR, 1, 2, 3, 6, 12], [DAY, 1, 2, 7, 14],
  [MONTH, 1, 3, 12, 120, 1200],
].flatMap(([unit, ...counts]) => counts.map((count) => count * unit));

class Dates extends Numbers {
  constructor(plan) {
    super(plan);
    Object.assign(this, { origin: plan.origin, tick: MINUTE / this.unit, axisHeight: 44 });
  }

  moment(ticks) {
    const { weekday, day, month, year, clock } = fieldsOf(this.dateOf(ticks));
    return `${weekday} ${day} ${month} ${year} ${clock}`;
  }

  // Midnight belongs to the day that it ends.
  ending(ticks) {
    if (this.dateOf(ticks) % DAY) return this.moment(ticks);
    return this.moment(ticks - DAY / this.tick).replace(/00:00$/, "24:00");
  }

  // The day is named once if it is the same.
  span(from, to) {
    const [since, until] = [this.moment(from), this.ending(to)], day = since.slice(0, -5);
    return `${since} to ${until.replace(day, "")}`;
  }

  length(ticks) {
    const minutes = Math.round(ticks / this.unit);
    if (minutes < 60) return `${this.number(ticks)} min`;
    return `${Math.floor(minutes / 60)} h${minutes % 60 ? ` ${minutes % 60} min` : ""}`;
  }

  // A day's name stands over its middle. At its beginning, it would seem to name a due date that
  // is the end of the day before.
  *marks(from, to, pixelsPerTick) {
    const step = this.step(pixelsPerTick);
    for (const [time, , { weekday, day, month, clock }] of this.rounds(from, to, step)) {
      if (step < DAY) yield [time, clock];
      else if (step < MONTH) yield [time, `${weekday} ${day}`, time + DAY / 2 / this.tick];
      else yield [time, month];
    }
  }

  *periods(from, to, pixelsPerTick) {
    const step = this.step(pixelsPerTick);
    const period = step < DAY ? DAY : step < MONTH ? MONTH : Math.max(step, 12 * MONTH);
    for (const [begin, end, { weekday, day, month, year }] of this.rounds(from, to, period)) {
      const names = { [DAY]: `${weekday} ${day} ${month}`, [MONTH]: `${month} ${year}` };
      yield [begin, end, names[period] ?? year];
    }
  }

  step(pixelsPerTick) {
    return STEPS.find((step) => (step / this.tick) * pixelsPerTick >= 54) ?? STEPS.at(-1);
  }

  // The whole steps that touch the interval: [from, to, the fields of its first moment].
  *rounds(from, to, step) {
    const first = new Date(this.dateOf(from)), months = step / MONTH;
    const nth = (n) => (months < 1 ? A_MONDAY + n * step : Date.UTC(2000, n * months));
    const month = 12 * (first.getUTCFullYear() - 2000) + first.getUTCMonth();
    let n = Math.floor(months < 1 ? (first - A_MONDAY) / step : month / months);
    for (; this.ticksOf(nth(n)) <= to; n++) {
      yield [this.ticksOf(nth(n)), this.ticksOf(nth(n + 1)), fieldsOf(nth(n))];
    }
  }

  dateOf(ticks) { return Math.round(this.origin + ticks * this.tick); }
  ticksOf(date) { return (date - this.origin) / this.tick; }
}

function fieldsOf(date) {
  const [weekday, day, month, year, time] = new Date(date).toUTCString().split(/,? /);
  return { weekday, day: Number(day), month, year, clock: time.slice(0, 5) };
}
