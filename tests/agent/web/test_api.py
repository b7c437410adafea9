"""Orders, commands and sheets over HTTP, for one who has the password."""

import io
import os
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import openpyxl
import pytest

from agent.errors import InputError
from agent.web import api
from agent.web.app import create_app
from agent.web.child import run_in_child
from tests.agent.web.stage import RigSource
from tests.support.messages import at, block

AUTH = ("erp", "test-only-password")


@pytest.fixture
def rig(make_rig):
    rig = make_rig(planner_password=AUTH[1], stations=["cut", "weld", "check"], zone="Asia/Seoul")
    rig.order_plan(block("007", due=100, notes="=1+1"), block("b"), block("c", follows="b", kind="curved"))
    rig.settle()
    return rig


@pytest.fixture
def client(rig):
    return create_app(RigSource(rig)).test_client()


@pytest.fixture
def post(client):
    return lambda path, **body: client.post(f"/api/{path}", auth=AUTH, **body)


def test_a_wrong_path_or_method_is_answered_with_a_reply_too(client, post):
    answers = post("command/cancel"), post("commands/cancel/"), client.get("/api/commands/cancel")
    assert [each.status_code for each in answers] == [404, 404, 405]
    assert {each.json["status"] for each in answers} == {"rejected"}
    assert "POST" in answers[-1].allow and client.get("/elsewhere").mimetype == "text/html"


@pytest.mark.parametrize(
    ("name", "payload", "status"),
    [
        ("commands/list", b'{"id": 7}', 200),
        ("commands/cancel", b'{"id": "x", "block": "nobody"}', 422),
        ("orders/urgent", b'{"id": "x", "blocks": [', 422),
        ("orders/soon", b"{}", 404),
    ],
)
def test_the_reply_is_the_one_that_mqtt_gives(rig, post, name, payload, status):
    answer = post(name, data=payload, content_type="application/x-www-form-urlencoded")  # as curl -d sends it
    assert (answer.status_code, answer.json) == (status, rig.deliver(name, payload))


def test_an_order_is_taken_once_whichever_way_it_comes(rig, post):
    order = {"id": "u", "blocks": [block("u")]}
    assert post("commands/quote", json=order).json["quote"]["blocks"][0]["id"] == "u"
    assert post("orders/urgent", json=order).json["status"] == "accepted"
    assert rig.deliver("orders/urgent", order)["status"] == "duplicate"


def test_the_downloaded_plan_can_be_sent_back_and_changes_nothing(client, post):
    download = client.get("/plan.xlsx")
    assert download.headers["Content-Disposition"] == "attachment; filename=plan-A.xlsx"
    reading = post("sheet?name=plan.xlsx", data=download.data).json
    changes = post("commands/compare", json={"id": "c", "blocks": reading["blocks"]}).json["changes"]
    assert (reading["is_saved_plan"], changes["unchanged"], changes["in_list_order"]) == (True, 3, True)


def test_a_sheet_is_read_with_its_options_and_the_lines_zone(post):
    sheet = b"block;check;Saw;weld;due\nn1;1;2;3;03/04/2026 09:00\n"
    reading = post("sheet?name=w.csv&map=Saw=cut&time-unit=hours&date-order=mdy", data=sheet).json
    (read,) = reading["blocks"]
    assert ([time[1] for time in read["times"]], read["due"][2]) == ([120, 180, 60], at(40 * 60))
    assert "unit: hours" in reading["account"]
    assert "--time-unit must be one of" in post("sheet?time-unit=days", data=sheet).json["error"]


def test_a_workbook_that_unpacks_to_too_much_is_refused(post):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(129 * 2**20))
    answer = post("sheet?name=big.xlsx", data=packed.getvalue())
    assert (answer.status_code, answer.json["error"]) == (
        422,
        "big.xlsx: the workbook unpacks to more than 128 MB",
    )


def test_a_child_has_limited_memory_and_none_of_the_agents_settings(monkeypatch):
    with pytest.raises(InputError, match="more time or memory than the agent can spare"):
        run_in_child(partial(bytes, 2 * 2**30))
    monkeypatch.setenv("PANELLINE_PLANNER_PASSWORD", AUTH[1])
    assert run_in_child(partial(os.getenvb, b"PANELLINE_PLANNER_PASSWORD", b"unset")) == b"unset"


def test_slow_sheets_take_only_their_own_share_of_the_threads(client, post, monkeypatch):
    started, finish = threading.Semaphore(0), threading.Event()
    monkeypatch.setattr(api, "run_in_child", lambda _: started.release() or (finish.wait(60) and b"{}"))
    with ThreadPoolExecutor() as pool:
        slow = [pool.submit(client.application.test_client().post, "/api/sheet", auth=AUTH) for _ in range(2)]
        assert started.acquire(timeout=60) and started.acquire(timeout=60)
        others = post("sheet"), post("commands/cancel", json={"id": "x", "block": "007"})
        finish.set()
    assert [each.status_code for each in (*others, *(each.result() for each in slow))] == [503, 200, 200, 200]


def test_a_request_that_the_engine_never_took_up_is_not_made_later(rig, post, monkeypatch):
    calls = []
    monkeypatch.setattr(RigSource, "submit", lambda _, call: calls.append(call))
    monkeypatch.setattr(api, "_PATIENCE_SECONDS", -rig.settings.time_limit)
    assert post("commands/cancel", json={"id": "x", "block": "007"}).status_code == 504
    rig.engine.process([], calls)
    assert "007" in rig.state["waiting"]


def test_an_empty_plan_downloads_and_the_empty_sheet_has_the_lines_stations(make_rig):
    client = create_app(RigSource(make_rig(stations=["saw", "weld"]))).test_client()
    for path in "/plan.xlsx", "/template.xlsx":
        headings = next(openpyxl.load_workbook(io.BytesIO(client.get(path).data)).active.values)
        assert {"block", "saw_likely", "weld_likely"} <= set(headings)
