"""A `[[spacing]]` table: how many blocks of one kind may come in any run."""

from typing import Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from agent.messages import limits
from agent.messages.fields import Id


class SpacingSettings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    kind: Id
    at_most: int = Field(ge=1)
    in_any: int = Field(ge=1, le=limits.LONGEST_RUN)

    @model_validator(mode="after")
    def _limits_something(self) -> Self:
        if self.at_most > self.in_any:
            raise ValueError("at_most cannot be more than in_any")
        return self
