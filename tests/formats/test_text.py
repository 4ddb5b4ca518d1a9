"""Files of bare numbers: .fjs, OR-Library and Taillard."""

import pytest

from fjsp_torch import InputError, InputWarning, read

FJS = "2 3 1.5\n2 2 1 4 3 6 1 2 5\n2 1 3 7 2 1 2 2 9\n"
FLEXIBLE = [[{0: 4, 2: 6}, {1: 5}], [{2: 7}, {0: 2, 1: 9}]]
ORLIB = "2 3\n0 14 1 15 2 16\n2 17 0 18 1 19\n"
TIMES, MACHINES = "14 15 16\n17 18 19\n", "1 2 3\n3 1 2\n"
CLASSIC = [[{0: 14}, {1: 15}, {2: 16}], [{2: 17}, {0: 18}, {1: 19}]]


@pytest.mark.parametrize(
    "content",
    [
        FJS,
        FJS.replace(" 1.5", ""),
        FJS.replace("1.5", "1,5"),
        FJS.replace(" ", "\t"),
        FJS.replace(" ", "\xa0 "),
        FJS.replace("\n", " \r\n\r\n"),
        FJS.replace("\n", "\r"),
        FJS.replace("\n", " "),
        FJS.replace(" 1.5", "").replace("\n", " "),
        FJS.replace("\n", " # job, machine\n"),
        FJS.replace(" 4 ", " 4.0 "),
        "% a shop\n// of ours\nOur shop, week 12\n" + FJS + "EOF\n\x1a",
        "2 3\n2\n2 1 4 3 6\n1 2 5\n2\n1 3 7\n2 1 2 2 9\n",
        "2 3\n2 2 0 4 2 6 1 1 5\n2 1 2 7 2 0 2 1 9\n",
        FJS.encode("utf-8-sig"),
        FJS.encode("utf-16"),
        FJS.encode("utf-16-be"),
        FJS.encode("utf-32"),
    ],
)
def test_forms_of_fjs(save, content):
    assert read(save(content)).to_jobs() == FLEXIBLE


@pytest.mark.parametrize(
    "content",
    [
        ORLIB,
        "2 3\n1 14 2 15 3 16\n3 17 1 18 2 19\n",
        "2 3\n0 14 1 15 2 16 -1 -1\n2 17 0 18 1 19 -1 -1\n",
        "2 3\n0 14 1 15\n2 16\n2 17 0 18\n1 19\n",
        "++++\ninstance ours\n++++\nA 2x3 instance (Table 1, instance 5)\n" + ORLIB,
        "2 3\n" + TIMES + MACHINES,
        f"Nb of jobs, Nb of Machines\n2 3 11 12 60 50\nTimes\n{TIMES}Machines\n{MACHINES}",
        f"2 3\nMachines\n{MACHINES}Times\n{TIMES}",
    ],
)
def test_forms_of_a_classic_job_shop(save, content):
    assert read(save(content)).to_jobs() == CLASSIC


@pytest.mark.parametrize(
    ("content", "names", "machine"),
    [
        ("1 3 1\n1 1 0 9", "M0 M1 M2", "M0"),
        ("1 3 1\n1 1 3 9", "M1 M2 M3", "M3"),
        ("1 3 1\n1 1 2 9", "M1 M2 M3", "M2"),
        ("1 3\n2 9", "M0 M1 M2", "M2"),
    ],
)
def test_machines_keep_the_numbers_of_the_file(save, content, names, machine):
    instance = read(save(content))
    assert instance.machine_names == tuple(names.split())
    assert instance.machine_names[instance.option_machine[0]] == machine


def test_decimal_durations(save):
    assert read(save("1 1 1\n1 1 1 1.234")).to_jobs() == [[{0: 1.234}]]
    assert read(save("1 1 1\n1 1 1 2,5"), decimal="comma").to_jobs() == [[{0: 2.5}]]


