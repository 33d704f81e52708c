"""Exact arrangements of segments, polygons and their kin in four dimensions, as chain complexes.

>>> import cochain
>>> space = cochain.arrange([cochain.Shape.cuboid([0, 0, 0], [2, 2, 2]), cochain.Shape.cuboid([1, 1, 1], [3, 3, 3])])
>>> space.counts
(22, 36, 18, 3)
>>> space.select("a - b").measure
7.0

A *chain* and a *cochain* are both arrays of floats, with one for each cell of some degree. Where cells are to be
chosen, they may be given as NumPy would take them, by integer indices or by a mask, or else as a chain.
"""

from ._arrange import arrange, boolean
from ._arrangement import Arrangement, Solid
from ._complex import ChainComplex, Quotient
from ._domain import Domain, Inertia, Merged, Section, SpaceHomology
from ._hyperplanes import Hyperplanes
from ._inputs import read
from ._metric import Decomposition, Metric
from ._native import VERSION as __version__
from ._native import Error
from ._output import Mesh, Page, Repair
from ._problems import Laplacian, Modes, Poisson, Solver, Stepper
from ._remarks import Note, Warning
from ._report import Report
from ._shape import Feature, Shape
from ._topology import Cohomology, Gluing, Homology, Persistence

__all__ = [
    "Arrangement",
    "ChainComplex",
    "Cohomology",
    "Decomposition",
    "Domain",
    "Error",
    "Feature",
    "Gluing",
    "Homology",
    "Hyperplanes",
    "Inertia",
    "Laplacian",
    "Merged",
    "Mesh",
    "Metric",
    "Modes",
    "Note",
    "Page",
    "Persistence",
    "Poisson",
    "Quotient",
    "Repair",
    "Report",
    "Section",
    "Shape",
    "Solid",
    "Solver",
    "SpaceHomology",
    "Stepper",
    "Warning",
    "__version__",
    "arrange",
    "boolean",
    "read",
]
