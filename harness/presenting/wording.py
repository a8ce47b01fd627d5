"""Numbers and names as people read them."""

import itertools
import math
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal

from ..inference.intervals import Interval
from ..results.exhibits import TextTable

LINE_WIDTH = 100
SHOWN_NAMES = 10
LONGEST_NAME = 40
MOST_SPANS = 600
LIKELY, UNLIKELY = 0.9, 0.1
_DIRECTION_CONTROLS = frozenset(
    "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\ufffe\uffff"
)


def printable(text: str) -> str:
    """``text`` with escapes in place of characters that would steer a terminal or break a file."""
    return "".join(
        ascii(character)[1:-1]
        if unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp")
        or character in _DIRECTION_CONTROLS
        else character
        for character in text
    )


def count(number: int) -> str:
    return f"{number:,}" if number < 10**15 else f"{Decimal(number):.2e}".replace("e+", "e")


def counted(number: int, noun: str) -> str:
    return f"{count(number)} {noun}{'' if number == 1 else 's'}"


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def percent(share: float, rounding: str = ROUND_HALF_EVEN, digits: int = 3) -> str:
    """A percentage with enough digits not to be mistaken for 0% or 100%."""
    value = Decimal(repr(float(share))) * 100
    if not 0 < value < 100:
        return f"{value:.0f}%"
    # Two significant digits near 0%; near 100%, enough to tell it apart from that.
    places = max(digits - 2, digits - 2 - value.adjusted(), digits - 3 - (100 - value).adjusted())
    if rounding == ROUND_CEILING and value > 99:
        places = min(places, 3)  # An upper end may well round up to 100%.
    if places > 14 and value < 1:
        return f"{value:.1e}%"
    text = f"{value.quantize(Decimal(1).scaleb(-places), rounding):f}"
    return text.rstrip("0").rstrip(".") + "%"


def level(share: float) -> str:
    """A target or a confidence, with the digits that it was given with."""
    return percent(round(share, 15), digits=5)


def span(interval: Interval) -> str:
    """Rounded outwards, so that it never claims more than was shown."""
    return f"{percent(interval[0], ROUND_FLOOR)} to {percent(interval[1], ROUND_CEILING)}"


def chance(share: float) -> str:
    """A few hundred runs cannot tell a rare event from none. NaN is a chance that is withheld."""
    if math.isnan(share):
        return "withheld"
    return ">99%" if share > 0.99 else "<1%" if share < 0.01 else f"{share:.0%}"


def likelihood(share: float) -> str:
    """The word for a chance, by the figure that is printed beside it."""
    if math.isnan(share):
        return ""
    shown = round(100 * share) / 100
    return "likely" if shown >= LIKELY else "unlikely" if shown <= UNLIKELY else "uncertain"


def joined(texts: Sequence[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def listed(names: Iterable[str], last: str = "and", most: int = SHOWN_NAMES) -> str:
    texts = [short(name) for name in names]
    if len(texts) > most + 1:
        texts[most:] = [f"{len(texts) - most:,} more"]
    return joined(texts, last)


def line_of(lead: str, texts: Sequence[str], lines: int = 1) -> str:
    """A sentence with as many of the texts as fit in so many lines, and at least two."""

    def first(shown: int) -> str:
        more = f" and {len(texts) - shown:,} more" * (shown < len(texts))
        return f"{lead}{', '.join(texts[:shown])}{more}."

    sentences = map(first, range(min(len(texts), SHOWN_NAMES), 2, -1))
    return next((text for text in sentences if len(wrapped([text])) <= lines), first(2))


def spans(numbers: Iterable[int]) -> str:
    """Ascending whole numbers, with neighbours as in "1–3, 7"."""
    steps = itertools.groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    runs = ([number for _, number in run] for _, run in steps)
    texts = [f"{run[0]}–{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs]
    return ", ".join(texts[:MOST_SPANS]) + " … (to_frame() has the rest)" * (
        len(texts) > MOST_SPANS
    )


def named(name: str, otherwise: str = "your function") -> str:
    """What to call a function, which may have no name."""
    return name.replace("<lambda>", otherwise)


def short(name: str) -> str:
    return name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…"


def number(value: float, width: float = math.nan, rounding: str = ROUND_HALF_EVEN) -> str:
    """With the digits that a range of this ``width`` deserves."""
    if not math.isfinite(value) or not width > 0 or value == 0:
        return f"{value:.4g}"
    place = Decimal(1).scaleb(
        max(math.floor(math.log10(width)) - 1, Decimal(value).adjusted() - 15)
    )
    rounded = Decimal(value).quantize(place, rounding)
    if not rounded and rounding == ROUND_HALF_EVEN:
        return f"{value:.1g}"
    if not rounded and abs(value) > width / 1000:  # An end that stays off zero should show it.
        rounded = Decimal(value).quantize(Decimal(1).scaleb(Decimal(value).adjusted()), rounding)
    return f"{rounded + 0:f}" if 1e-5 < width < 1e9 else f"{rounded:e}"


def between(low: float, high: float) -> str:
    """Rounded outwards, so that it never claims more than was shown."""
    if low == high:
        return number(low)
    return f"{number(low, high - low, ROUND_FLOOR)} to {number(high, high - low, ROUND_CEILING)}"


def parameters(values: dict[str, float]) -> str:
    return ", ".join(f"{name} = {value:.7g}" for name, value in values.items())


def table_lines(table: TextTable) -> list[str]:
    """Names to the left, and all else to the right."""
    rows = [[printable(cell) for cell in row] for row in (table.header, *table.rows)]
    first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = [
        "  ".join([name.ljust(first), *map(str.rjust, cells, others)]) for name, *cells in rows
    ]
    caption = [f"{printable(table.caption)}:"] if table.caption else []
    return [f"  {line}".rstrip() for line in (*caption, *lines)]


def wrapped(sentences: Iterable[str]) -> list[str]:
    wrapper = textwrap.TextWrapper(
        LINE_WIDTH, "  ", "    ", break_long_words=False, break_on_hyphens=False
    )
    return [line for sentence in sentences for line in wrapper.wrap(printable(sentence))]
