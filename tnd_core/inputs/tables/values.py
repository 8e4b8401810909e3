"""What a column's first values suggest that it holds. A name that only contains a likely word is not enough."""

from collections.abc import Sequence

import numpy as np

_FEW_CODES = 8


def _whole_numbers(cells: Sequence[str]) -> np.ndarray:
    """Empty unless all the filled cells are."""
    filled = [cell for cell in cells if cell]
    is_whole = all(cell.isascii() and cell.isdecimal() and len(cell) < 19 for cell in filled)
    return np.array(filled if is_whole else [], np.int64)


def are_serial_numbers(cells: Sequence[str], fewest: int = 6) -> bool:
    """Whether they number the rows, or are all different and so alike in size that they cannot be counts."""
    numbers = _whole_numbers(cells)
    if len(numbers) < fewest or len(set(numbers)) < len(numbers):
        return False
    return bool(np.ptp(numbers) == len(numbers) - 1 or (numbers.min() >= 1000 and np.ptp(numbers) < numbers.min() / 20))


def may_be_codes(cells: Sequence[str]) -> bool:
    """A few small numbers, each used again and again."""
    numbers = _whole_numbers(cells)
    return len(numbers) > 0 and len(set(numbers)) <= min(_FEW_CODES, len(numbers) / 2) and np.median(numbers) < 10
