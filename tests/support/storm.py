"""The engine under random messages, with searches that stall and fail. `Storm.run` asserts its promises."""

import math
import random
from unittest import mock

from structlog.testing import capture_logs

import line_model
from agent.calendar import Timebase
from agent.intake.topics import Incoming
from agent.planning import stages
from agent.planning.problem import model_blocks
from agent.planning.trigger import is_due
from line_model import Problem, ProblemError, evaluate, simple_plan, violations
from line_model.risk.refinement import Refiner
from tests.support.messages import START
from tests.support.random_messages import RandomMessages
from tests.support.rig import Rig

TIME_LIMIT = 2.0
_SAME = 1e-6


class Injected(Exception):
    """The only error that the engine may log."""


class UnreliableWorker:
    """Runs jobs in turn on the rig's clock. Some get no time, and with `mishaps` some stall or fail."""

    stuck, ready = False, True

    def __init__(self, rig, chance, mishaps):
        self._rig, self._chance, self._mishaps = rig, chance, mishaps
        self.jobs, self.submitted, self.found = [], 0, None
        self.wanted = []  # the jobs for the changes that are pending now
        self._ends, self._fate = math.inf, None

    def submit(self, job):
        self.jobs.append(job)
        self.wanted.append(job)
        self.submitted += 1
        if len(self.jobs) == 1:
            self._begin()

    def seconds_to_news(self):
        if not self.jobs:
            return math.inf
        is_stopped = self.jobs[0].cancel.is_set() and self._fate != "stalls"
        return 0 if is_stopped else max(0, self._ends - self._rig.monotonic())

    def wait(self, job, seconds):
        if not job.future.done():
            self._rig.skip(min(seconds, self.seconds_to_news()) + _SAME)
            self.work()

    def work(self):
        if self.seconds_to_news() > 0:
            return
        job = self.jobs.pop(0)
        if self._fate == "starves":
            job.work.seconds = 0
        with mock.patch.object(line_model, "solve", _fail if self._fate == "fails" else line_model.solve):
            job.run()
        if any(job is each for each in self.wanted):
            self.found = job.work.found
        if self.jobs:
            self._begin()

    def _begin(self):
        chance = self._chance
        self._fate = chance.choice(["works", "starves"] * 3 + (["stalls", "fails"] if self._mishaps else []))
        stall = chance.choice([0.05, 1, 30]) if self._fate == "stalls" else 0
        self._ends = self._rig.monotonic() + self.jobs[0].seconds + stall


def _fail(*_, **__):
    raise Injected


_GOALS = ("paper", "balanced", "insert_only", "fewest_late")
_BUFFERS = ((1, 0), (0, 2), (3, 500))
_SPACING = ({"kind": "curved", "at_most": 1, "in_any": 4}, {"kind": "wide", "at_most": 2, "in_any": 5})


