"""Which text a CSV file's bytes stand for.

A sheet has only a few words outside ASCII. General detectors guess wrongly on so little and cannot say that
they are unsure, so each code page has a test of its own here, and a file may pass several.
"""

import codecs
import re

from agent.errors import InputError
from agent.files.sheet import vocabulary

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Korean is written mostly with these few of its 11,172 syllables; Chinese read as CP949 seldom lands on them.
_EVERYDAY_HANGUL = frozenset(
    "가각간갈감갑강같개객거건걸검것게격견결겹경계고곡곤골공과관광교구국군굴권규그극근글금급기긴길김까끝나난날남납"
    "내너널네넬년노녹높누뉴는늘능니다단달담답당대더던데덱도독돌동되된될두뒤드든들등디따때또라락란랑래량러런럼레력"
    "련렬령로록론롤료루류률르른를름리린림립링마막만많말망맞매머먼메면명모목몰못무문물미민밀및바박반받발방배백버번"
    "범법베벽변별병보복본볼봉부분불브블비빌빔빠사삭산살삼상새색생서석선설성세센셋소속손송수순술스슬습승시식신실심"
    "쓰아안않알암압앞애액야약양어언업없었에엔여역연열염영예오온올와완왕외요용우운울원월웹위유육율융으은을음응의이"
    "인일임입있자작잔잠장재저적전절점접정제조족존종좌주준중즈증지직진질집차착참창채책처척천철첫청체초총최추축출충"
    "취측층치침카커컷케코크클키타탄탑태택터턴테토통투트특티틴팀파판패팅페편평포폭표품프플피필하학한할함합항해했행"
    "향험현협형호혹홀화확환활황회횡효후휴히"
)
_WESTERN_SIGNS = frozenset("\xa0€£§°±²³µ·×«»–—‘’‚“”„…•¿¡ºª")
_ENOUGH_SYLLABLES = 3
_EAST_ASIAN = {"gbk": "gb18030", "cp949": "cp949", "cp932": "cp932", "big5": "cp950", "euc-jp": "euc-jp"}
_TELLING_WORDS = frozenset(
    word
    for word in (*vocabulary.IDS, *vocabulary.HULLS, *vocabulary.FIELDS, *vocabulary.PROCESSES)
    if len(word) > 1 and min(word) > "\u3000"
)


def readings(data: bytes, encoding: str | None) -> dict[str, str]:
    """The text under each encoding that the bytes could be in. There is at least one."""
    name = _marked(data) or encoding or _unmarked_utf16(data)
    if name:
        return {name: _decode(data, name)}
    try:
        text = data.decode("utf-8")
    except UnicodeDecodeError as error:
        if found := _reading_with_known_words(data) or _east_asian_readings(data) | _western_reading(data):
            return found
        raise InputError(
            f"line {_line_of(error, data)} is not UTF-8, and the text does not look like GBK, CP949, "
            "Shift JIS or Windows-1252. Save it as CSV UTF-8, or name its encoding with --encoding"
        ) from None
    # Short Chinese and Korean words can happen to be valid UTF-8, for a jumble of unrelated scripts.
    return {"utf-8": text} | (_east_asian_readings(data) if _is_jumble(text) else {})


def _line_of(error: UnicodeError, data: bytes) -> int:
    return data.count(b"\n", 0, getattr(error, "start", 0)) + 1


def _marked(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None)


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[::2].count(0), data[1::2].count(0)
    if max(even, odd) <= len(data) / 4 or min(even, odd) > len(data) / 8:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _decode(data: bytes, name: str) -> str:
    try:
        return data.decode(name)
    except LookupError:
        raise InputError(f"--encoding {name} is unknown. Try utf-8, gbk, cp949, cp932 or cp1252") from None
    except UnicodeError as error:
        line = _line_of(error, data)
        raise InputError(
            f"line {line} is not valid {name}. Save it as CSV UTF-8, or check --encoding"
        ) from None


def _attempt(data: bytes, name: str) -> str | None:
    try:
        return data.decode(name)
    except UnicodeDecodeError:
        return None


def _is_jumble(text: str) -> bool:
    """Whether no character needs three bytes, and some are phonetic signs that no language is written in."""
    return max(text, default="") < "\u0800" and bool(re.search("[\u0220-\u02af\u02c0-\u02ff]", text))


def _reading_with_known_words(data: bytes) -> dict[str, str]:
    """The wrong code page all but never spells a planner's word, such as 블록 or 溶接."""
    texts = {name: text for name, codec in _EAST_ASIAN.items() if (text := _attempt(data, codec))}
    known = {name: sum(word in text[:4000] for word in _TELLING_WORDS) for name, text in texts.items()}
    most = max(known.values(), default=0)
    return {name: text for name, text in texts.items() if known[name] == most > 0}


def _east_asian_readings(data: bytes) -> dict[str, str]:
    chinese, korean = _attempt(data, "gb18030"), _attempt(data, "cp949")
    syllables = _letters(korean or "")
    everyday = len(syllables & _EVERYDAY_HANGUL) / max(len(syllables), 1)
    decisive = len(syllables) >= _ENOUGH_SYLLABLES
    found = {}
    if chinese and _could_be_chinese(chinese) and not (decisive and everyday >= 0.8):
        found["gbk"] = chinese
    if korean and (everyday >= 0.4 or (not decisive and "gbk" in found and _is_hangul(syllables))):
        found["cp949"] = korean
    if (japanese := _attempt(data, "cp932")) and re.search("[ぁ-ヶ]{2}", japanese):
        found["cp932"] = japanese
    return found


def _letters(text: str) -> set[str]:
    return {character for character in set(text) if not character.isascii() and character.isalpha()}


def _is_hangul(letters: set[str]) -> bool:
    return all("가" <= letter <= "힣" for letter in letters)


def _could_be_chinese(text: str) -> bool:
    """Whether most letters are among GB 2312's 3,755 frequent characters."""
    letters = _letters(text)
    frequent = sum(b"\xb0\xa1" <= letter.encode("gb2312", "ignore") <= b"\xd7\xf9" for letter in letters)
    return frequent >= 0.7 * len(letters)


def _western_reading(data: bytes) -> dict[str, str]:
    text = _attempt(data, "cp1252")
    is_damaged_utf8 = re.search(rb"[\xc2\xc3][\x80-\xbf]", data)
    return {"cp1252": text} if text and not is_damaged_utf8 and _could_be_western(text) else {}


def _could_be_western(text: str) -> bool:
    """Whether accented letters come in short runs within ASCII words, as in Größe."""
    return all(
        set(run) <= _WESTERN_SIGNS
        or len(run) == 1
        or (len(run) <= 3 and bool(before or after) and all(c.isalpha() or c in _WESTERN_SIGNS for c in run))
        for before, run, after in re.findall(r"([A-Za-z]?)([^\x00-\x7f]+)(?=([A-Za-z]?))", text)
    )
