"""What a forecast for a new site found of the sites that it had."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class SiteResults:
    """One number at each site or, for any other kind, how many entries differ from the table's.

    Attributes:
        name: That of the number, or of the part, which is at ``path`` in the output.
        values: The result at each site, on all its rows. None where there is none.
        lows: With ``highs``, the ends of a number's 90% interval for the site's size.
        here: A number's value on the whole table.
        forecast: The range for a new site, if there is one.
        worth: A new site is as far off as a sample of this size. None if sampling could explain
            how the sites differ.
        farthest: The site that differs most, for its size.
    """

    name: str
    path: str
    values: tuple[float | None, ...]
    lows: tuple[float | None, ...] = ()
    highs: tuple[float | None, ...] = ()
    here: float | None = None
    forecast: tuple[float, float] | None
    worth: int | None
    farthest: str


@dataclass(frozen=True, kw_only=True)
class SiteComparison:
    """``results`` starts with what differs most. Sites that were too small are in a finding."""

    column: str | None
    names: tuple[str, ...]
    sizes: tuple[int, ...]
    units: str
    results: tuple[SiteResults, ...]
