"""What metrics, problems and files need of a domain, which is built on them."""

from collections.abc import Callable

from . import _native
from ._arrays import Field, Floats, floats, sampled
from ._complex import ChainComplex


class Embedded(ChainComplex):
    """A complex whose vertices have coordinates."""

    _domain: _native.Domain

    def border(self) -> Floats:
        """The chain of the facets that only one top cell has, facing out of it."""
        return self._domain.border()

    @property
    def _width(self) -> int:
        return self._domain.width

    def _rows(self, flat: Floats) -> Floats:
        return flat.reshape(-1, self._width)

    def _asked(self, field: Field, *shape: int) -> Callable[[Floats], Floats] | Floats:
        if not callable(field) and (constant := floats(field, "the field")).shape == shape:
            return constant.ravel()
        return lambda points: sampled(field, self._rows(points), "the field", *shape)

    def _properties(self) -> list[tuple[int, list[str]]]:
        """For each operand that is a frame, its rows as JSON."""
        return []

    def _crs(self) -> str | None:
        return None
