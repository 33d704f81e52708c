import cochain
import numpy as np
import pytest
import trimesh
from cochain import Domain, Shape
from numpy.testing import assert_allclose


@pytest.fixture
def plan():
    return cochain.arrange({"outer": Shape.cuboid([-2, -2], [2, 2]), "inner": Shape.cuboid([-1, -1], [1, 1])})


@pytest.fixture
def frame(plan):
    return plan.select("a - b").domain().subdivided(0.25)


def test_the_operators_commute_with_integration():
    # It is large enough to be shared between threads, if the order of the points allowed that.
    space = cochain.arrange([Shape.grid([9, 9, 9]), Shape.cross_polytope([4.5] * 3, 3.3)])
    calls = []

    def gradient(p):
        calls.append(len(p))
        return np.column_stack([p[:, 1] * p[:, 2], p[:, 0] * p[:, 2], p[:, 0] * p[:, 1]])

    assert_allclose(space.grad(space.sample(lambda p: p.prod(axis=1))), space.circulation(gradient), atol=1e-9)
    assert len(calls) == 1
    whirl = space.circulation(lambda p: np.cross([0, 0, 1], p))
    assert_allclose(space.curl(whirl), space.flux([0, 0, 2]), atol=1e-9)
    assert_allclose(space.integrate_form(2, [2, 0, 0]), 2 * space.blades(2)[:, 0], atol=1e-9)
    assert_allclose(space.div(space.flux(lambda p: p**2)), space.integrate(3, lambda p: 2 * p.sum(axis=1)), atol=1e-9)
    assert_allclose(space.vectors_from_flux(space.flux([1, 2, 3])) - [1, 2, 3], 0, atol=1e-9)
    assert_allclose(space.vectors_from_circulation(space.circulation([1, 2, 3])) - [1, 2, 3], 0, atol=1e-9)
    assert_allclose(space.normals() @ [0, 0, 2] * space.measure(2), space.curl(whirl), atol=1e-9)


def test_a_field_that_fails_raises_its_own_error(space):
    with pytest.raises(ZeroDivisionError):
        space.integrate(3, lambda points: 1 // 0)
    with pytest.raises(cochain.Error, match="the field must have the shape"):
        space.flux(lambda points: points[:, 0])


def test_inertia_weighs_cells_by_their_densities(space):
    inertia = space.inertia(6 * space.select("a & b").chain)
    assert inertia.mass == pytest.approx(6)
    assert_allclose(inertia.centre, 1.5)
    assert_allclose(inertia.tensor, np.eye(3), atol=1e-12)


def test_a_linear_solution_is_found_under_each_kind_of_condition(frame):
    def exact(p):
        return p @ [3, 1]

    inside, outside = frame.facets_from("inner"), frame.facets_named("outer")
    right = frame.facets_where(lambda p: p[:, 0] == 2)
    assert frame.measure(1) @ right == 4
    problem = frame.metric().with_tensors(np.diag([2, 5])).poisson().dirichlet_on(inside, exact)
    problem = problem.neumann_on(outside - right, lambda p, normal: normal @ [6, 5])
    assert_allclose(problem.robin_on(right, 3, lambda p: exact(p) + 2).solve(), exact(frame.vertices), atol=1e-9)
    assert_allclose(frame.metric().poisson().fix(0, 7).solve(), 7)
    with pytest.raises(cochain.Error, match="singular"):
        frame.metric().poisson().solve()


def test_sources_time_steps_and_modes_agree_on_a_drum():
    drum = cochain.arrange(Shape.grid([24, 24]).transformed(np.eye(2) * np.pi / 24))
    shape = drum.sample(lambda p: np.sin(p).prod(axis=1))
    held = drum.metric().poisson().dirichlet(0)
    assert_allclose(held.source(lambda p: 2 * np.sin(p).prod(axis=1)).solve(), shape, atol=0.01)
    assert_allclose(held.laplacian().solver().solve(2 * shape), shape, atol=0.01)
    laplacian = drum.metric().hodge(0).essential(drum.border())
    assert_allclose(laplacian.stepper(0.1).step(shape), np.exp(-0.2) * shape, atol=0.01)
    assert_allclose(laplacian.stepper(0.1).step(shape, 2 * shape), shape, atol=0.01)
    values, cochains, _ = laplacian.modes(3)
    assert_allclose(values, [2, 5, 5], rtol=0.02)
    assert_allclose(cochains.T @ drum.metric().star(0) @ cochains, np.eye(3), atol=1e-6)
    assert_allclose(cochains.T @ drum.metric().stiffness(0) @ cochains, np.diag(values), atol=1e-6)
    assert_allclose(laplacian.with_mass(drum.metric().with_coefficients(2)).modes(1).values, 1, rtol=0.02)
    maxwell = drum.metric().hodge(1).essential(drum.border()).modes(3, "coexact")
    assert_allclose(maxwell.values, [1, 1, 2], rtol=0.02)
    assert maxwell.parts == ("coexact",) * 3
    cooled = drum.metric().hodge(0).natural(drum.border(), 4).robin(drum.border(), 2, 1)
    assert_allclose(cooled.solver().solve(), 3)


def test_a_hole_has_a_harmonic_form(frame):
    metric = frame.metric()
    cycles, cocycles = frame.cohomology(1)
    harmonic = metric.hodge(1).harmonic()
    assert_allclose([cycles.T @ cocycles, cycles.T @ harmonic], 1)
    parts = metric.decompose(1, cocycles[:, 0])
    assert_allclose(parts.harmonic, harmonic[:, 0], atol=1e-8)
    assert_allclose(frame.grad(parts.potential), parts.exact, atol=1e-8)
    assert metric.inner(1, parts.exact, parts.harmonic) == pytest.approx(0, abs=1e-8)


def test_cochains_pass_between_a_domain_and_its_ancestors(plan, frame):
    dx, dy = (frame.restrict(1, plan.circulation(way), plan) for way in np.eye(2))
    assert_allclose(frame.extend(2, frame.wedge(1, dx, 1, dy), plan), [12, 0])
    assert_allclose(frame.evaluate(1, dx, [[1.5, 0.1], [0, 0]]), [[1, 0], [np.nan] * 2], atol=1e-9)
    assert frame.inherit(2, [0], plan).all() and frame.cells_named("outer").all()
    assert_allclose(frame.chain_map(2).T @ frame.measures, frame.parent.measures)
    assert plan.chain_map(0) is None
    with pytest.raises(cochain.Error, match="different complexes"):
        plan.restrict(0, 1, frame)


def test_a_given_surface_has_the_spectrum_of_a_sphere():
    ball = trimesh.creation.icosphere(3)
    ball.export("ball.ply")
    whole = cochain.arrange(ball)
    surfaces = [make(ball.vertices, ball.faces) for make in (Domain.from_simplices, Domain.from_polygons)]
    for surface in *surfaces, Domain.read("ball.ply"), whole.subdomain(2, whole.border()):
        assert_allclose(surface.metric().hodge(0).modes(5).values, [0, 2, 2, 2, 6], atol=0.1)


def test_cells_may_be_given_in_other_ways():
    corners = [[0, 0], [2, 0], [0, 1]]
    lar = Domain.from_lar(corners, [[[0, 1], [1, 2], [0, 2]], [[0, 1, 2]]])
    for domain in lar, Domain.from_cells(corners, [[0, 1, 2]]), Domain.from_complex(corners, lar):
        assert list(domain.measures) == [1]
