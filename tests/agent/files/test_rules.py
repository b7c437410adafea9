"""The columns for pairs, kinds and lines."""

import pytest

from line_model import Spacing


def sheet(heading, *cells):
    rows = [f'B{number},{20 + 7 * number},{45 - 4 * number},"{cell}"' for number, cell in enumerate(cells, 1)]
    return "\n".join([f"block,cutting,welding,{heading}", *rows])


def field(work, name):
    return [getattr(item.block, name) for item in work.items]


@pytest.mark.parametrize("heading", ["follows", "Directly after", "FOLLOWS BLOCK", "紧跟", "직전블록"])
def test_follows_is_read_under_its_usual_headings(read, heading):
    work = read(sheet(heading, "none", "B1", "-", "B3"))
    assert field(work, "follows") == [None, "B1", None, "B3"]
    assert "follows" in dict(work.account.fields)


@pytest.mark.parametrize(
    "cells",
    [("B3", "", "B1", ""), ("B3", "", "", ""), ("", "", "B1", "no"), (7, "", 7, ""), ("x1", "", "x1", "x2")],
)
@pytest.mark.parametrize("heading", ["Pair", "Paired with", "P/S pair", "짝"])
def test_of_a_pair_the_lower_block_follows_the_upper(read, heading, cells):
    work = read(sheet(heading, *cells))
    assert (field(work, "follows"), work.stations) == ([None, None, "B1", None], ("cutting", "welding"))
    assert any("'B3' does after 'B1'" in note for note in work.notes)


@pytest.mark.parametrize("cells", [("yes", "no", "yes", "no"), ("P", "S", "P", "S"), "aaab", "abcd"])
def test_a_pair_column_that_gives_no_pairs_is_left_out_with_a_note(read, cells):
    work = read(sheet("Pair", *cells))
    assert (field(work, "follows"), work.account.fields) == ([None] * 4, ())
    assert work.notes[0].startswith("column D 'Pair' is not read")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (sheet("follows", "", "B9"), "row 3, column D 'follows': the sheet has no block 'B9'"),
        (sheet("follows", "", "", "B1, B2"), "row 4, column D 'follows': 'B1, B2' names 2 blocks"),
        (sheet("pair", "B2", "B3", ""), "gives 'B2' more than one partner"),
        (sheet("kind", "#N/A", ""), "row 2, column D 'kind': '#N/A' is a spreadsheet error"),
        ("block,station,time,follows\nA,cut,5,\nB,cut,5,A\nB,weld,6,C\nC,cut,5,", "'C' differs from row 3"),
    ],
)
def test_a_rule_that_cannot_be_read_is_refused_with_its_place(refusal, content, cause):
    assert cause in refusal(content)


def test_a_sheet_for_an_agent_may_follow_a_block_that_it_does_not_have(read):
    assert field(read(sheet("follows", "X9", ""), whole=False), "follows") == ["X9", None]


@pytest.mark.parametrize("heading", ["follows", "pair", "after"])
def test_an_id_that_a_program_wrote_as_a_decimal_names_its_block(read, heading):
    last = read(f"block,cutting,welding,{heading}\n101,20,35,\n102,25,30,101.0").items[1].block
    assert (last.follows, *last.after) in [("101",), (None, "101")]


def test_a_row_of_dashes_is_no_block(read):
    work = read("block,cutting,welding,follows\n-,-,-,-\n101,20,35,\n102,25,30,101")
    assert (field(work, "id"), work.notes[0]) == (
        ["101", "102"],
        "row 2 is not read: it is a remark or a heading",
    )


def test_a_kind_takes_the_spelling_of_its_rule(read):
    work = read(sheet("Kind", "CURVED", "flat\nand wide", "", "-"), kinds=["curved"])
    assert field(work, "kind") == ["curved", "flat and wide", None, None]


@pytest.mark.parametrize("heading", ["Type", "Panel type", "구분", "类型"])
def test_a_loose_heading_gives_kinds_only_if_a_rule_counts_one_of_them(read, heading):
    content = sheet(heading, "Curved", "flat", "flat")
    assert field(read(content, kinds=["curved"]), "kind") == ["curved", "flat", "flat"]
    for kinds in ([], ["thick"]):
        work = read(content, kinds=kinds)
        assert (field(work, "kind"), work.account.fields) == ([None] * 3, ())
        assert work.notes[0].startswith(f"column D '{heading}' is not read")


def test_an_empty_column_of_the_template_gives_way_to_the_planners_own(read):
    content = "block,cutting,welding,kind,lines,Type,Bay\nB1,5,7,,,curved,A\nB2,6,9,,,flat,"
    work = read(content, kinds=["curved"], lines=["A", "B"])
    assert (field(work, "kind"), field(work, "lines")) == (["curved", "flat"], [("A",), ()])


@pytest.mark.parametrize(
    ("cell", "lines"),
    [
        *((each, ("B",)) for each in ("B", "b", "Line B", "line-b", "B line", "B라인", "B线", "Ｂ", "Bay B")),
        *((each, ("A", "B")) for each in ("A,B", "B; A", "A/B", "A or B", "A B", "A+B", "Line A / Line B")),
        *((each, ()) for each in ("", "any", "Both", "-", "*", "공통")),
    ],
)
def test_lines_are_read_as_planners_write_them(read, cell, lines):
    for heading, known in ("Line", "ABC"), ("Allowed lines", ""):
        assert field(read(sheet(heading, "A", "B", cell), lines=list(known)), "lines") == [
            ("A",),
            ("B",),
            lines,
        ]


