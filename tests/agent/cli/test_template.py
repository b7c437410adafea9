import openpyxl
import pytest

from agent.cli.main import main
from agent.files.reading import read_work
from agent.settings.model import PAPER_STATIONS


@pytest.mark.parametrize("name", ["blocks.csv", "blocks.xlsx"])
def test_the_template_can_be_read_as_it_stands(tmp_path, name):
    assert main(["template", str(tmp_path / name)]) == 0
    work = read_work(tmp_path / name)
    assert (work.stations, len(work.items), work.notes) == (PAPER_STATIONS, 2, ())


def test_it_has_the_lines_stations_and_keeps_typed_ids_as_text(tmp_path, monkeypatch):
    monkeypatch.setenv("PANELLINE_STATIONS", "판계,용접")
    monkeypatch.chdir(tmp_path)
    assert main(["template"]) == 0
    assert read_work(tmp_path / "blocks.xlsx").stations == ("판계", "용접")
    assert openpyxl.load_workbook("blocks.xlsx")["Blocks"].column_dimensions["A"].number_format == "@"


@pytest.mark.parametrize(
    ("name", "cause"),
    [("mine.csv", "exists"), ("blocks.ods", "must end in"), ("no/blocks.csv", "cannot write")],
)
def test_it_neither_overwrites_nor_guesses(tmp_path, capsys, name, cause):
    (tmp_path / "mine.csv").write_text("a week's work")
    assert main(["template", str(tmp_path / name)]) == 2
    assert cause in capsys.readouterr().err
    assert (tmp_path / "mine.csv").read_text() == "a week's work"
