"""Who may change the plan over HTTP."""

import pytest
from werkzeug.exceptions import TooManyRequests

from agent.errors import InputError
from agent.line.entries import Sender
from agent.messages.inbound import REQUESTS
from agent.settings import load_settings
from agent.store.history import open_history
from agent.web.access import sessions
from agent.web.access.guesses import Guesses, guesser_at
from agent.web.app import create_app
from tests.agent.web.stage import RigSource
from tests.support.messages import block

PASSWORD = "test-only pässword=1"
ORDER = {"id": "o", "blocks": [block("a")]}
CHANGING_ROUTES = [*(f"/api/{name}" for name in REQUESTS), "/api/preview/commands/cancel", "/api/sheet"]


@pytest.fixture
def rig(make_rig):
    return make_rig(planner_password=PASSWORD, desk_hosts="Desk.example")


@pytest.fixture
def app(rig):
    return create_app(RigSource(rig))


def order(client, password=PASSWORD, address="127.0.0.1", **headers):
    auth = password and ("erp", password)
    where = {"REMOTE_ADDR": address}
    return client.post("/api/orders/plan", json=ORDER, auth=auth, headers=headers, environ_base=where)


def sign_in(client, password=PASSWORD, **headers):
    return client.post("/api/session", json={"name": "주간조 <b>", "password": password}, headers=headers)


def senders(rig):
    with open_history(rig.settings.state_dir) as history:
        return [record.sender for _, record in history.rows() if record.sender]


def test_changes_are_off_until_a_password_is_set(make_rig):
    rig = make_rig()
    client = create_app(RigSource(rig)).test_client()
    assert {client.post(route, json=ORDER, auth=("", "")).status_code for route in CHANGING_ROUTES} == {403}
    assert sign_in(client, "").status_code == 403
    assert "planner_password" in client.get("/api/session").json["off"]
    assert senders(rig) == []


@pytest.mark.parametrize("auth", [None, ("erp", ""), ("erp", "wrong"), (PASSWORD, "")])
def test_no_route_changes_anything_without_the_password(rig, app, auth):
    client = app.test_client()
    assert {client.post(route, json=ORDER, auth=auth).status_code for route in CHANGING_ROUTES} == {401}
    assert senders(rig) == []


def test_a_program_gives_the_password_as_basic_or_bearer(rig, app):
    client = app.test_client()
    assert order(client).json == {"id": "o", "status": "accepted", "error": None, "topic": "orders/plan"}
    bearer = f"Bearer {PASSWORD}".encode().decode("latin-1")
    assert order(client, None, Authorization=bearer).json["status"] == "duplicate"
    assert senders(rig) == [Sender("http", "erp")]


def test_a_session_needs_its_token_and_ends_with_signing_out(rig, app):
    client = app.test_client()
    signed_in = sign_in(client)
    token = {"X-CSRF-Token": signed_in.json["token"]}
    assert {"HttpOnly", "SameSite=Strict"} <= set(signed_in.headers["Set-Cookie"].split("; "))
    anothers = {"X-CSRF-Token": sign_in(app.test_client()).json["token"]}
    assert (order(client, None).status_code, order(client, None, **anothers).status_code) == (403, 403)
    assert order(client, None, **token).status_code == 200
    assert senders(rig) == [Sender("page", "주간조 <b>")]

    copy = app.test_client()
    name = app.config["SESSION_COOKIE_NAME"]
    copy.set_cookie(name, client.get_cookie(name).value)
    assert client.delete("/api/session", headers=token).json["name"] is None
    assert order(copy, None, **token).status_code == 401


@pytest.mark.parametrize(
    "body", ["", "[" * 4000, "[]", '{"password": 1}', '{"password": "' + "x" * 5000 + '"}'], ids=len
)
def test_a_malformed_sign_in_is_told_what_to_send(app, body):
    answer = app.test_client().post("/api/session", data=body, content_type="application/json")
    assert (answer.status_code, answer.json["error"]) == (400, "send JSON with a name and a password")


def test_a_session_ends_after_twelve_hours(app, monkeypatch):
    client, began = app.test_client(), sessions.time.time()
    sign_in(client)
    for hours, name in ((11.9, "주간조 <b>"), (12.1, None)):
        monkeypatch.setattr(sessions.time, "time", lambda hours=hours: began + hours * 3600)
        assert client.get("/api/session").json["name"] == name


