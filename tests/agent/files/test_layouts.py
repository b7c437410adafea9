"""The same three blocks under other headings, in other units and in other layouts."""

import re
import shlex
from argparse import ArgumentParser
from datetime import UTC, date, datetime

import pytest

from agent.cli.sheet_flags import add_sheet_flags, sheet_options

BLOCKS = [("A1", 60, 90), ("A2", 120, 30), ("A3", 45, 75)]
TIMES = [[60, 90], [120, 30], [45, 75]]
PLAIN = "block,cutting,welding"


def table(header, spell=str):
    return header + "".join(f"\n{name},{spell(cut)},{spell(weld)}" for name, cut, weld in BLOCKS)


def hours(header):
    return table(header, lambda minutes: minutes / 60)


def estimates(header):
    return table(header, lambda minutes: f"{minutes - 10},{minutes},{minutes + 10}")


def beside(title, *cells):
    return "\n".join(
        f"{line},{cell}" for line, cell in zip(table(PLAIN).split("\n"), (title, *cells), strict=True)
    )


def operations(header, row):
    steps = [
        (name, *step) for name, cut, weld in BLOCKS for step in ((1, "cutting", cut), (2, "welding", weld))
    ]
    return "\n".join(
        [header, *(row.format(number, *step, h=step[-1] / 60) for number, step in enumerate(steps))]
    )


def likely(work):
    return [[time.likely for time in item.block.times] for item in work.items]


