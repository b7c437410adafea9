"""Merge flags, `PANELLINE_*` variables and a TOML file, in that order of precedence."""

import os
import tomllib
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_settings import EnvSettingsSource, SettingsError

from agent.errors import InputError
from agent.settings.model import Settings
from agent.text import decode_text, describe_faults

_FILE_SETTINGS = ("state_dir", "password_file", "planner_password_file", "ca_file", "cert_file", "key_file")
_RIVALS = (
    ("weights", "pairwise"),
    ("password", "password_file"),
    ("planner_password", "planner_password_file"),
)


def load_settings(config: Path | None = None, **flags: object) -> Settings:
    """Flags that are None were not given. `PANELLINE_CONFIG` names the file when `config` does not."""
    if config is None and os.environ.get("PANELLINE_CONFIG"):
        config = Path(os.environ["PANELLINE_CONFIG"])
    given = {name: value for name, value in flags.items() if value is not None}
    try:
        values = _read_file(config) if config else {}
        for layer in (EnvSettingsSource(Settings)(), given):
            values = _overlay(values, layer)
        return Settings(**values)
    except ValidationError as error:
        sources = f"flags, PANELLINE_* or {config}" if config else "flags or PANELLINE_*"
        raise InputError(f"bad setting in {sources}: {describe_faults(error)}") from None
    except SettingsError as error:
        raise InputError(f"bad PANELLINE_* variable, which should hold JSON: {error}") from None


def _read_file(path: Path) -> dict[str, Any]:
    try:
        values = tomllib.loads(decode_text(path.read_bytes()).replace("\r\n", "\n").replace("\r", "\n"))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (tomllib.TOMLDecodeError, InputError) as error:
        raise InputError(f"{path}: {error}") from None
    for name, value in values.items():
        if name not in Settings.model_fields:
            raise InputError(f"{path}: {name}: unknown setting")
        if name in _FILE_SETTINGS and isinstance(value, str):
            values[name] = path.parent / value
    return values


def _overlay(lower: dict[str, Any], upper: dict[str, Any]) -> dict[str, Any]:
    """Lay one source over another. Tables merge, and one way to give a value displaces the other way."""
    merged = dict(lower)
    for rivals in _RIVALS:
        if upper.keys() & set(rivals):
            merged.update(dict.fromkeys(rivals))
    for name, value in upper.items():
        below = merged.get(name)
        merged[name] = below | value if isinstance(below, dict) and isinstance(value, dict) else value
    return merged
