"""Which of an order's steps a cell of Pins or Progress names."""

import re

from fjsp_torch._formats.place import listed, quoted
from fjsp_torch._formats.tables.labels import Names
from fjsp_torch._formats.tables.rows.routing import Operation
from fjsp_torch._problem.errors import InputError

_LOAD = re.compile(r"(.+) \(load (\d{1,9})\)", re.IGNORECASE)


def load_name(operation: Operation, load: int | None) -> str:
    return f"{operation.name} (load {load})" if load else operation.name


def named_step(cell: str, chain: list[Operation], order: str) -> tuple[Operation, int | None]:
    """Find a step by its number, its name or both. Also return its load, if the cell names one."""
    if operation := _find(cell, chain):
        return operation, None
    if (load := _LOAD.fullmatch(cell)) and (operation := _find(load[1], chain)):
        return operation, int(load[2])
    steps = listed(operation.step for operation in chain)
    raise InputError(f"{quoted(order)} has no step {quoted(cell)}, only {steps}")


def _find(cell: str, chain: list[Operation]) -> Operation | None:
    wanted = Names({cell: True})
    for texts in zip(*((o.step, o.name, f"{o.step} {o.name}") for o in chain), strict=True):
        found = [each for each, text in zip(chain, texts, strict=True) if wanted.get(text)]
        if len(found) > 1:
            raise InputError(f"the order has several steps {quoted(cell)}; give its number")
        if found:
            return found[0]
    return None
