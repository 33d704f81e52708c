"""Opens the pages that cochain writes in headless Chromium, and uses them as a person would.

Usage: view_in_chromium.py COCHAIN_BINARY PAGE_WITH_COCHAINS
The browser is `chromium` on the PATH, or what the variable CHROMIUM names.
"""

import io
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image
from playwright.sync_api import Page, sync_playwright

WIDTH, HEIGHT = 1264, 700
HOSTILE = '</script><img src=x onerror="document.title=1">&amp;'


def write_page(binary: Path, folder: Path, files: dict[str, Any], *options: str) -> Path:
    for name, content in files.items():
        (folder / name).write_text(json.dumps(content))
    command: list[str | Path] = [binary, "arrange", *files, *options, "-o", "page.html", "-o", "page.json"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return folder / "page.html"


def box(low: list[float], high: list[float]) -> Any:
    corners = [[x, y, z] for x in (low[0], high[0]) for y in (low[1], high[1]) for z in (low[2], high[2])]
    return {"V": corners, "CV": [list(range(8))]}


def visit(page: Page, path: Path) -> None:
    page.goto("about:blank")
    page.goto(path.as_uri())
    page.wait_for_selector("#counts dd")
    assert page.is_hidden("#notice"), page.inner_text("#notice")


def coloured(page: Page) -> Any:
    """Which pixels between the panels show a cell."""
    page.evaluate("() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    pixels = np.array(Image.open(io.BytesIO(page.screenshot())).convert("RGB"), int)
    pixels[:, :290] = pixels[-100:, :370] = 0  # the panel and the axes
    return pixels.max(2) - pixels.min(2) > 25


def runs(mask: Any) -> int:
    """How many stretches of columns, parted by gaps wider than a line, hold something."""
    columns = np.flatnonzero(mask.any(0))
    return 1 + int((np.diff(columns) > 8).sum())


def click(page: Page, x: float, y: float) -> list[str]:
    """The card that a click brings up."""
    page.mouse.click(x, y)
    card = [page.inner_text(f"#{part}").strip() for part in ["cell", "measure", "operands", "neighbours"]]
    card = card if page.is_visible("#card") else []
    page.keyboard.press("Escape")
    return card


def drag(page: Page, right: int, down: int) -> None:
    page.mouse.move(700, 650)
    page.mouse.down()
    page.mouse.move(700 + right, 650 + down, steps=3)
    page.mouse.up()


def check_space(page: Page, binary: Path, folder: Path) -> None:
    files = {"left.json": box([0, 0, 0], [1, 1, 1]), "right.json": box([1, 0, 0], [3, 1, 1])}
    visit(page, write_page(binary, folder, files))
    whole = coloured(page)
    assert whole.mean() > 0.08 and runs(whole) == 1
    ends = np.flatnonzero(whole.any(0))[[0, -1]] + [15, -15]
    left, right = ((float(x), float(np.flatnonzero(whole[:, x]).mean())) for x in ends)
    assert click(page, *left) == ["Cell 0", "1", "a (left)", "outside 1"]
    assert click(page, *right) == ["Cell 1", "2", "b (right)", "outside 0"]
    assert click(page, 300, 690) == []

    page.fill("#explode", "1")
    assert runs(coloured(page)) == 2
    page.fill("#explode", "0")
    assert (coloured(page) == whole).all()

    drag(page, 500, 0)
    assert click(page, *left)[:1] != ["Cell 0"] and coloured(page).any()
    page.mouse.dblclick(700, 680)
    page.mouse.wheel(0, 300)
    page.wait_for_timeout(200)
    assert 0 < coloured(page).mean() < 0.5 * whole.mean()


def check_cut(page: Page, binary: Path, folder: Path) -> None:
    files = {"shell.json": box([-3, -3, -3], [3, 3, 3]), "core.json": box([-1, -1, -1], [1, 1, 1])}
    visit(page, write_page(binary, folder, files))
    middle = ((WIDTH + 264) / 2, HEIGHT / 2)
    assert click(page, *middle)[:2] == ["Cell 0", "208"]
    page.fill("#cut", "0.5")
    assert click(page, *middle) == ["Cell 1", "8", "a (shell), b (core)", "0"]
    assert click(page, middle[0], middle[1] - 120)[0] == "Cell 0"


def check_plane(page: Page, binary: Path, folder: Path) -> None:
    rings = [[[0, 0], [6, 0], [6, 6], [0, 6], [0, 0]], [[2, 4], [4, 4], [4, 5], [2, 5], [2, 4]]]
    feature = {"type": "Feature", "properties": {"name": HOSTILE}, "geometry": {"type": "Polygon", "coordinates": rings}}
    visit(page, write_page(binary, folder, {"map.geojson": feature}, "--split"))
    rows, columns = np.nonzero(coloured(page))
    x, top, side = float(columns.mean()), float(rows.min()), float(rows.max() - rows.min())
    assert click(page, x, top + 0.25 * side) == ["Cell 1", "2", "none", "0"]
    assert click(page, x, top + 0.75 * side) == ["Cell 0", "34", f"a ({HOSTILE})", "outside 1"]
    assert page.title() == "page" and page.locator("img").count() == 0
    drag(page, 0, -60)
    assert click(page, x, top + 0.25 * side - 60)[0] == "Cell 1" and click(page, x, top + 0.25 * side + 20)[0] == "Cell 0"


def check_four(page: Page, binary: Path, folder: Path) -> None:
    def tesseract(low: list[float], high: list[float]) -> Any:
        facets = [[i for i in range(16) if i >> axis & 1 == end] for axis in range(4) for end in range(2)]
        return {"vertices": [[(low, high)[i >> axis & 1][axis] for axis in range(4)] for i in range(16)], "facets": facets}

    files = {"small.json": tesseract([-1, -1, -1, 0], [1, 1, 1, 1]), "large.json": tesseract([-3, -3, -3, 2], [3, 3, 3, 4])}
    visit(page, write_page(binary, folder, files))
    middle = ((WIDTH + 264) / 2, HEIGHT / 2)
    seen = []
    for stop in ["5", "22", "55"]:
        page.fill("#section", stop)
        seen.append((page.inner_text("#level"), coloured(page).mean(), click(page, *middle)[1:3]))
    assert [card for *_, card in seen] == [["8", "a (small)"], [], ["432", "b (large)"]], seen
    assert seen[0][0] == "w = 0.3607" and seen[1][1] < 0.002 < seen[0][1] < seen[2][1], seen

    page.fill("#section", "22")
    inked = []
    for choice in ["projected", "hidden"]:
        page.select_option("#wires", choice)
        coloured(page)
        inked.append((np.array(Image.open(io.BytesIO(page.screenshot())).convert("L"))[:-100, 320:] < 215).sum())
    assert inked[0] > 2000 and inked[1] == 0, inked


def check_cochains(page: Page, path: Path) -> None:
    visit(page, path)
    pictures = set()
    for choice in range(page.locator("#colour option").count()):
        page.select_option("#colour", index=choice)
        assert page.is_visible("#legend") == (choice > 0) and coloured(page).any()
        assert choice == 0 or float(page.inner_text("#least")) <= float(page.inner_text("#greatest"))
        pictures.add(page.screenshot(clip={"x": 300, "y": 0, "width": 900, "height": HEIGHT}))
    assert len(pictures) == page.locator("#colour option").count() >= 5


def main() -> None:
    binary, with_cochains = (Path(argument).resolve() for argument in sys.argv[1:])
    browser_path = os.environ.get("CHROMIUM") or shutil.which("chromium") or sys.exit("chromium is not on the PATH")
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=browser_path, args=["--enable-unsafe-swiftshader"])
        page = browser.new_page(viewport={"width": WIDTH, "height": HEIGHT}, offline=True)
        complaints: list[str] = []
        page.on("pageerror", lambda error: complaints.append(error.message))
        page.on("console", lambda message: complaints.append(message.text) if message.type == "error" else None)
        page.on("request", lambda request: None if request.url.endswith(".html") else complaints.append(request.url))
        for check in [check_space, check_cut, check_plane, check_four]:
            check(page, binary, Path(folder))
        check_cochains(page, with_cochains)
        assert not complaints, complaints
    print("the pages work in Chromium")


if __name__ == "__main__":
    main()