def test_numbers_that_fit_two_layouts_need_the_option(save):
    path = save("1 3\n1 1 2 5\n")
    with pytest.raises(InputError, match=r"read\.format=fjs or read\.format=orlib"):
        read(path)
    assert read(path, format="fjs").to_jobs() == [[{1: 5}]]
    assert read(path, format="orlib").to_jobs() == [[{1: 1}, {2: 5}]]


def test_picking_from_a_collection(save):
    path = save(f"instance one\n{ORLIB}+++\ninstance Two\nthe other\n{FJS}+++ EOF +++\n")
    with pytest.raises(InputError, match=r"holds 2 instances.*read\.pick=1"):
        read(path)
    assert read(path, pick=1).to_jobs() == CLASSIC
    assert read(path, pick="two").to_jobs() == FLEXIBLE
    with pytest.raises(InputError, match="from 1 to 2"):
        read(path, pick=0)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (FJS.replace("2 9", "2 9 8"), 'line 3: "8" is left over'),
        (FJS.replace("2 5\n2", "2\n5 2"), "line 2: the numbers end"),
        (FJS + "1 1 1 1\n", "line 4: .* is left over after the 2 jobs"),
        (FJS.replace("2 3 1.5", "3 3 1.5"), "declares 3 jobs, but 2 follow"),
        (FJS + "1 2 3 4\n" * 11, "line 4: .*setup times"),
        (FJS + "Setups\n1 2 3 4\n", 'line 4: "Setups"'),
        (FJS + "due dates 40 50\n", "line 4: .*not a line of numbers"),
        (FJS.replace(" 7", " -7"), 'line 3: duration "-7" is negative'),
        (FJS.replace(" 7", " 7o"), 'line 3: duration "7o" is not a number'),
        (FJS.replace(" 7", " 7,5"), r"read\.decimal=comma"),
        (FJS.replace("3 7", "4 7"), "line 3: expected a machine from 0 to 3"),
        (FJS.replace("3 7", "0 7"), "machines 0 and 3 both occur"),
        (FJS.replace("3 6", "1 6"), "line 2: an operation has two durations"),
        (ORLIB.replace(" 19", ""), "line 3: 5 numbers do not make pairs"),
        ("2 3\n" + TIMES + "1 2 3\n3 1\n", "line 5: 2 machines for this job's 3 durations"),
        ("#jobs: 2\njob m t m t\n0 0 4 1 6\n1 1 3 0 5\n", "line 3: .* with those is missing"),
        (ORLIB[4:], "line 1: .* with those is missing"),
        (FJS[8:], "line 1: .* with those is missing"),
        ("2 17 0 18 1 19\n1 14 0 15 2 16\n", "line 1: .* with those is missing"),
        ("4 6 2\n1 2 5\n3 9 7\n5 5 1\n", "matrix needs headings and job labels"),
        (
            "4 6 -\n- 2 5\n3 - 7\n5 5 -\n",
            "matrix of durations, which needs headings and job labels",
        ),
        ("4\tx\tX\nx\t2.5\t5\n", "matrix of durations, which needs headings"),
        (FJS.replace("\n", "\n17 19\n0 0\n", 1), "line 2: there are 4 lines for 2 jobs"),
        (ORLIB.replace("\n", "\n55\n", 1), "there are 3 lines for 2 jobs, which begin on line 3"),
        ("", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither text nor"),
        (b"\xd0\xcf\x11\xe0 and so on", "damaged"),
    ],
)
def test_refusals_name_the_cause(save, content, message):
    with pytest.raises(InputError, match=message):
        read(save(content))


def test_an_option_without_effect_is_pointed_out(save):
    with pytest.warns(InputWarning, match=r"read\.sheet has no effect"):
        read(save(FJS), sheet=2)


@pytest.mark.parametrize("key", ["format", "zero", "decimal", "encoding"])
@pytest.mark.parametrize("value", ["hex", 5])
def test_a_wrong_option_is_named(save, key, value):
    with pytest.raises(InputError, match=rf"read\.{key}"):
        read(save(FJS), **{key: value})
