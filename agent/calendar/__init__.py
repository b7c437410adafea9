"""When the line works. The solver counts working minutes, and the world counts instants."""

from agent.calendar.rules import CalendarSettings, ZoneName
from agent.calendar.timebase import Timebase
from agent.calendar.working_time import Calendar

__all__ = ["Calendar", "CalendarSettings", "Timebase", "ZoneName"]
