import subprocess
import sys
from datetime import datetime, timedelta
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.image import imread

from fjsp_torch import InputError, InputWarning, Instance, generate
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._report import palette
from fjsp_torch._report.chart.calendar_axis import calendar_marks
from fjsp_torch._report.chart.layout import Layout
from fjsp_torch._report.convergence import plot_convergence
from fjsp_torch._report.gantt import plot
from fjsp_torch._report.lettering import Lettering
from tests.plan.plans import DAY, as_of, dated, dispatched, frames, two_orders, week
from tests.report.shops import AWKWARD, colours_of, greedy, named, result_of

pytestmark = pytest.mark.filterwarnings("error")

NO_FONT_HAS = "\U000e0200"  # not assigned in Unicode


def test_each_bar_is_where_the_schedule_says_in_the_users_units(tmp_path):
    shop = Instance.from_jobs([[{0: 1.5}, {1: 1}], [{0: 2}]])
    axes = plot(greedy(shop), tmp_path / "gantt.png").axes[0]
    pixels = imread(tmp_path / "gantt.png")

    def colour(time, row):
        x, y = axes.transData.transform((time, row + 0.25))  # below the job's name
        return to_hex(pixels[-int(y), int(x)])

    first, second = colours_of(shop)
    assert [colour(time, 0) for time in (0.1, 1.4, 1.6, 3.4)] == [first, first, second, second]
    assert [colour(time, 1) for time in (1.4, 1.6, 2.4, 2.6)] == [
        "#ffffff",
        first,
        first,
        "#ffffff",
    ]


def test_an_order_keeps_its_colour_when_others_come_and_go():
    monday = colours_of(named(["WO-1", "Axle", "WO-2"]).instance)
    assert colours_of(named(["WO-2", "Rush", "Axle"]).instance)[::2] == [monday[2], monday[1]]


@pytest.mark.parametrize("series", ["J{}", "WO-{}0", "2027/{:03}", "{}-A"])
def test_a_series_of_orders_uses_every_colour(series):
    names = [series.format(number) for number in range(len(palette.JOBS))]
    assert sorted(colours_of(named(names).instance)) == sorted(palette.JOBS)


@pytest.mark.parametrize("suffix", ["png", "svg", "pdf"])
def test_awkward_names_stay_text(tmp_path, suffix):
    path = tmp_path / f"gantt.{suffix}"
    figure = plot(named(AWKWARD), path)
    legend = [text.get_text() for text in figure.legends[0].get_texts()]
    assert legend[0] == "$x^$" and legend[4] == r"_bell\x07\x1b[2J next\ud800"
    assert suffix.encode() in path.read_bytes()[:200].lower()
    if suffix == "svg":
        assert not ElementTree.parse(path).findall(".//{*}script")


def test_names_that_no_font_has_are_numbered_with_one_warning(tmp_path):
    with pytest.warns(InputWarning, match="no installed font") as caught:
        figure = plot(named(["Fräse", NO_FONT_HAS, f"B{NO_FONT_HAS}"]), tmp_path / "gantt.png")
    assert len(caught) == 1
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["Fräse", "#2", "#3"]


def test_another_font_supplies_the_letters_that_the_first_lacks(tmp_path):
    name = "\N{CIRCLED LATIN CAPITAL LETTER A}1"  # in the STIX fonts that matplotlib ships
    lettering = Lettering([name])
    assert len(lettering.fonts) == 2 and lettering.label(name, "#1") == name
    plot(named([name]), tmp_path / "gantt.png")


@pytest.mark.parametrize(
    "shop",
    [
        Instance.from_jobs([[{0: 0}]]),
        Instance.from_jobs([[{0: 1e-9}]]),
        Instance.from_jobs([[{m: 1}] for m in range(2000)]),
        generate(400, 20, durations=(0, 99)),
    ],
    ids=["no time", "tiny time", "many machines", "many jobs"],
)
def test_extreme_shops_give_pictures_of_a_usable_size(tmp_path, shop):
    schedule = greedy(shop)
    plot(schedule, tmp_path / "gantt.png")
    result = result_of(schedule, seconds=0.0, history=(), lower_bound=schedule.makespan)
    plot_convergence(result, tmp_path / "convergence.png")
    for name in ("gantt.png", "convergence.png"):
        pixels = imread(tmp_path / name)
        assert max(pixels.shape) < 2500 and np.ptp(pixels) > 0.5


def test_the_suffix_chooses_the_format(tmp_path):
    schedule = named(["A"])
    plot(schedule, tmp_path / "new folder" / "plan.HTML")
    assert (tmp_path / "new folder" / "plan.HTML").read_text("utf-8").startswith("<!doctype html>")
    with pytest.raises(InputError, match=r"plan\.docx: .* \.png"):
        plot(schedule, tmp_path / "plan.docx")


def test_mistakes_are_input_errors(tmp_path):
    with pytest.raises(InputError, match=r"result\.schedule; found Result"):
        plot(result_of(named(["A"])))
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot be written"):
        plot(named(["A"]), tmp_path / "file" / "gantt.png")


