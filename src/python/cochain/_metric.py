"""Inner products."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import scipy.sparse
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, matrix, spread
from ._complex import degree
from ._problems import Laplacian, Poisson

if TYPE_CHECKING:
    from ._domain import Domain


@dataclass(frozen=True, eq=False)
class Decomposition:
    """A cochain as the sum of three orthogonal parts. The exact one is the coboundary of the potential."""

    exact: Floats
    coexact: Floats
    harmonic: Floats
    potential: Floats | None


class Metric:
    """The inner products of a domain, with a material coefficient in each top cell. It comes from `Domain.metric`.

    They are symmetric, positive definite and exact for constant fields, on cells of any shape.
    """

    def __init__(self, domain: "Domain", native: _native.Metric) -> None:
        self._domain = domain
        self._native = native

    def with_coefficients(self, coefficients: ArrayLike) -> "Metric":
        """With a coefficient for each top cell, such as a conductivity."""
        values = spread(coefficients, "the coefficients", self._domain.counts[-1])
        return Metric(self._domain, self._native.with_coefficients(values))

    def with_tensors(self, tensors: ArrayLike) -> "Metric":
        """With a symmetric and positive definite tensor for each top cell."""
        values = spread(tensors, "the tensors", self._domain.counts[-1], self._domain._width, self._domain._width)
        return Metric(self._domain, self._native.with_tensors(values))

    def star(self, p: int) -> "scipy.sparse.csc_array":
        """The matrix `M` of the inner product of `p`-cochains: `a @ M @ b` stands for the integral of `κ a · b`."""
        return matrix(self._native.star(degree(p)))

    def stiffness(self, p: int) -> "scipy.sparse.csc_array":
        """The matrix `K` on `p`-cochains for which `a @ K @ b` stands for the integral of `κ da · db`."""
        return matrix(self._native.stiffness(degree(p)))

    def inner(self, p: int, a: ArrayLike, b: ArrayLike) -> float:
        """The inner product of two `p`-cochains. To take many, keep the `star`."""
        return self._native.inner(self._domain._cochain(p, a), self._domain._cochain(p, b))

    def decompose(self, p: int, cochain: ArrayLike) -> Decomposition:
        """Splits a `p`-cochain into its exact, coexact and harmonic parts."""
        return Decomposition(*self._native.decompose(self._domain._cochain(p, cochain)))

    def hodge(self, p: int) -> Laplacian:
        """The Hodge Laplacian on `p`-cochains. For `p = 0` it is `-div κ grad`."""
        return Laplacian(self._domain, p, self._native.hodge(degree(p)))

    def poisson(self) -> Poisson:
        """The problem `-div(κ grad u) = f` for values at the vertices, with no data yet."""
        return Poisson(self._domain, self._native.poisson())
