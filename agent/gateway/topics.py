"""MQTT topic filters."""

from itertools import zip_longest


def checked_filter(text: str) -> str:
    levels = text.split("/")
    misplaced = "#" in levels[:-1] or any(len(level) > 1 and {"+", "#"} & set(level) for level in levels)
    if not text or not text.isprintable() or misplaced:
        raise ValueError(f"{text!r} is not a topic filter: + stands for one whole level, and # for the rest")
    if text.startswith("$"):
        raise ValueError(f"{text!r} starts with $, which is kept for the broker's own topics")
    return text


def checked_topic(text: str) -> str:
    if {"+", "#"} & set(checked_filter(text)):
        raise ValueError(f"{text!r} must be one topic, without + or #")
    return text


def overlap(first: str, second: str) -> bool:
    """Whether some topic matches both filters. A topic is a filter that matches only itself."""
    for one, other in zip_longest(first.split("/"), second.split("/")):
        if "#" in (one, other):
            return True
        if one is None or other is None or (one != other and "+" not in (one, other)):
            return False
    return True
