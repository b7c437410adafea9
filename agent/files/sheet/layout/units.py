"""Units, as headings, titles and number formats name them.

A unit is one of the meanings of `vocabulary.UNITS`: seconds, minutes, hours, days, h:mm, m:ss, man-hours,
"m" (metres or minutes) or "other" (anything that is not time).
"""

import re
from functools import lru_cache
from itertools import pairwise

from agent.files.sheet.cells import narrow
from agent.files.sheet.vocabulary import BRACKETED_UNITS, FIELDS, PIECES, TIMES, UNITS, squeeze, words_of

TIME_UNITS = ("seconds", "minutes", "hours", "h:mm", "m:ss")
_BRACKETS = re.compile(r"\s*[(\[{【]([^()\[\]{}【】]*)[)\]}】]")
_GAP, _NO_GAP = r"[\s_\-.,:/]+", r"[^\s_\-.,:/]"
_LAST_WORD = re.compile(rf"(?P<name>.*?{_NO_GAP})(?:{_GAP}in)?{_GAP}(?P<unit>{_NO_GAP}+)\.?")
_JOINED_WORD = re.compile(
    r"(?P<name>.+?)(?P<unit>(?<=[a-z])(?:Hours|Hrs|Minutes|Mins|Seconds|Secs?|Kg)|(?<=[^\0-\u2fff])(?i:h|hrs?|min)|小时|分钟|小時|分鐘|工数|공수)"
)
_FIRST_WORD = re.compile(rf"(?P<unit>hours|hrs?|h(?=_)|minutes|mins|seconds|secs){_GAP}(?P<name>.+)", re.I)
_MIDDLE_WORD = re.compile(
    rf"(?P<name>.+?){_GAP}(?P<unit>hours|hrs|minutes|mins|seconds){_GAP}{_NO_GAP}+", re.I
)
_MAN_HOURS = re.compile(rf"(?P<name>.+?){_GAP}(?P<unit>(?:man|person){_GAP}(?:hours?|hrs))", re.I)
_PLURAL = re.compile(r"(?<![a-z])(hour|hr|minute|min|second|sec|day)\(s\)", re.I)
_UNIT_IS = re.compile("(?<=单位|單位)[为為是]|(?<=単位|時間)は|(?<=단위)는")
_NO_UNIT_ALONE = {*TIMES, *BRACKETED_UNITS}
_SAYS_UNIT = {word for word, meaning in FIELDS.items() if meaning == "unit"} | {"in", "units"}


@lru_cache(maxsize=1024)
def unit_named(text: str) -> str | None:
    """The unit that the text names and no more, as in "h", "in hours", "unit: min" or "min/block"."""
    words = list(words_of(_PLURAL.sub(r"\1s", text)))
    if len(words) > 1 and words[0] in _SAYS_UNIT:
        del words[0]
    if len(words) > 1 and words[-1] in PIECES:
        del words[-2 if words[-2] == "per" else -1 :]
    if len(words) > 1 and words[0] in ("decimal", "work", "working"):
        del words[0]
    if unit := UNITS.get("".join(words)):
        return unit
    is_rate = "/" in narrow(text) and len(words) == 2 and all(word in UNITS for word in words)
    return "other" if is_rate else None


def split_unit(title: str) -> tuple[str, str | None, str]:
    """The name, the unit and the unit's spelling in "welding (h)", "welding_hours" or "welding, min"."""
    text = _PLURAL.sub(r"\1s", narrow(title))
    if UNITS.get(squeeze(text)) == "man-hours":
        return text, "man-hours", text
    for match in reversed(list(_BRACKETS.finditer(text))):
        if unit := unit_named(match[1]):
            return (text[: match.start()] + text[match.end() :]).strip(), unit, match[0].strip()
    for pattern in (_MAN_HOURS, _LAST_WORD, _JOINED_WORD, _FIRST_WORD):
        found = pattern.fullmatch(text)
        if found and (unit := unit_named(found["unit"])) and squeeze(found["unit"]) not in _NO_UNIT_ALONE:
            return found["name"], unit, found["unit"]
    if (found := _MIDDLE_WORD.fullmatch(text)) and (unit := unit_named(found["unit"])):
        return text[: found.end("name")] + text[found.end("unit") :], unit, found["unit"]
    return " ".join(title.split()), None, ""


def unit_stated(text: str) -> str | None:
    """The unit of time in a title or a remark, such as "All times in hours" or "单位：小时"."""
    spaced = _UNIT_IS.sub(" ", text.replace("=", " "))
    words = [word for word in words_of(spaced) if word not in ("are", "is")]
    for before, word in pairwise(words):
        unit = UNITS.get(word)
        is_announced = before.endswith((*TIMES, *(_SAYS_UNIT - {"in"})))
        is_spelt_out = before == "in" and len(word) > 1 and unit != "days"
        if unit in (*TIME_UNITS, "days") and (is_announced or is_spelt_out):
            return unit
    name, unit, spelling = split_unit(text)
    is_clear = len(squeeze(spelling)) > 1 or not spelling.isascii() or not name
    return unit if unit in TIME_UNITS and is_clear and _BRACKETS.fullmatch(spelling) else None


def without_time_word(name: str) -> str:
    """ "Cutting time" and "cutting" name one station."""
    squeezed = squeeze(name)
    return next((squeezed.removesuffix(word) for word in TIMES if squeezed.endswith(word)), "") or squeezed
