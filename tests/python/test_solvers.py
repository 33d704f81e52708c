import _thread
import itertools
import os
import subprocess
import sys
import textwrap

import cochain
import numpy as np
import pytest
import scipy.linalg
import scipy.sparse.linalg
import scipy.spatial
from cochain import Domain, Shape

MU, EPSILON = 4e-7 * np.pi, 8.854e-12


def random(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape)


def turn(top, seed=0):
    return np.linalg.qr(random(top, top, seed=seed))[0]


def simplices(top, across, seed=0):
    """The unit cube, with its inner vertices shaken."""
    index = np.array(list(itertools.product(range(across + 1), repeat=top)))
    steps = (across + 1) ** np.arange(top)[::-1]
    starts = np.flatnonzero((index < across).all(axis=1))
    cells = np.vstack([starts[:, None] + np.cumsum([0, *order]) for order in itertools.permutations(steps)])
    shake = np.random.default_rng(seed).uniform(-0.15, 0.15, index.shape) * ((index > 0) & (index < across))
    return (index + shake) / across, cells


def pierced(size, scale=1.0):
    """A block with a tunnel and a cavity, in cut cells."""
    shapes = {
        "block": Shape.cuboid([0, 0, 0], [scale] * 3),
        "tunnel": Shape.cuboid(scale * np.array([0.13, 0.17, -1]), scale * np.array([0.35, 0.41, 2])),
        "cavity": Shape.ball(scale * np.array([0.68, 0.63, 0.5]), 0.2 * scale, 8),
    }
    return cochain.arrange(shapes, advise=False).select("block - tunnel - cavity").domain().subdivided(size * scale)


def near(a, b, share=1e-9):
    return np.abs(a - b).max() <= share * np.abs(b).max()


@pytest.fixture(scope="module")
def block():
    domain = pierced(0.06)
    assert min(domain.counts) > 8000, "so many are not factorised"
    return domain


@pytest.mark.parametrize("p", range(4))
def test_screened_problems_are_solved_to_round_off(block, p):
    metric = block.metric().with_coefficients(np.where(block.centroids(3)[:, 0] < 0.5, 1000, 1))
    source, star = random(block.count(p)), metric.star(p)
    u = metric.screened(p, 2.0).solver().solve(source)
    matrix = metric.stiffness(p) + 2 * block.metric().star(p)
    assert np.abs(matrix @ u - block.metric().star(p) @ source).max() < 1e-13 * (abs(matrix) @ np.abs(u)).max()
    assert np.isclose(u @ star @ u, metric.inner(p, u, u))


@pytest.mark.parametrize("p", [1, 2])
def test_the_parts_of_a_cochain_are_orthogonal_and_homology_counts_the_harmonic(block, p):
    metric, cochain_ = block.metric(), random(block.count(p))
    parts, star = metric.decompose(p, cochain_), metric.star(p)
    assert near(parts.exact + parts.coexact + parts.harmonic, cochain_)
    assert np.abs(block.coboundary(p) @ (parts.exact + parts.harmonic)).max() < 1e-9
    assert np.abs(block.boundary(p) @ star @ (parts.coexact + parts.harmonic)).max() < 1e-9 * abs(star).max()
    (form,) = metric.hodge(p).harmonic().T
    assert near(parts.harmonic, form * (form @ star @ cochain_) / (form @ star @ form), 1e-7)


@pytest.mark.parametrize("duration", [1e-9, 1e-2, 1e9])
@pytest.mark.parametrize("p", range(3))
def test_a_step_of_any_length_keeps_what_is_harmonic(block, p, duration):
    hodge, star = block.metric().hodge(p), block.metric().star(p)
    (form,) = hodge.harmonic().T
    now = random(block.count(p)) * block.measure(p)
    later = hodge.stepper(duration).step(now)
    assert np.isclose(form @ star @ later, form @ star @ now, rtol=1e-6, atol=0)
    assert later @ star @ later < now @ star @ now


def test_magnetostatics_is_in_coulombs_gauge_and_refuses_a_current_that_ends(block):
    metric = block.metric()
    problem, star = metric.screened(1, None), metric.star(1)
    current = metric.decompose(1, random(block.count(1))).coexact
    u = problem.solver().solve(current)
    assert near(metric.stiffness(1) @ u, star @ current, 1e-8)
    assert near(metric.decompose(1, u).coexact, u, 1e-8)
    leaky = current + block.coboundary(0) @ random(block.count(0))
    with pytest.raises(cochain.Error, match="no solution"):
        problem.solver().solve(leaky)
    assert near(problem.least_squares().solver().solve(leaky), u, 1e-7)


