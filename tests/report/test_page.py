"""Drives the interactive Gantt chart in headless Chromium."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from fjsp_torch import Instance, generate
from fjsp_torch._report import palette
from fjsp_torch._report.page import write_page
from fjsp_torch._report.text import printable
from tests.plan.plans import DAY, as_of, frames, two_orders
from tests.report.shops import AWKWARD, greedy, named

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
DESK, SHELF = palette.JOBS[:2]


@pytest.fixture(scope="module")
def browser(need):
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    program = need(next(found, None), "put chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


@pytest.fixture
def show(browser, tmp_path):
    """Opens a schedule's page. Afterwards, it must have had no error and fetched nothing."""
    page, path = (
        browser.new_page(offline=True, timezone_id="America/St_Johns"),
        tmp_path / "gantt.html",
    )
    errors, requests = [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("request", lambda request: requests.append(request.url))

    def show(schedule):
        write_page(schedule, path)
        page.goto(path.as_uri())
        return page

    yield show
    page.close()
    assert errors == [] and requests == [path.as_uri()]


def place(page, time, row):
    """On the canvas, in the row's bar and above the job's name."""
    return page.evaluate(
        """([time, row]) => [
            Math.round(chart.xOf(time * 10 ** plan.decimals)),
            Math.round(chart.yOf(row) + chart.rowHeight / 4),
        ]""",
        [time, row],
    )


def point_at(page, time, row):
    corner, (x, y) = page.locator("canvas").bounding_box(), place(page, time, row)
    page.mouse.move(corner["x"] + x, corner["y"] + y)


def colour(page, time, row):
    page.evaluate("new Promise(requestAnimationFrame)")
    read = "([x, y]) => [...canvas.getContext('2d').getImageData(x, y, 1, 1).data]"
    return "#" + bytes(page.evaluate(read, place(page, time, row))[:3]).hex()


def details(page):
    terms, facts = (page.locator(f"#details {tag}").all_text_contents() for tag in ("dt", "dd"))
    return dict(zip(terms, facts, strict=True))


def test_hovering_gives_details_in_the_users_names_and_units(show):
    page = show(greedy(WORKSHOP))
    point_at(page, 2, row=1)
    expect(page.locator("#details")).to_be_visible()
    assert details(page) == {
        "Job": "Desk",
        "Operation": "bore",
        "Machine": "Drill",
        "Start": "1.5",
        "End": "2.25",
        "Duration": "0.75",
        "Machine busy": "18.8%",
        "Critical path": "no",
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
    assert [colour(page, time, 0) for time in (1.4, 1.6)] == [DESK, SHELF]
    page.click("#fit")
    showing.to_have_text("0 to 4")
    page.keyboard.press("+")
    showing.to_have_text("1 to 3")


def test_the_critical_path_or_a_job_can_be_singled_out(show):
    page = show(greedy(WORKSHOP))

    def stressed():
        bars = (1, 0, DESK), (2, 1, DESK), (3, 0, SHELF)
        return [colour(page, time, row) == full for time, row, full in bars]

    assert stressed() == [True, True, True]
    page.check("#critical")
    assert stressed() == [True, False, True]
    page.uncheck("#critical")
    point_at(page, 1, row=0)
    page.mouse.down()
    page.mouse.up()
    assert stressed() == [True, True, False]
    page.fill("#find", "she")
    assert stressed() == [False, False, True]


def test_awkward_names_stay_text(show):
    names = [*AWKWARD, "<!--<script>", "旋盤"]
    page = show(named(names))
    for row, name in enumerate(map(printable, names)):
        point_at(page, 1, row)
        assert [details(page)[term] for term in ("Job", "Operation", "Machine")] == [name] * 3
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
    assert (details(page)["Job"], details(page)["Machine"]) == (last["job_name"], "M100")


def test_a_dated_plan_tells_its_dates_and_what_held_an_order_up(show):
    page = show(as_of(two_orders(), 200))
    expect(page.locator("h1")).to_have_text("week: 1 of 2 orders late, done Tue 5 Jan 2027 09:00")
    point_at(page, 300, row=0)
    assert details(page) == {
        "Job": "Cart",
        "Operation": "Trim",
        "Machine": "Saw",
        "Start": "Mon 4 Jan 2027 08:30",
        "End": "Tue 5 Jan 2027 07:00",
        "Duration": "6 h 30 min",
        "Paused": "16 h",
        "Changeover": "30 min, from Mon 4 Jan 2027 08:00",
        "Begun": "still running",
        "Due": "Tue 5 Jan 2027 06:00 (3 h late)",
        "Held up": "Waited 16 h for breaks of Saw, 2 h for its turn on Saw "
        "and 30 min for changeovers on Saw.",
        "Machine busy": "73.9%",
        "Critical path": "yes",
    }
    assert colour(page, 200, row=1) == palette.NOW


def test_breaks_are_shaded_and_late_orders_can_be_singled_out(show):
    page, (axle, cart) = show(two_orders()), palette.JOBS[:2]
    assert [colour(page, time, 0) for time in (10, 170, 900, DAY + 8)] == [
        *(axle, cart, palette.BREAK, cart)
    ]
    page.check("#late")
    assert colour(page, 10, 0) != axle and colour(page, 170, 0) == cart
    page.select_option("#rows", "orders")
    point_at(page, DAY + 100, row=0)
    assert details(page)["Operation"] == "Bake"


def test_printing_gives_every_row_and_not_only_those_on_the_screen(show):
    page = show(greedy(Instance.from_jobs([[{m: 1}] for m in range(100)])))
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    heights = page.locator("#paper canvas").evaluate_all(
        "all => all.map((page) => page.height / 2)"
    )
    assert len(heights) == 3 and sum(heights) > 100 * 18


def test_operators_and_tools_have_rows(show):
    page, (a, b) = show(frames()), palette.JOBS[:2]
    assert page.evaluate("chart.rows.map((row) => row.name)") == [
        *("Mill", "▸ Oven", "Plater", "", "Operators", "Early", "Late", "Tools", "Jig", "")
    ]
    assert [colour(page, time, 0) for time in (470, 510)] == [a, "#ffffff"]  # nobody is there
    assert [colour(page, time, 6) for time in (510, 550, 707)] == [palette.BREAK, a, b]
    page.select_option("#rows", "operators")
    point_at(page, 550, row=1)
    assert (details(page)["Operators"], details(page)["Tools"], details(page)["Paused"]) == (
        *("Early: 0 to 480\nLate: 540 to 660", "Jig", "60"),
    )


def test_a_load_is_one_bar_that_opens_into_its_lots(show):
    page = show(frames())
    point_at(page, 800, row=1)
    assert details(page)["Lots"] == "A, Harden\nB, Harden"
    assert details(page)["Load"] == "number 1, filled with 8 of 10"
    page.mouse.down()
    page.mouse.up()
    assert [colour(page, 795, row) for row in (2, 3)] == list(palette.JOBS[:2])
    page.uncheck("#lots")
    assert page.evaluate("chart.rows[2].name") == "Plater"


def test_the_page_names_each_miss_and_goes_to_it(show):
    page = show(frames())
    expect(page.locator("h1")).to_have_text("frames: makespan 990, 1 pin missed")
    point_at(page, 100, row=2)
    assert details(page)["Pinned"] == "50" and "Missed" not in details(page)
    page.get_by_role("button", name="job B operation Plate (890 to 940) is pinned").click()
    assert page.evaluate("plan.jobNames[chart.followed]") == "B"
    point_at(page, 915, row=2)
    assert details(page)["Missed"].endswith("allows no start before 160.")
