import re
from datetime import date
from pathlib import Path

import pytest

from agent.errors import InputError
from agent.settings import Settings, load_settings

DOCS = Path(__file__).parents[3] / "docs"


@pytest.fixture
def config(tmp_path):
    def write(text, encoding="utf-8"):
        path = tmp_path / "panelline.toml"
        path.write_bytes(text.encode(encoding))
        return path

    return write


def test_with_nothing_set_the_line_is_the_papers():
    settings = load_settings()
    assert (len(settings.stations), settings.topic_root, settings.time_limit) == (7, "panelline/A/", 2)


def test_flags_beat_variables_which_beat_the_file(config, monkeypatch):
    path = config('line = "file"\nseed = 1\nfrozen_zone = 1\nweights = [1, 1, 1]\n[calendar]\ndays = ["mon"]')
    monkeypatch.setenv("PANELLINE_LINE", "variable")
    monkeypatch.setenv("PANELLINE_SEED", "2")
    monkeypatch.setenv("PANELLINE_PAIRWISE", "[[1, 2, 3], [0.5, 1, 1], [0.3333, 1, 1]]")
    monkeypatch.setenv("PANELLINE_CALENDAR__SHIFTS", '["08:00-09:00"]')
    settings = load_settings(path, line="flag", seed=None)
    assert (settings.line, settings.seed, settings.frozen_zone) == ("flag", 2, 1)
    assert settings.objective_weights == pytest.approx((0.5499, 0.2402, 0.2098), abs=1e-3)
    assert (settings.calendar.days, settings.calendar.shifts) == (("mon",), ((480, 540),))


@pytest.mark.parametrize(
    ("text", "names"),
    [("2", ("station_1", "station_2")), ("a, b", ("a", "b")), ('["拼板", "b"]', ("拼板", "b"))],
)
def test_stations_are_a_count_or_names(monkeypatch, text, names):
    monkeypatch.setenv("PANELLINE_STATIONS", text)
    assert load_settings().stations == names


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_file_saved_on_windows_is_read(config, encoding):
    assert load_settings(config('line = "판넬"\r\nseed = 3\r\n', encoding)).line == "판넬"


def test_paths_in_the_file_count_from_the_file(config, tmp_path):
    assert load_settings(config('state_dir = "state"')).state_dir == tmp_path / "state"


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("line = ", "panelline.toml: Invalid value"),
        ("time_limt = 2", "time_limt: unknown setting"),
        ("time_limit = nan", "time_limit: Input should be"),
        ('line = "a/b"', "line: must not contain /"),
        ('zone = "Mars/Olympus"', "zone: 'Mars/Olympus' is not a time zone"),
        ('broker = "http://x"', "broker: expected mqtt://"),
        ('http = "everywhere"', "http: expected HOST:PORT"),
        ("stations = 0", "stations:"),
        ("weights = [0, 0, 0]", "weights: at least one"),
        ("pairwise = [[1, 9, 0.1111], [0.1111, 1, 9], [9, 0.1111, 1]]", "consistency ratio"),
        ('ca_file = "ca.pem"', "need an mqtts:// URL"),
        ('[calendar]\nshifts = ["8-5"]', "calendar.shifts[0]: '8-5' is not a span"),
        ("[calendar]\ndays = []", "no working time"),
    ],
)
def test_a_bad_setting_is_named(config, text, error):
    with pytest.raises(InputError, match=re.escape(error)):
        load_settings(config(text))


@pytest.mark.parametrize("text", ['password = "hunter2"', 'broker = "mqtt://me:hunter2@127.0.0.1"'])
def test_an_error_never_repeats_a_password(config, text):
    with pytest.raises(InputError) as refusal:
        load_settings(config(text))
    assert "hunter2" not in str(refusal.value)


def test_the_manual_lists_every_setting():
    manual = (DOCS / "settings.md").read_text()
    assert [name for name in Settings.model_fields if f"`{name}`" not in manual] == []


def test_the_example_file_loads():
    settings = load_settings(DOCS / "examples" / "panelline.toml")
    assert settings.calendar.working_spans(date(2027, 3, 6)) == [(8 * 60, 12 * 60)]  # a Saturday
