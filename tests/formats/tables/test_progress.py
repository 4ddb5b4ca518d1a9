"""Progress, in every form that tables report it."""

import datetime as dt
from pathlib import Path

import pytest

from fjsp_torch import read, solve, write
from fjsp_torch._cli.main import main
from tests.formats.support import noticed, xlsx
from tests.formats.tables.planner import durations, table, with_columns

CASES = Path(__file__).parent / "cases"
SHOP = {
    "Orders": table("""
        Order | Product | Quantity | Release
        A     | Axle    | 10       | 2027-01-04 06:00
        B     | Axle    | 20       | 2027-01-04 06:00
    """),
    "Routings": table("""
        Product | Step | Operation | Machine | Setup (min) | Time per piece (min)
        Axle    | 10   | Cut       | Saw     | 5           | 1
        Axle    | 20   | Turn      | Lathe   | 30          | 2
        Axle    | 30   | Grind     | Grinder | 10          | 3
    """),
    "Machines": table("Machine | Count \n Saw | 1 \n Lathe | 2 \n Grinder | 1"),
}
OVEN = SHOP | {
    "Routings": table("""
        Product | Step | Operation | Machine | Time per piece (min) | Duration (min) | Load size
        Axle    | 10   | Cut       | Saw     | 1                    |                |
        Axle    | 20   | Harden    | Oven    |                      | 60             | 1
    """),
    "Machines": table("Machine | Load capacity \n Saw | \n Oven | 8"),
}


def told(shop):
    """Each report in a few words."""
    return [
        f"{shop.job_names[shop.job[each.operation]]} {shop.operation_names[each.operation]} "
        + ("done" if each.is_done else "running")
        + (f" {each.good}" if each.good and not each.is_done else "")
        for each in shop._book.progress.reports
    ]


@pytest.fixture
def reported(shop_of):
    return lambda text, tables=SHOP: noticed(shop_of, tables | {"Progress": table(text)})


def test_every_column_of_the_table(reported):
    shop, notices = reported("""
        Order | Step | Status  | Machine | Start            | End              | Quantity done
        A     | 10   | done    | saw     | 2027-01-04 05:00 | 2027-01-04 06:15 | 10
        A     | Turn | Running | Lathe 2 | 2027-01-04 06:30 |                  | 4
        B     | 20   | running | Lathe   |                  | 2027-01-04 09:00 |
        B     | 30   | open    |         |                  |                  |
    """)
    progress = shop._book.progress
    assert [
        (r.operation, r.is_done, r.machines, r.start, r.end, r.good) for r in progress.reports
    ] == [
        (0, True, ("Saw",), -60, 15, 10),
        (1, False, ("Lathe 2",), 30, None, 4),
        (4, False, ("Lathe 1", "Lathe 2"), None, 180, None),
    ]
    assert (progress.waiting, progress.is_whole, notices) == ((5,), True, "")
    assert progress.reports[1].place.endswith('sheet "Progress", row 3')


@pytest.mark.parametrize(
    "text",
    [
        "Order | Step | Status \n A | 10 | Finished \n A | 20 | In progress",
        "Order | Step | Status \n A | 10 Cut | done \n | 20 Turn | started",
        "Job | Operation | State \n a | cut | CNF \n a | turn | PCNF",
        "Auftrag | Vorgang | Status \n A | 0010 | erledigt \n A | 0020 | läuft",
        "Ordre | Étape | Statut \n A | 10 | Terminé \n A | 20 | En cours",
        "工单 | 工序 | 状态 \n A | 10 | 已完成 \n A | 20 | 进行中",
        "Order | Step | Start | End \n A | 10 | | 4.1.2027 6:15 \n A | 20 | 4.1.2027 7:00 |",
        "Order | Step | Done | Start \n A | 10 | x | \n A | 20 | | 2027-01-04 07:00",
        "Order | Current step | Status \n A | 20 | running",
    ],
)
def test_ways_to_say_done_and_running(reported, text):
    shop, notices = reported(text)
    assert (told(shop), notices) == (["A Cut done", "A Turn running"], "")


