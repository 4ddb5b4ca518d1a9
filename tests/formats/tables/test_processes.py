"""Ovens, outside work, overlaps, longest waits, releases of steps and pins in tables."""

import math
from pathlib import Path

import pytest

from fjsp_torch import InputError, read, solve
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.rules.declarations import WHOLE
from tests.formats.support import noticed
from tests.formats.tables.planner import (
    changed,
    durations,
    release,
    table,
    times,
    with_columns,
    with_rows,
)

CASES = Path(__file__).parent / "cases"
TILES = {
    "Orders": table("Order|Product|Quantity|Release\nW1|Tile|14|2027-01-04 06:00"),
    "Routings": table("""
        Product | Step | Operation | Machine | Setup (min) | Time per piece (min) | Duration (min)
        Tile    | 10   | Press     | Press   | 20          | 1                    |
        Tile    | 20   | Fire      | Kiln, Small | 5       |                      | 40
        Tile    | 30   | Pack      | Bench   |             | 2                    |"""),
    "Machines": table("Machine|Load capacity\nPress|1\nKiln|3\nSmall|1.5\nBench|"),
}


def sizes(shop, column="size"):
    rules = rules_of(shop)
    return (getattr(rules, column) / 10**rules.size_decimals).tolist()


@pytest.mark.parametrize(
    ("case", "makespan"),
    [
        ("wait_max.csv", 35),
        ("qtime.csv", 60),
        ("dated_shifts", 3000),
        ("stamped_shifts", 3000),
        ("batch_size", 120),
        ("step_release.csv", 1500),
        ("one_setter.csv", 70),
        ("overlap.csv", 60),
        ("capacity", 120),
    ],
)
def test_small_shops_have_their_known_makespans(case, makespan):
    shop, notices = noticed(read, CASES / case)
    assert "NOT" not in notices
    assert solve(shop, iterations=2).makespan == makespan


def test_a_lot_counts_one_and_a_machine_for_one_lot_is_no_oven(shop_of):
    shop = shop_of(TILES)
    assert shop.machine_names == ("Bench", "Kiln", "Press", "Small")
    assert (sizes(shop, "capacity"), sizes(shop)) == ([0, 3, 0, 1.5], [1, 1, 1])


def test_lots_of_one_product_can_share_a_load(shop_of):
    shop = shop_of(with_rows(TILES, Orders=[["W1", "Tile", 1], ["W2", "Tile", 1]]))
    assert len(set(rules_of(shop).family.tolist())) == 1


def test_a_lot_too_large_for_one_load_is_split(shop_of):
    shop = shop_of(with_columns(TILES, "Routings", Load_size=[None, 0.5, None]))
    assert shop.operation_names == ("Press", *(f"Fire (load {n})" for n in (1, 2, 3)), "Pack")
    assert sizes(shop)[1:4] == [3, 3, 1]
    assert durations(shop)[1:4] == [{"Kiln": 45}, {"Kiln": 45}, {"Kiln": 45, "Small": 45}]
    arcs = {(0, 1), (0, 2), (0, 3), (1, 4), (2, 4), (3, 4)}
    assert set(map(tuple, rules_of(shop).precedence.within.tolist())) == arcs


def test_sizes_in_round_numbers(shop_of):
    tables = with_rows(TILES, Machines=[["Press"], ["Kiln", 150], ["Small", 50], ["Bench"]])
    shop = shop_of(with_columns(tables, "Routings", Load_size=[None, 10, None]))
    assert (sizes(shop, "capacity"), sizes(shop)) == ([0, 150, 0, 50], [1, 140, 1])


def test_thirds_fill_a_load_and_a_piece_too_large_is_refused(shop_of):
    tables = changed("Orders", "Quantity", 9, tables=TILES)
    assert sizes(shop_of(with_columns(tables, "Routings", Load_size=[0, 1 / 3, 0]))) == [1, 3, 1]
    with pytest.raises(
        InputError, match=r'row 3: one piece takes up 4 in "Fire", but "Kiln" .* 3$'
    ):
        shop_of(with_columns(TILES, "Routings", Load_size=[None, 4, None]))


