"""Laplacians and Poisson problems, and what solves them."""

from collections.abc import Callable
from typing import Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Field, Floats, number, spread, text, whole
from ._embedded import Embedded
from ._native import Error


class AnyMetric(Protocol):
    """A `Metric`, which poses these problems and so is defined after them."""

    _native: _native.Metric


class Modes(NamedTuple):
    """Eigenvalues, ascending; their orthonormal cochains, as columns; and the part that each lies in."""

    values: Floats
    cochains: Floats
    parts: tuple[str, ...]


class Laplacian:
    """The Hodge Laplacian `δd + dδ` on the cochains of one degree, with its conditions. It comes from `Metric.hodge`.

    From `Metric.screened` it is `δd + m` instead.

    Each condition gives a new one. Where none is given, the natural one holds: for a 0-form, that there is no flux.
    """

    def __init__(self, domain: Embedded, p: int, native: _native.Laplacian) -> None:
        self._domain = domain
        self._degree = p
        self._native = native

    def with_mass(self, mass: AnyMetric) -> "Laplacian":
        """With the inner product of the unknowns: a heat capacity, or a permittivity."""
        if not isinstance(getattr(mass, "_native", None), _native.Metric):
            raise Error(f"expected a Metric, found {type(mass).__name__}")
        return self._with(self._native.with_mass(mass._native))

    def essential(self, facets: ArrayLike, values: ArrayLike = 0) -> "Laplacian":
        """Fixes the cochain on some facets: Dirichlet's condition for a 0-form, and a perfect conductor for a 1-form."""
        return self._with(self._native.essential_values(walls(self._domain, facets), self._cochain(values)))

    def natural(self, facets: ArrayLike, data: ArrayLike) -> "Laplacian":
        """Sets `ι_n κ du` to what a cochain is on some facets. For a 0-form that is the inflow."""
        return self._with(self._native.natural(walls(self._domain, facets), self._cochain(data)))

    def robin(self, facets: ArrayLike, rate: float, ambient: ArrayLike = 0) -> "Laplacian":
        """Sets `ι_n κ du` to `rate * (ambient - u)` on some facets."""
        data = number(rate, "the rate"), self._cochain(ambient)
        return self._with(self._native.robin(walls(self._domain, facets), *data))

    def source_in(self, cells: ArrayLike, source: ArrayLike) -> "Laplacian":
        """Adds a source that is confined to some top cells, such as the current in a coil. There it is a cochain."""
        chosen = self._domain._chain(self._domain.dimension, cells)
        return self._with(self._native.source_in(chosen, self._cochain(source)))

    def least_squares(self) -> "Laplacian":
        """Leaves out the part of any source that has no solution, such as what crosses the facets of a coil."""
        return self._with(self._native.least_squares())

    def flux(self, solution: ArrayLike, facets: ArrayLike) -> float:
        """In degree 0, the flux of a solution through some facets: see `Poisson.flux`."""
        return self._native.flux(self._cochain(solution), walls(self._domain, facets))

    def solver(self) -> "Solver":
        """Makes it ready to solve `Δu = f` for any number of sources, by a factorisation or by multigrid."""
        return Solver(self._cochain, self._native.solver())

    def stepper(self, duration: float) -> "Stepper":
        """Makes it ready to step `∂u/∂t + Δu = f` through time, at second order and stably however long a step."""
        return Stepper(self._cochain, self._native.stepper(number(duration, "the duration")))

    def modes(self, count: int, part: Literal["harmonic", "exact", "coexact"] | None = None) -> Modes:
        """The lowest modes, with their multiplicities, or those in one part. Maxwell's are the coexact ones of 1-forms."""
        values, cochains, parts = self._native.modes(
            whole(count, "the count"), None if part is None else text(part, "the part")
        )
        return Modes(values, self._columns(cochains, len(values)), tuple(parts))

    def harmonic(self) -> Floats:
        """As columns, a basis of the cochains that are closed, coclosed, and 0 where a condition is essential."""
        forms = self._native.harmonic()
        return self._columns(np.array(forms, np.float64), len(forms))

    def _with(self, native: _native.Laplacian) -> "Laplacian":
        return Laplacian(self._domain, self._degree, native)

    def _cochain(self, values: ArrayLike) -> _native.Cochain:
        return self._domain._cochain(self._degree, values)

    def _columns(self, cochains: Floats, count: int) -> Floats:
        return cochains.reshape(count, self._domain.count(self._degree)).T


