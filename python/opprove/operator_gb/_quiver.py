"""Quivers, which say what sums and products of operators exist."""

from collections.abc import Iterable
from itertools import product
from typing import Any

from ._algebra import Algebra, Word

Signature = set[tuple[str, str]]


class Quiver:
    """A directed graph of spaces, from triples `(source, target, variable)`."""

    def __init__(self, triples: Iterable[tuple[Any, Any, Any]]) -> None:
        self._edges: dict[str, Signature] = {}
        self._vertices: set[str] = set()
        for source, target, label in triples:
            self.add_edge(source, target, label)

    def add_edge(self, s: Any, t: Any, l: Any) -> None:
        self._edges.setdefault(str(l), set()).add((str(s), str(t)))
        self._vertices.update((str(s), str(t)))

    def vars(self) -> list[str]:
        return list(self._edges)

    def source(self, label: Any) -> list[str]:
        return [source for source, _ in sorted(self._edges.get(str(label), ()))]

    def target(self, label: Any) -> list[str]:
        return [target for _, target in sorted(self._edges.get(str(label), ()))]

    def signature(self, f: Any) -> Signature:
        """The pairs of a source and a target between which each monomial of `f` is a path."""
        return set(product(self._vertices, self._vertices)).intersection(*self._of_monomials(f))

    def is_compatible(self, f: Any) -> bool:
        return bool(self.signature(f))

    def is_uniformly_compatible(self, f: Any) -> bool:
        """Whether it is compatible, and all its monomials have the same signature."""
        common = self.signature(f)
        return bool(common) and all(own == common for own in self._of_monomials(f))

    def plot(self) -> Any:
        """A drawing, which needs the graphs and the plots of Sage."""
        from sage.graphs.digraph import DiGraph

        edges = [(*ends, label) for label, own in self._edges.items() for ends in sorted(own)]
        graph = DiGraph(edges, format="list_of_edges", loops=True, multiedges=True)
        return graph.plot(edge_labels=True)

    def __repr__(self) -> str:
        return f"Quiver on {len(self._vertices)} spaces, with edges {', '.join(self._edges)}"

    def _of_monomials(self, f: Any) -> list[Signature]:
        algebra = Algebra([f])

        def paths(word: Word) -> Signature:
            ends = {(vertex, vertex) for vertex in self._vertices}
            for number in word:
                edges = self._edges.get(algebra.names[number], ())
                ends = {(start, end) for start, to in edges for at, end in ends if to == at}
            return ends

        return [paths(word) for word in algebra.terms(f)]