UNITS = [
    *(
        hours(f"block,{form.format('cutting')},{form.format('welding')}")
        for form in (
            "{} [hrs]",
            "{}_h",
            "{}Hours",
            "{} in hours",
            "hours {}",
            "{} (h/block)",
            '"{}\n(시간)"',
            "{}（小时）",
        )
    ),
    *(
        hours(f"{title}\n{PLAIN}")
        for title in ("All times in hours", "单位：小时", ",,(단위: 시간)", "Unit,h", ",Time (h),")
    ),
    *(hours(f"{PLAIN}\n{units}") for units in (",h,h", "unit,hours,hours", "-,(h),(h)")),
    *map(hours, ("block,절단h,용접h", "block,cutting_hours_est,welding_hours_est")),
    table("block,cutting (sec),welding (sec)", "{}:00".format),
    hours(PLAIN) + "\nNote: all times in hours",
    hours("block,Time (h),\n,cutting,welding"),
    table(PLAIN + ",unit", lambda minutes: minutes / 60).replace("\nA2", ",H\nA2").replace("\nA3", ",H\nA3")
    + ",H",
    table("block,cutting_s,welding_s", lambda minutes: minutes * 60),
    table("block,cutting (mm:ss),welding (mm:ss)", "{}:00".format),
    *map(
        table, ("block,cutting_min,welding_min", "block,cutting (m),welding (m)", "block,station_g,station_h")
    ),
    *map(
        table, ("block,weld_p,weld_s", "block,lower deck,upper deck", "block,FCB,MT", f"Shift (h),8\n{PLAIN}")
    ),
    *(
        table(PLAIN, lambda minutes, form=form: form.format(*divmod(minutes, 60)))
        for form in ("{}h{:02}", "{} hours and {} minutes", "{}時間{}分", "PT{}H{}M", "0 days {:02}:{:02}:00")
    ),
]
ESTIMATES = [
    *(
        estimates(
            "block,"
            + ",".join(form.format(name, word) for name in ("cut", "weld") for word in words.split(","))
        )
        for form, words in [
            ("{}_{}", "o,m,p"),
            ("{} {}", "best case,most likely,worst case"),
            ("{1} {0}", "min,avg,max"),
            ("{} ({})", "min,mode,max"),
            ("{} {} (min)", "min,typical,max"),
            ("{}{}", "Min,,Max"),
            ("{}{}", "최소,최빈,최대"),
        ]
    ),
    estimates("block,cutting,,,welding,,\n,O,M,P,O,M,P"),
    table(PLAIN, lambda minutes: f"{minutes - 10}/{minutes}/{minutes + 10}"),
]
STRAYS = [
    beside("peso", "85 t", "120 t", "64 t"),
    beside("重量(吨)", 85, 120, 64),
    beside("weld length", 180, 60, 150),
    beside("Area (m²)", 120, 140, 160),
    beside("Navire", 2471, 2471, 2472),
    beside("Razem", 150, 150, 120),
    beside("so far", 150, 300, 420),
    beside("welding actual", 80, 35, 70),
    beside("welding sd", 8, 3, 7),
    "block,Dimensions,,cutting,welding\n,L,B\nA1,18,12,60,90\nA2,21,11,120,30\nA3,16,14,45,75",
    operations("block,operation,minutes", "{1},{3},{4}") + "\nA3,Total,120",
    beside("start", "08:00", "09:00", "11:00"),
    *(
        f"{table(PLAIN)}\n{row}"
        for row in (
            ",225,195",
            "Σ,225,195",
            "합 계,1,1",
            "Total hours,3.75,3.25",
            "Max,120,90\nMin,45,30",
            "Page 1 of 1",
        )
    ),
    f"{PLAIN}\nHull 2471\nA1,60,90\nA2,120,30\nHull 2472\nA3,45,75",
    "hull,block,cutting,welding\n2471,A1,60,90\n,A2,120,30\n2471 Total,,180,120\n2472,A1,45,75",
    ",block,cutting,welding\n0,A1,60,90\n1,A2,120,30\n2,A3,45,75",
]
LAYOUTS = [
    "station,A1,A2,A3,Total\ncutting (h),1,2,0.75,3.75\nwelding (h),1.5,0.5,1.25,3.25",
    ",J1,J2,J3\nM1,60,120,45\nM2,90,30,75",
    "공정,014,022,013\n절단,60,120,45\n용접,90,30,75",
    "job,1,2,3\ncutting,60,120,45\nwelding,90,30,75",
    "A1,60,90\nA2,120,30\nA3,45,75",
    "60 90\n120 30\n45 75",
    table("Row Labels,Sum of cutting,Sum of welding"),
    ",M1,M2\n0,60,90\n1,120,30\n2,45,75",
    "Project,4711\nPlanner,Day shift\n\n" + table("Teil,cutting,welding"),
    "| block | cutting | welding |\n|---|--:|--:|\n| A1 | 60 | 90 |\n| A2 | 120 | 30 |\n| A3 | 45 | 75 |",
    "block,cutting,welding\nSUM-1,60,90\nTOTAL-02,120,30\nMAX,45,75",
    "block,process,cutting,welding\nA1,SAW,60,90\nA2,FCAW,120,30\nA3,SAW,45,75",
    operations("Order,Op,Work Center,Description,Std time,UoM,Qty", "{1},00{2}0,{3},do {3},{h},H,1"),
    operations("job,machine,processing_time", "{1},{2},{4}"),
    operations("id,block,seq,minutes", "{0},{1},{2},{4}"),
    operations("id,Teil,Schritt,Wert", "{0},{1},X{2},{4}"),
    "3 2\n60 120 45\n90 30 75",
    "3 2\n0 60 1 90\n0 120 1 30\n0 45 1 75",
]


@pytest.mark.parametrize("sheet", [*UNITS, *LAYOUTS])
def test_another_unit_or_layout_gives_the_same_times(read, sheet):
    assert likely(read(sheet)) == TIMES


@pytest.mark.parametrize("sheet", ESTIMATES)
def test_three_estimates_under_their_usual_names(read, sheet):
    assert read(sheet).items[0].block.times == ((50, 60, 70), (80, 90, 100))


@pytest.mark.parametrize("sheet", STRAYS)
def test_what_is_no_station_or_block_is_left_out_and_named(read, sheet):
    work = read(sheet)
    assert likely(work) == TIMES
    assert work.account.left_out


def following(message, choice):
    """The options for one of the flags that a refusal suggests, as a planner would paste it."""
    parser = ArgumentParser()
    add_sheet_flags(parser)
    advice = re.search(rf"--{choice}(?!\S)|--{choice}(?=[.,])", message)
    value = re.match(r"( '[^']*'| [^\s.]*[^\s.,])?", message[advice.end() :])[0] if " " not in choice else ""
    is_switch = choice in ("number-repeats", "empty-is-zero")
    return vars(sheet_options(parser.parse_args(shlex.split(advice[0] + value * (not is_switch)))))


