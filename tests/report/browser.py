"""Looks at the interactive Gantt chart in a browser, and works it as a reader would.

A place in the chart is a time in the shop's unit and the number of a row.
"""


def place(page, time, row):
    """On the canvas, in the row's bar and above its label."""
    return page.evaluate(
        """([time, row]) => [
            Math.round(chart.xOf(time * 10 ** plan.decimals)),
            Math.round(chart.yOf(row) + chart.rowHeight / 4),
        ]""",
        [time, row],
    )


def on_screen(page, time, row):
    corner, (x, y) = page.locator("#chart").bounding_box(), place(page, time, row)
    return corner["x"] + x, corner["y"] + y


def point_at(page, time, row):
    page.mouse.move(*on_screen(page, time, row))


def click(page, time, row):
    page.mouse.click(*on_screen(page, time, row))


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def swipe(page, *paths):
    """Each finger goes from one point to another, and rests: a fling would swallow the next tap."""
    session = page.context.new_cdp_session(page)

    def touch(kind, points):
        points = [{"x": x, "y": y} for x, y in points]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    touch("touchStart", [start for start, _ in paths])
    touch("touchMove", [end for _, end in paths])
    page.wait_for_timeout(100)
    touch("touchEnd", [])


def colours(page, time, row, width=1):
    """Of some pixels, from a place to the right."""
    read = """async ([x, y, width]) => {
        await new Promise(requestAnimationFrame);
        return [...canvas.getContext("2d").getImageData(x, y, width, 1).data];
    }"""
    pixels = bytes(page.evaluate(read, [*place(page, time, row), width]))
    return ["#" + pixels[at : at + 3].hex() for at in range(0, len(pixels), 4)]


def colour(page, time, row):
    return colours(page, time, row)[0]


def drawn_texts(page):
    """All that the canvas says."""
    return page.evaluate(
        """() => {
            const texts = [];
            chart.pen.fillText = (text) => texts.push(text);
            chart.draw();
            delete chart.pen.fillText;
            chart.draw();
            return texts;
        }"""
    )


def row_names(page):
    return page.evaluate("chart.rows.map((row) => row.name)")


def in_colour(page):
    """The names of the orders that are not faded."""
    return page.evaluate("plan.jobNames.filter((_, job) => chart.filter.jobs[job])")


def facts(page, within="#details"):
    """Those beside the pointer, or those of the "#panel". There are none while it is hidden."""
    read = """(holder) => holder.hidden ? [] : [...holder.querySelectorAll("dt")].map(
        (term) => [term.textContent, term.nextSibling.textContent])"""
    return dict(page.locator(within).evaluate(read))


def table(page, number, within="#tables"):
    read = "(body) => [...body.rows].map((row) => [...row.cells].map((cell) => cell.textContent))"
    return page.locator(f"{within} section").nth(number).locator("tbody").evaluate(read)


def print_out(page):
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    return page.locator("#paper")