@pytest.mark.parametrize("heading", ["Quantity done", "Qty (done)", "Good qty", "Gutmenge", "Done"])
def test_quantities_alone_tell(reported, heading):
    shop, notices = reported(f"Order | Step | {heading} \n A | 10 | 10 \n A | 20 | 4 \n B | 10 | 0")
    assert (told(shop), notices) == (["A Cut done", "A Turn running 4"], "")


def test_an_empty_sheet_reports_nothing_but_open_steps_do(reported):
    assert reported("Order | Step | Status")[0]._book.progress is None
    assert told(reported("Order | Step | Status \n A | 10 | open")[0]) == []


@pytest.mark.parametrize(
    ("cells", "state", "later"),
    [
        ("done | 8 | 2", "done", 8),
        ("done | 8 |", "done", 8),
        ("done | | 2", "done", 8),
        (" | 8 | 2", "done", 8),
        ("running | 3 | 1", "running 3", 9),
    ],
)
def test_scrap_lowers_later_steps(reported, cells, state, later):
    shop, notices = reported(f"Order | Step | Status | Quantity done | Scrap \n A | 10 | {cells}")
    assert told(shop) == [f"A Cut {state}"]
    times = [min(options.values()) for options in durations(shop)]
    assert times == [15, 30 + 2 * later, 10 + 3 * later, 25, 70, 70]
    assert f'"A" will be {10 - later} short of its 10 pieces' in notices
    assert (shop._book.lots[0].quantity, shop._book.steps[2].pieces) == (10, later)


def test_scrap_adds_up_along_the_steps(reported):
    shop, notices = reported("Order | Step | Good | Scrap \n A | 10 | 9 | 1 \n A | 20 | 7 | 2")
    assert (told(shop), durations(shop)[2]) == (["A Cut done", "A Turn done"], {"Grinder": 31})
    assert "3 short" in notices


def test_spare_pieces_make_up_for_scrap(reported):
    shop, notices = reported("Order | Step | Good | Scrap \n A | 10 | 10 | 2")
    assert (durations(shop)[2], notices) == ({"Grinder": 40}, "")


def test_a_lot_that_is_all_scrap_has_no_later_steps(reported):
    shop, notices = reported("Order | Step | Good | Scrap \n A | 10 | 0 | 10")
    assert (shop.first_operation.tolist(), told(shop)) == ([0, 1, 4], ["A Cut done"])
    assert "10 short" in notices


@pytest.mark.parametrize(
    ("row", "loads"),
    [
        ("20 | done |", {1: "done", 2: "done", 3: "done"}),
        ("20 | | 8", {1: "done"}),
        ("20 | running | 8", {1: "done", 2: "running"}),
        ("20 | running |", {1: "running"}),
        ("Harden (load 2) | done |", {2: "done"}),
    ],
)
def test_pieces_fill_the_loads_of_a_split_lot(reported, row, loads):
    shop, _ = reported(f"Order | Step | Status | Quantity done \n B | {row}", OVEN)
    assert told(shop) == [f"B Harden (load {n}) {state}" for n, state in loads.items()]


@pytest.mark.parametrize(
    ("first", "second", "state", "notice"),
    [
        (4, 6, "done", ""),
        (4, 10, "done", ""),
        (3, 4, "running 7", "added up"),
        (6, 8, "running 8", "largest"),
    ],
)
def test_several_rows_for_one_step(reported, first, second, state, notice):
    shop, notices = reported(f"Order | Step | Good \n A | 10 | {first} \n A | 10 | {second}")
    assert told(shop) == [f"A Cut {state}"]
    assert notice in notices if notice else not notices


@pytest.mark.parametrize(
    ("row", "notice", "kept"),
    [
        ("C | 10 | done | |", '"C" is not one of the orders', []),
        ("A | 15 | done | |", '"A" has no step "15", only "10", "20", "30"', []),
        ("A | 10 | on hold | |", '"on hold" is none of done, running', []),
        ("A | 10 | cancelled | |", "a single step cannot be cancelled", []),
        ("A | 10 | done | Drill |", '"Drill" is not a machine', ["A Cut done"]),
        ("A | 10 | done | | soon", '"soon" is neither a date', ["A Cut done"]),
    ],
)
def test_a_row_that_is_not_understood_is_loud(reported, row, notice, kept):
    shop, notices = reported(f"Order | Step | Status | Machine | End \n {row}")
    assert told(shop) == kept
    assert all(part in notices for part in ('"Progress", row 2', notice, "NOT take account"))


