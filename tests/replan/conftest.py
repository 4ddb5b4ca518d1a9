import pytest

from fjsp_torch import write
from tests.replan.support import result_of, script
from tests.replan.tables import Desk


@pytest.fixture(params=["schedule", "result.json", "schedule.csv", "schedule.xlsx"])
def stored(request, tmp_path):
    """Gives a schedule in one of the forms that `init` takes."""

    def store(schedule):
        if request.param == "schedule":
            return schedule
        write(result_of(schedule), tmp_path / request.param)
        return tmp_path / request.param

    return store


@pytest.fixture(scope="session")
def checker(public_resources):
    return script(public_resources / "check_shop.py")


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)
