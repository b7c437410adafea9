"""The checks that every change over HTTP passes, in their order."""

import structlog
from flask import request
from flask_wtf.csrf import generate_csrf, validate_csrf
from werkzeug.datastructures import WWWAuthenticate
from werkzeug.exceptions import Forbidden, Unauthorized
from wtforms import ValidationError

from agent.line.entries import Sender
from agent.messages.fields import parse_name
from agent.settings import Settings
from agent.web.access.guesses import Guesses, guesser_at
from agent.web.access.origins import Origins
from agent.web.access.password import PlannerPassword
from agent.web.access.sessions import Sessions

log = structlog.get_logger()


class Gate:
    """Admits a planner who is signed in, and a program that gives the password.

    Its methods are about the request in hand, and refuse it by raising an HTTP error.
    """

    def __init__(self, settings: Settings) -> None:
        self._password, self._origins = PlannerPassword(settings), Origins(settings.desk_hosts)
        self._sessions, self._guesses = Sessions(), Guesses()

    def admit(self) -> Sender:
        password = self._open_password()
        name, given = self._sessions.name, request.authorization
        if name is not None:
            _check_token()
            return Sender("page", name)
        if given is None or given.type not in ("basic", "bearer"):
            raise _unauthorized("the planner's password is needed")
        self._check(password, (given.password if given.type == "basic" else _bearer_token()) or "")
        return Sender("http", parse_name(given.username) if given.type == "basic" else "")

    def sign_in(self, name: str, guess: str) -> None:
        self._check(self._open_password(), guess)
        self._sessions.sign_in(name)
        log.info("a planner has signed in", by=name, address=request.remote_addr)

    def sign_out(self) -> None:
        self._origins.check(request)
        if self._sessions.name is not None:
            _check_token()
            self._sessions.sign_out()

    def standing(self) -> dict[str, str | None]:
        """For the page: why changes are `off`, or else the planner's `name` and the `token` for changes."""
        try:
            self._open_password()
        except Forbidden as refusal:
            return {"off": refusal.description, "name": None, "token": None}
        name = self._sessions.name
        return {"off": None, "name": name, "token": None if name is None else generate_csrf()}

    def _open_password(self) -> str:
        """The password, if this request may change anything with it."""
        password = self._password.current()
        self._sessions.follow(password)
        if not password:
            raise Forbidden("changes are off, because the planner_password setting is not set")
        self._origins.check(request)
        return password

    def _check(self, password: str, guess: str) -> None:
        guesser = self._sessions.browser or guesser_at(request.remote_addr or "")
        if not self._guesses.is_right(guesser, guess, password):
            log.warning("a wrong planner's password was given", address=request.remote_addr)
            raise _unauthorized("that is not the planner's password")


def _bearer_token() -> str:
    """Werkzeug would take a password with = in it for parameters. WSGI gives headers as Latin-1."""
    return (
        request.headers["Authorization"].partition(" ")[2].strip().encode("latin-1").decode(errors="replace")
    )


def _check_token() -> None:
    try:
        validate_csrf(request.headers.get("X-CSRF-Token"))
    except ValidationError:
        raise Forbidden("the request lacks this session's token; load the page again") from None


def _unauthorized(cause: str) -> Unauthorized:
    """Not Basic: a browser would ask for the password itself, and then send it with any site's requests."""
    return Unauthorized(cause, www_authenticate=WWWAuthenticate("bearer", {"realm": "panelline"}))
