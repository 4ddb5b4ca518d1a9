"""Tables as planners save them."""

import pytest

from fjsp_torch import InputError, read
from tests.formats.support import WORKSHOP, by_names, noticed

HEADER = "job,operation,machine,duration\n"
ROWS = [
    "Bügel,2,M2,1.5\n",
    "Bügel,2,M10,3\n",
    "Bügel,10,M2,4\n",
    "Welle,1,M10,2.25\n",
    "Welle,2,M2,6\n",
]
BODY = "".join(ROWS)
CLEAN = HEADER + BODY
MATRIX = "job,operation,M2,M10\nBügel,2,1.5,3\nBügel,10,4,\nWelle,1,-,2.25\nWelle,2,6,\n"
SHOP = {
    "Bügel": [("2", {"M2": 1.5, "M10": 3}), ("10", {"M2": 4})],
    "Welle": [("1", {"M10": 2.25}), ("2", {"M2": 6})],
}


def test_the_clean_file(save):
    instance = read(save(CLEAN))
    assert by_names(instance) == SHOP
    assert instance.machine_names == ("M2", "M10")
    assert instance.option_ticks.tolist() == [150, 300, 400, 225, 600]


def test_the_sample_workshop():
    shop = by_names(read(WORKSHOP))
    assert shop["Axle"][1] == ("Turn", {"Lathe 1": 45, "Lathe 2": 55})
    assert sum(map(len, shop.values())) == 20


SAVED_FORMS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "decomposed accents": CLEAN.replace("ü", "u\u0308", 1),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "semicolons": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
    "quoted commas": CLEAN.replace("1.5", '"1,5"').replace("2.25", '"2,25" '),
    "bars": CLEAN.replace(",", " | "),
    "upper case": HEADER.upper() + BODY,
    "synonyms": "Work Order,Op. No.,Work Centre,Processing Time (min)\n" + BODY,
    "code style": "job_id,opIndex,machine_id,duration_minutes\n" + BODY,
    "german": "Auftrag,Arbeitsgang,Maschine,Dauer [h]\n" + BODY,
    "task and step": "task,step,resource,time\n" + BODY,
    "title": "Plan, week 12; draft\n\n" + CLEAN,
    "blank rows": CLEAN.replace("\n", "\n,,,\n\n"),
    "trailing commas": CLEAN.replace("\n", ",,\n"),
    "indented": "".join(f",{line}" for line in [HEADER, *ROWS]),
    "spaces": CLEAN.replace(",", "\xa0, "),
    "unsorted": HEADER + "".join(reversed(ROWS)),
    "merged": HEADER + "Bügel,2,M2,1.5\n,,M10,3\n,10,M2,4\nWelle,1,M10,2.25\n,2,M2,6\n",
    "group rows": HEADER + "Bügel\n,2,M2,1.5\n,,M10,3\n,10,M2,4\nWelle\n,1,M10,2.25\n,2,M2,6\n",
    "header again": HEADER + "".join(ROWS[:3]) + HEADER + "".join(ROWS[3:]),
    "melted": CLEAN + "Welle,2,M10,-\n",
    "float noise": CLEAN.replace("1.5", "1.5000000000000002"),
    "labels as floats": CLEAN.replace(",2,M10", ",2.0,M10"),
    "matrix": MATRIX,
    "matrix of dashes": MATRIX.replace(",\n", ",–\n").replace("-", "n/a"),
    "merged matrix": "job;op;M10;M2\nBügel;2;3;1,5\n;10;;4\nWelle;1;2,25\n;2;;6\n",
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_each_saved_form_is_the_clean_instance(save, form):
    assert read(save(SAVED_FORMS[form])) == read(save(CLEAN))


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        (CLEAN.encode("cp1252"), "read.encoding=cp1250"),
        (CLEAN + "Total,,,16.75\n", "row 7: Total"),
        (CLEAN + "Welle Total,,,8.25\n", "row 7: Welle Total"),
        (MATRIX + "Welle,Sum,6,2.25\n", "ignored totals"),
        (MATRIX + "Total,15,11.5,5.25\n", "row 6: Total"),
        (CLEAN + "Total,17,,16.75\n", "row 7: Total"),
        (CLEAN + "Welle,2,M10,NaN\n", 'row 7: "NaN" is taken to mean'),
        (CLEAN + "Prepared on Monday\n", "Prepared on Monday"),
        (CLEAN + ROWS[0], 'count once: "7"'),
        (CLEAN.replace("2,M2,6", "2,m2,6"), '"m2" taken to be "M2"'),
        (CLEAN.replace("Welle,2", ",2"), "row 6: no job is given"),
        (CLEAN.replace("\n", ",Notes\n"), 'ignored columns: "Notes"'),
        (MATRIX.replace(",M10\n", ",M10,Finish\n").replace(",3\n", ",3,gloss\n"), '"Finish"'),
        ("Welle,3,M2,7\n" + CLEAN, "row 1: ignored"),
    ],
)
def test_what_is_left_out_or_assumed_is_named(save, content, notice):
    instance, notices = noticed(read, save(content))
    assert by_names(instance) == SHOP
    assert notice in notices


