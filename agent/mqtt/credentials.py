"""The password and certificates. They are read for each connection, so they can be renewed in place."""

import ssl
from dataclasses import dataclass, field

from agent.errors import InputError
from agent.settings import Settings
from agent.settings.addresses import parse_broker
from agent.text import decode_text


@dataclass(frozen=True)
class Credentials:
    password: str | None = field(repr=False)
    tls: ssl.SSLContext | None


def load_credentials(settings: Settings) -> Credentials:
    password = settings.password.get_secret_value() if settings.password else None
    setting, tls = "password_file", None
    try:
        if settings.password_file:
            password = decode_text(settings.password_file.read_bytes()).rstrip("\r\n")
        if parse_broker(settings.broker).tls:
            setting = "ca_file"
            tls = ssl.create_default_context(cafile=settings.ca_file)
            if settings.cert_file:
                setting = "cert_file"
                # With no password given, OpenSSL would prompt on the terminal for an encrypted key.
                tls.load_cert_chain(settings.cert_file, settings.key_file, password="")
    except (OSError, InputError) as error:
        files = str(getattr(settings, setting))
        if setting == "cert_file" and settings.key_file:
            files += f" with key_file {settings.key_file}"
        raise InputError(f"{setting}: cannot use {files}: {error}") from None
    return Credentials(password, tls)
