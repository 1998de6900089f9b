"""Turns sizes into objects.

Equal sizes get the same space. A size that a block matrix splits is the direct sum of its parts.
"""

from collections.abc import Iterable
from typing import Any

import sympy

from .._errors import TranslationError
from .symbols import fresh

Space = tuple[str, ...]
"""The summands of a direct sum, each the name of an object."""

LINE: Space = ("1",)

MOST_LINES = 10
"""Up to this size, an exact size is a sum of lines, so that the prover sees the entries."""


class Spaces:
    def __init__(self, blocks: Iterable[Any], exact_sizes: bool) -> None:
        self.exact_sizes = exact_sizes
        self.objects: dict[Any, str] = {}
        self.parts: dict[Any, list[Any]] = {}
        for block in sorted(blocks, key=sympy.default_sort_key):
            if isinstance(block, sympy.BlockMatrix):
                splits = [block.rowblocksizes, block.colblocksizes]
            else:
                splits = [[sympy.S.One] * size for size in block.shape]
            for sizes in splits:
                if len(sizes) > 1:
                    self.parts.setdefault(sympy.expand(sum(sizes)), sizes)

    def of(self, size: Any) -> Space:
        size = sympy.expand(size)
        if size.is_number and not (size.is_Integer and size > 0):
            raise TranslationError(f"a matrix has the size {size}: sizes must be 1 or more")
        if size == 1 or self.exact_sizes and size.is_Integer and size <= MOST_LINES:
            return LINE * int(size)
        if size in self.parts:
            return tuple(summand for part in self.parts[size] for summand in self.of(part))
        if size not in self.objects:
            name, taken = f"V_{size}", set(self.objects.values())
            is_usable = name.isascii() and name.isidentifier() and len(name) < 20
            self.objects[size] = name if is_usable and name not in taken else fresh("U", taken)
        return (self.objects[size],)

    def size(self, name: str) -> Any:
        """The size of one object. Raises `KeyError` for an object that is not the formula's."""
        return {"1": sympy.S.One, **{own: size for size, own in self.objects.items()}}[name]


def written(space: Space) -> str:
    return " + ".join(space)