def test_a_column_called_line_is_no_rule_unless_it_names_the_lines_that_are_planned(read):
    letters, minutes = sheet("Line", "A", "B", "A"), sheet("Line", 35, 50, 41)
    assert field(read(letters), "lines") == [()] * 3
    assert "if column D 'Line' names parallel lines, give --lines A,B" in read(letters).notes
    assert any("keeps no block to a line" in note for note in read(letters, lines=["1", "2"]).notes)
    for lines in ([], ["A", "B"]):
        assert read(minutes, lines=lines).stations == ("cutting", "welding", "Line")
    assert field(read(sheet("Line", 2, 1, ""), lines=["1", "2"]), "lines") == [("2",), ("1",), ()]


def test_a_column_called_lines_gives_the_lines_only_if_its_cells_look_like_them(read):
    assert [line.name for line in read(sheet("lines", "L2", "l1, L2", "L1")).lines] == ["L2", "l1"]
    assert read(sheet("Lines", 35, 50, 41)).stations == ("cutting", "welding", "Lines")
    work = read(sheet("Lines", "faired", "not faired", "faired"))
    assert (work.lines, work.notes) == ((), ("column D 'Lines' is not read: it holds no times",))
    assert field(read(sheet("Hall", "north", "south"), map=(("Hall", "lines"),)), "lines") == [
        ("north",),
        ("south",),
    ]


def test_a_station_of_the_settings_is_never_a_rule(read):
    work = read(sheet("line", 2, 1, 2), line_stations=["cutting", "welding", "line"], lines=["1", "2"])
    assert (work.stations[-1], work.lines) == ("line", ())


def test_beside_the_allowed_lines_a_line_column_says_where_a_block_is_planned(read):
    work = read("block,cut,weld,Line,Allowed lines\nB1,5,7,A,A/B\nB2,6,9,B,B", lines=["A", "B"])
    assert (work.planned_lines, field(work, "lines")) == ({"B1": "A", "B2": "B"}, [("A", "B"), ("B",)])


WIDE = "block,cutting,welding,follows,kind,lines\n101,20,35,,curved,A\n102,25,30,101,,\n103,40,15,,flat,A/B"
ACROSS = (
    "station,101,102,103\ncutting,20,25,40\nwelding,35,30,15\nfollows,,101,\nkind,curved,,flat\nlines,A,,A/B"
)
LONG = """block,station,minutes,follows,kind,lines
101,cutting,20,,curved,A
101,welding,35,,curved,
102,cutting,25,101,,
102,welding,30,101,,
103,cutting,40,,,A/B
103,welding,15,,flat,B/A"""


@pytest.mark.parametrize("content", [ACROSS, LONG, LONG.replace("minutes", "Wert")])
def test_every_layout_gives_the_same_rules(read, content):
    assert read(content) == read(WIDE)
    assert field(read(WIDE), "follows") == [None, "101", None]


def test_the_kind_of_an_operation_is_not_taken_for_the_blocks(read):
    work = read(
        "block,station,minutes,kind\nA,cutting,5,manual\nA,welding,7,robot\nB,cutting,6,\nB,welding,9,robot"
    )
    assert field(work, "kind") == [None, None]
    assert read("block,kind,Wert\nA,x,5\nA,y,7\nB,x,6\nB,y,9").stations == ("x", "y")


def test_a_problem_file_has_it_all(read):
    work = read(
        """{"buffers": [2], "spacing": [{"kind": "curved", "at_most": 1, "in_any": 3}],
        "lines": ["A", {"name": 2, "station_free_at": [1, 9], "buffer_free_at": [[5]],
                        "loaded": [7, {"id": "P", "kind": "curved"}]}],
        "blocks": [{"id": "S", "times": [1, 2], "follows": "P", "kind": null, "lines": ["2"]}]}"""
    )
    assert (work.buffers, work.spacing) == ((2,), (Spacing("curved", 1, 3),))
    assert [(each.id, each.kind) for each in work.lines[1].loaded] == [("7", None), ("P", "curved")]
    assert (work.lines[1].buffer_free_at, field(work, "follows")) == ((((5, 5, 5),),), ["P"])


@pytest.mark.parametrize(
    ("part", "cause"),
    [
        ('"buffers": [-1]', "buffers[0]: must be a whole number from 0 up"),
        ('"buffers": [0.5]', "buffers[0]: must be a whole number"),
        ('"buffers": [true]', "buffers[0]: must be a whole number"),
        ('"spacing": [{"kind": "c", "at_most": 1}]', "spacing[0].in_any"),
        ('"lines": [{"name": "A", "free_at": [0, 0]}]', "lines[0].free_at: unknown name"),
        ('"loaded": [{"kind": "c"}]', "loaded[0].id"),
    ],
)
def test_a_fault_in_a_problem_file_is_named(refusal, part, cause):
    assert cause in refusal(f'{{{part}, "blocks": [{{"id": "S", "times": [1, 2]}}]}}')
