"""The part of a reply that tells a sender what one of several parallel lines knows of some blocks."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

Where = Literal["waiting", "on_line", "built", "unordered"]


class Location(BaseModel):
    """What this line knows of one block."""

    model_config = ConfigDict(frozen=True)

    id: str
    where: Where | None = Field(description="unordered: seen on the line before its order; null: not here")
    taken: bool = Field(description="the line has had it from this order, whatever became of it since")
    round: int = Field(description="that of the block's last reservation, or 0")
    lines: tuple[str, ...] = Field(description="the lines that its last reservation named")
