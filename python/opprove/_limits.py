"""The limits of one call, and the checks of numbers that callers pass."""

import operator
from dataclasses import dataclass
from typing import SupportsIndex

LONGEST_TIMEOUT = 1e9
"""About 30 years. A longer timeout is taken for none."""


def whole(name: str, value: SupportsIndex, least: int, most: int) -> int:
    """The argument `name` as an `int`. It may be an integer of Sage, SymPy or NumPy."""
    complaint = f"`{name}` must be a whole number from {least} to {most}, not {value!r}"
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(complaint) from None
    if not least <= number <= most:
        raise ValueError(complaint)
    return number


@dataclass(frozen=True)
class Limits:
    timeout: float | None
    memory: int | None = None
    jobs: int = 1

    @staticmethod
    def checked(timeout: float | None, memory: int | None, jobs: int) -> "Limits":
        if timeout is not None:
            complaint = f"`timeout` must be seconds above 0, or None for no limit, not {timeout!r}"
            if not hasattr(timeout, "__float__"):
                raise TypeError(complaint)
            if not float(timeout) > 0:
                raise ValueError(complaint)
        return Limits(
            None if timeout is None or timeout > LONGEST_TIMEOUT else float(timeout),
            None if memory is None else whole("memory", memory, 1, 2**60),
            whole("jobs", jobs, 1, 1024),
        )
