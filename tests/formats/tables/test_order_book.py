"""What a shop remembers of its tables, and the same shop with a further order."""

import datetime as dt
import pickle

import pytest

from fjsp_torch import InputError, read
from fjsp_torch._problem.order_book import Lot, LotStep, NewOrder
from tests.formats.support import noticed
from tests.formats.tables.planner import (
    AXLES,
    MONDAY,
    absences,
    changed,
    due,
    durations,
    release,
    table,
    with_columns,
    with_rows,
)

PINS = AXLES | {"Routings": [*AXLES["Routings"], ["Pin", 10, "Roll", "Roller", 5, 2]]}
del PINS["Machines"], PINS["Shifts"]


def test_lots_and_steps_are_as_written(shop_of):
    book = shop_of(with_columns(AXLES, "Orders", Customer=["Acme"]))._book
    assert book.lots == (
        Lot("A1", "Axle", 100, (("Customer", "Acme"),), MONDAY, dt.date(2027, 1, 15)),
    )
    assert book.steps[0] == LotStep("10", "Cut", None, 100, {"Saw": 30}, {"Saw": 6})


def test_the_rows_of_one_order_share_its_name(shop_of):
    shop, _ = noticed(shop_of, with_rows(Orders=[["A1", "Axle", 5], ["A1", "Axle", 7]]))
    assert shop.job_names == ("A1 Axle", "A1 Axle (1)")
    assert [(lot.order, lot.quantity) for lot in shop._book.lots] == [("A1", 5), ("A1", 7)]


def test_downtime_before_the_start_is_kept(shop_of):
    assert shop_of(AXLES, start="2027-01-06")._book.downtime == {"Saw": ((-1440, 0),)}


def test_a_machine_is_known_by_its_row_whatever_the_count(shop_of):
    tables = changed("Downtime", "Machine", "Saw 1", tables=changed("Routings", "Machine", "Saw 1"))
    one, two = (shop_of(changed("Machines", "Count", n, tables=tables)) for n in (1, 2))
    assert (one.machine_names, one._book.machines["Saw"]) == (("Oven", "Saw"), ("Saw", 1))
    assert (two._book.machines["Saw 1"], two._book.machines["Saw 2"]) == (("Saw", 1), ("Saw", 2))
    assert one._book.downtime["Saw"] == two._book.downtime["Saw 1"]


def test_an_operator_is_known_by_their_row_whatever_the_count(shop_of):
    shop = shop_of(
        AXLES
        | {
            "Operators": table("Operator | Skills | Count \n Sawyer | Saw | 1"),
            "Downtime": table("Operator | From \n Sawyer 1 | 2027-01-05"),
        }
    )
    assert shop._book.operators == {"Sawyer": ("Sawyer", 1)}
    assert absences(shop, "Sawyer") == [(1080, 2520)]


def test_a_further_order_is_as_if_the_table_had_it(shop_of):
    book = pickle.loads(pickle.dumps(shop_of(PINS)))._book
    wider = book.with_order(NewOrder("pin", 10, "B1", due="2027-01-08"))
    rows = [PINS["Orders"][1], ["B1", "Pin", 10, None, dt.date(2027, 1, 8)]]
    assert wider == shop_of(with_rows(PINS, Orders=rows))
    assert (durations(wider)[-1], due(wider)[-1]) == ({"Roller": 25}, 5 * 1440 - 360)


def test_a_further_order_comes_last_and_leaves_time_0(shop_of):
    shop = shop_of(PINS)
    wider = shop._book.with_order(NewOrder("Axle", 1, "A0", release=dt.date(2027, 1, 1)))
    assert (wider.job_names, wider._clock, release(wider)) == (("A1", "A0"), shop._clock, [0, 0])
    assert shop._book.with_order(NewOrder("Axle")).job_names == ("A1", "New order")


def test_a_further_order_repeats_a_job_without_its_progress(save):
    shop = read(save("Order,Product,Step,Machine,Qty,Qty done,min/pc\nW1,Cam,1,Saw,10,4,2\n"))
    wider = shop._book.with_order(NewOrder("Cam", 3))
    assert (durations(wider), wider._book.progress) == (
        [{"Saw": 20}, {"Saw": 6}],
        shop._book.progress,
    )


def test_a_quantity_without_effect_is_pointed_out(save):
    book = read(save("job,op,machine,time\nCam,1,Saw,4\n"))._book
    assert "whatever its quantity" in noticed(book.with_order, NewOrder("Cam", 3))[1]


@pytest.mark.parametrize(
    ("order", "message"),
    [
        (NewOrder("Axel"), 'did you mean "Axle"'),
        (NewOrder("Axle", 0), "not a number above 0"),
        (NewOrder("Axle", 1, "a1"), "already"),
        (NewOrder("Axle", 1, due="soon"), "neither a date nor a number"),
    ],
)
def test_a_bad_order_is_refused(shop_of, order, message):
    with pytest.raises(InputError, match=message):
        shop_of(PINS)._book.with_order(order)
