"""The agent's link to the broker on its own, with everything that it reports kept for the test."""

from contextlib import closing

from structlog.testing import CapturingLogger

from agent.mqtt import link, link_thread, publisher, readback, session
from agent.settings import Settings
from tests.support.probe import Probe, wait_until


class Link(link.BrokerLink):
    """It subscribes to the orders, and acknowledges nothing by itself."""

    def __init__(self, broker_url, before_delivery=lambda delivery: None, **settings):
        self.deliveries, self.sessions = [], []
        self._before_delivery = before_delivery
        settings = Settings(broker=broker_url, **settings)
        super().__init__(settings, [settings.topic_root + "orders/+"], self._keep, self.sessions.append)

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def ready(self, connections=1):
        wait_until(lambda: len(self.sessions) >= connections and self.connected, "the link to connect")
        return self

    def delivery(self, payload):
        return wait_until(lambda: next((d for d in self.deliveries if d.payload == payload), None), payload)

    def _keep(self, delivery):
        self._before_delivery(delivery)
        self.deliveries.append(delivery)


class AcknowledgingLink(Link):
    def _keep(self, delivery):
        super()._keep(delivery)
        self.acknowledge([delivery])


class LinkLog(CapturingLogger):
    def __init__(self, monkeypatch):
        super().__init__()
        for module in (link, link_thread, publisher, readback, session):
            monkeypatch.setattr(module, "log", self)

    def __contains__(self, text):
        return any(text in repr(call) for call in self.calls)

    def wait_for(self, text):
        wait_until(lambda: text in self, f"{text!r} in the log")


def retained(port, topic):
    """What a client that connects now is sent first on the topic."""
    with closing(Probe(port)) as newcomer:
        return wait_until(lambda: newcomer.received[topic], f"a retained {topic}")[0]
