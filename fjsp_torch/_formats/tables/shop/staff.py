"""Who can do a step on a machine, by the skills that operators have and that work needs."""

from collections import defaultdict
from collections.abc import Iterable

from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.tables import headers
from fjsp_torch._formats.tables.labels import Names
from fjsp_torch._formats.tables.rows.machine_lists import split_known
from fjsp_torch._formats.tables.rows.needs import Need
from fjsp_torch._formats.tables.rows.plant import EVERY
from fjsp_torch._formats.tables.shop.facts import Facts
from fjsp_torch._formats.tables.shop.steps import Duty
from fjsp_torch._formats.tables.spelling import folded
from fjsp_torch._formats.tables.table import Reading, Unworkable
from fjsp_torch._problem.crews import Crew

_NO_NEED = Need()


class Staff:
    """Finds the crews. An operator is a position in `names`, and equal crews are one object."""

    def __init__(self, facts: Facts, reading: Reading) -> None:
        self._facts, self._reading = facts, reading
        self.names = facts.people.names
        self._position = {name: n for n, name in enumerate(self.names)}
        self._named = facts.people.known()
        self._titles = _titles(facts) if self.names else {}
        self._all_round: set[int] = set()
        self._holders = self._holders_of_skills() if self.names else Names({})
        self._duties: dict[tuple[str, Need], Duty | None] = {}
        self._crews: dict[Crew, Crew] = {}

    def duty(self, machine: str, row: int) -> Duty | None:
        """Return who is needed for a row of the routings on a machine, or None if nobody is."""
        need = self._facts.needs.get(row, _NO_NEED)
        if (machine, need) not in self._duties:
            self._duties[machine, need] = self._duty(
                machine, need, self._facts.table.place.row(row)
            )
        return self._duties[machine, need]

    def account(self) -> None:
        """Report the machines that need no operator. Call it once all duties are known."""
        manned = {machine for (machine, _), duty in self._duties.items() if duty}
        if not manned and (place := self._facts.people.place):
            advice = 'list their machines under "Skills", or write "all" there'
            fault = place.error(f"no machine or step needs any of these operators; {advice}")
            self._reading.leave_out(fault, "the operators")
        elif manned and (alone := [m for m in self._facts.machines if m not in manned]):
            self._reading.account.assumed.append(f"no operator is needed for {listed(alone, 4)}")

    def _duty(self, machine: str, own: Need, row: Place) -> Duty | None:
        usual, listing = self._facts.plant.needs.get(machine, (_NO_NEED, row))
        attendance, setter = own.attendance or usual.attendance, own.setter or usual.setter
        need, place = (own, row) if own.skill or own.operator else (usual, listing)
        if attendance == "no":
            if (need is own or own.setter) and not own.attendance:
                note = (
                    f"steps on {quoted(machine)} need nobody, though they name a skill or someone"
                )
                self._reading.account.assumed.append(note)
            return None
        if setter not in self._facts.people.in_cell:
            return self._running(
                machine, need, attendance, place if need is own or not own.attendance else row
            )
        setters = self._crew(self._facts.people.in_cell[setter], "", machine, place)
        duty = None if attendance == "setup" else self._running(machine, need, attendance, place)
        if duty and set(duty.crew.operators) != set(setters.operators):
            fault = f"on {quoted(machine)}, one operator both sets a step up and runs it"
            self._reading.leave_out(row.error(fault), f"the setter {quoted(setter)} there")
        return duty or Duty(setters, stays=False)

    def _running(self, machine: str, need: Need, attendance: str, place: Place) -> Duty | None:
        people, stays = self._facts.people, attendance != "setup"
        if need.operator in people.in_cell:
            return Duty(self._crew(people.in_cell[need.operator], "", machine, place), stays)
        if need.skill and (people.skills or self._named.get(need.skill)):
            return Duty(self._with_skill(need.skill, machine, place), stays)
        if need.skill:
            fault = place.error('no sheet "Operators" has a column "Skills" that says who has it')
            self._reading.leave_out(fault, f"the skill {quoted(need.skill)}")
            return None
        held = {
            title: some for title in self._titles[machine] if (some := self._holders.get(title))
        }
        able = set[int]().union(*held.values())
        if attendance or machine not in self._facts.plant.unlimited:
            able |= self._all_round
        if attendance and not people.skills and people.place:  # then anyone will do
            able = set(self._position.values())
        if able:
            return Duty(self._shared(able, next(iter(held), machine)), stays)
        if attendance and people.place:
            raise self._nobody_has(self._titles[machine], machine, place)
        if attendance:
            fault = place.error(f'no sheet "Operators" says who can run {quoted(machine)}')
            self._reading.leave_out(fault, "its operator")
        return None

    def _with_skill(self, cell: str, machine: str, place: Place) -> Crew:
        """Return the crew that has a skill, or all the skills if the cell lists several."""
        able = set(self._position.values())
        is_any = folded(cell) in EVERY and not self._holders.get(cell)
        for skill in () if is_any else split_known(cell, self._holders.get):
            named = map(self._position.__getitem__, self._named.get(skill) or ())
            holders = (self._holders.get(skill) or set(named)) | self._all_round
            if not (able := able & holders):
                raise self._nobody_has([cell if holders else skill], machine, place)
        return self._shared(able, cell)

    def _crew(self, names: list[str], skill: str, machine: str, place: Place) -> Crew:
        if not names:
            raise Unworkable(f"{place.text}: {quoted(machine)} needs a crew whose count is 0")
        return self._shared(map(self._position.__getitem__, names), skill)

    def _shared(self, operators: Iterable[int], skill: str) -> Crew:
        crew = Crew(tuple(sorted(set(operators))), None, skill)
        return self._crews.setdefault(crew, crew)

    def _nobody_has(self, skills: list[str], machine: str, place: Place) -> Unworkable:
        near = self._holders.advice(skills[0])
        advice = near or '; give it to an operator, or set "Operator needed" to no'
        return Unworkable(
            f"{place.text}: no operator has the skill {' or '.join(map(quoted, skills))}, "
            f"which {quoted(machine)} needs{advice}"
        )

    def _holders_of_skills(self) -> Names[set[int]]:
        facts = self._facts
        stated = {need.skill for need in facts.needs.values()}
        stated |= {need.skill for need, _ in facts.plant.needs.values()}
        stated |= {skill for cell in stated for skill in split_known(cell, lambda _: False)}
        trades = {cell for need in facts.needs.values() for cell in (need.operator, need.setter)}
        unskilled = (m for m in self._titles if not facts.plant.needs.get(m, [_NO_NEED])[0].skill)
        wanted = {*stated, *trades, *(title for m in unskilled for title in self._titles[m])}
        known = Names({skill: skill.casefold() for skill in sorted(wanted) if skill})
        holders: dict[str, set[int]] = defaultdict(set)
        for cell, (who, place) in facts.people.skills.items():
            for skill in split_known(cell, known.get):
                is_all = folded(skill) in EVERY and not known.get(skill)
                if not (is_all or known.get(skill) or skill.casefold() in holders):
                    _question(skill, known, place)
                key = known.get(skill) or skill.casefold()
                (self._all_round if is_all else holders[key]).update(
                    map(self._position.__getitem__, who)
                )
        return Names({skill: some for skill, some in holders.items() if some})


def _titles(facts: Facts) -> dict[str, list[str]]:
    """Return the names that stand for each machine: its work centres, its row's name, its own."""
    plant = facts.plant
    titles: dict[str, list[str]] = defaultdict(list)
    unlisted = [(machine, [machine]) for machine in facts.machines if machine not in plant.own]
    for title, machines in [*plant.centres.items(), *plant.own.items(), *unlisted]:
        for machine in machines:
            titles[machine] += [title] if title not in titles[machine] else []
    return titles


def _question(skill: str, known: Names[str], place: Place) -> None:
    """Warn of a skill that nothing needs. If it is misspelt, its machine would run unattended."""
    advice = known.advice(skill)
    if advice or headers.changes_problem(skill):
        place.warn(
            f"the plan will NOT take account of {quoted(skill)}, which nothing needs{advice}"
        )
    else:
        place.warn(f"no machine or step needs the skill {quoted(skill)}")