@pytest.mark.parametrize("heading", ["Setup M2", "Qty", "Operators", "Transport", "Start date"])
@pytest.mark.parametrize("table", [CLEAN, MATRIX])
def test_columns_that_change_the_problem_get_a_pointed_warning(save, table, heading):
    content = table.replace("\n", ",5\n").replace(",5\n", f",{heading}\n", 1)
    instance, notices = noticed(read, save(content))
    assert by_names(instance) == SHOP
    assert "NOT take account" in notices
    assert heading in notices


def test_a_forced_matrix_takes_every_column_as_a_machine(save):
    path = save("job,op,Setup bench,Station\nA,1,2,3\n")
    assert read(path, format="matrix").machine_names == ("Setup bench", "Station")


def test_an_odd_machine_column_is_questioned(save):
    _, notices = noticed(read, save("job,op,M1,M2,Torque\nA,1,2,3,400\n"))
    assert '"Torque" taken as machines' in notices
    _, notices = noticed(read, save("job,op,Saw,Mill,Torque\nA,1,2,,400\nA,2,,3,400\n"))
    assert ': "Torque" taken as machines' in notices


def test_ditto_marks_that_swallow_a_row_are_pointed_out(save):
    _, notices = noticed(read, save(HEADER + 'A,1,M,1\n",2,M,1\n",3,M,1\n'))
    assert "row 3: a cell between" in notices


def test_a_named_code_page(save):
    path = save(CLEAN.replace("Welle", "Wałek").encode("cp1250"))
    assert read(path, encoding="cp1250").job_names == ("Bügel", "Wałek")


def test_zero_in_a_matrix_needs_the_option(save):
    path = save("job,op,M1,M2\nA,1,0,3\n")
    with pytest.raises(InputError, match=r"row 2.*read\.zero=impossible or read\.zero=free"):
        read(path)
    assert read(path, zero="free").to_jobs() == [[{0: 0, 1: 3}]]
    assert read(path, zero="impossible").to_jobs() == [[{1: 3}]]
    assert read(path, impossible=0).to_jobs() == [[{1: 3}]]


@pytest.mark.parametrize("value", [1000, 99999, -1, "#N/A", 9999999999])
def test_a_stand_in_for_cannot_run_is_pointed_out_and_can_be_declared(save, value):
    path = save(f"job,op,M1,M2\nA,1,{value},3\n")
    try:
        _, message = noticed(read, path)
    except InputError as error:
        message = str(error)
    assert f"read.impossible={value}" in message
    assert read(path, impossible=value).to_jobs() == [[{1: 3}]]


def test_a_stand_in_is_read_with_the_tables_decimal_mark(save):
    path = save("job;op;M1;M2;M3\nA;1;9.999;2,5;3\n")
    assert read(path, impossible="9.999").to_jobs() == [[{1: 2.5, 2: 3}]]
    assert read(path, impossible="2.5").to_jobs() == [[{0: 9999, 2: 3}]]
    assert "read.impossible=999 has no effect" in noticed(read, path, impossible=999)[1]


def durations_in(save, *cells, **options):
    rows = "".join(f"A;{step};M;{cell}\n" for step, cell in enumerate(cells))
    [job] = read(save(HEADER.replace(",", ";") + rows), **options).to_jobs()
    return [options[0] for options in job]


def test_decimals_or_thousands(save):
    with pytest.raises(InputError, match=r'row 2: "1.234".*read\.decimal=point'):
        durations_in(save, "1.234", "5")
    assert durations_in(save, "1.234", decimal="point") == [1.234]
    assert durations_in(save, "1.234", decimal="comma") == [1234]
    assert durations_in(save, "1.234", "0.125") == [1.234, 0.125]
    assert durations_in(save, "1.234", "2,5") == [1234, 2.5]
    assert durations_in(save, "1,234", "1\u202f000.5", "1E+2") == [1234, 1000.5, 100]
    with pytest.raises(InputError, match="another decimal mark"):
        durations_in(save, "1.5", "2,5")


def test_clock_times(save):
    durations, notices = noticed(durations_in, save, "1:30", "0:05:00")
    assert (durations, "in minutes" in notices) == ([90, 5], True)
    durations, notices = noticed(durations_in, save, "1:30", "0:00:20")
    assert (durations, "in seconds" in notices) == ([5400, 20], True)
    with pytest.raises(InputError, match="all as numbers or all as h:mm"):
        durations_in(save, "1:30", "2")


@pytest.mark.parametrize(
    ("given", "ordered", "notice"),
    [
        ("O10 O2", "O2 O10", ""),
        ("0020 0010 100", "0010 0020 100", ""),
        ("1.10 1.2 1.1", "1.1 1.2 1.10", ""),
        ("20_Weld 5_Cut", "5_Cut 20_Weld", ""),
        ("Weld Cut", "Weld Cut", "order of their rows"),
        ("20 10 Pack", "20 10 Pack", "order of their rows"),
        ("Drill8 Drill5", "Drill5 Drill8", "the numbers in their names"),
    ],
)
def test_the_order_of_operations(save, given, ordered, notice):
    rows = "".join(f"A,{label},M,1\n" for label in given.split())
    instance, notices = noticed(read, save(HEADER + rows))
    assert instance.operation_names == tuple(ordered.split())
    assert notice in notices if notice else not notices


