"""Small shops for the tests of promise and compare."""

from fjsp_torch import generate

BRIEFLY = {"time_limit": None, "iterations": 1, "threads": 1}
_KINDS = [
    {"changeovers": (2, 8), "breaks": (10, 30), "lags": (0, 5), "branches": 0.3, "no_pause": 0.2},
    {"operators": 3, "shifts": (10, 30), "changeovers": (1, 5), "unattended": 0.3, "tools": 2},
    {"ovens": 1, "unlimited": 1, "overlaps": 0.3, "max_waits": (5, 40), "pins": 0.1},
    {"operators": 3, "speeds": (1, 1.5), "ovens": 1, "max_waits": (5, 40), "assemblies": 0.3},
]


def random_shop(seed):
    rules = {"due": (1.2, 4), "weights": (1, 3), "releases": (0, 20), **_KINDS[seed % len(_KINDS)]}
    return generate(6, 4, operations=(2, 4), seed=seed, **rules)


def job(name, *steps, **keys):
    return {"name": name, "operations": [{"options": options} for options in steps], **keys}
