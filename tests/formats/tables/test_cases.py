"""Miniatures of planning files that were once misread or refused, and others of each kind.

The optima are model-labelled, and checked here by brute force.
"""

from pathlib import Path

import pytest

from fjsp_torch import InputError, read
from tests.brute_force import optimum
from tests.formats.support import noticed, xlsx
from tests.formats.tables.planner import due, durations, size

CASES = Path(__file__).parent / "cases"
CAM_AND_ROD = [{"Press": 4}, {"Oven": 6}, {"Oven": 3}, {"Press": 5}]
ROWS = "\nCam,10,Press,4\nCam,20,Oven,6\nRod,10,Oven,3\nRod,20,Press,5\n"


def case(name):
    [path] = CASES.glob(f"{name}_*")
    return path


@pytest.mark.parametrize(
    ("name", "options", "expected", "makespan", "notice"),
    [
        ("a1", {}, (3, 3, 5), 15, ""),
        ("a3", {}, (3, 3, 5), 15, '"TL01TL02" is a choice of "TL01", "TL02"'),
        ("a5", {}, (2, 3, 5), 14, "order of their numbers, not of their rows"),
        ("a6", {}, (2, 2, 4), 10, 'ignored columns: "operation_id"'),
        ("a7", {}, (2, 2, 4), 10, "one piece is assumed"),
        ("a8", {}, (2, 2, 4), 10, "a rate, not a duration"),
        ("a9", {}, (2, 3, 3), 10, '"Operator" is taken as an ALTERNATIVE machine'),
        ("a10", {}, (3, 2, 5), 39, 'row 4: "#Old" is planned, though it looks commented out'),
        ("b1", {"format": "flow"}, (3, 3, 9), 21, ""),
        ("b2", {}, (2, 2, 4), 100, 'ignored columns: "Job_Type", "Operation_Id"'),
        ("b4", {}, (2, 2, 4), 100, ""),
        ("b5", {}, (3, 2, 6), 27, "read.per=lot"),
        ("b6", {}, (3, 3, 5), 10, ""),
        ("b7", {}, (2, 2, 3), 210, ""),
        ("b9", {}, (2, 2, 3), 10, '"Dauer" is taken for the whole lot'),
        ("b10", {}, (2, 2, 4), 630, "minutes:seconds, and counted in seconds"),
        ("b11", {}, (2, 2, 4), 10, "read as Chinese"),
        ("c1", {}, (2, 2, 4), 10, "one piece is assumed"),
        *((name, {}, (2, 2, 4), 10, "") for name in ["c2", "c3", "c4", "c5", "c6", "c7", "c10"]),
        ("c11", {}, (2, 2, 4), 10, ""),
        ("c12", {"format": "flow"}, (3, 2, 6), 16, ""),
        ("c16", {}, (2, 2, 4), 1.667, "rounded to 3 decimals"),
        ("c17", {}, (2, 2, 4), 10, ""),
        ("c18", {}, (2, 2, 4), 10, 'NOT take account of "Pieces"'),
        ("c19", {"zero": "impossible"}, (2, 2, 4), 10, ""),
        ("d2", {"format": "flow"}, (3, 2, 6), 16, ""),
        ("d3", {"columns": {"duration": "worktime_std"}}, (1, 2, 2), 10, ""),
    ],
)
def test_cases_that_read(name, options, expected, makespan, notice):
    shop, notices = noticed(read, case(name), **options)
    assert size(shop) == expected
    assert shop.time(optimum(shop)[1]) == makespan
    assert notice in notices if notice else not notices


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("b1", "no operation column.*read.format=flow"),
        ("c12", "no operation column.*read.format=flow"),
        ("c19", "read.zero=impossible"),
        ("d2", 'found job in "Job", but no operation column'),
        ("d3", "found job .* operation .* machine .* no duration .*read.columns.duration="),
        ("d5", "MiniZinc or OPL data, which is not read"),
        ("d7", "NumPy file, which is not read"),
    ],
)
def test_cases_that_are_refused(name, message):
    with pytest.raises(InputError, match=message):
        read(case(name))


def test_names_and_due_dates_of_the_cases():
    chinese, _ = noticed(read, case("b11"))
    assert chinese.job_names + chinese.machine_names == ("凸轮", "连杆", "压机", "烘箱")
    assert due(noticed(read, case("b9"))[0]) == [50, 40]


@pytest.mark.parametrize(
    ("name", "expected"), [("b5", (3, 2, 5)), ("b6", (3, 2, 5)), ("b9", (2, 2, 3))]
)
def test_without_rules_only_the_routings_count(name, expected):
    shop, notices = noticed(read, case(name), rules="ignore")
    assert (size(shop), shop._rules, durations(shop)[0].popitem()[1]) == (expected, None, 4)
    assert "NOT take account" in notices


