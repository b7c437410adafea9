from contextlib import closing

import pytest

from tests.agent.sparkplug.bench import Edge, HostRig


@pytest.fixture
def make_host(tmp_path_factory, cleanup):
    def make(**options):
        return cleanup.enter_context(closing(HostRig(tmp_path_factory.mktemp("host"), **options)))

    return make


@pytest.fixture
def host(make_host):
    return make_host()


@pytest.fixture
def edge(host):
    return Edge(host).be_born()