def test_the_cookie_is_kept_to_tls_where_the_page_is(app):
    for scheme, is_secure in (("https", True), ("http", False)):
        answer = sign_in(app.test_client(), Origin=f"{scheme}://localhost")
        assert ("; Secure" in answer.headers["Set-Cookie"]) is is_secure


@pytest.mark.parametrize(
    "origin", ["http://other.example", "http://localhost:81", "null", "http://localhost.x"]
)
def test_a_foreign_origin_is_refused_even_with_the_password(rig, app, origin):
    client = app.test_client()
    assert (order(client, Origin=origin).status_code, sign_in(client, Origin=origin).status_code) == (
        403,
        403,
    )
    assert senders(rig) == []


@pytest.mark.parametrize(
    ("host", "status"),
    [
        ("desk.EXAMPLE:8443", 200),
        ("192.0.2.7:9464", 200),
        ("[::1]:9464", 200),
        ("rebound.example", 403),
        ("[", 403),
    ],
)
def test_changes_need_a_known_host_name(app, host, status):
    assert order(app.test_client(), Host=host, Origin=f"https://{host}").status_code == status


@pytest.mark.parametrize("path", ["/", "/live.json", "/metrics", "/healthz", "/readyz"])
def test_watching_needs_no_password_and_works_under_any_host_name(app, path):
    with app.test_client().get(path, headers={"Host": "agent:9464"}) as answer:
        assert (answer.status_code, PASSWORD in answer.text) == (200, False)


def test_a_guesser_is_stopped_but_shuts_out_no_other_address_and_no_known_browser(app, monkeypatch):
    monkeypatch.setattr("agent.web.access.guesses.SECONDS_A_GUESS", 3600.0)
    planner, guesser = app.test_client(), app.test_client()
    token = {"X-CSRF-Token": sign_in(planner).json["token"]}
    assert [order(guesser, f"guess {n}").status_code for n in range(7)] == [401] * 5 + [429] * 2
    assert (order(guesser).status_code, sign_in(guesser).status_code) == (429, 429)
    assert int(sign_in(guesser).headers["Retry-After"]) > 0
    assert order(guesser, address="192.0.2.9").status_code == 200
    assert order(planner, None, **token).status_code == 200
    planner.delete("/api/session", headers=token)
    assert sign_in(planner).status_code == 200


def test_guesses_come_one_in_five_seconds_however_hard_they_are_tried():
    now, checked = 0.0, 0
    guesses = Guesses(lambda: now)
    for number in range(6_000):
        now = number / 10
        try:
            checked += not guesses.is_right("them", str(number), PASSWORD)
        except TooManyRequests:
            continue
    assert checked == 5 + 119
    now += 5
    assert guesses.is_right("them", PASSWORD, PASSWORD)


def test_the_addresses_of_one_ipv6_network_are_one_guesser():
    assert guesser_at("2001:db8::1") == guesser_at("2001:db8::2:3") != guesser_at("2001:db8:0:1::1")
    assert guesser_at("::ffff:192.0.2.1") == "192.0.2.1" != guesser_at("::ffff:192.0.2.2")


def test_a_new_password_in_the_file_counts_at_once_and_ends_the_sessions(make_rig, tmp_path):
    (file := tmp_path / "password").write_text(f"{PASSWORD}\r\n", "utf-8-sig")
    client = create_app(RigSource(make_rig(planner_password_file=file))).test_client()
    assert sign_in(client).json["name"]
    file.write_text("another-test-password")
    assert (client.get("/api/session").json["name"], order(client).status_code) == (None, 401)
    assert order(client, "another-test-password").status_code == 200
    file.write_text("\n")
    assert sign_in(client, "").status_code == 403
    with pytest.raises(InputError, match=r"planner_password_file: .* is empty"):
        create_app(RigSource(make_rig(planner_password_file=file)))


def test_the_settings_keep_the_password_to_themselves(tmp_path, monkeypatch):
    (config := tmp_path / "line.toml").write_text('planner_password_file = "desk.password"')
    assert load_settings(config).planner_password_file == tmp_path / "desk.password"
    monkeypatch.setenv("PANELLINE_PLANNER_PASSWORD", PASSWORD)
    settings = load_settings(config)
    assert settings.planner_password_file is None and PASSWORD not in repr(settings)
    with pytest.raises(InputError, match="leave out the scheme"):
        load_settings(desk_hosts="https://desk.example")
