"""Every setting with its default. docs/settings.md describes them for users."""

import json
import re
from functools import cached_property
from ipaddress import IPv4Address, IPv6Address
from pathlib import Path
from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import Field, NonNegativeInt, SecretStr, field_validator, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from agent.calendar import Calendar, CalendarSettings, ZoneName
from agent.gateway.mapping import GatewaySettings
from agent.gateway.wiring import Wiring
from agent.settings.addresses import parse_broker, parse_http
from agent.settings.priors import PriorSettings
from agent.settings.spacing import SpacingSettings
from line_model import PAPER_WEIGHTS, Spacing, Weights
from line_model.risk.goals import Goal
from line_model.solver import MOST_THREADS

PAPER_STATIONS = (
    "plate_joining",
    "plate_welding",
    "longitudinal_fitting",
    "longitudinal_welding",
    "web_fitting",
    "web_welding",
    "inspection",
)
MOST_STATIONS = 100

NonNegative = Annotated[float, Field(ge=0)]


class Settings(BaseSettings):
    """Everything that can be set for one line's agent, checked as a whole when it is made."""

    model_config = SettingsConfigDict(
        env_prefix="PANELLINE_",
        env_nested_delimiter="__",
        env_ignore_empty=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
    )

    line: str = Field("A", max_length=64)
    stations: Annotated[tuple[str, ...], NoDecode] = Field(
        PAPER_STATIONS, min_length=1, max_length=MOST_STATIONS
    )
    buffers: Annotated[tuple[NonNegativeInt, ...], NoDecode] = ()
    spacing: tuple[SpacingSettings, ...] = ()
    zone: ZoneName = "UTC"
    clock: Literal["wall", "events"] = "wall"
    clock_tolerance: NonNegative = 5.0
    calendar: CalendarSettings | None = None
    reports: Literal["auto", "moves", "finished"] = "auto"
    no_read: Annotated[tuple[str, ...], NoDecode] = ("NOREAD", "NO_READ", "NO READ", "NO-READ", "?")

    broker: str = "mqtt://127.0.0.1:1883"
    prefix: str = "panelline"
    client_id: str | None = None
    mqtt_version: Literal["3.1.1", "5"] = "3.1.1"
    keepalive: int = Field(10, ge=1, le=3600)
    max_payload: int | None = Field(None, ge=1024)
    username: str | None = None
    password: SecretStr | None = None
    password_file: Path | None = None
    ca_file: Path | None = None
    cert_file: Path | None = None
    key_file: Path | None = None
    bare_next: bool = False
    gateways: tuple[GatewaySettings, ...] = ()

    state_dir: Path = Path("panelline-state")
    http: str = "127.0.0.1:9464"
    planner_password: SecretStr | None = None
    planner_password_file: Path | None = None
    desk_hosts: Annotated[tuple[str, ...], NoDecode] = ()
    desk_proxy: IPv4Address | IPv6Address | None = None
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    time_limit: float = Field(2.0, gt=0, le=3600)
    max_evaluations: int | None = Field(None, ge=1)
    seed: int = Field(0, ge=0, lt=2**32)
    threads: int | None = Field(None, ge=1, le=MOST_THREADS)
    goal: Goal = "balanced"
    date_guard: bool = True
    weights: Annotated[tuple[NonNegative, NonNegative, NonNegative] | None, NoDecode] = None
    pairwise: tuple[tuple[float, ...], ...] | None = None

    reference: Literal["in_force", "first"] = "in_force"
    frozen_zone: int = Field(0, ge=0)
    drift: bool = True
    drift_threshold: float = Field(120.0, gt=0)
    default_repair: float = Field(60.0, ge=0, le=100_000)
    learn: bool = True
    priors: PriorSettings = PriorSettings()

    @field_validator("line", "prefix")
    @classmethod
    def _fits_in_a_topic(cls, text: str) -> str:
        if not text or not text.isprintable() or {"+", "#"} & set(text) or text.startswith("$"):
            raise ValueError("must be printable text for a topic, without +, # or a leading $")
        return text

    @field_validator("line")
    @classmethod
    def _is_one_level(cls, line: str) -> str:
        if "/" in line:
            raise ValueError("must not contain /")
        return line

    @field_validator("weights", "stations", "desk_hosts", mode="before")
    @classmethod
    def _split_list(cls, value: object) -> object:
        if isinstance(value, str) and not value.isdecimal():
            return json.loads(value) if value.startswith("[") else [part.strip() for part in value.split(",")]
        return value

    @field_validator("no_read", "buffers", mode="before")
    @classmethod
    def _split_words(cls, value: object) -> object:
        return [value] if isinstance(value, str) and value.isdecimal() else cls._split_list(value)

    @field_validator("stations", mode="before")
    @classmethod
    def _name_counted_stations(cls, value: object) -> object:
        if isinstance(value, int | str) and str(value).isdecimal():
            return [f"station_{number + 1}" for number in range(min(int(value), MOST_STATIONS + 1))]
        return value

    @field_validator("stations")
    @classmethod
    def _has_distinct_names(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        if len(set(names)) < len(names) or not all(names):
            raise ValueError("each station needs a name of its own")
        return names

    @field_validator("broker")
    @classmethod
    def _is_broker_url(cls, url: str) -> str:
        parse_broker(url)
        return url

    @field_validator("http")
    @classmethod
    def _is_http_address(cls, address: str) -> str:
        parse_http(address)
        return address

    @field_validator("desk_hosts")
    @classmethod
    def _are_host_names(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        if wrong := [name for name in names if not re.fullmatch(r"[A-Za-z0-9_.-]+", name)]:
            raise ValueError(f"{wrong[0]!r} is not a host name; leave out the scheme, the port and any *")
        return names

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.weights and self.pairwise:
            raise ValueError("give weights or pairwise, not both")
        if not any(self.objective_weights):
            raise ValueError("weights: at least one must be above 0")
        if self.buffers and len(self.buffers) != len(self.stations) - 1:
            raise ValueError(
                f"buffers: {len(self.buffers)} given, but {len(self.stations)} stations need "
                f"{len(self.stations) - 1}, one after each station but the last"
            )
        if unknown := self.priors.unknown_stations(self.stations):
            raise ValueError(f"priors.time_ratio: no station is called {unknown[0]!r}")
        if self.password and self.password_file:
            raise ValueError("give password or password_file, not both")
        if self.planner_password and self.planner_password_file:
            raise ValueError("give planner_password or planner_password_file, not both")
        if (self.password or self.password_file) and not self.username:
            raise ValueError("username: needed with a password")
        if self.key_file and not self.cert_file:
            raise ValueError("cert_file: needed with key_file")
        if (self.ca_file or self.cert_file) and not parse_broker(self.broker).tls:
            raise ValueError("broker: ca_file and cert_file need an mqtts:// URL")
        return self

    @model_validator(mode="after")
    def _has_workable_gateways(self) -> Self:
        self.wiring()
        return self

    def wiring(self) -> Wiring:
        return Wiring(self.gateways, self.stations, self.topic_root)

    def working_calendar(self) -> Calendar | None:
        """None for a line that never stops."""
        return Calendar(self.calendar, self.tzinfo) if self.calendar else None

    @cached_property
    def spacing_rules(self) -> tuple[Spacing, ...]:
        return tuple(Spacing(rule.kind, rule.at_most, rule.in_any) for rule in self.spacing)

    @cached_property
    def no_read_words(self) -> frozenset[str]:
        """In lower case."""
        return frozenset(word.casefold() for word in self.no_read)

    @cached_property
    def objective_weights(self) -> Weights:
        if self.pairwise:
            return Weights.from_pairwise(self.pairwise)
        return Weights(*self.weights) if self.weights else PAPER_WEIGHTS

    @property
    def tzinfo(self) -> ZoneInfo:
        return ZoneInfo(self.zone)

    @property
    def topic_root(self) -> str:
        """What every topic of this line starts with, including the last slash."""
        return f"{self.prefix.rstrip('/')}/{self.line}/"
