"""What a planner's command needs to know of the line, taken from its agent where that can be done."""

from contextlib import suppress
from dataclasses import dataclass

from pydantic import TypeAdapter, ValidationError

from agent.calendar import CalendarSettings, ZoneName
from agent.cli.file_options import note
from agent.errors import ServiceError
from agent.messages.lists import WaitingBlock
from agent.messages.outbound import StateMessage
from agent.mqtt.request import new_request_id, read_retained, request
from agent.settings import Settings
from agent.settings.spacing import SpacingSettings

_FIRST_LOOK = 2.0
"""Seconds. A broker sends what it has retained at once, and says nothing if it has none."""
_ATTEMPTS = 3


@dataclass(frozen=True)
class RunningLine:
    settings: Settings
    """The command's own, with the stations, zone, calendar and spacing that the agent has published."""
    knows_stations: bool
    is_online: bool = False
    is_older: bool = False
    """The agent publishes no zone, so it is from before `replace` and `commands/list` too."""


def look_up_line(settings: Settings, timeout: float) -> RunningLine:
    """Whatever cannot be learnt from the agent comes from the command's own settings, with a note."""
    try:
        status = read_retained(settings, ["status"], min(timeout, _FIRST_LOOK))["status"]
        state = StateMessage.model_validate_json(read_retained(settings, ["state"], timeout)["state"])
    except (ServiceError, ValidationError):
        has_own = "stations" in settings.model_fields_set
        stations = "so are the stations" if has_own else "the stations go by position, unchecked"
        note(
            f"the state of line {settings.line!r} cannot be read, so the zone and calendar are this "
            f"computer's settings, and {stations}"
        )
        return RunningLine(settings, knows_stations=has_own)
    line = line_in(state, status, settings)
    if line.is_older:
        note("the agent is too old to tell its zone and calendar, so they are this computer's settings")
    elif "zone" in settings.model_fields_set and settings.zone != line.settings.zone:
        note(f"the agent's zone, {line.settings.zone}, is used and not {settings.zone}")
    if not line.is_online:
        note("the agent is offline. Its stations, zone and calendar are taken as it last published them")
    return line


def line_in(state: StateMessage, status: bytes, settings: Settings) -> RunningLine:
    published: dict[str, object] = {}
    if "stations" not in state.cut:
        published["stations"] = tuple(station.name for station in state.stations)
    if state.zone is not None:
        published["zone"] = _known(state.zone)
        published["spacing"] = tuple(SpacingSettings(**dict(rule)) for rule in state.spacing)
        if any(field.startswith("calendar") for field in state.cut):
            note("the broker's size limit has cut the agent's calendar short, so this computer's is used")
        else:
            published["calendar"] = state.calendar and CalendarSettings.model_validate(state.calendar)
    merged = settings.model_copy(update=published)
    return RunningLine(merged, "stations" in published, status == b"online", state.zone is None)


def _known(zone: str) -> str:
    try:
        return TypeAdapter[str](ZoneName).validate_python(zone)
    except ValidationError:
        raise ServiceError(
            f"the agent's zone, {zone!r}, is unknown here. Upgrade the tzdata package"
        ) from None


def waiting_blocks_of(settings: Settings, timeout: float) -> list[WaitingBlock]:
    """Ask the agent for them page by page, and start again if they change meanwhile."""
    for _ in range(_ATTEMPTS):
        with suppress(_Changed):
            return _all_pages(settings, timeout)
    raise ServiceError("the waiting blocks kept changing while they were being fetched")


class _Changed(Exception):
    pass


def _all_pages(settings: Settings, timeout: float) -> list[WaitingBlock]:
    blocks: list[WaitingBlock] = []
    revisions = set()
    while True:
        asked = {"id": new_request_id("list"), "start": len(blocks) + 1}
        reply = request(settings, "commands/list", asked, timeout)
        if (page := reply.listing) is None:
            raise ServiceError(f"the agent did not list its blocks: {reply.error}")
        revisions.add(page.revision)
        if len(revisions) > 1:
            raise _Changed
        if reply.cut.keys() - {"listing.blocks"} or (not page.blocks and len(blocks) < page.total):
            raise ServiceError("the broker's size limit is too small for the details of a block")
        blocks += page.blocks
        if len(blocks) >= page.total:
            return blocks