@pytest.mark.parametrize(
    "header",
    [
        "AUFNR,VORNR,ARBPL,Machine time",
        "Order,Operation/Activity,Work Center,Processing time (MIN)",
        "Bill of Material,Operations/Operation,Operations/Work Center,Operations/Manual Duration",
        "SKU,Op Seq,Resource ID,Run min",
        "Route No,Step No,Line,Machine hours",
        "Materialnummer,Vorgang,Arbeitsplatz,Maschinenzeit",
        "N° OF,N° opération,Poste de travail,Durée (min)",
        "Orden de fabricación,Operación,Centro de trabajo,Tiempo de proceso",
        "Código do produto,Sequência,Recurso,Duração",
        "Ordine,Fase,Macchina,Tempo di lavorazione",
        "Werkorder,Bewerking,Werkplek,Bewerkingstijd",
        "Zakázka,Operace,Stroj,Doba trvání",
        "İş Emri No,Operasyon,Tezgah,İşlem Süresi",
        "Номер заказа,Операция,Станок,Время",
        "订单号,工序号,设备编号,加工时间（分钟）",
        "製造指図,工程,設備,作業時間",
        "job,operation,machine,duration\n,,,[min]",
    ],
)
def test_headings_of_other_systems_and_languages(save, header):
    assert durations(read(save(header + ROWS))) == CAM_AND_ROD


@pytest.mark.parametrize(
    "heading",
    [
        *("run_hours_per_unit", "processing_time_per_piece_min", "time per piece", "Stückzeit"),
        *("Cycle time (s/pc)", "min/pc", "Zeit pro Stück", "Time [h per part]", "Unit time"),
        *("duration\n,,,min/pc", "time (per part)", "time (min/kg)"),
    ],
)
def test_times_per_piece_without_quantities_are_pointed_out(save, heading):
    shop, notices = noticed(read, save(f"job,operation,machine,{heading}{ROWS}"))
    assert durations(shop) == CAM_AND_ROD
    assert "one piece is assumed" in notices


@pytest.mark.parametrize(
    ("heading", "expected"),
    [
        ("Time per piece", 80),
        ("Time (min/100 pcs)", 0.8),
        ("Run time (pcs/h)", 5),
        ("Units per hour", 5),
        ("Time per lot", 4),
        ("Total time", 4),
    ],
)
def test_a_heading_says_how_the_quantity_counts(save, heading, expected):
    assert durations(read(save(f"job,op,machine,{heading},Qty\nA,1,M,4,20\n"))) == [{"M": expected}]


@pytest.mark.parametrize(
    "heading",
    [
        *("Quantité", "Cantidad", "Ilość", "Quantità", "start date", "frozen", "locked", "break"),
        *("holiday", "cleaning time", "move time", "prep time", "teardown", "machine count"),
        *("Operator", "Tool", "Batch capacity", "Mitarbeiter", "Predecessor", "Scrap %"),
    ],
)
def test_what_is_not_modelled_is_loud(save, heading):
    shop, notices = noticed(read, save(f"job,op,machine,time,{heading}\nA,1,M,4,2\n"))
    assert durations(shop) == [{"M": 4}]
    assert "NOT take account" in notices
    assert heading in notices


@pytest.mark.parametrize(
    ("table", "notice"),
    [
        ("job,op,machine,time\nA,1,CNC-1CNC-2,4\n", 'a choice of "CNC-1", "CNC-2"'),
        ("job,step,machine,time\nA,730,M,4\nA,215,N,4\n", "not of their rows"),
        ("job,op,resource,type,time\nA,1,Press,Machine,4\nA,1,P7,Labor,4\n", "NOT take account"),
        ("op,job,machine,time\n1,A,M,4\n#2,A,N,4\n", "commented out"),
        ("job,op,m,p\nA,1,1,40\nA,2,2,60\n", "read.columns.machine="),
        ("job,op,machine,time (h:mm)\nA,1,M,1.30\n", "read as decimal numbers"),
        ("job,op,machine,time,Parts\nA,1,M,4,100\nA,2,M,4,96\n", "read.per=piece"),
    ],
)
def test_what_may_be_misread_is_pointed_out(save, table, notice):
    assert notice in noticed(read, save(table))[1]


@pytest.mark.parametrize(
    "cell",
    [
        "M1, M2",
        "M1;M2",
        "M1/M2",
        "M1|M2",
        "M1 or M2",
        "M1 M2",
        "[M1 M2]",
        "['M1', 'M2']",
        "{M1,M2}",
    ],
)
def test_a_cell_lists_alternative_machines(save, cell):
    shop = read(save(f'job,op,machine,time\nA,1,"{cell}",4\n'))
    assert durations(shop) == [{"M1": 4, "M2": 4}]


