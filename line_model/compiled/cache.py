"""Where compiled kernels are kept between runs. This module does not import Numba.

Each package of kernels, such as "moma", has a folder of its own. It is named after every source file that
the package can reach, because Numba alone would notice a change only in the file of the outermost kernel.
"""

import contextlib
import hashlib
import importlib.util
import os
import re
import sys
from collections.abc import Iterator
from functools import cache

_MODEL = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
_IMPORT = re.compile(rb"(?:from|import) line_model\b\.?(\w*)")
_COMPLETE = ".complete"


@cache
def fingerprint(package: str) -> str:
    """Changes whenever Python, Numba, the package's source or a part of the model that it imports does."""
    digest = hashlib.sha256(str(sys.implementation.cache_tag).encode() + _read(_numba_version_file()))
    parts = [package]
    for part in parts:
        for source in map(_read, _source_files(part)):
            digest.update(source)
            imported = dict.fromkeys(name.decode() or "__init__" for name in _IMPORT.findall(source))
            parts += [name for name in imported if name not in parts]
    return digest.hexdigest()[:16]


@cache
def folder(package: str) -> str | None:
    """A cache that is in use, even a read-only one; else the first place that can be written; else None."""
    return _in_use(package) or next(filter(_is_writable, _candidates(package)), None)


def is_writable(package: str) -> bool:
    """Whether kernels that are compiled now will be kept."""
    return (path := folder(package)) is not None and _is_writable(path)


def is_complete(package: str, part: str) -> bool:
    """Whether some earlier run left every kernel of that part in the cache."""
    return (path := _in_use(package)) is not None and os.access(os.path.join(path, part + _COMPLETE), os.R_OK)


def mark_complete(package: str, part: str) -> None:
    """Record that every kernel of that part has been saved."""
    if (path := folder(package)) and not is_complete(package, part):
        with contextlib.suppress(OSError), open(os.path.join(path, part + _COMPLETE), "wb"):
            pass


def _in_use(package: str) -> str | None:
    for path in _candidates(package):
        with contextlib.suppress(OSError):
            if any(name.endswith(_COMPLETE) for name in os.listdir(path)):
                return path
    return None


def _source_files(part: str) -> Iterator[str]:
    """Of one module of the model, or of one package with all its subpackages."""
    yield os.path.join(_MODEL, f"{part}.py")
    for parent, folders, names in os.walk(os.path.join(_MODEL, part)):
        folders[:] = sorted(set(folders) - {"__pycache__"})
        yield from (os.path.join(parent, name) for name in sorted(names) if name.endswith(".py"))


def _read(path: str) -> bytes:
    with contextlib.suppress(OSError), open(path, "rb") as source:
        return source.read()
    return b""


def _candidates(package: str) -> list[str]:
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser(os.path.join("~", ".cache"))
    roots = [os.path.join(_MODEL, "compiled", "__pycache__"), user_cache]
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        roots = [os.path.abspath(chosen)]
    name = f"panelline-{package}-{fingerprint(package)}"
    return [os.path.join(root, name) for root in roots if os.path.isabs(root)]


def _numba_version_file() -> str:
    spec = importlib.util.find_spec("numba")
    return os.path.join(os.path.dirname(spec.origin), "_version.py") if spec and spec.origin else ""


def _is_writable(path: str) -> bool:
    with contextlib.suppress(OSError):
        os.makedirs(path, exist_ok=True)
    return os.access(path, os.W_OK)
