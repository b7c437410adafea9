"""A throwaway certificate authority, made with the commands of docs/security.md."""

import subprocess

from tests.support.programs import require

_NEW_KEY = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes"]


def make_authority(directory, name="ca"):
    _certificate(directory, name, "-addext", "keyUsage=critical,keyCertSign")


def issue(directory, name, host="IP:127.0.0.1", authority="ca"):
    """Write `name`.crt and `name`.key, with `name` as the common name."""
    signer = ["-CA", f"{authority}.crt", "-CAkey", f"{authority}.key"]
    extensions = ["-addext", "basicConstraints=CA:FALSE", "-addext", f"subjectAltName={host}"]
    _certificate(directory, name, *signer, *extensions)


def _certificate(directory, name, *options):
    files = ["-keyout", f"{name}.key", "-out", f"{name}.crt"]
    command = [require("openssl"), "req", "-x509", *_NEW_KEY, *files, "-subj", f"/CN={name}", *options]
    subprocess.run(command, cwd=directory, check=True, capture_output=True)
