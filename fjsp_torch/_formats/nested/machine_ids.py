"""Machines that other programs' JSON refers to by number or by id."""

from numbers import Integral, Number
from typing import Any

from fjsp_torch._formats.nested.parts import Keys, described, is_list, is_object
from fjsp_torch._problem import limits
from fjsp_torch._problem.errors import InputError

_IDS = ("id", "machine_id")


class MachineIds:
    """Gives names to the machines that a file refers to.

    They are named after the file's numbers, such as M0 or M1, unless the shop lists their names.
    """

    def __init__(self, declared: Any) -> None:
        self._declared = declared
        self._listed = list(map(_keys, declared)) if is_list(declared) else []
        self._by_id = {
            str(_id(keys)): _name(keys) for keys in self._listed if _id(keys) is not None
        }
        self._numbers: set[int] = set()
        self._is_referred_to = False
        self.names = set(map(_name, self._listed))

    def key(self, machine: Any) -> str | int:
        """The machine as a key of "options": its name, or its position in the list of names."""
        if isinstance(machine, bool) or not isinstance(machine, str | Number):
            raise InputError(f"expected a machine's name or number, found {described(machine)}")
        self._is_referred_to = True
        text = machine if isinstance(machine, str) else str(machine).removesuffix(".0")
        if self._by_id or isinstance(machine, str):
            return self._by_id.get(text, text)
        if not text.isdecimal() or len(text) > 18:
            raise InputError(f"a machine's number is whole and from 0, unlike {described(machine)}")
        if self._listed:
            return int(text)
        self._numbers.add(int(text))
        return f"M{text}"

    def declared_in(self, shop: dict[Any, Any]) -> dict[Any, Any]:
        """The shop's keys, with its machines under the names that `key` gave."""
        if not self._is_referred_to:
            return shop
        ours: dict[str, Any] = {}
        if is_list(shop.get("changeovers")):
            ours["changeovers"] = list(map(self._changeover, shop["changeovers"]))
        if self._by_id:
            ours["machines"] = [
                {key: keys[key] for key in keys if key not in _IDS} | {"name": _name(keys)}
                for keys in self._listed
            ]
        elif self._numbers:
            ours["machines"] = [f"M{number}" for number in self._all_numbers()]
        elif isinstance(self._declared, Integral):  # a count says nothing of names
            ours["machines"] = None
        return shop | ours

    def with_pins(self, job: Any) -> Any:
        """The job, with the machines of its pins under the names that `key` gave."""
        if not (self._is_referred_to and is_object(job) and is_list(job.get("operations"))):
            return job
        return {**job, "operations": list(map(self._pinned, job["operations"]))}

    def _pinned(self, operation: Any) -> Any:
        pin = operation.get("pin") if is_object(operation) else None
        machine = pin.get("machine") if is_object(pin) else None
        if str(machine) in self._by_id:
            machine = self._by_id[str(machine)]
        elif isinstance(machine, Integral) and (self._by_id or self._numbers):
            machine = f"M{machine}"
        else:
            return operation
        return {**operation, "pin": {**operation["pin"], "machine": machine}}

    def _changeover(self, entry: Any) -> Any:
        if not is_object(entry) or entry.get("machine") is None:
            return entry
        return {**entry, "machine": self.key(entry["machine"])}

    def _all_numbers(self) -> list[int]:
        if not isinstance(self._declared, Integral):
            return sorted(self._numbers)
        count, first = int(self._declared), int(0 not in self._numbers)
        limits.require_at_most(count, limits.MAX_MACHINES, "machines")
        return list(range(first, first + count))


def _keys(machine: Any) -> Keys:
    if is_object(machine):
        return machine
    return {"name" if isinstance(machine, str) else "id": machine}


def _id(keys: Keys) -> Any:
    return next((keys[key] for key in _IDS if key in keys), None)


def _name(keys: Keys) -> str:
    name, given = keys.get("name"), _id(keys)
    if name not in (None, ""):
        return str(name)
    return given if isinstance(given, str) else f"M{given}"
