"""Which of today's lots, steps and machines the rows of an old plan are."""

import pytest

from fjsp_torch import InputError, InputWarning, read
from fjsp_torch._replan.resuming import resumed
from tests.formats.support import noticed
from tests.replan.support import any_schedule, job, times

ROUTINGS = (
    "Product,Step,Operation,Machine,Time per piece (min)\nCam,10,Cut,Saw,10\nRod,10,Cut,Saw,7"
)


def orders(desk, *rows):
    return desk.shop(Orders="\n".join(["Order,Product,Quantity,Due", *rows]), Routings=ROUTINGS)


def spans(today, init, now):
    return [(row["start"], row["end"]) for row in resumed(today, init, now).schedule.rows()]


def as_in_a_release(rows):
    for row in rows.values():
        del row["As planned"]


LOTS = ("A,Cam,1,2027-01-05", "A,Cam,2,2027-01-06", "A,Cam,3,2027-01-07")


def test_the_other_lots_keep_their_times_when_the_finished_first_is_deleted(desk, stored):
    plan = any_schedule(orders(desk, *LOTS))
    again = resumed(orders(desk, *LOTS[1:]), stored(plan), 15)
    assert list(times(again.schedule, "start", "end").values()) == [(10, 30), (30, 60)]
    assert (again.old.gone_orders, again.old.gone) == (("A Cam",), (("A Cam", "Cut"),))


def test_the_durations_tell_the_lots_of_a_release_apart(desk):
    plan = desk.edited(any_schedule(orders(desk, *LOTS)), as_in_a_release)
    assert spans(orders(desk, *LOTS[1:]), plan, 15) == [(10, 30), (30, 60)]
    assert spans(orders(desk, *LOTS), plan, 15) == [(0, 10), (10, 30), (30, 60)]


@pytest.mark.parametrize("edit", [dict, as_in_a_release])
@pytest.mark.parametrize("new", ["A,Cam,1,2027-01-05", "A,Rod,1,2027-01-05"])
def test_a_running_order_keeps_its_past_when_it_gets_another_row(desk, edit, new):
    plan = desk.edited(any_schedule(orders(desk, LOTS[2])), edit)
    assert min(spans(orders(desk, new, LOTS[2]), plan, 15)) == (0, 30)


@pytest.mark.parametrize("edit", [dict, as_in_a_release])
def test_lots_that_nothing_tells_apart_are_not_guessed_at(desk, edit):
    plan = desk.edited(any_schedule(orders(desk, *[LOTS[0]] * 3)), edit)
    with pytest.raises(InputError, match=r"cannot tell which .* delete from this file the rows"):
        resumed(orders(desk, *[LOTS[0]] * 2), plan, 15)
    assert len(spans(orders(desk, *[LOTS[0]] * 2), plan, 0)) == 2  # nothing has begun


def test_deleting_the_rows_of_the_lot_that_has_left_settles_it(desk):
    plan = any_schedule(orders(desk, *[LOTS[0]] * 3))
    path = desk.edited(plan, lambda rows: rows.pop("A Cam Cut"))
    assert spans(orders(desk, *[LOTS[0]] * 2), path, 15) == [(10, 20), (20, 30)]


def test_one_cell_of_an_open_lot_may_change(desk, stored):
    plan = any_schedule(orders(desk, *LOTS))
    assert spans(orders(desk, "A,Cam,2,2027-02-01", LOTS[0]), stored(plan), 15) == [
        (10, 30),
        (0, 10),
    ]


def test_a_finished_lot_is_not_taken_for_a_new_one_in_its_place(desk, stored):
    plan = any_schedule(orders(desk, *LOTS[:2]))
    assert spans(orders(desk, LOTS[2], LOTS[1]), stored(plan), 15) == [(30, 60), (10, 30)]


@pytest.mark.filterwarnings("ignore:.*none of its operations")
def test_an_order_for_another_product_is_another_order(desk, stored):
    plan = any_schedule(orders(desk, LOTS[0]))
    with pytest.warns(InputWarning, match='"Rod" in place of "Cam", so it is planned as a new'):
        assert spans(orders(desk, "A,Rod,2,2027-01-05"), stored(plan), 15) == [(15, 29)]


def routed(*steps, name="A"):
    return read({"machines": ["Saw"], "jobs": [job(name, *((s, {"Saw": 10}) for s in steps))]})


def test_the_last_inspection_is_not_done_because_the_first_was(stored):
    plan = any_schedule(routed("Inspect", "Cut", "Inspect"))
    assert spans(routed("Cut", "Inspect"), stored(plan), 15) == [(10, 20), (20, 30)]
    assert spans(routed("Inspect", "Cut"), stored(plan), 15) == [(0, 10), (10, 20)]
    with pytest.raises(InputError, match='not clear which "Inspect" this is'):
        resumed(routed("Inspect"), stored(plan), 15)


def test_the_numbers_of_steps_tell_those_of_one_name_apart_and_follow_a_new_name(desk, stored):
    def shop(*steps):
        rows = (f"A,{step},Saw,10" for step in steps)
        return desk.shop(Routings="\n".join(["Order,Step,Operation,Machine,Time (min)", *rows]))

    plan = stored(any_schedule(shop("10,Coat", "20,Coat")))
    assert spans(shop("20,Coat", "30,Coat"), plan, 15) == [(10, 20), (20, 30)]
    other = any_schedule(shop("10,Wash", "20,Coat"))
    assert spans(shop("20,Coat", "30,Wash"), other, 15) == [(10, 20), (20, 30)]
    assert spans(shop("10,Prime", "20,Coat"), plan, 15) == [(0, 10), (10, 20)]


@pytest.mark.filterwarnings("ignore:.*none of its operations")
@pytest.mark.parametrize(("old", "new", "start"), [("1.1", "1.01", 15), ("007", "7", 0)])
def test_only_what_a_spreadsheet_does_to_a_name_is_overlooked(stored, old, new, start):
    plan = any_schedule(routed("Cut", name=old))
    assert spans(routed("Cut", name=new), stored(plan), 15) == [(start, start + 10)]


@pytest.mark.parametrize(("old", "new", "names"), [(1, 2, ("Saw 1", "Saw 2")), (2, 1, ("Saw",))])
def test_a_machine_stays_the_same_when_its_count_changes(desk, stored, old, new, names):
    def shop(count):
        tables = {"Routings": ROUTINGS, "Machines": f"Machine,Count\nSaw,{count}"}
        return desk.shop(Orders="Order,Product,Quantity\nA,Cam,3", **tables)

    again, notices = noticed(resumed, shop(new), stored(any_schedule(shop(old))), 15)
    assert (again.schedule.instance.machine_names, notices) == (names, "")
    assert times(again.schedule) == {"A Cut": (names[0], 0, 30)}
