"""The two ways in: a whole arrangement, or one solid."""

from collections.abc import Callable, Sequence
from typing import Any, Literal, TypeAlias

from . import _native
from ._arrangement import Arrangement, Solid
from ._arrays import number, text, whole
from ._inputs import Reader, gather
from ._native import Error
from ._remarks import Note, Warning, tell, tell_doubts
from ._shape import Fill

Tolerance: TypeAlias = float | Literal["auto"] | None
Progress: TypeAlias = Callable[[str, float], object]

MAX_THREADS = 1024


def arrange(
    inputs: Any,
    tolerance: Tolerance = None,
    keep_dangling: bool = False,
    *,
    merge_faces: bool = False,
    close_holes: bool = False,
    fill: Fill | None = None,
    split: bool = False,
    curve_precision: float | None = None,
    spacing: Sequence[float] | None = None,
    keep_background: bool = False,
    advise: bool = True,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Arrangement:
    """The partition of space that some inputs induce, in 2, 3 or 4 dimensions.

    Args:
        inputs: A list of operands, a dict from their names to them, or just one. They are also known as `a`, `b`, `c`
            and so on. Each is one of these:

            - a pair `(vertices, facets)`, as `Shape` takes them; or an array with the corners of each facet
            - a mesh or a scene of trimesh
            - a geometry of shapely; or a list or an array of them, each of which is then a feature
            - a frame of GeoPandas, whose coordinate system and columns go with it
            - the path of a mesh, a map, a drawing or a label image
            - a `Shape`, `Hyperplanes`, a `Solid` or an `Arrangement`
        tolerance: Features closer than this count as touching. 0 takes the input literally, and "auto" chooses a value
            from it. The default covers the round-off of float64, and is 0 if there are whole hyperplanes.
        keep_dangling: Keep facets that separate nothing, such as dead-end roads and fins.
        merge_faces: Join neighbouring facets that lie in one plane between the same cells, and straight runs of edges.
        close_holes: Cap the open borders of each operand first.
        fill: What is inside an operand. By default it is the first rule that applies.
        split: Make each object, feature or layer of an input an operand of its own.
        curve_precision: How far segments may stray from the curves of a drawing.
        spacing: The size of the pixels of a label image, along each axis.
        keep_background: Make label 0 of an image an operand too.
        advise: Look for narrow gaps and slivers, and name a tolerance that closes them. Where there are some, that
            arranges the input again.
        threads: How many to use. The default is one for each core.
        progress: Called with the name of a stage and the share of it that is done.

    >>> import shapely
    >>> plan = arrange({"field": shapely.box(0, 0, 4, 4), "pond": shapely.box(1, 1, 2, 2)})
    >>> plan.measures
    array([15.,  1.])
    """
    shapes, tables = gather(inputs, Reader(curve_precision, spacing, keep_background), fill, split)
    settings = options(tolerance, keep_dangling, merge_faces, close_holes, threads, progress)
    space = Arrangement(_native.Space(shapes, settings), shapes, tables)
    if not space.counts[-1]:
        is_dropped = space.report.dangling_facets and not keep_dangling
        tell([f"the input encloses nothing{'; keep_dangling=True keeps its facets' if is_dropped else ''}"], Note)
        tell_doubts((space._doubts[0], []), space.operands)
    remark(space, tolerance, settings if advise else None)
    return space


def boolean(
    expression: str,
    inputs: Any,
    tolerance: Tolerance = None,
    *,
    merge_faces: bool = False,
    close_holes: bool = False,
    fill: Fill | None = None,
    split: bool = False,
    curve_precision: float | None = None,
    spacing: Sequence[float] | None = None,
    keep_background: bool = False,
    advise: bool = True,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Solid:
    """The solid that an expression describes, with one cell for each connected part and nothing inside it.

    It is the point set of `arrange(inputs).select(expression)`, and takes far less time where much is buried. The
    arguments are those of `arrange` and `Arrangement.select`.

    >>> from cochain import Shape
    >>> boolean("union", [Shape.cuboid([0, 0, 0], [2, 2, 2]), Shape.cuboid([1, 1, 1], [3, 3, 3])]).counts
    (20, 30, 12, 1)
    """
    shapes, tables = gather(inputs, Reader(curve_precision, spacing, keep_background), fill, split)
    settings = options(tolerance, False, merge_faces, close_holes, threads, progress)
    native, cells, doubts, route = _native.Space.boolean(text(expression, "the expression"), shapes, settings)
    space = Arrangement(native, shapes, tables)
    space._tell_of_selection(cells, doubts)
    remark(space, tolerance, settings if advise else None)
    return Solid(space, cells, route)


def options(
    tolerance: Tolerance,
    keep_dangling: bool,
    merge_faces: bool,
    close_holes: bool,
    threads: int | None,
    progress: Progress | None,
) -> _native.Options:
    if isinstance(tolerance, str) and tolerance != "auto":
        raise Error(f'the tolerance must be a number, "auto" or None, but is {tolerance!r}')
    if progress is not None and not callable(progress):
        raise Error(f"progress must be a function, but is {progress!r}")
    given = None if tolerance is None or isinstance(tolerance, str) else number(tolerance, "the tolerance")
    count = 0 if threads is None else whole(threads, "threads", MAX_THREADS + 1)
    flags = isinstance(tolerance, str), bool(keep_dangling), bool(merge_faces), bool(close_holes)
    return _native.Options(given, *flags, count, progress)


def remark(space: Arrangement, tolerance: Tolerance, adviser: _native.Options | None) -> None:
    report = space.report
    if report.is_tolerance_drastic:
        tell([f"a tolerance of {report.tolerance:g} has changed much of the model; try a smaller one, or 0"], Warning)
    if count := report.lost_cells:
        tell([f"the default tolerance has merged cells that are truly there: {count}; tolerance=0 keeps them"], Warning)
    notes = []
    if isinstance(tolerance, str):
        reason = f"cover {report.precision}" if report.precision else "close the gaps in the input"
        notes.append(f'tolerance="auto" chose {report.tolerance:g}, to {reason}')
    if adviser and (better := space._space.suggested_tolerance(adviser)):
        notes.append(f"there are narrow gaps or slivers; if they are not meant, try tolerance={better:g}")
    if adviser and space._space.suggests_merging_faces(adviser):
        notes.append("flat faces of many triangles overlap; merge_faces=True would save much time")
    if count := report.crowded_facets:
        notes.append(f"facets that cross too shallowly or lie too densely to heal are left as they are: {count}")
    if count := report.self_crossing_facets:
        notes.append(f"polygons that cross themselves are filled by the even-odd rule: {count}")
    tell(notes, Note)