@pytest.mark.parametrize("size", [0.3, 0.07])
def test_eddy_currents_in_si_units_have_a_source_and_a_mass_in_some_cells(size):
    domain = pierced(size, 0.01)
    metric, middles = domain.metric(), domain.centroids(3) / 0.01
    copper, coil = middles[:, 2] < 0.3, middles[:, 2] > 0.7
    star = metric.within(coil).star(1)
    whirl = domain.boundary(2) @ ((abs(domain.boundary(3)) @ ~coil == 0) * (domain.border() == 0) * random(domain.count(2)))
    inside = np.flatnonzero(star.diagonal())
    current = np.zeros(domain.count(1))
    current[inside] = scipy.sparse.linalg.spsolve(star[inside][:, inside].tocsc(), whirl[inside])

    air, mass = metric.with_coefficients(1 / MU), 2 * np.pi * 50 * 6e7 * copper
    u = air.screened(1, mass).source_in(coil, current).solver().solve()
    matrix = air.stiffness(1) + mass.max() * metric.within(copper).star(1)
    assert near(matrix @ u, whirl, 1e-8)


@pytest.mark.parametrize("size", [0.3, 0.1])
@pytest.mark.parametrize("length", [1e-9, 1e-2, 1e6])
def test_modes_do_not_depend_on_units(size, length):
    points, cells = simplices(3, round(1.2 / size))

    def modes(scale, mu, epsilon):
        domain = Domain.from_simplices(scale * points, cells)
        hodge = domain.metric().with_coefficients(1 / mu).hodge(1).with_mass(domain.metric().with_coefficients(epsilon))
        return hodge.essential(domain.border()).modes(4, "coexact").values * scale**2 * mu * epsilon

    assert near(modes(length, MU, EPSILON), plain := modes(1, 1, 1))
    assert near(plain, np.pi**2 * np.array([2, 2, 2, 3]), 0.25)


@pytest.mark.parametrize("p", [1, 2])
def test_a_robin_condition_agrees_with_a_dense_solution_and_multigrid_with_that(p):
    field = np.array([1.0, 2.0, 3.0])
    for across in (2, 12):
        domain = Domain.from_simplices(*simplices(3, across))
        constant = domain.circulation(field) if p == 1 else domain.flux(field)
        problem = domain.metric().hodge(p).robin(domain.border(), 3.0, constant)
        source = random(domain.count(p)) * domain.measure(p)
        u, metric = problem.solver().solve(source), domain.metric()
        star, trace = metric.star(p), metric.with_facets(domain.border(), 3.0).star(p) - metric.star(p)
        down = domain.boundary(p) @ star
        inner = scipy.sparse.linalg.cg(metric.star(p - 1), down @ u, rtol=1e-14, maxiter=9999)[0]
        assert near(metric.stiffness(p) @ u + down.T @ inner + trace @ (u - constant), star @ source, 1e-7)


@pytest.mark.parametrize(("top", "size"), [(2, 0.1), (3, 0.3), (3, 0.06)])
def test_a_fracture_conducts_and_the_flux_balances(top, size):
    low, high = [0, *[0.37] + [0] * (top - 2)], [1, 2, *[1] * (top - 2)]
    shapes = {"rock": Shape.cuboid([0] * top, [1] * top), "upper": Shape.cuboid(low, high)}
    rock = cochain.arrange(shapes, advise=False).select("rock").domain().subdivided(size)
    fracture = np.abs(rock.centroids(top - 1)[:, 1] - 0.37) < 1e-12
    inlet, outlet = (rock.facets_where(lambda p, x=x: p[:, 0] == x) for x in (0, 1))
    metric = rock.metric().with_coefficients(1e-15).with_facets(fracture, 4e-12)
    problem = metric.poisson().dirichlet_on(inlet, 1e5).dirichlet_on(outlet, 0)
    u = problem.solve()
    assert near(np.array([problem.flux(u, outlet), -problem.flux(u, inlet)]), 1e5 * (1e-15 + 4e-12))

    totals = 1e-9 * random(rock.counts[top])
    problem = metric.poisson().source_in_cells(totals).dirichlet_on(inlet, 1e5).robin_on(outlet, 1e-13, 7)
    u, some = problem.solve(), random(rock.counts[top], seed=1) > 0
    for cells in (some, ~some, some | ~some):
        outflow = problem.flux(u, rock.boundary(top) @ cells.astype(float))
        assert abs(outflow - totals @ cells) < 1e-9 * np.abs(totals).sum()


