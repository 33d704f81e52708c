"""Whatever users give, as the arrays that the native module takes; and its results as theirs."""

import operator
import os
from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any, TypeAlias, TypeVar

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

from ._native import Error, plain_lists

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Sizes: TypeAlias = NDArray[np.uintp]
Path: TypeAlias = str | os.PathLike[str]

# Lists of indices: all of them end to end, and where each starts, with the end of the last.
Lists: TypeAlias = tuple[Sizes, Sizes]
Columns: TypeAlias = tuple[tuple[Floats, NDArray[np.uint32], NDArray[np.uint32]], tuple[int, int]]

# A function of an array with a point in each row, or else the value that it has everywhere.
Field: TypeAlias = Callable[[Floats], ArrayLike] | ArrayLike

T = TypeVar("T", bound=NDArray[Any])

# More than any count, degree or index can be.
TOO_MANY = 2**32

# No complex has cells of so high a degree.
DEGREES = 64

FLOAT = np.dtype(np.float64)


def whole(value: Any, what: str, limit: int = TOO_MANY) -> int:
    """An integer from 0 up to a limit."""
    try:
        if 0 <= (result := operator.index(value)) < limit:
            return result
    except TypeError:
        pass
    raise Error(f"{what} must be an integer from 0 to {limit - 1}, but is {value!r}")


def degree(p: Any) -> int:
    return whole(p, "the degree", DEGREES)


def number(value: Any, what: str) -> float:
    array = floats(value, what)
    if array.ndim:
        raise Error(f"{what} must be one number, but has the shape {array.shape}")
    return float(array)


def text(value: Any, what: str) -> str:
    if not isinstance(value, str):
        raise Error(f"{what} must be text, but is {value!r}")
    return value


def listed(given: Any, what: str) -> list[Any]:
    if not isinstance(given, Iterable):
        raise Error(f"{what} must be a list, but is {given!r}")
    return list(given)


def path(value: Any) -> str:
    try:
        return os.fsdecode(value)
    except TypeError:
        raise Error(f"expected a path, found {value!r}") from None


def floats(given: Any, what: str) -> Floats:
    """What is masked becomes NaN."""
    if type(given) is np.ndarray and given.dtype == FLOAT and given.flags.c_contiguous and given.flags.aligned:
        return given
    try:
        array = np.asarray(given.toarray() if hasattr(given, "toarray") else given)
        if array.dtype.kind not in "biufO" or given is None:
            raise TypeError(f"found {'None' if given is None else array.dtype}")
        array = np.require(array, np.float64, ["C", "A"])
    except (TypeError, ValueError, OverflowError) as error:
        raise Error(f"{what} must be real numbers: {error}") from None
    return np.where(np.ma.getmask(given), np.nan, array) if np.ma.is_masked(given) else array


def is_complex(given: Any) -> bool:
    try:
        return np.iscomplexobj(given)
    except (TypeError, ValueError):
        return False


def by_parts(linear: Callable[[Any], Floats], given: Any) -> NDArray[Any]:
    """What a real linear map makes of an array or a field, which may be complex. A function is called once."""
    if not callable(given):
        if not is_complex(given):
            return linear(given)
        array = given.toarray() if hasattr(given, "toarray") else np.asanyarray(given)
        return np.asarray(linear(array.real) + 1j * linear(array.imag))
    imaginary: list[Any] = []

    def real(points: Floats) -> Any:
        if not is_complex(values := given(points)):
            return values
        imaginary.append(np.imag(values))
        return np.real(values)

    image = linear(real)
    return np.asarray(image + 1j * linear(lambda _: imaginary[0])) if imaginary else image


def shaped(given: Any, what: str, *shape: int | None) -> Floats:
    """With a shape, in which None is any length."""
    array = floats(given, what)
    if array.shape == (0,) and len(shape) > 1 and None not in shape[1:]:
        array = array.reshape(0, *(length or 0 for length in shape[1:]))
    if array.ndim != len(shape) or any(wanted not in (None, found) for wanted, found in zip(shape, array.shape)):
        raise Error(f"{what} must have the shape {str(shape).replace('None', 'n')}, not {array.shape}")
    return array


def spread(given: Any, what: str, *shape: int) -> Floats:
    """With a shape, or else one row that stands for all."""
    array = floats(given, what)
    if array.shape == shape[1:]:
        return np.ascontiguousarray(np.broadcast_to(array, shape))
    return shaped(array, what, *shape)


