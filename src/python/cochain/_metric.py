"""Inner products."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, degree, floats, matrix, number, spread
from ._arrays import coefficients as chain_of
from ._embedded import Embedded
from ._native import Error
from ._problems import Laplacian, Poisson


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

    def __init__(self, domain: Embedded, native: _native.Metric, plain: _native.Metric | None = None) -> None:
        self._domain = domain
        self._native = native
        # With its lengths, and no coefficients.
        self._plain = plain or native

    def with_coefficients(self, coefficients: ArrayLike) -> "Metric":
        """With a coefficient for each top cell, such as a conductivity."""
        values = spread(coefficients, "the coefficients", self._domain.counts[-1])
        return self._with(self._native.with_coefficients(values))

    def with_tensors(self, tensors: ArrayLike) -> "Metric":
        """With a symmetric and positive definite tensor for each top cell, which weighs vectors as a material does."""
        return Metric(self._domain, self._native.with_tensors(self._tensors(tensors)), self._domain._domain.metric())

    def with_riemannian(self, tensors: ArrayLike) -> "Metric":
        """With a metric tensor `g` for each top cell, by which a vector `v` has the squared length `v @ g @ v`.

        Forms of every degree are measured as if each cell had those lengths.
        """
        values = self._tensors(tensors)
        return Metric(self._domain, self._native.with_riemannian(values), self._plain.with_riemannian(values))

    def with_facets(self, facets: ArrayLike, coefficient: ArrayLike) -> "Metric":
        """With some facets that conduct along themselves, as fractures and foils do.

        Args:
            coefficient: That of their material times their thickness: one number, or one for each facet of the domain.
        """
        p = self._domain.dimension - 1
        chain, factor = chain_of(facets, p, self._domain.count(p)), floats(coefficient, "the coefficient")
        if factor.ndim:
            factors = np.where(chain != 0, spread(factor, "the coefficients", len(chain)), 0)
            if (factors < 0).any():
                raise Error(f"the coefficient of facet {np.argmax(factors < 0)} is negative")
            chain, factor = chain * factors, np.array(1.0)
        native = self._native.with_facets(self._domain._chain(p, chain), number(factor, "the coefficient"))
        return self._with(native)

    def within(self, cells: ArrayLike) -> "Metric":
        """Zero in all the top cells but some: for the energy in a region, or as the mass of a `screened` operator."""
        return self._with(self._native.within(self._domain._chain(self._domain.dimension, cells)))

    def on_progress(self, progress: Callable[[str, float], object]) -> "Metric":
        """With a function that is told the stage, and the share of it that is done, as its problems are solved."""
        if not callable(progress):
            raise Error(f"progress must be a function, but is {progress!r}")
        return self._with(self._native.on_progress(progress))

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

    def screened(self, p: int, mass: "Metric | ArrayLike | None") -> Laplacian:
        """`δ κ d + m` on `p`-cochains: for a 1-form, `curl κ curl u + m u`. Its conditions are those of `hodge(p)`.

        Where `m` is 0, as in magnetostatics, the solution is in Coulomb's gauge, and a source with a divergence has none.

        Args:
            mass: A metric; or a number, or one for each top cell, which may be 0. None is 0.
        """
        if not isinstance(mass, Metric):
            values = spread(0 if mass is None else mass, "the mass", self._domain.counts[-1])
            own = self._plain.with_coefficients(np.where(values == 0, 1, values))
            mass = Metric(self._domain, own).within(values != 0) if values.any() else None
        return Laplacian(self._domain, p, self._native.screened(degree(p), mass._native if mass else None))

    def poisson(self) -> Poisson:
        """The problem `-div(κ grad u) = f` for values at the vertices, with no data yet."""
        return Poisson(self._domain, self._native.poisson())

    def _with(self, native: _native.Metric) -> "Metric":
        return Metric(self._domain, native, self._plain)

    def _tensors(self, tensors: ArrayLike) -> Floats:
        return spread(tensors, "the tensors", self._domain.counts[-1], self._domain._width, self._domain._width)
