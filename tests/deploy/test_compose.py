"""With no container engine, the stack's own files and commands run on the host's programs."""

import getpass
import json
import os
import re
import shutil
import stat
import subprocess
import sys
from contextlib import closing

import pytest
import yaml

from agent.demo.agent_process import AgentProcess
from agent.demo.process import Server, free_port
from tests.deploy.shipped import DEPLOY, ROOT, read_yaml, succeed
from tests.support.probe import Probe
from tests.support.programs import require

SERVICES = read_yaml("compose.yaml")["services"]
DOCKERFILE = (DEPLOY / "Dockerfile").read_text()


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A copy of deploy/ in which the secrets have been made."""
    require("mosquitto_passwd", "mosquitto")
    require("openssl")
    root = tmp_path_factory.mktemp("site")
    for folder in "deploy", "mosquitto":
        shutil.copytree(ROOT / folder, root / folder, ignore=shutil.ignore_patterns("secrets"))
    succeed(root / "deploy" / "make-secrets.sh", "broker.example", "127.0.0.1")
    return root / "deploy"


@pytest.fixture
def resolved(site):
    return yaml.safe_load(succeed(require("docker-compose"), "--log-level=ERROR", "config", cwd=site))


def test_compose_accepts_the_file_and_all_that_it_mounts_is_there(resolved):
    mounts = [mount for service in resolved["services"].values() for mount in service["volumes"]]
    # Compose 1 prints a mount as text, and Compose 2 as a mapping.
    sources = [mount.split(":")[0] if isinstance(mount, str) else mount["source"] for mount in mounts]
    sources += [secret["file"] for secret in resolved["secrets"].values()]
    assert [path for path in sources if path not in resolved["volumes"] and not os.path.exists(path)] == []


def test_the_desk_is_off_until_its_line_in_the_env_file_is_used(site, resolved):
    name, files = re.search(r"^#(COMPOSE_FILE)=(.*)", (site / ".env").read_text(), re.M).groups()
    command = require("docker-compose"), "--log-level=ERROR", "config"
    with_desk = yaml.safe_load(succeed(*command, cwd=site, env=os.environ | {name: files}))
    agent, setting = with_desk["services"]["agent"], "PANELLINE_PLANNER_PASSWORD_FILE"
    mounted = {
        f"/run/secrets/{each['source']}": with_desk["secrets"][each["source"]] for each in agent["secrets"]
    }
    assert setting not in resolved["services"]["agent"]["environment"] and len(mounted) == 2
    assert os.stat(mounted[agent["environment"][setting]]["file"]).st_mode & stat.S_IROTH


def test_versions_are_pinned_and_only_the_encrypted_broker_port_leaves_the_host():
    images = [service["image"] for service in SERVICES.values()] + re.findall(
        r"^FROM (\S+)", DOCKERFILE, re.M
    )
    assert [image for image in images if not re.search(r":v?\d+\.\d+\.\d+", image)] == []
    chosen = dict(re.findall(r"^(\w+)=(.*)", (DEPLOY / ".env").read_text(), re.M))
    ports = [port for service in SERVICES.values() for port in service["ports"]]
    ports = [re.sub(r"\$\{(\w+).*\}", lambda name: chosen[name[1]], port) for port in ports]
    assert [port for port in ports if not port.startswith("127.0.0.1:")] == ["0.0.0.0:8883:8883"]


def test_secrets_are_random_private_and_never_replaced(site):
    secrets = site / "secrets"
    passwords = {path.read_text().strip() for path in secrets.glob("*.password")}
    assert len(passwords) == 6 and stat.S_IMODE(secrets.stat().st_mode) == 0o700
    assert not any(password in (secrets / "mosquitto" / "passwords").read_text() for password in passwords)
    again = subprocess.run([site / "make-secrets.sh", "other"], capture_output=True, text=True)
    assert again.returncode == 1 and "exists" in again.stderr
    assert {path.read_text().strip() for path in secrets.glob("*.password")} == passwords


def mosquitto_as_mounted(site, directory, ports):
    text = (site.parent / "mosquitto" / "mosquitto.conf").read_text()
    mounts = {
        "config": site.parent / "mosquitto",
        "secrets": site / "secrets" / "mosquitto",
        "data": directory,
    }
    text = re.sub(r" /mosquitto/(config|secrets|data)", lambda match: f" {mounts[match[1]]}", text)
    text = re.sub(r"^listener (\d+)", lambda match: f"listener {ports[match[1]]} 127.0.0.1", text, flags=re.M)
    (config := directory / "mosquitto.conf").write_text(f"user {getpass.getuser()}\n{text}")
    return Server([require("mosquitto"), "-c", str(config)], ports["8883"], directory / "mosquitto.log")


def test_the_secrets_let_in_the_agent_a_viewer_and_the_health_checks(site, tmp_path, cleanup):
    ports, secrets = {"1883": free_port(), "8883": free_port()}, site / "secrets"
    cleanup.enter_context(mosquitto_as_mounted(site, tmp_path, ports))
    variables = SERVICES["agent"]["environment"] | {
        "PANELLINE_CONFIG": str(site / "panelline.toml"),
        "PANELLINE_PASSWORD_FILE": str(secrets / "agent.password"),
    }
    agent = cleanup.enter_context(AgentProcess(tmp_path, f"mqtt://127.0.0.1:{ports['1883']}", [], variables))

    def as_viewer(client):
        client.username_pw_set("viewer", (secrets / "viewer.password").read_text().strip())
        client.tls_set(str(secrets / "mosquitto" / "ca.crt"))

    with closing(Probe(ports["8883"], configure=as_viewer)) as viewer:
        assert viewer.latest("state")["line"] == "A"

    _, program, *arguments = (
        word.replace("$$", "$") for word in SERVICES["mosquitto"]["healthcheck"]["test"]
    )
    check = [require(program, "mosquitto-clients"), *arguments, "-p", str(ports["1883"])]
    assert "seconds" in succeed(*check, env={"XDG_CONFIG_HOME": str(secrets / "mosquitto")})

    _, *arguments = json.loads(
        re.search(r"^ +CMD (.*)", DOCKERFILE, re.M)[1].replace("9464", str(agent.port))
    )
    succeed(sys.executable, *arguments)
    agent.stop()
    assert subprocess.run([sys.executable, *arguments], capture_output=True).returncode == 1
