"""Very large and very small numbers, written one way throughout a report."""

from ..presenting import wording


def scientific(number: float, digits: int = 2) -> str:
    """1.3 × 10²⁵ for 1.3e25, and 10¹² for 1e12."""
    leading, power = f"{float(number):.{digits - 1}e}".split("e")
    raised = wording.power_of_ten(int(power))
    return raised if float(leading) == 1 else f"{leading} × {raised}"


def size(number: int) -> str:
    return f"{number:,}" if number < 10**15 else scientific(number)


def chance(number: float, digits: int = 3) -> str:
    return scientific(number, digits) if 0 < number < 1e-4 else f"{number:.{digits}g}"