def test_matplotlib_loads_on_first_use_and_pyplot_never():
    program = """
import sys
from fjsp_torch._report import convergence, gantt
from tests.report.shops import named
assert "matplotlib" not in sys.modules
assert gantt.plot(named(["A"]))._repr_png_().startswith(b"\\x89PNG")
assert "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_the_convergence_plot_shows_the_history_and_both_references(tmp_path):
    result = result_of(named(AWKWARD))
    axes = plot_convergence(result, tmp_path / "convergence.png", best_known=2).axes[0]
    assert {line.get_label(): list(line.get_ydata()) for line in axes.lines} == {
        "best found 2.5": [7.5, 2.5, 2.5],
        "best known 2": [2, 2],
        "lower bound 1.5": [1.5, 1.5],
    }
    assert axes.lines[0].get_xdata()[-1] == result.seconds


def test_the_convergence_plot_follows_the_objective(tmp_path):
    result = result_of(two_orders(), objective="tardiness", objective_bound=60, _values=(900, 180))
    axes = plot_convergence(result, tmp_path / "convergence.png").axes[0]
    assert axes.get_ylabel() == "tardiness (min)"
    assert [list(line.get_ydata()) for line in axes.lines] == [[900, 180, 180], [60, 60]]


def test_breaks_pauses_changeovers_and_lateness_are_drawn_where_they_are(tmp_path):
    machines, orders = plot(two_orders(), tmp_path / "gantt.png").axes
    pixels, (axle, cart) = imread(tmp_path / "gantt.png"), colours_of(two_orders().instance)

    def colour(time, row):
        x, y = machines.transData.transform((time, row))
        return to_hex(pixels[-int(y), int(x)])

    assert [colour(time, -0.18) for time in (10, 135, 170, 900, DAY + 8)] == [
        *(axle, palette.CHANGEOVER, cart, palette.BREAK, cart)
    ]
    assert colour(900, 0) == cart  # the thread through its pause
    assert [colour(time, 0.3) for time in (10, 170, 900)] == [axle, palette.LATE, palette.BREAK]
    assert [list(line.get_xdata()) for line in orders.lines] == [[400], [DAY]]
    marks = {mark.get_text(): mark.get_position()[0] for mark in machines.get_xticklabels()}
    assert marks["06:00\nMon 4 Jan"] == 0 and marks["00:00\nTue 5 Jan"] == 18 * 60


def test_operators_tools_loads_pins_and_misses_are_drawn_where_they_are(tmp_path):
    machines, operators, tools = plot(frames(), tmp_path / "gantt.png").axes
    pixels, (a, b, c) = imread(tmp_path / "gantt.png"), colours_of(frames().instance)

    def colours(axes, *places):
        return [to_hex(pixels[-int(y), int(x)]) for x, y in axes.transData.transform(places)]

    assert colours(machines, (470, 0.2), (510, 0.2), (510, 0)) == [a, "#ffffff", a]  # a pause
    assert colours(machines, (797, 0.75), (797, 1.12), (797, 1.3)) == [a, b, "#ffffff"]  # a load
    assert colours(machines, (60, 2.25), (930, 2.25), (930, 3.25)) == [c, b, a]
    assert colours(operators, (470, 0.2), (510, 1), (675, 1), (707, 1.3)) == [
        *(a, palette.BREAK, palette.CHANGEOVER, b)
    ]
    assert colours(tools, (510, 0.2), (930, 0.25), (930, 1.25)) == [a, b, a]
    assert {line.get_marker(): [*line.get_xdata()] for line in machines.lines} == {
        "D": [50],
        "X": [890],
    }


def test_downtime_is_hatched_and_a_night_is_not(tmp_path):
    figure = plot(week(tmp_path), tmp_path / "gantt.png")
    pixels = imread(tmp_path / "gantt.png")

    def shades(axes, time, row):
        x, y = axes.transData.transform((time, row + 0.25)).astype(int)
        return {to_hex(pixel) for pixel in pixels[-y, x : x + 12]}

    machines, operators, _ = figure.axes
    assert shades(machines, 700, 0) == shades(operators, 700, 0) == {palette.BREAK}
    assert len(shades(machines, 500 + DAY, 0)) > 2 and len(shades(operators, 800 + DAY, 0)) > 2
    assert "downtime" in [text.get_text() for text in figure.legends[0].get_texts()]


def test_a_chart_names_the_day_on_which_an_order_is_due(tmp_path):
    assert Layout(Timeline(week(tmp_path))).verdicts == [
        "due Thu 7 Jan, 3 d 11 h late",
        "due Mon 11 Jan, 15 h early",
    ]


def test_a_plan_made_again_has_a_line_at_now():
    figure = plot(as_of(two_orders(dates=False), 200))
    assert list(figure.axes[0].lines[0].get_xdata()) == [200, 200]
    assert figure.legends[0].get_texts()[-1].get_text() == "now, 200; the past is pale"


@pytest.mark.parametrize(
    ("days", "first_two"),
    [
        (0.0001, ["06:00\nWed 6 Jan"]),
        (3, ["06:00\nWed 6 Jan", "12:00"]),
        (11, ["Thu 7 Jan", "Fri 8 Jan"]),
        (60, ["Mon 11 Jan", "Mon 18 Jan"]),
        (300, ["Feb 2027", "Mar 2027"]),
        (3000, ["Jan 2028", "Jan 2029"]),
    ],
)
def test_the_calendar_axis_has_round_marks_at_any_length(days, first_two):
    first = datetime(2027, 1, 6, 6)
    marks = calendar_marks(first, first + timedelta(days), inches=10)
    assert list(marks.values())[:2] == first_two and len(marks) <= 18


def test_a_large_shop_with_every_rule_gives_a_picture_of_a_usable_size(tmp_path):
    rules = {"due": (1, 3), "changeovers": (0, 3), "breaks": (1, 5), "assemblies": 0.2}
    plot(dispatched(dated(generate(320, 120, operations=(1, 2), **rules))), tmp_path / "gantt.png")
    assert max(imread(tmp_path / "gantt.png").shape) < 2500
