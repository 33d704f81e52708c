"""Threads, signals and panics."""

import inspect
import itertools
import multiprocessing
import os
import signal
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor

import cochain
import numpy as np
import pytest
from cochain import Shape


def segments(count):
    return np.random.default_rng(1).random((count, 2, 2))


def test_other_threads_run_during_the_work():
    ticks = itertools.count()
    seen = []
    is_done = threading.Event()
    thread = threading.Thread(target=lambda: [next(ticks) for _ in iter(lambda: is_done.wait(0.001), True)])
    thread.start()
    cochain.arrange(segments(2000), advise=False, progress=lambda stage, fraction: seen.append(next(ticks)))
    is_done.set()
    thread.join()
    assert seen[-1] - seen[0] >= len(seen)


def test_ctrl_c_ends_the_work_and_its_threads(cubes):
    stages = []

    def interrupt(stage, fraction):
        stages.append(stage)
        signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        cochain.arrange(segments(5000), progress=interrupt)
    assert len(stages) == 1
    assert cochain.arrange(cubes).counts == (22, 36, 18, 3)


@pytest.mark.skipif(not os.path.isdir("/proc/self/task"), reason="it counts threads as Linux shows them")
@pytest.mark.parametrize(
    "work", [lambda cube: cube.subdivided(0.01), lambda cube: cube.subdivided(0.1).metric().hodge(1).modes(900)]
)
def test_ctrl_c_stops_work_that_would_take_minutes(work):
    cube = cochain.arrange(Shape.grid([1, 1, 1]))
    threads = set(os.listdir("/proc/self/task"))
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        work(cube)
    # The threads that did the work end only when that has.
    for _ in range(600):
        if threads - set(os.listdir("/proc/self/task")):
            return
        time.sleep(0.1)
    pytest.fail("the work went on")


def count(seed):
    return cochain.arrange(np.random.default_rng(seed).random((300, 2, 2)), advise=False, threads=1 + seed % 3).counts


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_threads_and_forked_processes_get_the_same_results():
    expected = list(map(count, range(6)))
    with ThreadPoolExecutor(6) as threads:
        assert list(threads.map(count, range(6))) == expected
    if "fork" in multiprocessing.get_all_start_methods():
        with multiprocessing.get_context("fork").Pool(2) as processes:
            assert processes.map_async(count, range(6)).get(60) == expected


def test_a_panic_is_an_error(cubes):
    with pytest.raises(cochain.Error, match="bug in cochain"):
        cochain._native.Shape.from_labels(np.zeros(1, np.int64), [5, 5], None)
    assert cochain.arrange(cubes).counts[3] == 3


ODD = [
    0,
    1,
    2,
    3,
    5,
    -1,
    2**70,
    0.5,
    np.nan,
    np.inf,
    None,
    "a",
    "",
    [],
    [0],
    [1, 0],
    [0.5, 0.5, 1],
    [[0, 1]],
    np.eye(3),
    lambda *given: given[-1],
]


@pytest.mark.parametrize("top", [2, 3, 4])
def test_no_arguments_reach_a_bug(top):
    shape = Shape.grid([2] + [1] * (top - 1))
    space = cochain.arrange(shape)
    with pytest.warns(cochain.Note):
        empty = cochain.arrange([(np.empty((0, top)), [])])
    domains = [space, empty, space.subdomain(1, [0]), space.section([1] + [0] * (top - 1), 9)]
    metrics = [domain.metric() for domain in domains]
    problems = [problem for metric in metrics for problem in (metric.poisson(), metric.hodge(1), metric.hodge(5))]
    random = np.random.default_rng(top)
    returned = 0
    for subject in shape, space.select("a"), space.solid([]), space.homology(), *domains, *metrics, *problems:
        for name, method in inspect.getmembers(type(subject), inspect.isroutine):
            if name[0] == "_" or not callable(method := getattr(subject, name)):
                continue
            arity = sum(
                argument.kind == argument.POSITIONAL_OR_KEYWORD
                for argument in inspect.signature(method).parameters.values()
            )
            for choice in (
                itertools.product(ODD, repeat=arity)
                if arity < 3
                else ([ODD[i] for i in row] for row in random.integers(len(ODD), size=(400, arity)))
            ):
                try:
                    with warnings.catch_warnings(action="ignore"):
                        method(*choice)
                    returned += 1
                except cochain.Error as error:
                    assert "bug in" not in str(error), (subject, name, choice)
    assert returned > 1000
