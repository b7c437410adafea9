"""Reading the password and the certificates."""

import pytest

from agent.errors import InputError
from agent.mqtt.credentials import load_credentials
from agent.settings import Settings
from tests.support.certificates import make_authority

TLS = "mqtts://127.0.0.1:8883"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("ending", ["", "\n", "\r\n"])
def test_a_password_file_is_read_as_an_editor_saves_it(tmp_path, encoding, ending):
    (tmp_path / "password").write_bytes(f" two wörds {ending}".encode(encoding))
    credentials = load_credentials(Settings(username="agent", password_file=tmp_path / "password"))
    assert credentials.password == " two wörds "
    assert "wörds" not in repr(credentials)


@pytest.mark.parametrize("setting", ["password_file", "ca_file", "cert_file"])
def test_a_missing_file_is_named_with_its_setting(tmp_path, setting):
    with pytest.raises(InputError, match=f"{setting}: cannot use .*absent"):
        load_credentials(Settings(broker=TLS, username="agent", **{setting: tmp_path / "absent"}))


def test_a_key_that_is_not_the_certificates_is_named(tmp_path):
    make_authority(tmp_path, "one")
    make_authority(tmp_path, "other")
    with pytest.raises(InputError, match=r"one\.crt with key_file .*other\.key"):
        load_credentials(
            Settings(broker=TLS, cert_file=tmp_path / "one.crt", key_file=tmp_path / "other.key")
        )