def test_an_order_on_several_rows_is_not_guessed(reported):
    tables = SHOP | {
        "Orders": table("Order | Product | Quantity \n A | Axle | 10 \n A | Pin | 5"),
        "Routings": [*SHOP["Routings"], ["Pin", 10, "Cut", "Saw", 5, 1]],
    }
    shop, notices = reported("Order | Step | Status \n A | 10 | done", tables)
    assert (told(shop), '"A Axle", "A Pin"' in notices) == ([], True)
    shop, _ = reported("Order | Product | Step | Status \n A | Pin | 10 | done", tables)
    assert told(shop) == ["A Pin Cut done"]


@pytest.mark.parametrize(
    ("columns", "expected", "notice"),
    [
        (
            {"Current_step": [20, 10], "Quantity_done": [4, 0]},
            ["A Cut done", "A Turn running 4"],
            "",
        ),
        ({"Current_step": ["Grind", None], "Status": ["started", "open"]}, ["A Turn done"], ""),
        ({"Current_step": ["finished", 0]}, ["A Grind done"], ""),
        ({"Status": ["closed", "released"]}, ["A Grind done"], ""),
        ({"Quantity_done": [10, 0]}, ["A Grind done"], ""),
        (
            {"Status": ["done", "started"]},
            ["A Grind done"],
            '"B" has begun, but has no "Current step"',
        ),
        ({"Current_step": [25, 20]}, ["B Cut done"], '"A" has no step "25"'),
    ],
)
def test_columns_of_the_orders(shop_of, columns, expected, notice):
    shop, notices = noticed(shop_of, with_columns(SHOP, "Orders", **columns))
    assert told(shop) == expected
    assert shop._book.progress.is_whole == (
        "Current_step" in columns and 0 not in columns["Current_step"]
    )
    assert notice in notices if notice else not notices


def test_orders_that_are_all_open_say_nothing_of_their_steps(shop_of):
    assert shop_of(with_columns(SHOP, "Orders", Status=["open", "Released"]))._book.progress is None


def test_a_cancelled_order_is_left_out(shop_of):
    assert shop_of(with_columns(SHOP, "Orders", Status=["Cancelled", "open"])).job_names == ("B",)


def test_finished_pieces_of_an_order_are_not_made_again(shop_of):
    shop, notices = noticed(shop_of, with_columns(SHOP, "Orders", Quantity_done=[4, None]))
    assert [step.pieces for step in shop._book.steps] == [6, 6, 6, 20, 20, 20]
    assert "only the rest is planned" in notices


def test_the_table_wins_over_the_orders(reported):
    tables = with_columns(SHOP, "Orders", Current_step=[20, 10], Quantity_done=[4, 0])
    shop, notices = reported("Order | Step | Quantity done \n A | 20 | 6", tables)
    assert told(shop) == ["A Cut done", "A Turn running 6"]
    assert '"Orders", row 2: this differs from' in notices


def test_a_products_routing_has_no_progress(shop_of):
    tables = with_columns(SHOP, "Routings", Scrap=[2, 0, 0], Status=["complete"] * 3)
    shop, notices = noticed(shop_of, tables)
    assert (shop._book.progress, "NOT take account" in notices) == (None, True)


def test_orders_under_a_title_of_progress_stay_the_orders(shop_of):
    orders = with_columns(SHOP, "Orders", Current_step=[20, 10])["Orders"]
    shop, _ = noticed(shop_of, {"Order status": orders, "Routings": SHOP["Routings"]})
    assert (shop.job_names, told(shop)) == (("A", "B"), ["A Cut done"])


@pytest.mark.parametrize(
    ("name", "expected"),
    [("progress", ["W1 10 done", "W1 20 running 4"]), ("qty_done_first", ["W1 10 running 3"])],
)
def test_tables_of_jobs(name, expected):
    shop = read(CASES / f"{name}.csv")
    assert (told(shop), shop._book.lots[0].quantity) == (expected, 10)


