"""The lines' agents, reached through the broker."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Future
from threading import Thread
from typing import TypeVar

from agent.errors import ServiceError
from agent.messages.outbound import Reply
from agent.mqtt.request import NoReply, request
from agent.settings import Settings
from agent.sharing.order import Payload

_Answer = TypeVar("_Answer")


class BrokerAgents:
    """`settings` has those of each line, and `timeout` is the seconds that a reply may take."""

    def __init__(self, settings: Mapping[str, Settings], timeout: float) -> None:
        self._settings, self._timeout = settings, timeout

    def ask(self, topic: str, payloads: Mapping[str, Payload]) -> dict[str, Reply | ServiceError]:
        return from_each(
            payloads, lambda line: request(self._settings[line], topic, payloads[line], self._timeout)
        )


def from_each(lines: Iterable[str], ask: Callable[[str], _Answer]) -> dict[str, _Answer | ServiceError]:
    """Ask all the lines at once. The error of one that fails names it."""

    def run(line: str, answer: Future[_Answer | ServiceError]) -> None:
        try:
            answer.set_result(ask(line))
        except NoReply as silence:
            answer.set_result(ServiceError(f"line {line!r} did not answer within {silence.seconds:g} s"))
        except ServiceError as error:
            answer.set_result(ServiceError(f"line {line!r} did not answer: {error}"))
        except Exception as error:
            answer.set_exception(error)

    answers = {line: Future[_Answer | ServiceError]() for line in lines}
    for line, answer in answers.items():
        Thread(target=run, args=(line, answer), daemon=True).start()  # a pool would hold Ctrl-C up
    return {line: answer.result() for line, answer in answers.items()}