@pytest.mark.parametrize(
    ("sheet", "choice"),
    [
        (beside("Stk", 1, 1, 1), "ignore"),
        (beside("Mann", 4, 4, 4), "ignore"),
        (beside("hot", 0, 0, 1), "ignore"),
        (beside("seam_m", 180, 60, 150), "ignore"),
        (beside("plates", 4, 5, 3), "ignore"),
        (beside('"L, overall"', 18000, 21000, 16500), "ignore"),
        (beside("Liefer", 46400, 46401, 46402), "ignore"),
        (beside("ship date", 200, 400, 250), "map"),
        (beside("Prio", 0, 0, 1), "map"),
        (table(PLAIN) + "\nH2471,225,195", "ignore"),
        (f"{PLAIN}\nH2471,180,120\nA1,60,90\nA2,120,30\nH2472,45,75\nA3,45,75", "ignore"),
        (hours("block,cutting (h),welding"), "time-unit hours"),
        (hours("block,cutting (MH),welding (MH)"), "time-unit hours"),
        (table("block,cutting (min),welding (min)", lambda m: f"{m // 60}:{m % 60:02}"), "colon-times h:mm"),
        (table("block,cutting (min),welding (min)", "{}:00:00".format), "colon-times m:ss"),
        ("Teil,a,b\n101,60,90\n205,120,30\n103,45,75", "id-column"),
        ("eins,zwei\n60,90\n120,30\n45,75", "keep"),
        (table(PLAIN).replace("A2", "A1"), "number-repeats"),
        (operations("block,operation,minutes", "{1},{3},{4}").replace("cutting", "cuting", 1), "map"),
        (operations("block,operation,setup,run", "{1},{3},0,{4}"), "keep"),
        (operations("block,operation,actual,planned", "{1},{3},7{0},{4}"), "ignore"),
    ],
)
def test_a_doubtful_sheet_is_refused_with_advice_that_works(read, refusal, sheet, choice):
    assert likely(read(sheet, **following(refusal(sheet), choice))) == TIMES


@pytest.mark.parametrize(
    ("sheet", "remark"),
    [
        (beside("Wenden", 30, 30, 30), "is 30 for every block"),
        (beside("panel", 70, 80, 65), "may stand for a count or a code"),
        (table(PLAIN) + "\nKapasitet,480,480", "'Kapasitet' is an unusual id"),
        (table(PLAIN, "{}:00".format), "read as hours and minutes"),
        (hours("block,cutting (godz),welding (godz)"), "If they are hours, give --time-unit hours"),
        (beside("due", 3, 4, 4), "no block can be on time"),
        (beside("status", "open", "built", "open"), "says 'built' or the like in row 3"),
        (table(PLAIN).replace("120", "12000"), "but not 'A2' (12,000)"),
        ("block,A1,A2,A3\nZuschnitt,60,120,45\nNaht,90,30,75", "--rows stations"),
        ("block,operation,minutes\nA,cut,5\nA,weld,6\nB,weld,7", "no row for a station: 'B' at 'cut'"),
    ],
)
def test_a_reading_that_could_be_wrong_is_stated(read, sheet, remark):
    assert any(remark in note for note in read(sheet).notes)


@pytest.mark.parametrize("due", ["1/15", "15-Jan", "1月15日", "150127", "0115", "1.15", "2027-01-15 (금)"])
def test_a_short_date_is_the_nearest_one(read, due):
    work = read(beside("due", due, due, due), today=date(2026, 12, 20))
    assert work.items[0].due[2] == datetime(2027, 1, 16, tzinfo=UTC)


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        (table(PLAIN, lambda minutes: minutes / 1440), "have lost their format"),
        (beside("painting", *["approx. 90 min"] * 3), "'approx. 90 min' is not a number"),
        (beside("Naht", *["1 ч 30 мин"] * 3), "'1 ч 30 мин' is not a number"),
        ("block,weld start,weld end\nA,0,60\nB,60,180", "no column holds station times"),
    ],
)
def test_times_that_cannot_be_read_are_neither_dropped_nor_guessed(refusal, sheet, cause):
    assert cause in refusal(sheet)


