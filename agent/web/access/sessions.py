"""Who is signed in. The cookie is Flask's, and the list of open sessions lets a sign-out really end one."""

import secrets
import threading
import time
from collections import OrderedDict
from datetime import timedelta

from flask import Flask, request, session
from flask.sessions import SecureCookieSessionInterface

SIGNED_IN_FOR = timedelta(hours=12)
_BROWSER_KNOWN_FOR = timedelta(days=90)
_MOST_SESSIONS = 1_000


class _Cookies(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: Flask) -> bool:
        """TLS ends at a proxy, so it is the browser's Origin that tells whether it is in use."""
        return (request.origin or "").startswith("https:")


def use_cookies(app: Flask, line: str) -> None:
    """The key is new at each start. Browsers share cookies among a host's ports, so each line has a name."""
    app.session_interface = _Cookies()
    app.config.update(
        SECRET_KEY=secrets.token_bytes(32),
        SESSION_COOKIE_NAME=f"panelline-{line.encode().hex()}",
        SESSION_COOKIE_SAMESITE="Strict",
        SESSION_REFRESH_EACH_REQUEST=False,
        PERMANENT_SESSION_LIFETIME=_BROWSER_KNOWN_FOR,
        WTF_CSRF_TIME_LIMIT=None,  # the token ends with its session
    )


class Sessions:
    """Its methods are about the request in hand."""

    def __init__(self) -> None:
        self._ends: OrderedDict[str, float] = OrderedDict()
        self._password, self._generation = "", 0
        self._lock = threading.Lock()

    def follow(self, password: str) -> None:
        """A new password ends every session."""
        with self._lock:
            if password != self._password:
                self._password, self._generation = password, self._generation + 1
                self._ends.clear()

    def sign_in(self, name: str) -> None:
        key = secrets.token_hex(16)
        self.sign_out()
        with self._lock:
            self._ends[key] = time.time() + SIGNED_IN_FOR.total_seconds()
            if len(self._ends) > _MOST_SESSIONS:
                self._ends.popitem(last=False)
        session.clear()
        session.update(key=key, name=name, generation=self._generation)
        session.permanent = True

    def sign_out(self) -> None:
        with self._lock:
            self._ends.pop(session.get("key", ""), None)

    @property
    def name(self) -> str | None:
        """That of the planner, if one is signed in."""
        return session["name"] if self._ends.get(session.get("key", ""), 0.0) > time.time() else None

    @property
    def browser(self) -> str | None:
        """A mark of this browser, if it has signed in with the present password before."""
        return session["key"] if session.get("generation") == self._generation else None