class Solver:
    """Solves one `Laplacian` for many sources, with one factorisation or one multigrid."""

    def __init__(self, cochain: Callable[[ArrayLike], _native.Cochain], native: _native.Solver) -> None:
        self._cochain = cochain
        self._native = native

    def solve(self, source: ArrayLike = 0) -> Floats:
        """The `u` for which `Δu` is a cochain, added to the problem's own sources. For a 0-form that is a density."""
        return self._native.solve(self._cochain(source))


class Stepper:
    """Steps one `Laplacian` through time, with one factorisation or one multigrid."""

    def __init__(self, cochain: Callable[[ArrayLike], _native.Cochain], native: _native.Stepper) -> None:
        self._cochain = cochain
        self._native = native

    def step(self, now: ArrayLike, source: ArrayLike | None = None) -> Floats:
        """The cochain one step later. A source that varies should be given at the middle of the step."""
        return self._native.step(self._cochain(now), None if source is None else self._cochain(source))


class Poisson:
    """The problem `-div(κ grad u) = f`, for values at the vertices. It comes from `Metric.poisson`.

    Each source or condition gives a new one, and its data are fields, as `Domain` describes them.

    >>> import cochain
    >>> bar = cochain.arrange(cochain.Shape.grid([2, 1]))
    >>> left = bar.facets_where(lambda p: p[:, 0] == 0)
    >>> bar.metric().poisson().dirichlet_on(left, 10).neumann(lambda p, normal: 2 * normal[:, 0]).solve().round(9)
    array([10., 10., 12., 12., 14., 14.])
    """

    def __init__(self, domain: Embedded, native: _native.Poisson) -> None:
        self._domain = domain
        self._native = native

    def source(self, density: Field) -> "Poisson":
        """Adds a source `f`, for each unit of volume."""
        return self._with(self._native.source(self._domain._asked(density)))

    def source_in_cells(self, totals: ArrayLike) -> "Poisson":
        """Adds a source that is given as its total in each top cell."""
        return self._with(self._native.source_in_cells(self._domain._cochain(self._domain.dimension, totals)))

    def dirichlet(self, value: Field) -> "Poisson":
        """Fixes `u` on all of the border."""
        return self.dirichlet_on(self._domain.border(), value)

    def dirichlet_on(self, facets: ArrayLike, value: Field) -> "Poisson":
        """Fixes `u` at the vertices of some facets."""
        return self._with(self._native.dirichlet_on(walls(self._domain, facets), self._domain._asked(value)))

    def neumann(self, inflow: Callable[[Floats, Floats], ArrayLike] | ArrayLike) -> "Poisson":
        """Adds an inflow `κ ∂u/∂n` through the border. As a function, it is of points and their outward normals."""
        return self.neumann_on(self._domain.border(), inflow)

    def neumann_on(self, facets: ArrayLike, inflow: Callable[[Floats, Floats], ArrayLike] | ArrayLike) -> "Poisson":
        """As `neumann`, on some facets."""

        def answer(questions: Floats) -> Floats:
            asked = self._domain._rows(questions)
            return spread(
                inflow(asked[::2], asked[1::2]) if callable(inflow) else inflow, "the inflow", len(asked) // 2
            )

        return self._with(self._native.neumann_on(walls(self._domain, facets), answer))

    def robin_on(self, facets: ArrayLike, rate: float, ambient: Field = 0) -> "Poisson":
        """Adds an inflow of `rate * (ambient - u)` through some facets."""
        data = number(rate, "the rate"), self._domain._asked(ambient)
        return self._with(self._native.robin_on(walls(self._domain, facets), *data))

    def fix(self, vertex: int, value: float) -> "Poisson":
        """Fixes `u` at one vertex, which may be anywhere."""
        return self._with(self._native.fix(whole(vertex, "the vertex"), number(value, "the value")))

    def solve(self) -> Floats:
        """The values at the vertices, to round-off: by a factorisation if they are few, and otherwise by multigrid."""
        return self._native.solve()

    def flux(self, solution: ArrayLike, facets: ArrayLike) -> float:
        """The integral of `-κ ∂u/∂n` over some facets, with what conducting facets carry across them.

        On the border `n` points outwards, and within as the chain is oriented: for the boundary of some cells, out of
        those. It balances the sources to round-off.
        """
        return self.laplacian().flux(solution, facets)

    def laplacian(self) -> Laplacian:
        """Its operator, with its conditions and sources: for modes, time steps, or more sources."""
        return Laplacian(self._domain, 0, self._native.laplacian())

    def _with(self, native: _native.Poisson) -> "Poisson":
        return Poisson(self._domain, native)


def walls(domain: Embedded, facets: ArrayLike) -> _native.Chain:
    return domain._chain(domain.dimension - 1, facets)
