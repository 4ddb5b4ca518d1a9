"""A shop as tables that a planner keeps editing, which knows by itself what each row really is."""

import csv
from dataclasses import dataclass, field
from datetime import timedelta
from itertools import count

from fjsp_torch import read
from tests.replan.support import DAY, MONDAY, quietly

KINDS = ("Saw", "Lathe", "Bench")
SKILLS = {"Lathe": "always", "Bench": "setup"}


def moment(minutes):
    """All times here are minutes from MONDAY, whatever the plan's start is."""
    return (MONDAY + timedelta(minutes=minutes)).isoformat(" ")


@dataclass(eq=False)
class Step:
    number: int
    name: str
    machine: str
    setup: int
    each: int
    tool: str = ""


@dataclass(eq=False)
class Lot:
    order: str
    product: str
    quantity: int
    due: int


@dataclass(eq=False)
class Stop:
    owner: str
    start: int
    end: int


@dataclass
class ChangingShop:
    rng: object
    start: int = 0
    closes: list = field(default_factory=lambda: [(-DAY, 540)])  # from when, and how long a day is
    stops: list = field(default_factory=list)
    pins: list = field(default_factory=list)
    progress: list = field(default_factory=list)
    tools: int = 1

    def __post_init__(self):
        self._serial, self._used = count(1), set()
        self.counts = {kind: self.rng.choice([1, 1, 2]) for kind in KINDS}
        self.operators = {"Turner": "Lathe", "Fitter": "Bench, Lathe", "Helper": "Bench"}
        self.routings = {
            product: [self._step(10 * n) for n in range(1, self.rng.randint(3, 5))]
            for product in ("Cam", "Rod")
        }
        self.lots = []
        for _ in range(6):
            self.add_lot(0)

    def _step(self, number):
        rng, name = self.rng, self.rng.choice(["Inspect", "Inspect", "Cut", "Turn"])
        tool = rng.choice(["", "", "Jig"])
        return Step(number, name, rng.choice(KINDS), rng.choice([0, 20]), rng.randint(3, 20), tool)

    # Edits. Each takes the present time. None of them changes what has happened.

    def add_lot(self, now):
        """An order's number is never used again once the order has left."""
        order, serial = self.rng.choice(["A", "A", "B", "1.1", "1.01"]), next(self._serial)
        lot = Lot(order, self.rng.choice(list(self.routings)), 4 + serial, now + DAY + serial)
        if order not in self._used or any(other.order == order for other in self.lots):
            self.lots.insert(self.rng.randint(0, len(self.lots)), lot)
            self._used.add(order)

    def delete_lot(self, _):
        if len(self.lots) > 2:
            self.lots.pop(self.rng.choice([0, self.rng.randrange(len(self.lots))]))

    def move_due_date(self, _):
        self.rng.choice(self.lots).due += DAY

    def delete_step(self, _):
        if len(steps := self.rng.choice(list(self.routings.values()))) > 2:
            steps.pop(self.rng.choice([0, self.rng.randrange(len(steps))]))

    def add_step(self, _):
        steps = self.rng.choice(list(self.routings.values()))
        steps.append(self._step(100 + 10 * next(self._serial)))
        steps[-1].name = self.rng.choice([f"Deburr {steps[-1].number}", steps[0].name])

    def change_time(self, _):
        self.rng.choice(self.rng.choice(list(self.routings.values()))).each += 2

    def change_count(self, _):
        kind = self.rng.choice(KINDS)
        self.counts[kind] = 3 - self.counts[kind]

    def change_shifts(self, now):
        self.closes.append((now, self.rng.choice([420, 540, 600])))

    def break_down(self, now):
        start = now + self.rng.choice([0, 0, 30])
        owner = self.rng.choice([*KINDS, *self.operators])
        self.stops.append(Stop(owner, start, start + self.rng.choice([45, 200, 2 * DAY])))

    def repair_early(self, now):
        for stop in (stop for stop in self.stops if stop.start < now < stop.end):
            stop.end = min(stop.end, now + self.rng.choice([0, 20]))

    def replace_operator(self, _):
        skills = self.operators.pop(name := self.rng.choice(list(self.operators)))
        self.operators[f"Temp {next(self._serial)}"] = skills
        self.stops = [stop for stop in self.stops if stop.owner != name]

    def change_tools(self, _):
        self.tools = 3 - self.tools

    def pin(self, now):
        lot = self.rng.choice(self.lots)
        self.pins = [(lot, self.routings[lot.product][-1], now + 7 * DAY)]

    def move_time_0(self, now):
        self.start = max(self.start, now - self.rng.choice([0, 100]))

    EDITS = (
        *(add_lot, delete_lot, delete_lot, move_due_date, delete_step, add_step, change_time),
        *(change_count, change_shifts, break_down, break_down, break_down, repair_early),
        *(repair_early, replace_operator, change_tools, pin, move_time_0),
    )

    # The tables.

    def read(self, folder):
        folder.mkdir()
        for name, rows in self._tables().items():
            if len(rows) > 1:
                with (folder / f"{name}.csv").open("w", newline="") as file:
                    csv.writer(file).writerows(rows)
        return quietly(read, folder, start=moment(self.start))

    def is_only_lot(self, lot):
        return [each for each in self.lots if each.order == lot.order] == [lot]

    def _tables(self):
        owners = [("Machine", "Operator")[s.owner not in KINDS] for s in self.stops]
        return {
            "Orders": [
                ("Order", "Product", "Quantity", "Due"),
                *((lot.order, lot.product, lot.quantity, moment(lot.due)) for lot in self.lots),
            ],
            "Routings": [
                (
                    "Product",
                    "Step",
                    "Operation",
                    "Machine",
                    "Setup (min)",
                    "Time per piece (min)",
                    "Tool",
                ),
                *(
                    (product, s.number, s.name, s.machine, s.setup, s.each, s.tool)
                    for product, steps in self.routings.items()
                    for s in steps
                ),
            ],
            "Machines": [
                ("Machine", "Count", "Calendar", "Operator needed"),
                *((kind, n, "Days", SKILLS.get(kind, "no")) for kind, n in self.counts.items()),
            ],
            "Shifts": [
                ("Calendar", "Days", "From", "To"),
                ("Days", "Mon-Fri", "06:00", moment(self.closes[-1][1])[11:16]),
            ],
            "Changeovers": [
                ("Machine", "From", "To", "Time (min)"),
                *((k, "", "", 25) for k in KINDS),
            ],
            "Operators": [("Operator", "Skills"), *self.operators.items()],
            "Tools": [("Tool", "Count"), ("Jig", self.tools)],
            "Downtime": [
                ("Machine", "Operator", "From", "To"),
                *(
                    (
                        s.owner * (kind == "Machine"),
                        s.owner * (kind != "Machine"),
                        moment(s.start),
                        moment(s.end),
                    )
                    for s, kind in zip(self.stops, owners, strict=True)
                ),
            ],
            "Pins": [
                ("Order", "Step", "Start"),
                *(
                    (lot.order, step.number, moment(start))
                    for lot, step, start in self.pins
                    if self.is_only_lot(lot) and step in self.routings[lot.product]
                    if start >= self.start
                ),
            ],
            "Progress": [("Order", "Step", "Status", "Machine", "Quantity done"), *self.progress],
        }

    # The truth.

    def rows(self, schedule):
        """By lot and step, with times from MONDAY."""
        book, found = schedule.instance._book, {}
        for row, step in zip(schedule.rows(), book.steps, strict=True):
            stated = book.lots[row["job"]]
            (lot,) = (
                x for x in self.lots if (x.order, x.quantity) == (stated.order, stated.quantity)
            )
            (own,) = (s for s in self.routings[lot.product] if str(s.number) == step.number)
            for span in (row, *row.get("operators", ())):
                span.update(start=span["start"] + self.start, end=span["end"] + self.start)
            found[lot, own] = row
        return found

    def worked(self, row, since=-DAY):
        """The minutes in which a row's machine really works on it."""
        turns, kind = row.get("operators", []), row["machine_name"].split()[0]

        def works(minute):
            length = next(length for since, length in self.closes[::-1] if since <= minute)
            there = [turn["name"] for turn in turns if turn["start"] <= minute < turn["end"]]
            is_waiting = not there and turns and turns[0]["start"] <= minute < turns[-1]["end"]
            stopped = {s.owner for s in self.stops if s.start <= minute < s.end} & {kind, *there}
            return minute // DAY % 7 < 5 and minute % DAY < length and not (stopped or is_waiting)

        return sum(map(works, range(max(row["start"], since), row["end"])))