def test_a_step_column_orders_and_lets_a_name_return(save):
    path = save("job,Operation,Seq,machine,time\nA,Cut,3,M,1\nA,Weld,2,M,2\nA,Cut,1,M,3\n")
    assert by_names(read(path)) == {"A": [("Cut", {"M": 3}), ("Weld", {"M": 2}), ("Cut", {"M": 1})]}


def test_steps_that_only_number_the_rows_are_questioned(save):
    _, notices = noticed(read, save("job,seq,op,machine,time\nA,1,Cut,M1,1\nA,2,Cut,M2,2\n"))
    assert 'row 3: job "A" runs "Cut" twice' in notices


def test_a_matrix_of_one_machine(save):
    assert read(save("job,op,M1\nA,1,5\n")).to_jobs() == [[{0: 5}]]


def test_without_an_operation_column_each_row_is_one(save):
    instance, notices = noticed(read, save("job,machine,time\nA,M1,1\nB,M1,2\nA,M2,3\n"))
    assert instance.to_jobs() == [[{0: 1}, {1: 3}], [{0: 2}]]
    assert "each row is the next one" in notices


def test_leading_zeros_tell_jobs_apart(save):
    instance, notices = noticed(read, save(HEADER + "007,1,M,1\n7,1,M,2\n"))
    assert instance.job_names == ("007", "7")
    assert "different jobs" in notices


@pytest.mark.parametrize("other", ["Axle1.", "Axle-1", "\uff21xle1"])
def test_jobs_that_look_alike_are_pointed_out(save, other):
    instance, notices = noticed(read, save(HEADER + f"Axle1,1,M,1\n{other},2,M,2\n"))
    assert instance.num_jobs == 2
    assert f'"Axle1", "{other}" are taken as different jobs' in notices
    assert read(save(HEADER + "1.1,1,M,1\n11,1,M,2\n")).job_names == ("1.1", "11")


@pytest.mark.parametrize("labels", ["j0101 j0102 j0201", "O11 O12 O21", "J1-O1 J1-O2 J2-O1"])
def test_job_and_operation_in_one_label(save, labels):
    rows = "".join(f"{label},{n},9\n" for n, label in enumerate(labels.split(), 1))
    assert read(save(",M1,M2\n" + rows)).to_jobs() == [[{0: 1, 1: 9}, {0: 2, 1: 9}], [{0: 3, 1: 9}]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace(",4", ",-3"), 'shop.dat, row 4: duration "-3" is negative'),
        (CLEAN.replace(",4", ","), "row 4: no duration"),
        (CLEAN.replace("M2,4", ",4"), "row 4: no machine"),
        (CLEAN.replace(",4", ",4 min"), 'row 4: duration "4 min" is not a number'),
        (CLEAN.replace(",4", ",01.05.2026"), "row 4: .* a date"),
        (CLEAN.replace("1.5", "1,5"), "row 2: .*no heading"),
        (CLEAN.replace("Bügel,10", '"Bügel,10'), "row 4: not valid CSV"),
        (CLEAN.replace("M2,4", "M2+M10,4"), "row 4: .*several machines at once"),
        (CLEAN + "Welle,2,M2,7\n", "row 7: .*second duration"),
        (CLEAN + "Welle,02,M10,7\n", "share a number"),
        (CLEAN + "Welle,1.25,M2,7\nWelle,1.5,M2,7\n", "in doubt"),
        (CLEAN + "Rad,,M2,7\n", "row 7: no operation"),
        (HEADER + "A,Cut,M1,1\nA,Weld,M2,1\nA,Cut,M3,1\n", "both before and after"),
        (CLEAN.encode() + b"R\xe4d,1,M2,1\n", "line 7: a character is not UTF-8"),
        (CLEAN.replace("M2,4", "any,4"), "row 4: .*no machine's name"),
        ("1,1,1,3\n1,2,2,4\n", "needs headings"),
        (HEADER, "no operations"),
        ("Plan\njob,operation,machine\n1,1,1\n", "row 2: .*needs the columns"),
        ("job,M1,M2\nJ1001,1,2\nJ1002,3,4\n", "needs the columns"),
        ("job,op,machine,time,time\nA,1,M,1,2\n", "several columns"),
        ("job,op,Machine 1,Time 1,Machine 2,Time 2\n1,1,1,5,2,6\n", "pairs of columns"),
        ("order,part,op,machine,time\n1,A,1,M1,5\n1,B,1,M2,5\n", '"part" changes within job'),
        (MATRIX + "Welle,3,-,\n", "row 6: no machine can run"),
        (MATRIX + "Welle,2,,5\n", "row 6: .*in row 5 too"),
        (MATRIX.replace("M10", "m2"), "several columns"),
    ],
)
def test_refusals_name_the_cause(save, content, message):
    with pytest.raises(InputError, match=message):
        noticed(read, save(content))