def test_a_bare_capacity_is_what_the_option_says(shop_of):
    tables = TILES | {
        "Machines": table("Machine|Capacity\nPress|1\nKiln|2\nSmall|Unlimited\nBench|")
    }
    loads, copies = (shop_of(tables, capacity=meaning) for meaning in ("load", "count"))
    assert sizes(loads, "capacity") == [0, 2, 0, 0]
    assert copies.machine_names == ("Bench", "Kiln 1", "Kiln 2", "Press", "Small")
    for shop in (loads, copies):
        assert rules_of(shop).unlimited.nonzero()[0].tolist() == [shop.num_machines - 1]


@pytest.mark.parametrize("quantity", [3, 7, 14, 999])
def test_the_setup_comes_before_the_first_transfer_batch(shop_of, quantity):
    tables = with_columns(TILES | {"Machines": []}, "Routings", Transfer_batch=[2, 2, 2])
    shop = shop_of(changed("Orders", "Quantity", quantity, tables=tables))
    press, fire, pack = rules_of(shop).overlap.tolist()
    assert -(-press * (20 + quantity) // WHOLE) == 22
    assert (fire, pack) == (math.floor(WHOLE * (5 + 80 / quantity) / 45), WHOLE)


def test_an_oven_takes_and_gives_its_pieces_all_at_once(shop_of):
    assert shop_of(with_columns(TILES, "Routings", Transfer_batch=[2, 2, 2])) == shop_of(TILES)


@pytest.mark.parametrize(
    ("heading", "minutes"), [("Max wait (h)", 120), ("Lag (max)", 2), ("max_wait_min", 2)]
)
def test_a_longest_wait(shop_of, heading, minutes):
    tables = with_columns(TILES, "Routings", Other=[2, 0, None])
    shop, _ = noticed(shop_of, changed("Routings", "Other", heading, 0, tables))
    assert (times(shop, "max_wait"), times(shop, "lag")) == ([minutes, 0, None], [0, 0, 0])


def test_a_release_holds_for_its_step(shop_of, save):
    shop = shop_of(with_columns(TILES, "Routings", Release=[None, "2027-01-04 08:00", None]))
    assert times(shop, "earliest") == [0, 120, 0]
    shop = read(save("Job,Op,Machine,Time,Release\nA,1,M,1,\nA,2,M,1,9\nB,1,M,1,4\nB,2,M,1,\n"))
    assert (release(shop), times(shop, "earliest")) == ([0, 4], [0, 9, 4, 4])


def test_pins(shop_of):
    pins = "Order|Step|Machine|Start\nw1|010||2027-01-04 07:30\n|fire|Small|\nW1|30|Bench|1.2.2027"
    shop = shop_of(TILES | {"Pins": table(pins)})
    assert times(shop, "pin_start") == [90, None, 28 * 1440 - 360]
    assert rules_of(shop).pin_machine.tolist() == [-1, 3, 0]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("W2|10|Press|", '"W2" is not one of the orders'),
        ("W1|15|Press|", 'no step "15", only "10", "20", "30"'),
        ("W1|10|Pres|", 'did you mean "Press"'),
        ("W1|10||soon", '"soon" is neither a date'),
        ("W1|10||2027-01-01", "before the plan's start"),
        ("W1|10||", "neither a machine nor a start"),
    ],
)
def test_a_pin_that_is_not_understood_is_named(shop_of, row, cause):
    shop, notices = noticed(shop_of, TILES | {"Pins": table(f"Order|Step|Machine|Start\n{row}")})
    assert shop == shop_of(TILES)
    assert all(part in notices for part in ('"Pins", row 2', cause, "NOT take account"))
