"""A file's stations are matched with the line's by name, or by position if nothing contradicts it."""

import pytest

from agent.errors import InputError
from agent.files.stations import fit_to_line

LINE = ("cutting", "welding", "grinding")


@pytest.fixture
def fitted(read):
    def fitted(titles, **options):
        cells = ",".join(str(10 * number + 11) for number in range(1, len(titles.split(",")) + 1))
        return fit_to_line(read(f"block,{titles}\nS1,{cells}\n", line_stations=LINE, **options), LINE)

    return fitted


def times(work):
    return [time.likely for time in work.items[0].block.times]


def test_known_names_go_to_their_stations(fitted):
    assert times(fitted("Welding,GRINDING (min),Cutting time")) == [41, 21, 31]


@pytest.mark.parametrize(
    ("titles", "pairs"),
    [
        ("a,b,c", "'a' as 'cutting', 'b' as 'welding', 'c' as 'grinding'"),
        ("cut,weld,grind", "'cut' as 'cutting', 'weld' as 'welding', 'grind' as 'grinding'"),
        ("Plate cutting,welding,grinding", "'Plate cutting' as 'cutting'"),
    ],
)
def test_unknown_names_go_by_position_with_a_note(fitted, titles, pairs):
    work = fitted(titles)
    assert times(work) == [21, 31, 41]
    assert work.notes[-1].endswith(pairs)


@pytest.mark.parametrize(
    ("titles", "facts"),
    [
        ("Welding,Grinding,Saw", ["Unknown: 'Saw'", "Missing: 'cutting'", "--map Saw=cutting"]),
        ("Arc welding,Plate cutting,Finish", ["--map 'Arc welding=welding' --map 'Plate cutting=cutting'"]),
        ("weld,cut,grind", ["--map weld=welding --map cut=cutting --map grind=grinding"]),
        ("Weight (t),cutting,welding", ["Missing: 'grinding'", "'Weight (t)' is not read"]),
        ("cutting,welding,grinding,peso", ["Unknown: 'peso'", "--ignore peso"]),
        ("a,b", ["Unknown: 'a' and 'b'", "Add a column"]),
    ],
)
def test_a_contradiction_is_refused_with_what_is_unknown_and_what_is_missing(fitted, titles, facts):
    with pytest.raises(InputError) as refusal:
        fitted(titles)
    assert [fact for fact in facts if fact not in str(refusal.value)] == []


def test_a_flag_maps_a_name(fitted):
    assert times(fitted("Welding,Grinding,Saw", map=(("saw", "cutting"),))) == [41, 21, 31]


def test_a_problem_file_is_matched_by_its_names_if_it_has_any(read):
    blocks = '"blocks": [{"id": "a", "times": [1, 2, 3]}]'
    named = read(f'{{"stations": ["grinding", "cutting", "welding"], {blocks}}}')
    assert times(fit_to_line(named, LINE)) == [2, 3, 1]
    assert times(fit_to_line(read(f"{{{blocks}}}"), LINE)) == [1, 2, 3]
