from pathlib import Path

import cochain
import pytest


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def root():
    return Path(__file__).resolve().parents[2]


@pytest.fixture
def cubes():
    return [cochain.Shape.cuboid([0] * 3, [2] * 3), cochain.Shape.cuboid([1] * 3, [3] * 3)]


@pytest.fixture
def space(cubes):
    return cochain.arrange(cubes)
