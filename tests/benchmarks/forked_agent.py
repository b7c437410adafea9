"""`panelline run` forked from a process that has already loaded the code and the solver.

It is the real agent in a process of its own, but a start costs milliseconds instead of seconds.
"""

import multiprocessing
import os
import subprocess
import sys

from agent.demo.agent_process import AgentProcess

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(["tests.benchmarks.preload"])


class ForkedAgent(AgentProcess):
    def launch(self):
        self.log.touch()
        self.process = _Fork(self.command[self.command.index("run") :], self.environment, self.log)


class _Fork:
    """As much of `subprocess.Popen` as a server needs."""

    def __init__(self, *arguments):
        self._process = _FORKS.Process(target=_run, args=arguments)
        self._process.start()
        self.terminate, self.kill = self._process.terminate, self._process.kill

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired("panelline", timeout)


def _run(arguments, environment, log):
    from agent.cli.main import main

    os.dup2(os.open(log, os.O_WRONLY | os.O_APPEND), sys.stderr.fileno())
    os.environ.clear()
    os.environ.update(environment)
    main(arguments)