@pytest.mark.parametrize("cell", ["M1-M3", "Saw Mill", "SawMill", "Saw/Drill", "Lathe, large"])
def test_what_may_be_a_list_is_pointed_out(save, cell):
    table = f'job,op,machine,time\nA,1,"{cell}",4\nA,2,Saw,1\nA,3,Mill,1\n'
    shop, notices = noticed(read, save(table))
    assert durations(shop)[0] == {cell: 4}
    assert "may mean several machines" in notices


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("job,op,machine,time\nA,1,M,1h 30min\nA,2,M,2 h\nA,3,M,30 s\n", [90, 120, 0.5]),
        ("job,op,machine,time\nA,1,M,1h30\nA,2,M,PT2H\nA,3,M,1 day 1:00:00\n", [90, 120, 1500]),
        ('job,op,machine,time\nA,1,M,"1,5 Std."\nA,2,M,2 Std.\n', [1.5, 2]),
        ("job,op,machine,time (min)\nA,1,M,5\nA,2,M,1 h\n", [5, 60]),
        ("job,op,machine,time,unit\nA,1,M,5,MIN\nA,2,M,1,H\n", [5, 60]),
        ("job,op,machine,Setup,Unit,Run time,Unit\nA,1,M,1,H,5,MIN\n", [65]),
        ("job,op,machine,Setup,Time\n,,,h,min\nA,1,M,1,5\n", [65]),
        ("job,op,Saw (min),Oven (h)\nA,1,5,\nA,2,,1\n", [5, 60]),
        ("job,op,Lathe (S),Lathe (M)\nA,1,5,\nA,2,,1\n", [5, 1]),
        ("job,op,machine,run_min,run_sec\nA,1,M,1,30\nA,2,M,,5\n", [90, 5]),
        ("job,op,machine,Time (h),Time (min)\nA,1,M,1.5,90\n", [1.5]),
        ("job,op,machine,days,hours\nA,1,M,1,3\n", [27]),
        ("job,op,machine,time,qty\nA,1,M,4 min/pc,3\n", [12]),
        ("job,op,machine,time (kg/h),qty\nA,1,M,4,20\n", [5]),
        ("job,op,machine,time_mm_ss\nA,1,M,4:30\n", [270]),
        ("job,op,machine,time [min:sec]\nA,1,M,4:30\n", [270]),
    ],
)
def test_units(save, table, expected):
    shop, _ = noticed(read, save(table))
    assert [time for options in durations(shop) for time in options.values()] == expected


@pytest.mark.parametrize(
    "table",
    [
        "Product,Order,Machine,Time\nCam,2,Oven,6\nCam,1,Press,4\nRod,1,Oven,3\nRod,2,Press,5",
        "job,step_id,step,mc,time\nCam,9,1,Press,4\nCam,7,2,Oven,6\nRod,3,1,Oven,3\nRod,2,2,Press,5",
        "Item,OF,Op,Mc,Time\nX,Cam,1,Press,4\nX,Cam,2,Oven,6\nX,Rod,1,Oven,3\nX,Rod,2,Press,5",
        "Job,Op,Part class,Press,Oven\nCam,1,7,4,\nCam,2,7,,6\nRod,1,8,,3\nRod,2,8,5,",
    ],
)
def test_the_cells_settle_which_column_is_the_job_and_which_the_step(save, table):
    shop, _ = noticed(read, save(table))
    assert (shop.job_names, durations(shop)) == (("Cam", "Rod"), CAM_AND_ROD)


def test_two_grids_with_a_short_job(save):
    machines = [["Job", "Step 1", "Step 2"], ["Cam", "Press", "Oven"], ["Rod", "Oven"]]
    times = [["Job", "Step 1", "Step 2"], ["Rod", 3], ["Cam", 4, 6]]
    assert durations(read(save(xlsx(Times=times, Machines=machines)))) == CAM_AND_ROD[:3]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", "Вал Шестерня Пресс Печь"),
        ("koi8_r", "Вал Шестерня Пресс Печь"),
        ("cp1253", "Άξονας Γρανάζι Πρέσα Φούρνος"),
        ("gbk", "齿轮 主轴 车床 铣床"),
        ("big5", "凸輪 連桿 壓機 烘箱"),
        ("shift_jis", "カム 連結棒 プレス 炉"),
        ("euc_kr", "캠 로드 프레스 오븐"),
        ("cp1252", "Größe Bügel Säge Fräse"),
        ("cp1252", "Ação Ø12 Façonnage Étuve"),
    ],
)
def test_code_pages_are_told_apart(save, encoding, names):
    a, b, m, n = names.split()
    table = f"job,operation,machine,duration\n{a},1,{m},4\n{a},2,{n},6\n{b},1,{n},3\n{b},2,{m},5\n"
    shop, notices = noticed(read, save(table.encode(encoding)))
    assert {*shop.job_names, *shop.machine_names} == {a, b, m, n}
    assert "read.encoding" in notices


def test_known_headings_tell_the_code_page(save):
    table = "İş,İşlem,Makine,Süre\nDişli,1,Fırın,4\n"
    assert noticed(read, save(table.encode("cp1254")))[0].job_names == ("Dişli",)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("param n := 2;\nparam p : 1 2 := 1 4 6;\n", "AMPL"),
        ("<html><table><tr><td>job</td></tr></table>", "HTML or XML"),
        ("Työ,Vaihe,Kone,Kesto\n1,1,1,4\n", 'among "Työ", "Vaihe", "Kone", "Kesto"'),
        ("job,op,machine,a,b,c,e,f,g,k,l,o,p\n1,1,1\n", '"o", "p". Name it'),
    ],
)
def test_a_refusal_names_the_real_cause(save, content, message):
    with pytest.raises(InputError, match=message):
        read(save(content))
