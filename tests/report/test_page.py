"""Drives the interactive Gantt chart in headless Chromium."""

import re
import shutil
from dataclasses import replace
from datetime import date, datetime, time
from itertools import product
from urllib.parse import urlparse
from urllib.request import url2pathname

import numpy as np
import openpyxl
import pytest
from playwright.sync_api import expect, sync_playwright

from fjsp_torch import Instance, Schedule, generate, read, solve
from fjsp_torch._plan.reasons import Reasons
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._problem.earlier import EarlierPlan
from fjsp_torch._problem.order_book import Lot, OrderBook
from fjsp_torch._problem.remainder import Begun, with_past
from fjsp_torch._problem.turns import Turns
from fjsp_torch._report import palette
from fjsp_torch._report.page import write_page
from fjsp_torch._report.text import printable
from tests.plan.plans import DAY, as_of, dated, dispatched, frames, in_order, job, step, two_orders
from tests.report.browser import (
    click,
    colour,
    colours,
    drawn_texts,
    facts,
    in_colour,
    on_screen,
    point_at,
    press,
    print_out,
    row_names,
    swipe,
    table,
)
from tests.report.shops import AWKWARD, colours_of, greedy, named

FLAGS = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]
# The saw has Desk from 0 to 1.5, then Shelf to 4; the drill has Desk from 1.5 to 2.25.
WORKSHOP = Instance.from_jobs(
    [[{"Saw": 1.5}, {"Drill": 0.75}], [{"Saw": 2.5}]],
    job_names=["Desk", "Shelf"],
    operation_names=[["cut", "bore"], ["trim"]],
)
DESK, SHELF = colours_of(WORKSHOP)
PHONE = {"viewport": {"width": 360, "height": 700}, "has_touch": True, "is_mobile": True}
CUSTOMER = "Müller <img src=x> & Co"


@pytest.fixture(scope="module")
def bikes(tmp_path_factory):
    """The shop works from 06:00 to 14:00. Times are minutes from Monday at 06:00.

    Bench: WO-103 from 360, after its parts WO-101 and WO-102. It pauses for the night and for
           downtime until Tuesday at 10:00, and ends late at 1800.
    Saw:   WO-101 from 0 to 120, WO-102 to 360, and WO-104 to 420.
    """
    monday, friday = date(2027, 1, 4), date(2027, 1, 8)
    sheets = {
        "Orders": [
            ("Order", "Product", "Quantity", "Due", "After", "Customer"),
            ("WO-101", "Wheel", 2, None, None, None),
            ("WO-102", "Frame", 1, None, None, None),
            ("WO-103", "Bike", 1, monday, "WO-101, WO-102", CUSTOMER),
            ("WO-104", "Wheel", 1, friday, None, CUSTOMER),
        ],
        "Routings": [
            ("Product", "Operation", "Machine", "Time per piece (min)"),
            *(("Wheel", "Cut", "Saw", 60), ("Frame", "Cut", "Saw", 240)),
            ("Bike", "Assemble", "Bench", 240),
        ],
        "Machines": [("Machine", "Calendar"), ("Saw", "Day"), ("Bench", "Day")],
        "Shifts": [("Calendar", "Days", "From", "To"), ("Day", "Mon-Fri", time(6), time(14))],
        "Downtime": [
            ("Machine", "From", "To"),
            ("Bench", datetime(2027, 1, 5, 6), datetime(2027, 1, 5, 10)),
        ],
    }
    book, path = openpyxl.Workbook(), tmp_path_factory.mktemp("page") / "bikes.xlsx"
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return dispatched(read(path, start="2027-01-04T06:00"))


