"""Our feasibility check against an independent one, on valid and on slightly damaged plans."""

import copy
import json
import random
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from itertools import filterfalse

import pytest

from fjsp_torch._formats.nested.export import to_nested
from fjsp_torch._formats.place import Place
from fjsp_torch._formats.schedules.audit import audit
from fjsp_torch._formats.schedules.reading import from_json
from fjsp_torch._formats.schedules.times import Dates
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.rules import RULES
from fjsp_torch._problem.rules.declarations import Rule
from fjsp_torch._replan.widening import fine_enough
from tests.replan.support import is_miss, mixed_plan, outside_faults


def damaged(rows, shop, rng, steps):
    """With one small change, which may or may not break a rule."""
    rows = copy.deepcopy(rows)
    row, other, step = rng.choice(rows), rng.choice(rows), rng.choice(steps)
    turns = row.get("operators", [])
    kind = rng.choice(
        ["move", "move", "later", "join", "end", "machine", *["turn"] * 4 * bool(turns)]
    )
    if kind in ("move", "later", "join"):
        step = other["start"] - row["start"] if kind == "join" else step
        moved = [r for r in rows if r is row or (kind == "later" and r["start"] >= row["start"])]
        for span in (span for each in moved for span in (each, *each.get("operators", []))):
            span.update(start=span["start"] + step, end=span["end"] + step)
    elif kind == "end":
        row["end"] += step
    elif kind == "machine":
        row.update(machine=other["machine"], machine_name=other["machine_name"])
    elif (what := rng.choice(["start", "end", "name", "drop", "split"])) in ("start", "end"):
        rng.choice(turns)[what] += step
    elif what == "drop":
        turns.remove(rng.choice(turns))
    else:
        if what == "split":
            middle = max(turns[-1]["start"], turns[-1]["end"] - abs(step))
            turns[-1:] = [turns[-1] | {"end": middle}, turns[-1] | {"start": middle}]
        turns[-1]["name"] = rng.choice(rules_of(shop).operator_names)
    return rows


def is_out_of_scope(rows):
    """Only we refuse a turn that runs backwards, and only we let one of no length hold nobody."""
    turns = [(t["name"], t["start"], t["end"]) for row in rows for t in row.get("operators", [])]
    instants = [(name, start) for name, start, end in turns if start == end]
    return any(
        end < start or any(name == other and start < time < end for other, time in instants)
        for name, start, end in turns
    )


def our_verdict(shop, rows):
    content = json.loads(json.dumps({"format": 1, "schedule": rows}, default=float))
    found = audit(shop, from_json(content, Place("plan"), Dates(shop)))
    return "infeasible" if found.faults else "misses" if found.misses else "feasible", found.faults


def their_verdict(checker, shop, rows, scale):
    """It takes whole numbers only, so it is given a shop that counts in a smaller unit."""
    rows = copy.deepcopy(rows)
    for span in (span for row in rows for span in (row, *row.get("operators", []))):
        span.update(start=int(span["start"] * scale), end=int(span["end"] * scale))
    faults = outside_faults(checker, shop, rows)
    return "infeasible" if not all(
        map(is_miss, faults)
    ) else "misses" if faults else "feasible", faults


def in_tenths(shop):
    finer = fine_enough(shop, [Decimal("0.1")])
    return to_nested(replace(finer, decimals=0))


@pytest.mark.parametrize("between_ticks", [False, True])
def test_both_checks_agree(checker, between_ticks):
    verdicts = Counter()
    for seed in range(25):
        # A share is rounded up to a whole tick, so a smaller unit would change an overlap.
        plan, rng = mixed_plan(seed, without=["overlaps"] * between_ticks), random.Random(seed)
        shop, scale = plan.instance, 10 if between_ticks else 1
        theirs = in_tenths(shop) if between_ticks else to_nested(shop)
        steps = [
            Decimal(n) / scale for n in ((-5, -1, 1, 3, 15) if between_ticks else (-2, -1, 1, 3))
        ]
        variants = (damaged(plan.rows(), shop, rng, steps) for _ in range(8))
        for rows in [plan.rows(), *filterfalse(is_out_of_scope, variants)]:
            (ours, faults), (other, reasons) = (
                our_verdict(shop, rows),
                their_verdict(checker, theirs, rows, scale),
            )
            assert ours == other, (seed, faults, reasons, rows)
            verdicts[ours] += 1
    assert min(verdicts[each] for each in ("feasible", "misses", "infeasible")) > 10


def test_no_rule_hides_a_method_of_another():
    """`Rules` inherits from them all, so a shared name would switch a check off."""
    names = Counter(name for rule in RULES for name in vars(rule) if not hasattr(Rule, name))
    assert [name for name, count in names.items() if count > 1 and "__" not in name] == []
