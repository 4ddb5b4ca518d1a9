"""Warnings about rules that are valid, but can hardly be what was meant."""

from fjsp_torch._formats.nested.parts import Outline, Part, suggestion
from fjsp_torch._formats.place import listed, quoted
from fjsp_torch._formats.tables import labels
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.stated import StatedRules


def question_rules(stated: StatedRules, outline: Outline, plain: Instance) -> None:
    place = outline.shop.place
    _question_families(stated, outline.shop, plain)
    if not outline.operators:
        labels.question_lookalikes(stated.operators, "operator", place)
    if not outline.tools:
        labels.question_lookalikes(stated.tools, "tool", place)


def idle_keys(stated: StatedRules) -> list[str]:
    """The keys that have no effect because another is missing, each with the cause."""
    needs_nobody = not (stated.machine_crew or stated.option_crew)
    idle = {
        '"operators" (no machine or option names one)': stated.operators and needs_nobody,
        '"attended" (no machine or option names an operator)': stated.attended and needs_nobody,
        '"tools" (no operation names one)': stated.tools and not any(stated.needs.values()),
        '"size" (no machine has a "capacity")': stated.size and not stated.capacity,
    }
    return [text for text, holds in idle.items() if holds]


def _question_families(stated: StatedRules, shop: Part, plain: Instance) -> None:
    """Warn of families that nothing has.

    That is not an error, since a plant's table also covers the families that nobody ordered this
    week.
    """
    if not stated.changeovers:
        return
    made = {stated.family.get(n, plain.job_names[job]) for n, job in enumerate(plain.job.tolist())}
    named = dict.fromkeys(name for entry in stated.changeovers for name in entry[1:3])
    set_up = dict.fromkeys(stated.machine_family.values())
    if idle := [name for name in named if name and name not in made and name not in set_up]:
        shop.place.warn(
            f"changeovers for {listed(idle)} never apply, as no operation or machine has such a "
            f"family{suggestion(idle[0], sorted(made))}"
        )
    odd = [name for name in set_up if name not in made and name not in named]
    if odd and (advice := suggestion(odd[0], sorted(made))):
        shop.place.warn(
            f"a machine is set up for {quoted(odd[0])}, a family of no operation{advice}"
        )
