#!/usr/bin/env python3
"""Times Poisson's equation and curl-curl beside NGSolve and PyAMG, on the same meshes in one run.

It prints a Markdown table. It needs `pip install ./src/python ngsolve scikit-fem pyamg`. Each time runs from arrays of
vertices and simplices to the work that the source does, on all the cores, and memory is the peak of the whole process.

Usage: `poisson.py [large]`
"""

import importlib
import itertools
import resource
import subprocess
import sys
import time
from typing import Any

import numpy as np

# The degree, the dimension, and the vertices along an axis.
SMALL = [(0, 2, 319), (0, 3, 49), (1, 3, 33)]
LARGE = [(0, 2, 1002), (0, 3, 106), (1, 3, 71)]

# For each degree. The peers stop when their residuals have fallen by this much; we go on to round-off.
PEERS = [["ngsolve local", "ngsolve h1amg", "pyamg"], ["ngsolve local"]]
TOLERANCE = 1e-8


def kuhn(numbers: Any) -> Any:
    """The simplices of a grid of vertices: one for each way from the low corner of a box to the high one."""
    ways = []
    for axes in itertools.permutations(range(numbers.ndim)):
        corners = [[slice(1, None) if a in axes[:k] else slice(-1) for a in range(numbers.ndim)] for k in range(len(axes) + 1)]
        ways.append(np.column_stack([numbers[tuple(corner)].ravel() for corner in corners]))
    return np.concatenate(ways)


def mesh(dimension: int, across: int) -> tuple[Any, Any, Any]:
    """The unit cube, with its inner vertices shaken so that no entry of the matrix is zero; and its border."""
    numbers = np.arange(across**dimension).reshape([across] * dimension)
    border = np.concatenate([kuhn(np.moveaxis(numbers, axis, 0)[end]) for axis in range(dimension) for end in (0, -1)])
    shake = np.random.default_rng(1).uniform(-0.1, 0.1, (numbers.size, dimension))
    shake[border] = 0
    return (np.argwhere(numbers >= 0) + shake) / (across - 1), kuhn(numbers), border


def ours(p: int, points: Any, simplices: Any) -> float:
    import cochain

    domain = cochain.Domain.from_simplices(points, simplices)
    metric = domain.metric()
    if p == 0:
        return float(domain.measures @ metric.poisson().source(1).dirichlet(0).solve()[simplices].mean(axis=1))
    current = domain.circulation([0, 0, 1])
    return float(metric.inner(1, current, metric.screened(1, 1).essential(domain.border()).solver().solve(current)))


def with_ngsolve(p: int, points: Any, simplices: Any, border: Any, preconditioner: str) -> float:
    ng, top = importlib.import_module("ngsolve"), points.shape[1]
    given = importlib.import_module("netgen.meshing").Mesh(dim=top)
    with ng.TaskManager():
        given.AddPoints(points)
        for dimension, name, elements in [(top, "inside", simplices), (top - 1, "wall", border)]:
            given.AddElements(dimension, given.AddRegion(name, dim=dimension), elements.astype(np.int32), base=0)
        space = [ng.H1, ng.HCurl][p](ng.Mesh(given), order=1 - p, dirichlet="wall")
        trial, test = space.TnT()
        energy = ng.curl(trial) * ng.curl(test) + trial * test if p else ng.grad(trial) * ng.grad(test)
        form = ng.BilinearForm(energy * ng.dx)
        rough = ng.Preconditioner(form, preconditioner)
        load = ng.LinearForm((test[2] if p else test) * ng.dx).Assemble().vec
        inverse = ng.CGSolver(form.Assemble().mat, rough.mat, tol=TOLERANCE, maxiter=10**5)
        return float(ng.InnerProduct((inverse * load).Evaluate(), load))


def with_pyamg(points: Any, simplices: Any, border: Any) -> float:
    skfem, forms, pyamg = map(importlib.import_module, ["skfem", "skfem.models.poisson", "pyamg"])
    kind = skfem.MeshTri if points.shape[1] == 2 else skfem.MeshTet
    basis = skfem.Basis(kind(np.ascontiguousarray(points.T), np.ascontiguousarray(simplices.T)), kind.elem(), intorder=1)
    system = forms.laplace.assemble(basis), forms.unit_load.assemble(basis)
    matrix, load = skfem.condense(*system, D=np.unique(border), expand=False)
    return float(pyamg.smoothed_aggregation_solver(matrix).solve(load, tol=TOLERANCE, accel="cg") @ load)


def run(who: str, p: int, dimension: int, across: int) -> None:
    points, simplices, border = mesh(dimension, across)
    name, *settings = who.split()
    for module in ["pyamg", "skfem.models.poisson"] if name == "pyamg" else [name]:
        importlib.import_module(module)
    start = time.perf_counter()
    if name == "cochain":
        work = ours(p, points, simplices)
    else:
        work = with_ngsolve(p, points, simplices, border, *settings) if settings else with_pyamg(points, simplices, border)
    print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024, work)


def measure(who: str, *problem: int) -> list[float]:
    """The seconds, the megabytes and the answer."""
    done = subprocess.run([sys.executable, __file__, who, *map(str, problem)], stdout=subprocess.PIPE, text=True, check=True)
    return [float(figure) for figure in done.stdout.split()[-3:]]


def main(problems: list[tuple[int, int, int]]) -> None:
    print("| Problem | Vertices | cochain | The fastest peer | Ratio | The others |\n|---|---|---|---|---|---|")
    for p, dimension, across in problems:
        own = measure("cochain", p, dimension, across)
        (best, name), *others = sorted((measure(who, p, dimension, across), who) for who in PEERS[p])
        if abs(own[2] / best[2] - 1) > 2e-3:
            sys.exit(f"the answers differ: {own[2]}, and {best[2]} from {name}")
        title = f"{['Poisson', 'Curl-curl'][p]}, {dimension}D | {across**dimension:,}"
        both = " | ".join(f"{seconds:.2f} s, {megabytes:,.0f} MB" for seconds, megabytes, _ in (own, best))
        rest = ", ".join(f"{who} {figures[0]:.1f} s" for figures, who in others)
        print(f"| {title} | {both} ({name}) | **{own[0] / best[0]:.2f}** | {rest} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) == 5:
        run(sys.argv[1], *map(int, sys.argv[2:]))
    else:
        main(LARGE if sys.argv[1:] == ["large"] else SMALL)
