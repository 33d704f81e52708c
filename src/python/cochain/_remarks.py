"""What is told besides a result."""

import inspect
import warnings
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import TypeAlias

# The flaws of operands, and those that enclose nothing.
Doubts: TypeAlias = tuple[list[tuple[int, str]], list[int]]

REMEDIES = {
    "Open": "a surface is open, and bounds nothing; close_holes=True caps the borders that it can",
    "Miswound": 'a few repeated or flipped facets change the inside; fill="robust" ignores them',
    "Inverted": 'shells that are wound opposite ways cancel where they overlap; fill="enclosed" joins them',
    "Outlined": 'an outline is drawn as loose lines, and bounds nothing; fill="even-odd" fills it',
    "Sketched": 'loose lines enclose something, and bound nothing; fill="enclosed" fills it',
}


class Warning(UserWarning):
    """Something is probably wrong with the input, or was passed over."""


class Note(Warning):
    """The result is right, but may not be what was expected."""


def tell(messages: Iterable[str], category: type[Warning]) -> None:
    """Warns from the line of the user's that led here."""
    for message in messages:
        level = 1
        frame = inspect.currentframe()
        while frame and frame.f_globals.get("__package__") == __package__:
            frame = frame.f_back
            level += 1
        warnings.warn(message, category, stacklevel=level)


def tell_doubts(doubts: Doubts, names: Sequence[str]) -> None:
    def some(operands: list[int]) -> str:
        return f"operand {names[operands[0]]!r}" + (f" and {len(operands) - 1} more" if operands[1:] else "")

    flaws, empty = doubts
    if empty:
        tell([f"{some(empty)} enclose{'' if empty[1:] else 's'} nothing"], Warning)
    for flaw, same in groupby(sorted(flaws, key=lambda pair: pair[1]), lambda pair: pair[1]):
        tell([f"in {some([operand for operand, _ in same])}, {REMEDIES[flaw]}"], Note)
