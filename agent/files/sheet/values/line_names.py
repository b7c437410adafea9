"""The names of parallel lines, as planners write them: A, a, Line A, A/B, A라인 or "any"."""

import re
from collections.abc import Collection

from agent.files.sheet.cells import Cell, as_text, narrow
from agent.files.sheet.values.fields import read_id, read_ids
from agent.files.sheet.vocabulary import ANY_LINE, LINE_WORDS, squeeze

_BETWEEN_NAMES = re.compile(r"\s+(?:or|and|oder|und|또는)\s+|\s*(?:[/+&・]|或|または)\s*", re.IGNORECASE)
_WORDS = "|".join(sorted(map(re.escape, LINE_WORDS), key=len, reverse=True))
_AROUND_A_NAME = re.compile(rf"^({_WORDS})[\s_#.-]*(?=\w)|(?<=\w)[\s_-]*({_WORDS})$|^#", re.IGNORECASE)


def bare(name: str) -> str:
    """Without the word for a line, so that "Line A" is A."""
    return _AROUND_A_NAME.sub("", narrow(name))


def line_meant(name: str, known: Collection[str]) -> str | None:
    """The known line that the name stands for."""
    if name in known:
        return name
    alike = [line for line in known if squeeze(bare(line)) == squeeze(bare(name)) != ""]
    return alike[0] if len(alike) == 1 else None


def read_lines(cell: Cell, known: Collection[str]) -> tuple[str, ...]:
    """Empty for any line. A known line comes back in its own spelling."""
    if squeeze(as_text(cell)) in ("", *ANY_LINE) and not line_meant(as_text(cell), known):
        return ()
    names: list[str] = []
    for part in read_ids(cell, known):
        for name in [part] if line_meant(part, known) else filter(None, _BETWEEN_NAMES.split(part)):
            words = name.split()
            is_list = not line_meant(name, known) and all(len(word) == 1 for word in words)
            names += words if is_list else [name]
    return tuple(dict.fromkeys(line_meant(name, known) or read_id(bare(name)) for name in names))


def looks_like_a_line(name: str) -> bool:
    """A letter or two, or a short code with a digit."""
    return not name.isdecimal() and (len(name) <= 2 or (len(name) <= 5 and any(map(str.isdigit, name))))
