import pytest

from tests.agent.sharing.yard import Yard

QUICK = {"max_evaluations": 100, "goal": "paper", "drift": False, "learn": False}


@pytest.fixture
def make_yard(make_rig):
    """Keywords are the settings of single lines, by name."""

    def make(names="AB", **own):
        return Yard({name: make_rig(line=name, **QUICK | own.get(name, {})) for name in names})

    return make


@pytest.fixture
def yard(make_yard):
    return make_yard()
