"""Where compiled kernels are kept between runs. This module does not import Numba.

The folder is named after every source file of the search, because Numba alone would notice a
change only in the file of the outermost kernel.
"""

import contextlib
import hashlib
import importlib.util
import os
import sys
from functools import cache

_PACKAGE = os.path.dirname(os.path.abspath(__file__))
_COMPLETE = "complete"


@cache
def fingerprint() -> str:
    """Changes whenever the search's source, Numba or Python does."""
    digest = hashlib.sha256(str(sys.implementation.cache_tag).encode())
    sources = [os.path.join(_PACKAGE, name) for name in sorted(os.listdir(_PACKAGE)) if name.endswith(".py")]
    for path in [*sources, os.path.join(_PACKAGE, os.pardir, "fuzzy.py"), _numba_version_file()]:
        with contextlib.suppress(OSError), open(path, "rb") as source:
            digest.update(source.read())
    return digest.hexdigest()[:16]


def is_complete() -> bool:
    """Whether some earlier run left every kernel in the cache."""
    return any(map(_is_complete, _candidates()))


@cache
def folder() -> str | None:
    """A complete cache, even a read-only one; else the first place that can be written; else None."""
    candidates = _candidates()
    return next(filter(_is_complete, candidates), None) or next(filter(_is_writable, candidates), None)


def mark_complete() -> None:
    """Record that every kernel has been saved."""
    if (path := folder()) and not _is_complete(path):
        with contextlib.suppress(OSError), open(os.path.join(path, _COMPLETE), "wb"):
            pass


def _candidates() -> list[str]:
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser(os.path.join("~", ".cache"))
    roots = [os.path.join(_PACKAGE, "__pycache__"), user_cache]
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        roots = [os.path.abspath(chosen)]
    return [os.path.join(root, f"panelline-{fingerprint()}") for root in roots if os.path.isabs(root)]


def _numba_version_file() -> str:
    spec = importlib.util.find_spec("numba")
    return os.path.join(os.path.dirname(spec.origin), "_version.py") if spec and spec.origin else ""


def _is_complete(path: str) -> bool:
    return os.access(os.path.join(path, _COMPLETE), os.R_OK)


def _is_writable(path: str) -> bool:
    with contextlib.suppress(OSError):
        os.makedirs(path, exist_ok=True)
    return os.access(path, os.W_OK)
