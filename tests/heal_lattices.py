"""Checks that healing gives back the whole complex of a lattice model that was turned, and then moved
to map coordinates, rounded or jittered.

Usage: heal_lattices.py COCHAIN_BINARY [SEEDS [FIRST_SEED [FAMILY...]]]
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

Points = NDArray[np.float64]
Facets = list[Points]  # each by corner and axis
Random = np.random.Generator


def corners(rng: Random, size: int, dimension: int = 3) -> Points:
    """The low and the high corner of a box."""
    return np.sort([rng.choice(size + 1, 2, replace=False) for _ in range(dimension)]).T.astype(np.float64)


def section(box: Points, axis: int, level: float) -> Points:
    others = [other for other in range(box.shape[1]) if other != axis]
    picks = [(0,), (1,)] if len(others) == 1 else [(0, 0), (1, 0), (1, 1), (0, 1)]
    return np.array([np.insert(box[pick, others], axis, level) for pick in picks])


def skin(box: Points) -> Facets:
    return [section(box, axis, level) for axis in range(box.shape[1]) for level in box[:, axis]]


def boxes(rng: Random) -> Facets:
    return [facet for _ in range(rng.integers(2, 9)) for facet in skin(corners(rng, 6))]


def triangulated_boxes(rng: Random) -> Facets:
    quads = [np.roll(quad, rng.integers(4), axis=0) for quad in boxes(rng)]
    return [quad[half] for quad in quads for half in ([0, 1, 2], [0, 2, 3])]


def tetrahedra(rng: Random) -> Facets:
    solids = rng.integers(0, 4, (6, 4, 3)).astype(np.float64)
    return [solid[list(face)] for solid in solids for face in combinations(range(4), 3)]


def sheets(rng: Random, dimension: int = 3) -> Facets:
    """A few boxes, and partitions that run from wall to wall of one of them or end anywhere."""
    rooms = [corners(rng, 4, dimension) for _ in range(rng.integers(1, 4))]
    facets = [facet for room in rooms for facet in skin(room)]
    for _ in range(rng.integers(2, 9)):
        box = rooms[rng.integers(len(rooms))] if rng.random() < 0.5 else corners(rng, 4, dimension)
        axis = int(rng.integers(dimension))
        facets.append(section(box, axis, float(rng.integers(int(box[0, axis]), int(box[1, axis]) + 1))))
    return facets


def prism(outline: Points, levels: Points, holes: tuple[Points, ...] = ()) -> Facets:
    """The ends reach each hole along an edge that they walk there and back."""

    def lifted(ring: Points, level: float) -> Points:
        return np.column_stack([ring, np.full(len(ring), level)])

    end = np.vstack([outline, *(part for hole in holes for part in (outline[:1], hole, hole[:1]))] + [outline[:1]])
    edges = [np.array(edge) for ring in (outline, *holes) for edge in pairwise([*ring, ring[0]])]
    sides = [np.vstack([lifted(edge, levels[0]), lifted(edge[::-1], levels[1])]) for edge in edges]
    return sides + [lifted(end[:-1], level) for level in levels]


def concave_prisms(rng: Random) -> Facets:
    """Over an L, a U, a frame or an arrowhead, some with a corner in the middle of a side."""
    outlines = [
        [(0, 0), (3, 0), (3, 1), (1, 1), (1, 3), (0, 3)],
        [(0, 0), (1, 0), (3, 0), (3, 3), (2, 3), (2, 1), (1, 1), (1, 2), (0, 2)],
        [(0, 0), (3, 0), (3, 3), (0, 3)],
        [(0, 0), (3, 1), (0, 2), (1, 1)],
    ]
    hole = np.array([(1, 1), (1, 2), (2, 2), (2, 1)], dtype=np.float64)
    facets: Facets = []
    for kind in rng.integers(len(outlines), size=rng.integers(2, 6)):
        solid = prism(np.array(outlines[kind], dtype=np.float64), corners(rng, 3, 1)[:, 0], (hole,) * int(kind == 2))
        axes, shift = rng.permutation(3), rng.integers(0, 3, 3)
        facets += [facet[:, axes] + shift for facet in solid]
    return facets


def building(rng: Random) -> Facets:
    """Slabs, columns, and walls that are solids or sheets, on a grid of bays. The unit is a wall's thickness."""
    xs, ys, zs = (np.cumsum([0, *rng.integers(8, 24, rng.integers(1, 4))]) for _ in range(3))
    solids = [[(0, 0, z), (xs[-1] + 1, ys[-1] + 1, z + 1)] for z in zs]
    solids += [[(x, y, 0), (x + 1, y + 1, zs[-1])] for x in xs for y in ys if rng.random() < 0.5]
    facets: Facets = []
    for floor, ceiling in pairwise(zs):
        walls = [[(x, 0, floor + 1), (x + 1, ys[-1] + 1, ceiling)] for x in xs]
        walls += [[(0, y, floor), (xs[-1], y + 1, ceiling)] for y in ys]
        for wall in walls:
            if rng.random() < 0.6:
                solids.append(wall)
            else:
                box = np.array(wall, dtype=np.float64)
                axis = int(np.argmin(box[1] - box[0]))
                facets.append(section(box, axis, box[0, axis]))
    return facets + [facet for solid in solids for facet in skin(np.array(solid, dtype=np.float64))]


def lines(rng: Random) -> Facets:
    return list(rng.integers(0, 7, (rng.integers(5, 25), 2, 2)).astype(np.float64))


def plans(rng: Random) -> Facets:
    return sheets(rng, 2)


FAMILIES: dict[str, Callable[[Random], Facets]] = {
    family.__name__: family
    for family in (boxes, triangulated_boxes, tetrahedra, sheets, concave_prisms, building, lines, plans)
}


