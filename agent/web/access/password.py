"""The planner's password. Its file is read at each use, so that it can be changed without a restart."""

import structlog

from agent.errors import InputError
from agent.settings import Settings
from agent.text import decode_text

log = structlog.get_logger()

_SHORT = 12


class PlannerPassword:
    """Raises InputError at once if it is to come from a file that cannot be used."""

    def __init__(self, settings: Settings) -> None:
        self._given, self._path = settings.planner_password, settings.planner_password_file
        self._fault = ""
        if 0 < len(self._read()) < _SHORT:
            log.warning(f"the planner's password has under {_SHORT} characters, so it could be guessed")

    def current(self) -> str:
        """It is empty while changes are off."""
        try:
            password, self._fault = self._read(), ""
        except InputError as error:
            if self._fault != str(error):
                log.error("changes over HTTP are off", cause=str(error))
            password, self._fault = "", str(error)
        return password

    def _read(self) -> str:
        if self._path is None:
            return self._given.get_secret_value() if self._given else ""
        try:
            password = decode_text(self._path.read_bytes()).rstrip("\r\n")
        except (OSError, InputError) as error:
            raise InputError(f"planner_password_file: cannot use {self._path}: {error}") from None
        if not password:
            raise InputError(f"planner_password_file: {self._path} is empty")
        return password