def test_a_first_row_with_a_gap_is_not_taken_for_a_title(refusal):
    assert "row 2, column A 'cutting': the time is missing" in refusal("cutting,welding\n,90\n120,30\n45,75")


def test_flags_overrule_every_judgement(read):
    work = read(beside("Total", 150, 150, 120) + "\nSum,1,2,3", keep=("total", "Sum"))
    assert (work.stations[-1], work.items[-1].block.id) == ("Total", "Sum")
    assert likely(read("block,A1,A2,A3\nZuschnitt,60,120,45\nNaht,90,30,75", rows="stations")) == TIMES
    assert likely(read("block,a,b\nx,,5\ny,6,\n", empty_is_zero=True)) == [[0, 5], [6, 0]]
    assert likely(read(beside("seq", 3, 1, 2), order_by="seq")) == [*TIMES[1:], TIMES[0]]
    assert read(table("block,eins,zwei"), map=(("zwei", "due"),)).items[0].due[2] == 90


def test_operations_go_by_their_numbers_and_must_agree(read, refusal):
    header = "block,op no,station,minutes,due\n"
    work = read(header + "A,20,weld,6,900\nB,10,cut,7,\nA,10,cut,5,300\nB,20,weld,8,\n")
    assert (work.stations, likely(work), work.items[0].due[2]) == (("cut", "weld"), [[5, 6], [7, 8]], 900)
    assert "in different orders" in refusal(header + "A,1,cut,5,\nA,2,weld,6,\nB,1,weld,7,\nB,2,cut,8,\n")
    assert "is at 'cut' in row 2 already" in refusal(header + "A,1,cut,5,\nA,2,weld,6,\nA,3,cut,7,\n")


def korean_export(unique_column=None):
    """1,060 panels whose names repeat on neighbouring rows."""
    rows = [
        [2471 + n // 400, f"B{n // 3:03}", 20 + n % 7, 30 + n % 11, 40 + n % 13, f"P{n:04}"]
        for n in range(1060)
    ]
    header = ["호선", "블록", "중량", "판계", "용접", unique_column]
    return "\n".join(",".join(map(str, row[: 6 if unique_column else 5])) for row in [header, *rows])


def test_many_rows_that_fail_for_one_reason_are_one_fault_with_the_way_out(read, refusal):
    message = refusal(korean_export().encode("cp949"))
    assert len(message.splitlines()) == 1
    assert "There are 704 like this" in message
    work = read(korean_export(), **following(message, "number-repeats"))
    assert [item.block.id for item in work.items[:3]] == ["2471-B000", "2471-B000#2", "2471-B000#3"]
    assert (len(work.items), work.stations) == (1060, ("판계", "용접"))


def test_a_column_of_unique_ids_is_taken_if_it_is_named_so_and_suggested_if_not(read, refusal):
    assert read(korean_export("panel id")).items[1].block.id == "P0001"
    sheet = korean_export("Kennung")
    assert read(sheet, **following(refusal(sheet), "id-column")).items[1].block.id == "P0001"


TAILLARD = """\
number of jobs, number of machines, initial seed, upper bound and lower bound :
          3           2   873654221        1278        1232
processing times :
 60 120 45
 90  30 75
"""
OR_LIBRARY = """\
This file contains 2 instances.
 +++++++++++++++++++++++++++++
 instance one1
 +++++++++++++++++++++++++++++
 Synthetic 1x2 instance
 1 2
 0 5 1 6
 +++++++++++++++++++++++++++++
 instance two2
 +++++++++++++++++++++++++++++
 Synthetic 3x2 instance
 3 2
 0  60 1 90
 0 120 1 30
 0  45 1 75
 +++ END OF DATA +++
"""


def test_benchmark_files_with_several_instances(read, refusal):
    assert likely(read(TAILLARD)) == likely(read(TAILLARD * 2, sheet="2")) == TIMES
    assert "the instances 'one1', 'two2' all hold blocks. Choose with --sheet one1" in refusal(OR_LIBRARY)
    assert likely(read(OR_LIBRARY, sheet="two2")) == TIMES
    assert "the times below do not fit" in refusal(TAILLARD.replace(" 30 75", " 30"))
    assert "no flow shop" in refusal("2 2\n0 5 1 6\n1 7 0 8")