@dataclass
class Complex:
    vertices: Points
    boundaries: list[list[list[int]]]  # by degree, cell and wall
    measures: Points
    said: str

    def counts(self) -> list[int]:
        return [len(self.vertices), *map(len, self.boundaries)]


def arrange(binary: str, points: Points, sizes: list[int], options: list[str]) -> Complex:
    facets = [list(range(start, end)) for start, end in pairwise(np.cumsum([0, *sizes]))]
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "in.json"), Path(folder, "out.json")
        source.write_text(json.dumps({"vertices": points.tolist(), "facets": facets}))
        command = [binary, "arrange", str(source), "-o", str(result), "--check", "--threads=1", *options]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        if run.returncode != 0:
            raise RuntimeError(run.stderr)
        found = json.loads(result.read_text())
    boundaries = [[m["indices"][a:b] for a, b in pairwise(m["indptr"])] for m in found["boundaries"]]
    vertices = np.reshape(found["vertices"], (-1, points.shape[1]))
    return Complex(vertices, boundaries, np.array(found["measures"]), run.stderr)


@dataclass
class Damage:
    name: str
    points: Points
    tolerance: list[str]
    noise: float  # how far a vertex may be from its place, in the ideal's units
    scale: float = 1.0
    shift: Points | float = 0.0


def damages(rng: Random, turned: Points, grain: float) -> Iterator[Damage]:
    """`grain` is the least distance between two of the ideal's vertices. A tolerance must be well under it."""
    dimension, largest = turned.shape[1], np.abs(turned).max()
    yield Damage("turned", turned, [], 1e-11 * largest)
    survey = np.array([512_345.678, 5_432_109.876, 321.0])[:dimension]
    yield Damage("surveyed", turned + survey, [], 1e-5, shift=survey)
    if grain > 1e-3 * largest:
        yield Damage("surveyed-small", turned / 10 + survey, [], 1e-4, 0.1, survey)
    single = turned.astype(np.float32).astype(np.float64)
    tolerance = min(1e-5 * largest, grain / 100)
    yield Damage("f32", single, [f"--tolerance={max(tolerance, 5e-7 * largest)}"], 1e-4 * largest)
    yield Damage("f32-auto", single, ["--tolerance=auto"], 1e-4 * largest)
    yield Damage("decimals-auto", turned.round(7), ["--tolerance=auto"], 1e-4)
    tolerance = min(10.0 ** -int(rng.integers(3, 10)), grain / 100)
    jittered = turned + rng.uniform(-1, 1, turned.shape) * tolerance / 100
    yield Damage("jittered", jittered, [f"--tolerance={tolerance}"], 10 * tolerance)


def difference(ideal: Complex, healed: Complex, turn: Points, damage: Damage) -> str | None:
    """What is amiss, unless the cells match one to one in every degree, with their walls and their measures."""
    if healed.counts() != ideal.counts():
        return f"counts {healed.counts()} for {ideal.counts()}"
    if "warning" in healed.said or "try --tolerance" in healed.said:
        return f"it said {healed.said!r}"
    if not len(ideal.vertices):
        return None
    restored = (healed.vertices - damage.shift) / damage.scale @ turn.T
    gaps, twins = map(np.asarray, KDTree(ideal.vertices).query(restored))
    if gaps.max() > damage.noise:
        return f"a vertex is {gaps.max()} out"
    for degree, (ours, theirs) in enumerate(zip(healed.boundaries, ideal.boundaries, strict=True), 1):
        named = {frozenset(walls): cell for cell, walls in enumerate(theirs)}
        twins = np.array([named.get(frozenset(twins[walls]), -1) for walls in ours], dtype=int)
        if sorted(twins) != list(range(len(theirs))):
            return f"the {degree}-cells differ"
    dimension = len(turn)
    slack = damage.noise * np.ptp(ideal.vertices) ** (dimension - 1)
    if not np.allclose(healed.measures / damage.scale**dimension, ideal.measures[twins], rtol=1e-9, atol=slack):
        return "the measures differ"
    return None


def faults(binary: str, families: tuple[str, ...], seed: int) -> list[str]:
    found = []
    for family in families:
        rng = np.random.default_rng([seed, list(FAMILIES).index(family)])
        facets = FAMILIES[family](rng)
        points, sizes = np.vstack(facets), [len(facet) for facet in facets]
        options = ["--keep-dangling"] * (seed % 2)
        ideal = arrange(binary, points, sizes, [*options, "--tolerance=0"])
        everything = arrange(binary, points, sizes, ["--keep-dangling", "--tolerance=0"]).vertices
        grain = np.asarray(KDTree(everything).query(everything, 2)[0])[:, 1].min()
        turn = np.linalg.qr(rng.normal(size=(points.shape[1],) * 2))[0]
        for damage in damages(rng, points @ turn, grain):
            try:
                fault = difference(ideal, arrange(binary, damage.points, sizes, options + damage.tolerance), turn, damage)
            except RuntimeError as error:
                fault = str(error)
            found += [f"seed {seed}, {family}, {damage.name}: {fault}"] if fault else []
    return found


def main(binary: str, seeds: str = "1000", first: str = "0", *families: str) -> None:
    with ProcessPoolExecutor() as pool:
        task = partial(faults, binary, families or tuple(FAMILIES))
        found = [fault for some in pool.map(task, range(int(first), int(first) + int(seeds))) for fault in some]
    print(*found, f"{seeds} seeds healed, with {len(found)} faults", sep="\n")
    sys.exit(bool(found))


if __name__ == "__main__":
    main(*sys.argv[1:])
