import signal
from pathlib import Path

import cochain
import pytest


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def with_ctrl_c():
    """A job in the background of a script starts with it ignored, and a library may take it over."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def root():
    return Path(__file__).resolve().parents[2]


@pytest.fixture
def cubes():
    return [cochain.Shape.cuboid([0] * 3, [2] * 3), cochain.Shape.cuboid([1] * 3, [3] * 3)]


@pytest.fixture
def space(cubes):
    return cochain.arrange(cubes)
