"""Flags that several subcommands share. A flag named like a setting overrides that setting."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from agent.settings import Settings


def add_config_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--config", type=Path, metavar="FILE", help="TOML settings file")


def add_broker_options(parser: argparse.ArgumentParser) -> None:
    """Add --broker, --line and --config."""
    parser.add_argument(
        "--broker", metavar="URL", help="mqtt:// or mqtts://HOST:PORT (mqtt://127.0.0.1:1883)"
    )
    parser.add_argument("--line", metavar="NAME", help="the line's name in topics (A)")
    add_config_option(parser)


def settings_from(args: argparse.Namespace) -> "Settings":
    """Load the settings. A flag that was not given must default to None."""
    from agent.settings import Settings, load_settings

    flags = {name: value for name, value in vars(args).items() if name in Settings.model_fields}
    return load_settings(args.config, **flags)