def replanned():
    """Saw: A from 0 to 10, Rush to 15 and B to 35, which is late. Drill: C from 10 to 40.

    Before, the Saw had A, then C until 40 and B until 60. There was no Rush, but an order Old.
    """
    either = [{"name": "Cut", "options": {"Saw": 30, "Drill": 30}}]
    jobs = [job("A", step(10, name="Cut")), job("B", step(20, name="Cut"), due=30)]
    shop = read({"jobs": [*jobs, job("C", *either), job("Rush", step(5, name="Cut"))]})
    plan = as_of(Schedule(shop, np.array([0, 0, 1, 0]), np.array([0, 15, 10, 10])), 5)
    earlier = EarlierPlan(
        is_planned=np.array([True, True, True, False]),
        machine_names=shop.machine_names,
        machine=np.zeros(4, int),
        start=np.array([0, 40, 10, 0]),
        end=np.array([10, 60, 40, 0]),
        gone=(("<b>Old</b>", "Bore"),),
        gone_orders=("<b>Old</b>",),
    )
    return replace(plan, instance=replace(plan.instance, _earlier=earlier))


@pytest.fixture(scope="module")
def browser(need):
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    program = need(next(found, None), "put chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


@pytest.fixture(scope="module")
def tabs(browser):
    """One for the desk and one for a phone, since a new tab takes longer than most tests."""
    zone = {"offline": True, "timezone_id": "America/St_Johns"}
    return {"desk": browser.new_page(**zone), "phone": browser.new_page(**zone, **PHONE)}


@pytest.fixture
def show(tabs, tmp_path):
    """Opens a schedule's page. Afterwards, it must have had no error and fetched nothing."""
    path, errors, requests = tmp_path / "gantt.html", [], set()
    listeners = [
        ("pageerror", lambda error: errors.append(error)),
        ("console", lambda message: message.type == "error" and errors.append(message.text)),
        ("request", lambda request: requests.add(request.url)),
    ]

    def show(schedule, on="desk"):
        write_page(schedule, path)
        tabs[on].goto(path.as_uri())
        return tabs[on]

    for page, listener in product(tabs.values(), listeners):
        page.on(*listener)
    yield show
    for page, listener in product(tabs.values(), listeners):
        page.remove_listener(*listener)
    assert errors == [] and requests == {path.as_uri()}


def test_hovering_gives_details_in_the_users_names_and_units(show):
    page = show(greedy(WORKSHOP))
    point_at(page, 2, row=1)
    expect(page.locator("#details")).to_be_visible()
    assert facts(page) == {
        "Job": "Desk",
        "Operation": "bore",
        "Machine": "Drill",
        "Start": "1.5",
        "End": "2.25",
        "Duration": "0.75",
        "Machine busy": "18.8%",
        "Critical path": "no",
        "Finish": "2.25",
    }
    point_at(page, 3, row=1)
    expect(page.locator("#details")).to_be_hidden()


def test_zooming_and_panning(show):
    page = show(greedy(WORKSHOP))
    showing = expect(page.locator("#range"))
    showing.to_have_text("0 to 4")
    point_at(page, 1, row=0)
    page.mouse.wheel(0, -240)
    showing.to_have_text("0.5 to 2.5")
    page.mouse.down()
    point_at(page, 0.6, row=0)
    page.mouse.up()
    showing.to_have_text("0.9 to 2.9")
    assert [colour(page, at, 0) for at in (1.4, 1.6)] == [DESK, SHELF]
    page.click("#fit")
    showing.to_have_text("0 to 4")
    page.keyboard.press("+")
    showing.to_have_text("1 to 3")


def test_the_critical_path_or_a_job_can_be_singled_out(show):
    page = show(greedy(WORKSHOP))

    def stressed():
        bars = (1, 0, DESK), (2, 1, DESK), (3, 0, SHELF)
        return [colour(page, at, row) == full for at, row, full in bars]

    assert stressed() == [True, True, True]
    page.check("#critical")
    assert stressed() == [True, False, True]
    page.uncheck("#critical")
    click(page, 1, row=0)
    assert stressed() == [True, True, False]
    page.fill("#find", "she")
    assert stressed() == [False, False, True]


def test_awkward_names_stay_text(show):
    names = [*AWKWARD, "<!--<script>", "旋盤"]
    page = show(named(names))
    for row, name in enumerate(map(printable, names)):
        point_at(page, 1, row)
        assert [facts(page)[term] for term in ("Job", "Operation", "Machine")] == [name] * 3
    assert page.locator("h1").text_content() == f"{printable(' '.join(names))}: makespan 2.5"
    assert (page.locator("script").count(), page.locator("img").count()) == (2, 0)


def test_a_large_shop_can_be_scrolled_and_zoomed_to_one_operation(show):
    schedule = greedy(generate(400, 100, operations=(10, 10)))
    last = max((r for r in schedule.rows() if r["machine"] == 99), key=lambda r: r["end"])
    page = show(schedule)
    page.evaluate("scroller.scrollTop = scroller.scrollHeight")
    middle = (last["start"] + last["end"]) / 2
    point_at(page, middle, row=99)
    page.mouse.wheel(0, -720)
    expect(page.locator("#range")).not_to_have_text(f"0 to {schedule.makespan}")
    point_at(page, middle, row=99)
    assert (facts(page)["Job"], facts(page)["Machine"]) == (last["job_name"], "M100")


def test_a_dated_plan_tells_its_dates_and_what_held_an_order_up(show):
    page = show(as_of(two_orders(), 200))
    expect(page.locator("h1")).to_have_text("week: 1 of 2 orders late, done Tue 5 Jan 2027 09:00")
    point_at(page, 300, row=0)
    assert facts(page) == {
        "Order": "Cart",
        "Operation": "Trim",
        "Machine": "Saw",
        "Start": "Mon 4 Jan 2027 08:30",
        "End": "Tue 5 Jan 2027 07:00",
        "Duration": "6 h 30 min",
        "Paused": "16 h",
        "Changeover": "30 min, from Mon 4 Jan 2027 08:00",
        "Begun": "still running",
        "Finish": "Tue 5 Jan 2027 09:00",
        "Due": "Tue 5 Jan 2027 06:00 (3 h late)",
        "Held up": "Waited 16 h for breaks of Saw, 2 h for its turn on Saw "
        "and 30 min for changeovers on Saw.",
        "Machine busy": "73.9%",
        "Critical path": "yes",
    }
    assert colour(page, 200, row=1) == palette.NOW


def test_breaks_are_shaded_and_late_orders_can_be_singled_out(show):
    page, (axle, cart) = show(two_orders()), colours_of(two_orders().instance)
    assert [colour(page, at, 0) for at in (10, 170, 900, DAY + 8)] == [
        *(axle, cart, palette.BREAK, cart)
    ]
    page.check("#late")
    assert colour(page, 10, 0) != axle and colour(page, 170, 0) == cart
    page.select_option("#rows", "orders")
    point_at(page, DAY + 100, row=0)
    assert facts(page)["Operation"] == "Bake"


def test_printing_gives_every_row_and_not_only_those_on_the_screen(show):
    page = show(greedy(Instance.from_jobs([[{m: 1}] for m in range(100)])))
    paper = print_out(page)
    heights = paper.locator("canvas").evaluate_all("all => all.map((page) => page.height / 2)")
    assert len(heights) == 4 and sum(heights) > 100 * 20
    assert "Filtered" not in paper.text_content()


def test_operators_and_tools_have_rows(show):
    page, (a, b, _) = show(frames()), colours_of(frames().instance)
    assert row_names(page) == [
        *("Mill", "▸ Oven", "Plater", "", "Operators", "Early", "Late", "Tools", "Jig", "")
    ]
    assert [colour(page, at, 0) for at in (470, 510)] == [a, "#ffffff"]  # nobody is there
    assert [colour(page, at, 6) for at in (510, 550, 707)] == [palette.BREAK, a, b]
    page.select_option("#rows", "operators")
    point_at(page, 550, row=1)
    assert (facts(page)["Operators"], facts(page)["Tools"], facts(page)["Paused"]) == (
        *("Early: 0 to 480\nLate: 540 to 660", "Jig", "60"),
    )


def test_a_load_is_one_bar_that_opens_into_its_lots(show):
    page = show(frames())
    point_at(page, 800, row=1)
    assert facts(page)["Lots"] == "A, Harden\nB, Harden"
    assert facts(page)["Load"] == "number 1, filled with 8 of 10"
    page.mouse.down()
    page.mouse.up()
    assert [colour(page, 795, row) for row in (2, 3)] == colours_of(frames().instance)[:2]
    page.uncheck("#lots")
    assert page.evaluate("chart.rows[2].name") == "Plater"


def test_the_page_names_each_miss_and_goes_to_it(show):
    page = show(frames())
    expect(page.locator("h1")).to_have_text("frames: makespan 990, 1 pin missed")
    point_at(page, 100, row=2)
    assert facts(page)["Pinned"] == "50" and "Missed" not in facts(page)
    page.get_by_role("button", name="job B operation Plate (890 to 940) is pinned").click()
    assert in_colour(page) == ["B"]
    point_at(page, 915, row=2)
    assert facts(page)["Missed"].endswith("allows no start before 160.")


# What the chart says of orders.


def test_an_order_has_the_cells_of_its_row_and_a_due_day_stays_that_day(show, bikes):
    page = show(bikes)
    point_at(page, 390, row=1)
    told = facts(page)
    assert [told[term] for term in ("Order", "Product", "Quantity", "Customer")] == [
        *("WO-104", "Wheel", "1", CUSTOMER)
    ]
    assert told["Due"] == "Fri 8 Jan 2027 (4 d 11 h early)"
    point_at(page, 400, row=0)
    assert "due Mon 4 Jan 2027" in drawn_texts(page)
    assert page.locator("img").count() == 0


def test_work_that_ends_at_midnight_ends_on_its_own_day(show):
    page = show(greedy(dated(Instance.from_jobs([[{0: 18 * 60}]]))))
    point_at(page, 100, row=0)
    assert facts(page)["End"] == "Mon 4 Jan 2027 24:00"
    expect(page.locator("#range")).to_have_text("Mon 4 Jan 2027 06:00 to 24:00")


def test_work_reported_without_its_times_is_given_none(show):
    shop = read({"jobs": [job("A", step(10), step(10, "Drill"))]})
    now, first = np.array([5]), np.array([0])
    shop = with_past(shop, 5, Begun(first, first, now, now, Turns(*np.empty((4, 0), int))))
    page = show(Schedule(shop, np.array([0, 1]), np.array([5, 5])))
    point_at(page, 5, row=0)
    assert facts(page)["Begun"] == "done" and not {"Start", "End"} & set(facts(page))


def test_an_order_is_shown_with_its_parts_and_its_assembly(show, bikes):
    page = show(bikes)
    click(page, 400, row=0)
    assert in_colour(page) == ["WO-101", "WO-102", "WO-103"]
    assert facts(page, "#panel")["Parts"] == (
        "WO-101, ready Mon 4 Jan 2027 08:00\nWO-102, ready Mon 4 Jan 2027 12:00"
    )
    page.get_by_role("button", name="WO-101").click()
    assert in_colour(page) == ["WO-101", "WO-103"]
    assert facts(page, "#panel")["Part of"] == "WO-103"
    page.select_option("#rows", "orders")
    assert page.evaluate("chart.rows.map((row) => [row.name, row.depth])") == [
        *(["WO-103", 0], ["", 0], ["WO-101", 1], ["WO-102", 1], ["WO-104", 0])
    ]


def test_a_part_of_two_assemblies_and_a_chain_of_parts_have_one_row_each(show):
    chain = [job(f"S{n}", step(1), after=[f"S{n - 1}"] * (n > 0)) for n in range(300)]
    page = show(in_order(*chain, job("Other", step(1), after=["S0"])))
    page.select_option("#rows", "orders")
    assert row_names(page) == [*(f"S{n}" for n in reversed(range(300))), "Other"]


def test_an_order_keeps_its_colour_when_another_leaves(show):
    jobs = [job(name, step(10)) for name in ("WO-1", "WO-2", "WO-3")]
    before = colour(show(in_order(*jobs)), 21, row=0)
    assert colour(show(in_order(*jobs[1:])), 11, row=0) == before in palette.JOBS


def test_a_bar_has_the_longest_label_that_fits(show):
    ticks = {"WO-4101": 900, "WO-4102": 70, "WO-4103": 28, "RUSH-1": 20, "WO-4104": 5}
    page = show(in_order(*(job(name, step(n, name="Cut")) for name, n in ticks.items())))
    assert drawn_texts(page)[:4] == ["WO-4101 · Cut", "WO-4102", "4103", "Saw"]


def test_downtime_differs_from_a_night(show, bikes):
    page = show(bikes)
    assert set(colours(page, 900, row=0, width=12)) == {palette.BREAK}
    assert palette.DOWNTIME in colours(page, DAY + 100, row=0, width=12)
    expect(page.locator("#key")).to_contain_text("downtime", use_inner_text=True)
    page.focus("#chart")
    press(page, "ArrowLeft")
    assert facts(page)["Downtime"] == "Tue 5 Jan 2027 06:00 to 10:00"


def test_a_due_mark_counts_only_the_orders_that_are_like_it(show):
    due = {"A": 250, "B": 250, "C": 250, "D": 250, "E": 600, "F": 600}
    page = show(in_order(*(job(name, step(100), due=at) for name, at in due.items())))
    assert {"D +1 late", "F +1 due"} <= set(drawn_texts(page))
    x, _ = on_screen(page, 250, row=0)
    page.mouse.move(x, page.locator("#chart").bounding_box()["y"] + 33)
    assert facts(page)["Due"] == "D: 250 (150 late)\nC: 250 (50 late)"


def test_a_late_order_gives_its_reason_in_every_view(show):
    plan = frames()
    rules = replace(plan.instance._rules, due=np.array([700, 2000, 2000]))
    plan = replace(plan, instance=replace(plan.instance, _rules=rules))
    page, reason = show(plan), Reasons(Timeline(plan)).why_late(0)
    for view, at, row, term in [
        ("machines", 100, 0, "Held up"),
        ("machines", 800, 1, "A"),  # a load of two lots
        ("operators", 100, 0, "Held up"),
        ("tools", 100, 0, "Held up"),
        ("orders", 720, 0, "Held up"),  # no bar, but the line of its delay
    ]:
        page.select_option("#rows", view)
        point_at(page, at, row)
        assert reason in facts(page)[term], view
    assert reason in drawn_texts(page) and reason in print_out(page).text_content()


# The controls.


def test_late_only_holds_after_a_click(show, bikes):
    page = show(bikes)
    page.check("#late")
    for at, row, order in ((390, 1, "WO-104"), (400, 0, "WO-103"), (400, 0, None), (900, 1, None)):
        click(page, at, row)
        assert (in_colour(page), facts(page, "#panel").get("Order")) == (["WO-103"], order)
    page.select_option("#rows", "orders")
    assert row_names(page) == ["WO-103", ""]


def test_find_goes_to_its_match(show):
    jobs = [job(f"J{n}", step(10, f"M{n}"), release=100 * n) for n in range(1, 101)]
    page = show(in_order(*jobs))
    press(page, "+", "+", "/")
    page.keyboard.type("j9")
    assert in_colour(page) == ["J9"]
    for words, number in (("J95", 95), ("m2", 2)):
        page.fill("#find", words)
        point_at(page, 100 * number + 5, row=number - 1)
        assert facts(page)["Job"] == f"J{number}"


def test_find_knows_cells_and_goes_from_match_to_match(show, bikes):
    page = show(bikes)
    found = expect(page.locator("#found"))
    page.fill("#find", "muller")
    found.to_have_text("2 matches. The first is order WO-103")
    assert in_colour(page) == ["WO-103", "WO-104"]
    press(page, "Enter", "Enter")
    found.to_have_text("2 of 2: order WO-104")
    assert in_colour(page) == ["WO-104"]
    page.click("#next")
    found.to_have_text("1 of 2: order WO-103")


def test_find_gives_all_the_lots_of_an_order_and_no_longer_name(show):
    plan = in_order(*(job(name, step(10)) for name in ("A Axle", "A Gear", "AB")))
    book = OrderBook((Lot("A"), Lot("A"), Lot("AB")))
    page = show(replace(plan, instance=replace(plan.instance, _book=book)))
    page.fill("#find", "a")
    assert in_colour(page) == ["A Axle", "A Gear"]


def test_find_knows_machines_operators_and_tools(show):
    page = show(frames())
    page.select_option("#rows", "tools")
    for words, said, jobs in [
        ("jig", "Tool Jig", ["A", "B"]),
        ("earl", "Operator Early", ["A"]),
        ("plater", "Machine Plater", ["A", "B", "C"]),
    ]:
        page.fill("#find", words)
        assert (page.text_content("#found"), in_colour(page)) == (said, jobs)
    page.fill("#find", "C")  # which uses no tool
    assert page.input_value("#rows") == "machines"


def test_find_says_when_there_is_no_match(show, bikes):
    page = show(bikes)
    page.fill("#find", "<i>")
    press(page, "Enter")
    expect(page.locator("#found")).to_have_text("Nothing matches “<i>”.")
    assert "No work is left to print." in print_out(page).text_content()
    page.check("#late")
    page.fill("#find", "104")
    expect(page.locator("#found")).to_have_text("The ticked boxes leave out what matches “104”.")


def test_each_page_of_a_filtered_print_says_so(show):
    page = show(in_order(*(job(f"J{n}", step(10, f"M{n}"), due=n % 2 * 10) for n in range(80))))
    page.check("#late")
    page.fill("#find", "J")
    page.click("#zoom-in")
    caveat = "Filtered: late orders only; what matches “J”; 3 to 8. This is not the whole plan."
    assert print_out(page).locator("figure").all_text_contents() == [caveat] * 2


def test_back_and_a_reload_keep_the_controls_true(show, bikes):
    page = show(bikes)
    page.select_option("#rows", "orders")
    page.click("#zoom-in")
    page.check("#late")
    page.fill("#find", "bench")
    showing = page.text_content("#range")
    page.goto("about:blank")
    for come_back in (page.go_back, page.reload):
        come_back()
        controls = page.input_value("#rows"), page.is_checked("#late"), page.input_value("#find")
        assert controls == ("orders", True, "bench")
        assert (row_names(page), page.text_content("#range")) == (["WO-103", ""], showing)
    write_page(greedy(WORKSHOP), url2pathname(urlparse(page.url).path))
    page.reload()
    assert (page.input_value("#rows"), in_colour(page)) == ("machines", ["Desk", "Shelf"])


# Changes.


def test_the_view_of_changes_lists_orders_and_operations(show):
    page = show(replanned())
    page.get_by_role("button", name="See what has changed").click()
    assert page.locator("#summary button").all_text_contents() == [
        "Orders: 1 earlier, 1 new, 1 gone",
        "Operations: 1 of 2 reordered, 1 new, 1 gone",
    ]
    orders = table(page, 0)
    assert [line[:5] for line in orders] == [
        ["<b>Old</b>", "", "", "gone", ""],
        ["Rush", "", "15", "new", ""],
        ["B", "60", "35", "25 earlier", "30 (5 late)"],
        ["A", "10", "10", "the same", ""],
        ["C", "40", "40", "the same", ""],
    ]
    assert orders[2][5].startswith("Waited ")
    assert table(page, 1) == [
        ["C", "Cut", "reordered", "Saw, place 1, 10", "Drill, place 1, 10"],
        ["Rush", "Cut", "new", "", "Saw, place 1, 10"],
        ["<b>Old</b>", "Bore", "gone", "", ""],
    ]


def test_changes_can_be_filtered_and_printed(show):
    page = show(replanned())
    page.select_option("#rows", "changes")
    for words, orders in (("saw", ["C", "Rush"]), ("drill", ["C"]), ("old", ["<b>Old</b>"])):
        page.fill("#find", words)
        assert [line[0] for line in table(page, 1)] == orders
    page.fill("#find", "zzz")
    expect(page.locator("#found")).to_have_text("No change matches “zzz”.")
    page.fill("#find", "")
    page.check("#late")
    assert print_out(page).text_content().startswith("Filtered: late orders only.")
    assert [line[0] for line in table(page, 0, "#paper")] == ["B"]


def test_a_change_leads_to_its_bar_and_back_returns_to_the_list(show):
    page = show(replanned())
    page.check("#changed")
    assert in_colour(page) == ["C", "Rush"]
    page.select_option("#rows", "changes")
    page.get_by_role("button", name="C", exact=True).last.press("Enter")
    told = facts(page, "#panel")
    assert (told["Machine"], told["Change"], told["Was"]) == (
        "Drill",
        "reordered",
        "Saw, place 1, 10",
    )
    expect(page.locator("#chart")).to_be_focused()
    page.go_back()
    expect(page.locator("#tables")).to_be_visible()
    assert page.input_value("#rows") == "changes"


def test_a_real_replan_has_its_changes_and_a_first_plan_has_none(show):
    jobs = [job("A", step(10)), job("B", step(20))]
    first = in_order(*jobs)
    assert "Changes" not in show(first).text_content("#rows")
    shop = read({"jobs": [*jobs, job("Rush", step(5, "Drill"))]})
    page = show(solve(shop, init=first, now=5, iterations=0, threads=1).schedule)
    page.select_option("#rows", "changes")
    assert table(page, 0) == [
        *(["Rush", "", "10", "new"], ["A", "10", "10", "the same"], ["B", "30", "30", "the same"])
    ]


# The keyboard and the fingers.


def test_the_keys_go_from_bar_to_bar(show):
    page = show(frames())

    def reached(*keys):
        press(page, *keys)
        return [facts(page).get(term) for term in ("Job", "Machine")]

    page.focus("#print")
    assert reached("Tab", "Tab", "ArrowRight") == ["A", "Mill"]  # past the link to the miss
    assert reached("ArrowRight") == reached("Home", "End") == ["B", "Mill"]
    assert reached("ArrowDown") == [None, "Oven"]
    assert reached("Enter", "ArrowDown", "Enter") == ["A", "Oven"]
    assert (in_colour(page), facts(page, "#panel")["Operation"]) == (["A"], "Harden")
    assert reached("PageDown") == ["A", "Plater"]  # the second jig
    assert reached("Escape") == [None, None] and in_colour(page) == ["A", "B", "C"]


def test_the_keys_keep_their_bar_in_view(show):
    page = show(greedy(Instance.from_jobs([[{m: 1} for m in range(100)]])))
    page.focus("#chart")
    press(page, "ArrowRight", "+", "+", "PageDown", "PageDown")
    told = facts(page)
    point_at(page, float(told["Start"]) + 0.5, row=int(told["Start"]))
    assert int(told["Start"]) > 40 and facts(page) == told


def test_fingers_tap_pinch_and_drag(show):
    page = show(greedy(WORKSHOP), on="phone")
    showing = expect(page.locator("#range"))
    x, y = on_screen(page, 2.25, row=1)
    page.touchscreen.tap(x + 8, y)
    assert (in_colour(page), facts(page, "#panel")["Operation"]) == (["Desk"], "bore")
    at = [on_screen(page, each, row=0) for each in range(5)]
    swipe(page, (at[1], at[1]), (at[2], at[3]))
    showing.to_have_text(re.compile(r"0\.(49|5|51) to 2\.(49|5|51)"))
    swipe(page, (at[1], at[4]))
    showing.to_have_text(re.compile(r"^0 to "))
    assert in_colour(page) == ["Desk"]  # neither was taken for a tap
    page.tap("#close")
    expect(page.locator("#panel")).to_be_hidden()
    assert in_colour(page) == ["Desk", "Shelf"]


def test_a_phone_keeps_its_room_for_the_chart(show):
    page = show(replanned(), on="phone")
    assert page.locator("#scroller").bounding_box()["height"] > 0.7 * PHONE["viewport"]["height"]
    page.get_by_text("More", exact=True).tap()
    page.tap("#late")
    assert in_colour(page) == ["B"]
    page.select_option("#rows", "changes")
    widths = page.evaluate("[document.body.scrollWidth, element('changes').scrollWidth]")
    assert widths == [PHONE["viewport"]["width"]] * 2
