"""A CSV file gives the same blocks however it was saved."""

from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from agent.errors import InputError
from agent.files.work import WorkItem
from line_model import Block, Triangle

CLEAN = """\
block,cut_low,cut_likely,cut_high,weld,urgent,due_by,after
007,1.5,2,3,1200.5,yes,900,
2471_433,1,2.25,3,0,,,007
"""
SEMICOLONS = CLEAN.replace(",", ";")
HEADER, FIRST, SECOND = CLEAN.splitlines()


def test_the_clean_sheet(read):
    work = read(CLEAN)
    assert work.stations == ("cut", "weld")
    assert work.items == (
        WorkItem(
            Block("007", (Triangle(1.5, 2, 3), Triangle.crisp(1200.5)), urgent=True), (None, None, 900, 900)
        ),
        WorkItem(Block("2471_433", (Triangle(1, 2.25, 3), Triangle.crisp(0)), after=("007",))),
    )
    assert work.notes == ()


FORMS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "decimal commas": SEMICOLONS.replace(".", ","),
    "thousands points": SEMICOLONS.replace(".", ",").replace("1200", "1.200"),
    "thousands spaces": CLEAN.replace("1200", "1\xa0200"),
    "quoted thousands commas": CLEAN.replace("1200.5", '"1,200.5"'),
    "full-width digits": CLEAN.replace("2.25", "２．２５"),
    "separator hint": "sep=;\n" + SEMICOLONS,
    "title": "Block plan, week 12, hull 2471\n\n" + SEMICOLONS,
    "details that look like a header": "ID,12345\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,\n \n"),
    "spaces": CLEAN.replace(",", " , "),
    "header in words": CLEAN.replace(HEADER, HEADER.replace("_", " ").title()),
    "notes with numbers and dates": f'{HEADER},Notes\n{FIRST},12\n{SECOND},"2027-01-01,\nsaid Day shift"\n',
    "repeated header": f"{HEADER}\n{FIRST}\n{HEADER}\n{SECOND}\n",
    "total": CLEAN + "Total,2.5,4.25,6,1200.5\n",
    "stations above corners": f",cut\nblock,low,likely,high,weld,urgent,due_by,after\n{FIRST}\n{SECOND}",
    "corners below stations": f"block,cut,,,weld,urgent,due_by,after\n,low,likely,high\n{FIRST}\n{SECOND}",
}


@pytest.mark.parametrize("form", FORMS)
def test_another_form_gives_the_same_blocks(read, form):
    work = read(FORMS[form])
    assert work.items == read(CLEAN).items
    assert [name.lower() for name in work.stations] == ["cut", "weld"]


@pytest.mark.parametrize(
    ("encoding", "stations"),
    [
        ("gbk", ("拼板", "焊接", "检查")),
        ("gbk", ("拼板", "纵骨装配", "纵骨焊接", "肋板装配")),
        ("cp949", ("판계", "용접")),
        ("cp949", ("배재", "주판용접", "론지취부", "검사")),
        ("cp949", ("용접",)),
        ("cp932", ("切断", "溶接")),
        ("cp932", ("ならし", "プレス")),
        ("big5", ("切割", "工位二")),
        ("cp1252", ("Schweißen", "Größe", "Prüfung")),
        ("cp1252", ("découpe", "contrôle")),
        ("utf-8", ("сварка", "焊接", "용접", "ölçü")),
    ],
)
def test_station_names_survive_their_code_page(read, encoding, stations):
    text = f"block,{','.join(stations)}\n1{',5' * len(stations)}\n"
    assert read(text.encode(encoding)).stations == stations


def test_an_encoding_that_cannot_be_told_is_asked_for(read, refusal):
    data = "block,용단\n1,5\n".encode("cp949")
    assert "'侩窜' (--encoding gbk) or '용단' (--encoding cp949)" in refusal(data)
    assert read(data, encoding="cp949").stations == ("용단",)


def test_a_doubtful_encoding_does_not_matter_in_a_note(read):
    assert read("block,weld,notes\n1,5,용접\n".encode("cp949")).stations == ("weld",)


def test_another_code_page_is_not_taken_for_a_known_one(read, refusal):
    data = "block,сварка,контроль\n1,5,6\n".encode("cp1251")
    assert "line 1 is not UTF-8" in refusal(data)
    assert read(data, encoding="cp1251").stations == ("сварка", "контроль")


def test_damaged_utf8_is_not_taken_for_a_code_page(refusal):
    assert "line 3" in refusal("block,Schweißen\n1,5\n".encode() + b"\xff,6\n")


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("", {}, "the file is empty"),
        ("block,weld\n", {}, "no blocks below the header"),
        ("Teil,a,b\n7,2,3\n", {}, "--id-column Teil"),
        ("product,weld\n1,2\n", {"id_column": "prodcut"}, "--id-column 'prodcut' names no column"),
        ("<html><table><tr><td>block", {}, "Open it in Excel"),
        ('block,weld,notes\n1,2,"open\n2,3,\n', {}, 'row 2: check its " quotes'),
        ("block,weld\n1,2,5\n", {}, "unquoted decimal commas"),
        (CLEAN, {"encoding": "klingon"}, "--encoding klingon is unknown"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", {}, "not a readable xls workbook"),
        (b"PK\x03\x04 cut short", {}, "not a readable xlsx workbook"),
    ],
)
def test_an_unreadable_file_is_refused_with_its_cause(refusal, content, options, cause):
    message = refusal(content, **options)
    assert "blocks.csv: " in message
    assert cause in message


@settings(max_examples=200, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.integers(0, len(CLEAN)), st.integers(0, 8), st.binary(max_size=6) | st.text(max_size=4).map(str.encode)
)
def test_a_damaged_sheet_is_refused_or_gives_whole_blocks(read, place, lost, noise):
    data = CLEAN.encode()
    with suppress(InputError):
        work = read(data[:place] + noise + data[place + lost :])
        assert all(len(item.block.times) == len(work.stations) for item in work.items)