class Storm:
    """One seeded run. It drives the engine as the service does."""

    def __init__(self, directory, seed, with_layout=False):
        chance = self._chance = random.Random(seed)
        self._mishaps = seed % 2 == 1
        self.rig = Rig(
            directory,
            time_limit=TIME_LIMIT,
            max_evaluations=200,
            clock=chance.choice(["events", "events", "wall"]),
            calendar=chance.choice([None, {"shifts": ["06:00-14:00"]}]),
            frozen_zone=chance.choice([0, 0, 1, 3]),
            reference=chance.choice(["in_force", "first"]),
            drift_threshold=10,
            goal=_GOALS[seed // 2 % len(_GOALS)],
            **({"buffers": chance.choice(_BUFFERS), "spacing": _SPACING} if with_layout else {}),
        ).stop_clock()
        self._messages = RandomMessages(chance, lambda: self.rig.journal.state, with_layout)
        self._compose, self.plans_checked = stages.compose_plan, 0
        self._restart()

    def run(self, steps):
        with capture_logs() as logs, mock.patch.object(stages, "compose_plan", self._compose_and_check):
            self._deliver(*self._messages.backlog())
            for number in range(steps):
                self._step()
                if number % 100 == 20:
                    self._stream()
        for entry in logs:
            if entry["log_level"] == "error" and entry["event"] != "the search does not end":
                assert isinstance(entry.get("exc_info"), Injected), entry

    def close(self):
        self.rig.close()

    def _restart(self):
        self._worker = self.rig.searches = UnreliableWorker(self.rig, self._chance, self._mishaps)
        self._due_since, self._version = None, None
        self.rig.restart()

    def _step(self):
        chance = self._chance
        if chance.random() < 0.01:
            self._restart()
        self._rest(chance.choice([0, 0, 0.01, 0.05, 0.05, 0.3, 1, 3, 11]))
        self._deliver(*self._messages.draw())

    def _stream(self):
        """Station 1 comes free, and changes arrive faster than a search can end, for over the time limit."""
        self._deliver(*self._messages.request("commands/sync", stations=[None] * 3))
        for _ in range(50):
            self._deliver(*self._messages.request("commands/reschedule"))
            self._rest(TIME_LIMIT / 45)

    def _deliver(self, topic, payload):
        rig = self.rig
        rig.wall = START + 60 * self._messages.minute
        was_consistent = self._rules_conflict() is None
        rig.engine.process([Incoming(rig.settings.topic_root + topic, payload, rig.monotonic())])
        if was_consistent and not topic.startswith("stations/"):
            assert self._rules_conflict() is None, (topic, payload, self._rules_conflict())
        self._after_turn()

    def _rest(self, seconds):
        rig, until = self.rig, self.rig.monotonic() + seconds
        while (left := until - rig.monotonic()) > 0:
            rig.skip(min(left, rig.engine.seconds_to_rest, self._worker.seconds_to_news()) + _SAME)
            self._worker.work()
            submitted = self._worker.submitted
            looks_idle = not (rig.engine.view_is_stale or rig.engine.view.message.searching)
            rig.engine.process([])
            assert not (looks_idle and self._worker.submitted > submitted), "a search that no state showed"
            self._after_turn()

    def _after_turn(self):
        rig, state = self.rig, self.rig.journal.state
        if self._due_since is not None:
            grace = 0 if not self._mishaps else 8
            assert rig.monotonic() - self._due_since <= TIME_LIMIT + grace + 0.001, "the hold is too long"
        if state.version != self._version or not is_due(state):
            self._due_since, self._version = None, state.version
        if is_due(state) and self._due_since is None:
            self._due_since = rig.monotonic()
        if not state.pending:
            self._check_pairs_and_spacing()
            self._worker.wanted, self._worker.found = [], None
        if rig.engine.view_is_stale:
            rig.engine.refresh_view()
            is_wanted = any(not job.cancel.is_set() for job in self._worker.jobs)
            assert rig.engine.view.message.searching or not is_wanted

    def _check_pairs_and_spacing(self):
        """What the line is told to load keeps them, unless the plan says that they gave way."""
        state = self.rig.journal.state
        notes = " ".join(state.plan.explanation.notes).lower() if state.plan else ""
        entered = [passage.block for passage in state.tracker.passages]
        blocks = [*entered, *state.waiting.values()]
        for place, block in enumerate(blocks[len(entered) :], len(entered)):
            if block.follows in (*state.waiting, *(each.id for each in entered[-1:])):
                assert blocks[place - 1].id == block.follows or "all rules" in notes, block
            for rule in state.spacing:
                run = [(each.kind or "").lower() for each in blocks[: place + 1][-rule.in_any :]]
                is_kept = run[-1] != rule.kind or run.count(rule.kind) <= rule.at_most
                assert is_kept or "spacing" in notes or "all rules" in notes, block

    def _rules_conflict(self):
        """Spacing is left out, since cancelling a block can make it impossible."""
        waiting = self.rig.journal.state.waiting.values()
        try:
            Problem(tuple(model_blocks(waiting, Timebase(START), {}, Problem(()))))
        except ProblemError as conflict:
            return str(conflict)
        return None

    def _compose_and_check(self, situation, solution, *rest, **more):
        """The best plan found before, timed on the line as it is, must not beat the one that goes out."""
        problem, plan, found = situation.problem, solution.plan, self._worker.found
        assert not violations(problem, plan.sequence)
        if (
            found
            and set(found.plan.sequence) == set(plan.sequence)
            and not violations(problem, found.plan.sequence)
        ):
            self.plans_checked += 1
            if situation.aim.has_a_say(problem):
                before, now = Refiner(problem, situation.aim).costs([found.plan.sequence, plan.sequence])
                # Only the weights may prefer a dearer plan, and they choose from the front.
                assert not before.allowed or now.total <= before.total + 1e-6 or plan in solution.front
            else:
                simple = evaluate(problem, simple_plan(problem))
                assert not _beats(evaluate(problem, found.plan.sequence), plan, simple)
        self._worker.found = None
        return self._compose(situation, solution, *rest, **more)


def _beats(one, other, simple):
    """Within the date guard, no worse in any objective, and better in one."""
    if one.urgent_lateness > simple.urgent_lateness or one.worst_lateness > simple.worst_lateness:
        return False
    gains = other.makespan.expected - one.makespan.expected, one.aicd - other.aicd, one.aiss - other.aiss
    return min(gains) >= 0 and max(gains) > 1e-4
