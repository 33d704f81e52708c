"""Fields in the page, in a browser. `view_in_chromium.py` has the cells themselves."""

import io
import os
import re
import shutil
from pathlib import Path

import cochain
import numpy as np
import pytest
from cochain import Shape
from PIL import Image
from playwright.sync_api import sync_playwright

# Straight along y at a cut across it, so that x runs rightwards and z upwards.
FACING = "view=0,0,1,0,0&axis=y&cut=0.45&edges=off"


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        path = os.environ.get("CHROMIUM") or shutil.which("chromium")
        yield playwright.chromium.launch(executable_path=path, args=["--enable-unsafe-swiftshader"])


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 1300, "height": 640}, offline=True)
    errors = []
    page.on("pageerror", errors.append)
    yield page
    page.close()
    assert not errors


@pytest.fixture(scope="module")
def box():
    return cochain.arrange(Shape.grid([4, 4, 4]))


def visit(page, cells, fields=None, address=""):
    cells.write("page.html", cochains=fields)
    page.goto("about:blank")
    page.goto(f"{Path('page.html').resolve().as_uri()}#{address}")
    page.wait_for_selector("#counts dd", state="attached")


def pixels(page, part="#stage"):
    page.evaluate("() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return np.array(Image.open(io.BytesIO(page.locator(part).screenshot())).convert("RGB"), int)


def is_coloured(picture):
    mask = picture.max(2) - picture.min(2) > 25
    mask[-90:, :90] = False  # the axes
    return mask


def on_the_box(page, x, z):
    """The pixel of a point of the box, as it is when facing it. The sphere round it fills 96% of the height."""
    stage = page.locator("#stage").bounding_box()
    scale = 0.96 * min(stage["width"], stage["height"]) / (4 * 3**0.5)
    return int(stage["width"] / 2 + scale * (x - 2)), int(stage["height"] / 2 - scale * (z - 2))


def by_the_legend(page, colours):
    """The values that the ramp and its ticks give some colours."""
    ramp = pixels(page, "#ramp")[5]
    ticks = page.eval_on_selector_all("#ticks span", "all => all.map((it) => [parseFloat(it.style.left), +it.textContent])")
    shares = [100 * np.argmin(abs(ramp - colour).sum(1)) / (len(ramp) - 1) for colour in colours]
    return np.polyval(np.polyfit(*np.transpose(ticks), 1), shares)


def card(page):
    return dict(zip(*([it.strip() for it in page.locator(f"#values {tag}").all_inner_texts()] for tag in ("dt", "dd"))))


@pytest.mark.parametrize("degree", range(4))
def test_a_cut_shows_a_field_of_each_degree_and_a_click_gives_its_value(page, box, degree):
    # Each is a field that its cochain holds exactly.
    values, exact = [
        (box.sample(lambda p: p @ [1, 3, 2]), lambda p: [p @ [1, 3, 2]]),
        (box.circulation(lambda p: np.cross([0, 1, 0], p + 1)), lambda p: np.cross([0, 1, 0], p + 1)),
        (box.flux(lambda p: p + [1, 0, 2]), lambda p: p + [1, 0, 2]),
        (box.integrate(3, lambda p: p @ [1, 3, 2]), lambda p: [(np.floor(p) + 0.5) @ [1, 3, 2]]),
    ][degree]
    visit(page, box, {"u": (degree, values)}, f"{FACING}&arrows=0")
    assert page.input_value("#place") == "1.8"
    places = np.array([[0.4, 1.8, 0.7], [3.3, 1.8, 1.4], [1.6, 1.8, 3.6]])
    picture = pixels(page)
    colours = [picture[on_the_box(page, x, z)[::-1]] for x, _, z in places]
    assert by_the_legend(page, colours) == pytest.approx([np.linalg.norm(exact(at)) for at in places], abs=0.12)
    assert ("length" in page.inner_text("#legend-title")) == (degree in (1, 2))

    page.click("#view", position=dict(zip("xy", on_the_box(page, 3.3, 1.4))))
    shown = card(page)
    at = np.array(shown["At"].split(","), float)
    assert at == pytest.approx(places[1], abs=0.02)
    assert [float(shown[key]) for key in ("xyz" if degree in (1, 2) else "u")] == pytest.approx(exact(at), abs=1e-3)


def test_a_cut_through_a_cell_with_a_hole_shows_the_field_and_leaves_the_hole(page):
    space = cochain.arrange([Shape.cuboid([0] * 3, [4] * 3), Shape.cuboid([1, -1, 1], [3, 5, 2])])
    visit(page, space.select("a - b"), {"u": space.sample(lambda p: p[:, 0] + p[:, 2])}, FACING)
    picture = pixels(page)
    assert not is_coloured(picture)[on_the_box(page, 2, 1.5)[::-1]]
    colours = [picture[on_the_box(page, x, z)[::-1]] for x, z in [(0.5, 1.5), (2, 3), (3.5, 0.5)]]
    assert by_the_legend(page, colours) == pytest.approx([2, 5, 4], abs=0.1)


def test_arrows_lie_along_the_field_and_contours_at_the_ticks(page, box):
    fields = {"along": box.circulation([1, 0, 0]), "up": box.flux([0, 0, 1]), "x": box.vertices[:, 0]}
    fields = {name: (degree, values) for degree, (name, values) in zip([1, 2, 0], fields.items())}
    for name, axis in ("along", 0), ("up", 1):
        visit(page, box, fields, f"{FACING}&colour={name}")
        ink = pixels(page)[:, 100:].max(2) < 90
        # Across the arrows there are wide gaps between them.
        filled = [ink.any(axis).sum(), ink.any(1 - axis).sum()]
        assert filled[0] > 1.5 * filled[1] > 0

    visit(page, box, fields, FACING)
    plain = pixels(page)
    page.check("#contours")
    (left, row), (right, _) = on_the_box(page, 0.1, 2.2), on_the_box(page, 3.9, 2.2)
    lines = left + np.flatnonzero(abs(pixels(page) - plain)[row, left:right].max(1) > 40)
    expected = [on_the_box(page, x, 0)[0] for x in np.arange(0.5, 4, 0.5)]
    assert abs(lines[:, None] - expected).min(0).max() <= 1 and abs(lines[:, None] - expected).min(1).max() <= 2


def test_an_outlier_does_not_rule_the_range_and_the_range_can_be_set(page, box):
    values = box.vertices[:, 0].copy()
    values[0] = 1e9
    visit(page, box, {"u": values, "signed": box.vertices[:, 0] - 1, "steep": 10 ** box.vertices[:, 0]}, "colour=u")
    assert page.inner_text("#greatest") == "≥ 4" and "1e+9" in page.inner_text("#beyond")
    page.fill("#max", "2")
    assert page.locator("#ticks span").all_inner_texts() == ["0", "0.5", "1", "1.5", "2"]
    page.select_option("#colour", label="signed")
    assert [page.inner_text("#least"), page.inner_text("#greatest")] == ["-3", "3"]
    page.select_option("#colour", label="steep")
    page.select_option("#scale", "log")
    assert page.locator("#ticks span").all_inner_texts() == ["1", "10", "100", "1000", "10000"]


def test_a_series_is_on_one_slider_with_one_range(page, box):
    steps = {f"<i>t</i> = {t}": (t + 1) * box.vertices[:, 0] for t in range(3)}
    visit(page, box, {"columns": (0, np.column_stack(list(steps.values()))), "u": steps}, FACING)
    for step, label in enumerate(steps):
        page.fill("#step", str(step))
        assert page.inner_text("#legend-title") == f"u ({label})" and page.inner_text("#greatest") == "12"
        assert by_the_legend(page, [pixels(page)[on_the_box(page, 3, 1)[::-1]]]) == pytest.approx(3 * step + 3, abs=0.15)
    page.select_option("#colour", label="columns")
    assert page.get_attribute("#step", "max") == "2"


def test_the_controls_and_the_picture_agree_after_back_and_follow_the_address(page, box):
    visit(page, box, {"first one": box.vertices[:, 0], "second": box.vertices[:, 2]})
    page.select_option("#colour", label="first one")
    page.fill("#cut", "0.3")
    before = pixels(page)
    assert page.url.endswith("#colour=first+one&cut=0.3")
    page.goto("about:blank")
    page.go_back()
    page.wait_for_selector("#counts dd")
    assert page.inner_text("#legend-title") == "first one" and page.input_value("#cut") == "0.3"
    assert (pixels(page) == before).all()

    page.evaluate("location.hash = 'colour=nothing&cut=many&explode=7&axis=w&view=a,b&min=x&step=0.5'")
    page.wait_for_function("document.getElementById('cut').value === '0'")
    assert [page.input_value(f"#{it}") for it in ("colour", "explode", "axis", "min")] == ["2", "0", "x", ""]
    assert is_coloured(pixels(page)).mean() > 0.1


def test_the_cut_stays_where_it_is_when_the_model_is_turned(page, box):
    visit(page, box, address="cut=0.3")
    page.focus("#view")
    for _ in range(21):
        page.keyboard.press("ArrowLeft")
    before = is_coloured(pixels(page))
    page.fill("#cut", "0.31")
    assert page.input_value("#place") == "2.76" and (is_coloured(pixels(page)) != before).mean() < 0.01
    page.fill("#place", "1")
    assert page.input_value("#cut") == "0.75"


def test_the_keyboard_alone_selects_and_moves_and_a_buried_neighbour_is_shown(page):
    visit(page, cochain.arrange([Shape.cuboid([-3] * 3, [3] * 3), Shape.cuboid([-1] * 3, [1] * 3)]))
    page.keyboard.press("Tab")
    home = pixels(page)
    for key in "ArrowUp", "Shift+ArrowLeft", "+":
        page.keyboard.press(key)
        assert (is_coloured(pixels(page)) != is_coloured(home)).mean() > 0.005
        page.keyboard.press("0")
        assert (pixels(page) == home).all()
    for key in "Enter", "Tab", "Tab", "Enter":
        page.keyboard.press(key)
    assert page.inner_text("#cell") == "Cell 1"
    row, column = np.array(home.shape[:2]) // 2 + 20
    lit, faded = pixels(page)[row, [column, column + 130]]
    # The outer cell is blue and the inner one red.
    assert home[row, column, 2] > home[row, column, 0] + 40 and lit[0] > lit[2] + 40
    assert np.ptp(faded) < 0.6 * np.ptp(home[row, column + 130])


def test_the_edges_at_the_back_of_a_thin_plate_are_hidden_and_all_can_be(page):
    plate = cochain.arrange([Shape.cuboid([0, 0, 0], [4, 4, 1e-4]), Shape.cuboid([1, 1, -1e-4], [3, 3, 0])])
    visit(page, plate)
    with_edges = pixels(page)
    page.uncheck("#edges")
    rows, columns = np.nonzero(abs(with_edges - pixels(page)).max(2) > 30)
    middle = np.array(with_edges.shape[:2]) / 2
    assert len(rows) > 500 and np.hypot((rows - middle[0]) / np.sin(0.42), columns - middle[1]).min() > 200


@pytest.mark.parametrize("size", [(390, 720), (667, 375)])
def test_a_phone_shows_the_model_and_the_counts_and_can_unfold_the_controls(page, box, size):
    page.set_viewport_size(dict(zip(["width", "height"], size)))
    visit(page, box, {"u": box.vertices[:, 0]})
    assert re.search(r"125\svertices.*64\svolumes", page.inner_text("#brief")) and page.is_hidden("#settings")
    for least in 0.15, 0.07:
        mask = is_coloured(pixels(page))
        assert mask.sum() > least * size[0] * size[1] and not (mask[[0, -1]].any() or mask[:, [0, -1]].any())
        stage, side = (page.locator(part).bounding_box() for part in ("main", "aside"))
        assert stage["x"] >= side["x"] + side["width"] or stage["y"] + stage["height"] <= side["y"] + 1
        page.click("summary")


def test_a_section_has_its_own_counts_and_neighbours_along_the_last_axis(page):
    space = cochain.arrange([Shape.cuboid([0] * 4, [1] * 4), Shape.cuboid([0, 0, 0, 1], [1, 1, 1, 2])])
    visit(page, space, {"flow": (3, space.flux([1, 2, 3, 4])), "w": space.vertices[:, 3]}, "section=10&cut=0.3")
    assert page.locator("#section-counts dd").all_inner_texts() == ["8", "12", "6", "1"]
    page.click("#view")
    assert float(card(page)["w"]) == pytest.approx(2 * 10.5 / 61, abs=1e-5)
    page.select_option("#colour", label="flow")
    assert [float(card(page)[axis]) for axis in "xyzw"] == pytest.approx([1, 2, 3, 4], abs=1e-4)
    assert page.inner_text("#neighbours").strip() == "outside 1"
    page.click("#neighbours button")
    assert page.inner_text("#cell") == "Cell 1" and int(page.input_value("#section")) > 30
