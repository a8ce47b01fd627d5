"""Ratios."""

from . import scaled


class Presenter(scaled.Presenter):
    chance_of = "same side of 1"
    neutral = 1.0
    side_words = "below 1", "at 1", "above 1"
    scale = "log"
    has_directions = True
    noun = "ratio"
