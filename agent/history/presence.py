"""A small file in which the agent leaves its zone and calendar, and when it last ran.

The journal holds neither, and without them `panelline history` could not give the same figures as the page.
"""

import json
from contextlib import suppress
from pathlib import Path
from typing import Literal

from pydantic import BaseModel

from agent.calendar import CalendarSettings, ZoneName
from agent.settings import Settings
from agent.settings.priors import PriorSettings

FILE_NAME = "history.json"
SECONDS_BETWEEN_SIGNS = 30.0


class Presence(BaseModel):
    seen: float
    zone: ZoneName
    calendar: CalendarSettings | None
    clock: Literal["wall", "events"]
    learn: bool
    priors: PriorSettings

    def applied_to(self, settings: Settings) -> Settings:
        return settings.model_copy(update={name: value for name, value in self if name != "seen"})

    def watched_until(self, wall: float) -> float:
        """Nothing is known of the line after its agent has stopped."""
        return wall if abs(wall - self.seen) < 3 * SECONDS_BETWEEN_SIGNS else self.seen


def without_secrets(settings: Settings) -> Settings:
    """Only what looking back needs, for a child process."""
    needed = {name: getattr(settings, name) for name in Presence.model_fields.keys() - {"seen"}}
    return Settings.model_construct(state_dir=settings.state_dir, **needed)


def leave_sign(settings: Settings, wall: float) -> None:
    calendar = settings.calendar.as_written() if settings.calendar else None
    content = settings.model_dump(include={"zone", "clock", "learn", "priors"}) | {"calendar": calendar}
    draft = settings.state_dir / f"{FILE_NAME}.draft"
    draft.write_text(json.dumps(content | {"seen": wall}), "utf-8")
    draft.replace(settings.state_dir / FILE_NAME)


def presence_in(directory: Path) -> Presence | None:
    with suppress(OSError, ValueError):
        return Presence.model_validate(json.loads((directory / FILE_NAME).read_bytes()))
    return None
