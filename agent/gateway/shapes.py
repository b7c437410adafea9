"""Where in a payload the tags are. A shape is data, so that the settings file can describe a new one."""

from typing import Annotated, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, model_validator

from agent.gateway.values import plain


def as_list(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


def _plain_values(given: object) -> list[str]:
    values = given if isinstance(given, list | tuple) else [given]
    if not all(isinstance(value, str | int) for value in values):
        raise ValueError("give a whole number, text, true or false, or a list of those")
    return [plain(value) for value in values]


PlainValues = Annotated[tuple[str, ...], BeforeValidator(_plain_values)]


class Table(BaseModel):
    """A table of the settings file."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True, str_min_length=1)


class IdTable(Table):
    """Where a metadata message says which id stands for which tag."""

    path: str
    id: str
    name: str
    topic: str | None = None
    version: str | None = None
    data_version: str | None = None


class Shape(Table):
    """Every field names a key, or keys joined by dots. The layouts are:

    list: `path` leads to a list with an object for each reading.
    object: `path` leads to an object whose keys are the tags.
    topic: the topic is the tag, and the payload is the value or holds it at `value`.
    """

    layout: Literal["list", "object", "topic"]
    path: str | None = None
    name: str | None = None
    value: str | None = None
    time: Annotated[tuple[str, ...], BeforeValidator(as_list)] = ()
    quality: str | None = None
    good: PlainValues = ()
    errors: str | None = None
    ids: IdTable | None = None

    @model_validator(mode="after")
    def _suits_its_layout(self) -> Self:
        needed = ("name", "value") if self.layout == "list" else ()
        unused = {"list": (), "object": ("name", "value", "ids"), "topic": ("path", "name", "ids")}
        for field in needed:
            if getattr(self, field) is None:
                raise ValueError(f"{field}: needed with the {self.layout} layout")
        for field in unused[self.layout]:
            if getattr(self, field) is not None:
                raise ValueError(f"{field}: has no use in the {self.layout} layout")
        if self.is_bare and (self.time or self.quality or self.errors):
            raise ValueError("value: needed when the payload also holds a time, a quality or an error")
        if bool(self.quality) != bool(self.good):
            raise ValueError("give quality and good together")
        return self

    @property
    def is_bare(self) -> bool:
        return self.layout == "topic" and self.value is None
