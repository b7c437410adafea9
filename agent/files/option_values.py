"""The values of the options for reading a sheet, from the text that a planner types."""


def parse_names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def parse_pairs(text: str) -> list[tuple[str, str]]:
    parts = text.split(",") if text.count("=") > 1 else [text]
    pairs = [(old.strip(), new.strip()) for old, _, new in (part.partition("=") for part in parts)]
    if not all(old and new for old, new in pairs):
        raise ValueError(f"{text!r} is not a pair such as 'Plate cutting=cutting'")
    return pairs


def parse_spread(text: str) -> tuple[float, float]:
    try:
        shares = [float(part[:-1]) / 100 if part.endswith("%") else float(part) for part in text.split(",")]
    except ValueError:
        shares = []
    if len(shares) not in (1, 2) or not all(0 <= share <= 1 for share in shares):
        raise ValueError(f"{text!r} is not a spread such as 10%, 0.1 or 5%,20% (at most 100%)")
    return shares[0], shares[-1]