@pytest.mark.parametrize("top", [2, 3, 4])
def test_a_metric_tensor_is_a_change_of_coordinates(top):
    stretch = turn(top) * np.arange(1, top + 1) @ turn(top, 1)
    points, cells = simplices(top, 2)
    grid = cochain.arrange(Shape.grid([2] * top))
    pairs = [[Domain.from_simplices(at, cells) for at in (points, points @ stretch.T)]]
    pairs.append([Domain.from_complex(at, grid) for at in (grid.vertices, grid.vertices @ stretch.T)])
    for (domain, image), p in itertools.product(pairs, range(top + 1)):
        metric = domain.metric().with_riemannian(stretch.T @ stretch)
        assert near(abs(metric.star(p)).toarray(), abs(image.metric().star(p)).toarray()), (top, p)
        assert np.allclose(metric.stiffness(p).toarray(), image.metric().stiffness(p).toarray())


@pytest.mark.parametrize(("top", "across"), [(2, 9), (3, 5), (4, 2)])
def test_a_transfer_from_simplices_conserves_and_commutes(top, across):
    (points, cells), (others, more) = simplices(top, across), simplices(top, across + 1, seed=1)
    a, b = (Domain.from_simplices(at @ turn(top) + 3, own) for at, own in ((points, cells), (others, more)))
    transfers = [a.transfer(p, b) for p in range(top + 1)]
    assert np.allclose(transfers[top].sum(axis=0), 1, rtol=0, atol=1e-11)
    for p in range(top):
        assert abs(b.coboundary(p) @ transfers[p] - transfers[p + 1] @ a.coboundary(p)).max() < 1e-10


def test_a_transfer_nearly_commutes_between_meshes_that_were_rounded_apart():
    meshes = [simplices(3, across) for across in (6, 4)]
    a, b = (Domain.from_simplices((points @ turn(3) + 10).astype(np.float32), cells) for points, cells in meshes)
    transfers = [a.transfer(p, b) for p in range(4)]
    for p in range(3):
        assert abs(b.coboundary(p) @ transfers[p] - transfers[p + 1] @ a.coboundary(p)).max() < 5e-3


def test_a_transfer_keeps_constant_fields_between_cut_cells_and_between_surfaces():
    a, b, field = pierced(0.3), pierced(0.17), np.array([1.0, -2.0, 0.5])
    assert near(a.transfer(0, b) @ (a.vertices @ field), b.vertices @ field)
    assert near(a.transfer(1, b) @ a.circulation(field), b.circulation(field))
    assert near(a.transfer(2, b) @ a.flux(field), b.flux(field))
    assert near(a.transfer(3, b) @ a.measures, b.measures)
    a, b = (domain.subdomain(2, domain.border()) for domain in (a, b))
    assert near(a.transfer(2, b) @ a.flux(field), b.flux(field))
    with pytest.raises(cochain.Error, match="degree"):
        a.transfer(3, b)


def test_a_solve_shows_progress_and_heeds_an_interrupt(block):
    told = []
    block.metric().on_progress(lambda *news: told.append(news)).poisson().source(1).dirichlet(0).solve()
    shares = [share for stage, share in told if stage == "solve"]
    assert shares == sorted(shares) and len(shares) > 5 and shares[-1] > 0.9

    def interrupt(stage, share):
        told.append(share)
        if stage == "solve":
            _thread.interrupt_main()

    with pytest.raises(KeyboardInterrupt):
        block.metric().on_progress(interrupt).hodge(1).modes(20)


def run(program, **environment):
    start = f"import sys; sys.path.insert(0, {os.path.dirname(__file__)!r}); from test_solvers import *\n"
    command = [sys.executable, "-c", start + textwrap.dedent(program)]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, check=True).stdout


def test_the_bits_are_the_same_on_any_number_of_threads():
    program = """
        import hashlib
        domain = Domain.from_simplices(*simplices(3, 14))
        hodge = domain.metric().hodge(1).essential(domain.border())
        answers = hodge.solver().solve(random(domain.count(1))), hodge.modes(2).cochains
        print([hashlib.sha256(answer.tobytes()).hexdigest() for answer in answers])
    """
    assert len({run(program, RAYON_NUM_THREADS=threads) for threads in "125"}) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="the limit is Linux's")
def test_a_matrix_that_does_not_fit_is_an_error():
    program = """
        import resource
        domain = cochain.arrange(Shape.grid([9] * 4), advise=False)
        domain.metric().star(0)
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + 2**24, -1))
        try:
            domain.metric().stiffness(1)
        except cochain.Error as error:
            print(error)
    """
    assert "memory" in run(program, MALLOC_ARENA_MAX="1")