@pytest.mark.parametrize(("name", "makespan"), [("progress", 40), ("qty_done_first", 14)])
def test_only_the_work_that_is_left_is_planned(name, makespan):
    assert noticed(solve, read(CASES / f"{name}.csv"), iterations=2)[0].makespan == makespan


def test_the_row_that_reports_a_step_names_its_machine(save):
    shop = read(save("job,op,machine,time,Status\nA,1,M,4,\nA,1,N,5,running\nA,2,M,4,open\n"))
    assert [report.machines for report in shop._book.progress.reports] == [("N",)]


@pytest.mark.parametrize(
    ("columns", "first", "second", "expected"),
    [
        ("Status,Qty done", "started,10", "started,0", ["A 1 done"]),
        ("Current step,Qty done", "2,10", "2,4", ["A 1 done", "A 2 running 4"]),
        ("Actual start,Actual end", "0,40", "0,0", ["A 1 done"]),
        ("Current step,Qty done", "2,4", "2,4", ["A 1 done", "A 2 running 4"]),
    ],
)
def test_a_table_of_jobs_may_repeat_the_orders_cells(save, columns, first, second, expected):
    text = f"job,op,machine,min/pc,Qty,{columns}\nA,1,M,4,10,{first}\nA,2,N,4,10,{second}\n"
    assert told(read(save(text))) == expected


def test_a_row_without_a_step_finishes_an_order_only_if_it_is_its_one_row(reported):
    shop, notices = reported(
        "Order | Step | Status \n A | | done \n B | | done \n B | 20 | running"
    )
    assert told(shop) == ["A Grind done", "B Turn running"]
    assert "row 2: no step is given, so this is taken to be about the whole order" in notices
    assert "row 3: no step is given. The plan will NOT" in notices


def test_a_last_row_that_says_done_finishes_the_whole_lot(reported):
    shop, notices = reported(
        "Order | Step | Status | Good \n A | 10 | running | 4 \n A | 10 | done |"
    )
    assert (told(shop), shop._book.steps[1].pieces, notices) == (["A Cut done"], 10, "")


def test_steps_that_are_all_released_say_nothing(save):
    assert read(save("job,op,machine,time,Status\nA,1,M,4,REL\n"))._book.progress is None


def test_a_status_in_all_rows_of_a_job_does_not_finish_its_steps(save):
    text = "job,op,machine,time,Status\nA,1,M,4,In progress\nA,2,N,4,In progress\n"
    shop, notices = noticed(read, save(text))
    assert (shop._book.progress, '"A" has begun' in notices) == (None, True)


@pytest.mark.parametrize("heading", ["Scrap %", "% complete", "Done (%)"])
def test_shares_are_not_taken_for_pieces(save, heading):
    text = f"job,op,machine,min/pc,Qty,Qty done,{heading}\nA,1,M,4,10,0,5\n"
    shop, notices = noticed(read, save(text))
    assert (told(shop), heading in notices, "NOT take account" in notices) == ([], True, True)


def test_ignoring_the_rules_ignores_progress():
    shop, notices = noticed(read, CASES / "progress.csv", rules="ignore")
    assert (shop._book.progress, "NOT take account" in notices) == (None, True)


def test_writing_a_shop_says_that_its_progress_is_lost(tmp_path):
    _, notices = noticed(write, read(CASES / "progress.csv"), tmp_path / "shop.json")
    assert "NOT hold the shop's progress" in notices


def test_show_prints_the_progress(save, capsys):
    rows = [
        ["Order", "Step", "Machine", "Start", "Quantity done", "Scrap"],
        ["A", 10, None, None, 10, None],
        ["A", 20, "Lathe 2", dt.datetime(2027, 1, 4, 7), 4, 1],
    ]
    assert main(["show", f"instance={save(xlsx(**SHOP, Progress=rows))}"]) == 0
    assert (
        "Progress (1 operation reported done, 1 running):\n"
        "  A Turn: running on Lathe 2, from 2027-01-04 07:00, 4 of 10 pieces good, 1 scrapped\n"
        "  A Cut: done, 10 of 10 pieces good\n"
    ) in capsys.readouterr().out
