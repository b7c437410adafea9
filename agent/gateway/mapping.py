"""The `[[gateways]]` tables: which topics to read, in which shape, and what each tag says."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from agent.gateway.presets import PRESETS
from agent.gateway.shapes import IdTable, PlainValues, Shape, Table, as_list
from agent.gateway.sparkplug import SPARKPLUG, Scope, Writes, checked_host_id
from agent.gateway.topics import checked_filter, checked_topic

Signal = Literal["block", "occupied", "finished", "fault"]
Role = Literal[Signal, "state"]
TopicFilter = Annotated[str, AfterValidator(checked_filter)]
_PRESET_NAMES = (*PRESETS, SPARKPLUG)


class Tags(Table):
    """The names of one station's tags. {n} stands for the station's number, and {name} for its name."""

    block: str | None = None
    state: str | None = None
    occupied: str | None = None
    finished: str | None = None
    fault: str | None = None


class Codes(Table):
    """The values of a state tag, by what they mean."""

    empty: PlainValues = ()
    occupied: PlainValues = ()
    finished: PlainValues = ()
    fault: PlainValues = ()

    @model_validator(mode="after")
    def _gives_each_one_meaning(self) -> Self:
        codes = [code for _, listed in self for code in set(listed)]
        if repeated := [code for code in codes if codes.count(code) > 1]:
            raise ValueError(f"{repeated[0]!r} has two meanings")
        if sum(bool(listed) for _, listed in self) < 2:
            raise ValueError("give at least two of empty, occupied, finished and fault")
        if self.empty and not (self.occupied or self.finished):
            raise ValueError("occupied: needed with empty, or no block could ever enter")
        return self

    @property
    def signals(self) -> list[Signal]:
        """What a tag with these codes can tell."""
        told: dict[Signal, object] = {"occupied": self.empty, "finished": self.finished, "fault": self.fault}
        return [signal for signal, codes in told.items() if codes]


class GatewaySettings(Table):
    """`tags` is for every station. An entry of `stations`, by number or name, replaces it for that one."""

    preset: str | None = None
    shape: Shape | None = None
    topics: Annotated[tuple[TopicFilter, ...], BeforeValidator(as_list)] = Field(min_length=1)
    metadata_topic: Annotated[str, AfterValidator(checked_topic)] | None = None
    tags: Tags = Tags()
    stations: dict[str, Tags] = Field(default_factory=dict)
    codes: Codes | None = None
    debounce: float = Field(30.0, ge=0, le=3600)
    host_id: Annotated[str, AfterValidator(checked_host_id)] | None = None
    writes: Writes | None = None
    reorder_timeout: float = Field(2.0, ge=0, le=60)

    @field_validator("preset")
    @classmethod
    def _is_known(cls, preset: str | None) -> str | None:
        if preset is not None and preset.lower() not in _PRESET_NAMES:
            known = ", ".join(_PRESET_NAMES)
            raise ValueError(f"there is no {preset!r}; use one of {known}, or give a shape")
        return preset and preset.lower()

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (self.preset is None) == (self.shape is None):
            raise ValueError("give either preset or shape")
        if self.metadata_topic and not self.id_table:
            raise ValueError("metadata_topic: this shape names its tags itself, and has no metadata")
        tables = [self.tags, *self.stations.values()]
        if not any(name for tags in tables for _, name in tags):
            raise ValueError("tags: name at least one tag, here or under stations")
        if self.codes is None and any(tags.state for tags in tables):
            raise ValueError("codes: needed with a state tag, as in {empty = 0, occupied = 1, finished = 2}")
        return self

    @model_validator(mode="after")
    def _suits_its_preset(self) -> Self:
        if self.is_sparkplug:
            for topic in self.topics:
                Scope.of(topic)
        elif self.host_id or self.writes:
            raise ValueError(f'{"host_id" if self.host_id else "writes"}: needs preset = "{SPARKPLUG}"')
        return self

    @property
    def is_sparkplug(self) -> bool:
        return self.preset == SPARKPLUG

    @property
    def scopes(self) -> list[Scope]:
        return [Scope.of(topic) for topic in self.topics] if self.is_sparkplug else []

    @property
    def shapes(self) -> tuple[Shape, ...]:
        """Sparkplug has none, since its payloads are not JSON."""
        return (self.shape,) if self.shape else PRESETS.get(self.preset or "", ())

    @property
    def topics_name_tags(self) -> bool:
        return any(shape.layout == "topic" for shape in self.shapes[:1])

    @property
    def id_table(self) -> IdTable | None:
        return self.shapes[0].ids if self.shapes else None

    @property
    def filters(self) -> list[str]:
        """The metadata is asked for first, so that its retained message comes before any values."""
        return [self.metadata_topic, *self.topics] if self.metadata_topic else list(self.topics)
