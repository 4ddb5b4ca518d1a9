"""What other programs call the keys of a plain shop."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from fjsp_torch._formats.nested.keys import words
from fjsp_torch._formats.nested.parts import Keys

# There are far fewer of these than of a table's headings, because any other key of an operation is
# taken for the name of a machine.
_WORDS = {
    "jobs": "job jobsdata order workorder data instance",
    "operations": "operation op task step routing route",
    "options": "option alternative mode choice machineoption",
    "machine": """machine machineid machinename machineindex machineno eligiblemachine resource
        resourceid workcenter workcentre machinematrix machinesmatrix machinesequence
        machinessequence machineorder""",
    "duration": """duration dur time processingtime processtime proctime ptime runtime minute
        durationmatrix durationsmatrix timematrix timesmatrix processingtimematrix""",
    "name": "id jobid jobname orderid opid operationid operationname taskid taskname",
}
_ROLES = {word: role for role, some in _WORDS.items() for word in some.split()}


def named(keys: dict[Any, Any]) -> dict[Any, Any]:
    """The keys with an id renamed to "name", unless they already have a name."""
    key = by_role(keys).get("name")
    return keys if key is None or "name" in keys else without(keys, key) | {"name": keys[key]}


def without(keys: Keys, *used: Any) -> dict[Any, Any]:
    return {key: value for key, value in keys.items() if key not in used}


def by_role(keys: Iterable[Any]) -> dict[str | None, Any]:
    """For each role, the first of the keys that has that role."""
    return {_role(key): key for key in reversed(list(keys)) if isinstance(key, str)}


@lru_cache(maxsize=4096)
def _role(key: str) -> str | None:
    word = "".join(words(key))
    return _ROLES.get(word) or _ROLES.get(word.removesuffix("s"))