def sampled(field: Field, points: Floats, what: str, *shape: int) -> Floats:
    """The values of a field at some points, each with a shape."""
    return spread(field(points) if callable(field) else field, what, len(points), *shape)


def integers(given: Any, what: str) -> NDArray[np.int64]:
    """Floats will do if they are whole."""
    if not isinstance(given, np.ndarray) or given.dtype.kind not in "iu" or np.ma.is_masked(given):
        array = floats(given, what)
        is_bad = (array != np.rint(array)) | (abs(array) > 2**53)
    else:
        array = np.asarray(given)
        is_bad = array > np.iinfo(np.int64).max if array.dtype.kind == "u" else np.zeros(0, bool)
    if is_bad.any():
        place = np.argwhere(np.atleast_1d(is_bad))[0].tolist()
        raise Error(f"{what} must be integers, but at {place} there is {array[is_bad][0]}")
    return np.require(array, np.int64, ["C", "A"])


def sizes(array: ArrayLike) -> Sizes:
    """For numbers that are not negative."""
    return np.ascontiguousarray(array, np.intp).view(np.uintp)


def starts(lengths: ArrayLike) -> Sizes:
    return sizes(np.concatenate([[0], np.cumsum(lengths, dtype=np.intp)]))


def lists(given: Any, kind: str) -> Lists:
    """The rows of an array of vertices, or lists of any lengths. Each is a `kind` of thing."""
    if plain := plain_lists(given):
        return plain
    if hasattr(given, "__array__") and (array := np.asanyarray(given)).ndim == 2:
        items = integers(array, f"the {kind}s").ravel()
        firsts = sizes(np.arange(len(array) + 1) * array.shape[1])
    else:
        try:
            rows = list(given)
            firsts = starts(np.fromiter(map(len, rows), np.intp, len(rows)))
            flat = list(chain.from_iterable(rows))
        except TypeError:
            raise Error(f"each {kind} must be a list of vertices") from None
        items = integers(flat, f"the vertices of the {kind}s, end to end,")
        if items.ndim != 1:
            raise Error(f"each {kind} must be a list of the numbers of vertices")
    if items.size and items.min() < 0:
        place = int(np.argmax(items < 0))
        raise Error(f"{kind} {np.searchsorted(firsts, place, 'right') - 1}: there is no vertex {items[place]}")
    return sizes(items), firsts


def chosen(given: Any, p: int, count: int) -> Indices:
    """Some of so many `p`-cells, from their indices, a mask or a chain. None is all of them."""
    if given is None:
        return np.arange(count)
    if not are_indices(given):
        return np.flatnonzero(coefficients(given, p, count))
    cells = np.atleast_1d(integers(np.asarray(given), "the cells"))
    if cells.ndim != 1:
        raise Error(f"the cells must be one list, but have the shape {cells.shape}")
    if (is_bad := (cells < 0) | (cells >= count)).any():
        raise Error(f"there is no {p}-cell {cells[is_bad][0]}: the complex has {count}")
    return cells.astype(np.intp, copy=False)


def coefficients(given: Any, p: int, count: int) -> Floats:
    """A chain of so many `p`-cells, from their indices, a mask or a chain."""
    if are_indices(given):
        return np.bincount(chosen(given, p, count), minlength=count).astype(bool).astype(np.float64)
    array = floats(given, "a chain")
    array = shaped(array[:, 0] if array.shape == (count, 1) else array, f"a {p}-chain or a mask", count)
    if not (is_finite := np.isfinite(array)).all():
        raise Error(f"the coefficient of {p}-cell {np.argmin(is_finite)} is not finite")
    return array


def are_indices(given: Any) -> bool:
    try:
        array = np.asarray(given)
    except ValueError:
        return False
    return array.dtype.kind in "iu" or array.size == 0


def matrix(columns: Columns) -> "scipy.sparse.csc_array":
    (data, indices, firsts), shape = columns
    is_small = max(len(data), *shape) < 2**31
    places: list[Any] = [array.view(np.int32) if is_small else array.astype(np.int64) for array in (indices, firsts)]
    return scipy.sparse.csc_array((data, places[0], places[1]), shape=shape)


def frozen(array: T) -> T:
    """For an array that is kept, and so shared between those who ask for it."""
    array.flags.writeable = False
    return array
