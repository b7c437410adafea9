import pytest

from agent.web import picture
from agent.web.app import create_app
from tests.agent.web.stage import RigSource
from tests.support.messages import block


@pytest.fixture
def source(rig):
    return RigSource(rig)


@pytest.fixture
def client(source):
    return create_app(source).test_client()


def test_a_picture_is_drawn_on_request_and_once_for_each_view(rig, client, monkeypatch):
    views = []
    monkeypatch.setattr(picture, "picture", lambda view, zone: views.append(view))
    rig.settle()
    assert views == []
    client.get("/live.json")
    client.get("/live.json")
    assert views == [rig.engine.view]


def test_a_picture_is_sent_only_to_a_caller_who_lacks_it(rig, source, client):
    tag = client.get("/live.json").json["status"]["tag"]
    source.connected = False
    assert client.get(f"/live.json?have={tag}").json == {
        "status": {"tag": tag, "connected": False, "health_faults": [], "output_faults": []},
        "picture": None,
    }
    rig.order_plan(block("a"))
    rig.settle()
    assert client.get(f"/live.json?have={tag}").json["picture"]["next"] == "a"


def test_faults_show_in_the_probes_and_in_the_metrics(source, client):
    assert (client.get("/healthz").status_code, client.get("/readyz").status_code) == (200, 200)
    assert 'panelline_healthy{line="A"} 1.0' in client.get("/metrics").text
    source.connected, source.faults = False, ["the search thread is dead or stuck"]
    assert (client.get("/healthz").status_code, client.get("/readyz").status_code) == (503, 503)
    assert "search thread" in client.get("/healthz").text
    assert 'panelline_healthy{line="A"} 0.0' in client.get("/metrics").text
    assert 'panelline_ready{line="A"} 0.0' in client.get("/metrics").text


@pytest.mark.parametrize("path", ["/", "/live.json", "/metrics", "/static/main.js"])
def test_every_route_is_read_only_and_carries_the_content_policy(client, path):
    with client.get(path) as response:
        assert response.status_code == 200
        assert response.headers["Content-Security-Policy"].startswith("default-src 'none'")
    assert client.post(path).status_code == 405
