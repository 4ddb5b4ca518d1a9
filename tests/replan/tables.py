"""Small shops and plans as the tables that a planner edits."""

import csv
from itertools import count

from fjsp_torch import read, write
from fjsp_torch._formats.schedules.reading import read_stated
from fjsp_torch._replan.checking import checked
from tests.replan.support import quietly, result_of, times

START = "2027-01-04T06:00"
DAYS = "Calendar,Days,From,To\nDays,Mon-Fri,06:00,15:00"


class Desk:
    def __init__(self, folder):
        self.folder, self._serial = folder, count()

    def shop(self, start=START, **tables):
        (folder := self.folder / f"shop {next(self._serial)}").mkdir()
        for name, text in tables.items():
            (folder / f"{name}.csv").write_text(text + "\n")
        return quietly(read, folder, start=start)

    def edited(self, schedule, edit):
        """Its schedule.csv. `edit` takes the rows by "job operation", and may change or add any."""
        write(schedule, path := self.folder / "edited.csv")
        with path.open(newline="", encoding="utf-8-sig") as file:
            rows = dict(zip(times(schedule), csv.DictReader(file), strict=True))
        edit(rows)
        headings = dict.fromkeys(heading for row in rows.values() for heading in row)
        with path.open("w", newline="") as file:
            writer = csv.DictWriter(file, headings)
            writer.writeheader()
            writer.writerows(rows.values())
        return path

    def faults(self, shop, schedule):
        """What `check` finds in each of the three files."""
        found = []
        for name in ("result.json", "schedule.csv", "schedule.xlsx"):
            write(result_of(schedule), path := self.folder / name)
            found += quietly(checked, shop, read_stated(path, shop)).faults
        return found


def days(schedule):
    """The machine, the start and the end by "job operation", as in "04T06:00"."""
    dated = times(schedule, "machine_name", "start_time", "end_time")
    return {key: (machine, start[8:16], end[8:16]) for key, (machine, start, end) in dated.items()}
