"""fit_many, on its own threads, on processes and on a Dask cluster."""

import multiprocessing
import os
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from shapes import helix

import splinefit as sf
from splinefit.batch import running

SETS = [helix(40 + seed, noise=0.05, seed=seed) for seed in range(6)]


def assert_keeps_order_and_errors(**options):
    results = sf.fit_many([*SETS[:2], [(0, np.nan)] * 20, *SETS[2:]], n_control=9, **options)
    refusal = results.pop(2)
    assert isinstance(refusal, sf.SplinefitError) and "NaN" in str(refusal)
    for points, result in zip(SETS, results, strict=True):
        alone = sf.fit(points, n_control=9)
        np.testing.assert_allclose(result.curve.control_points, alone.curve.control_points)
        assert result.max_deviation == pytest.approx(alone.max_deviation)


def test_by_default():
    assert_keeps_order_and_errors()
    assert sf.fit_many([]) == []


def test_on_processes_which_stay_open():
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as processes:
        assert_keeps_order_and_errors(executor=processes)
        unsendable = [SETS[0]] * 150 + [threading.Lock()] + [SETS[0]] * 150
        results = sf.fit_many(unsendable, n_control=5, executor=processes)
    assert [i for i, each in enumerate(results) if isinstance(each, sf.SplinefitError)] == [150]


@pytest.mark.slow
def test_on_a_dask_cluster(tmp_path):
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=1,
            threads_per_worker=2,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},  # Or it takes port 8787.
            local_directory=str(tmp_path),
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert_keeps_order_and_errors(executor=client)
        assert_keeps_order_and_errors(executor=client.get_executor())

        np.savetxt(tmp_path / "a.txt", SETS[0])
        command = ["fit", "a.txt", "-n", "9", "-o", "a.json", "--scheduler"]
        finished = cluster.scheduler.n_tasks
        done = subprocess.run(
            [sys.executable, "-m", "splinefit", *command, cluster.scheduler_address],
            cwd=tmp_path,
            env=os.environ | {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "120s"},  # A busy host.
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        assert cluster.scheduler.n_tasks == finished + 1
        assert sf.load(tmp_path / "a.json").n_control == 9


@pytest.fixture
def long_batch(monkeypatch):
    """Makes a few sets count as a batch that is worth starting processes for."""
    for name, value in {"CORES": 2, "_MANY_SETS": 4, "_LONG_SECONDS": 0}.items():
        monkeypatch.setattr(running, name, value)


@pytest.mark.slow
def test_a_script_gets_processes_without_a_main_guard(tmp_path):
    (script := tmp_path / "script.py").write_text(
        "import os, splinefit as sf\n"
        "from splinefit.batch import running\n"
        "running.CORES, running._LONG_SECONDS = 2, 0\n"
        "class Line:\n"
        "    def __array__(self, *args, **kwargs):\n"
        "        import numpy\n"
        "        return numpy.array([(0, 0), (1, os.getpid())])\n"
        "results = sf.fit_many([Line()] * 300, n_control=2, degree=1, progress=True)\n"
        "print(sum(result.points[1, 1] != os.getpid() for result in results))"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, check=True)
    assert done.stdout.split() == [b"297"] and b"100%" in done.stderr


def test_threads_serve_where_processes_cannot_start(long_batch, monkeypatch, caplog):
    monkeypatch.setitem(sys.modules, "loky", None)
    assert_keeps_order_and_errors()
    assert "run on threads" in caplog.text


class Fatal:
    """Points that end the process that unpickles them."""

    def __reduce__(self):
        return os._exit, (1,)


@pytest.mark.parametrize("borrowed", [False, True])
@pytest.mark.slow
def test_a_dead_worker_fails_only_its_own_set(long_batch, caplog, borrowed):
    sets = [*[SETS[0]] * 9, Fatal(), *[SETS[0]] * 190]
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as processes:
        results = sf.fit_many(sets, n_control=9, executor=processes if borrowed else None)
    assert "died" in str(results.pop(9)) and "died" in caplog.text
    assert all(each.converged for each in results)


def test_overlapping_batches_leave_the_warning_filters_alone():
    before, first_is_in, second_is_in = list(warnings.filters), threading.Event(), threading.Event()

    def hold(curve):
        first_is_in.set()
        second_is_in.wait(60)

    def outlast_the_first(curve):
        second_is_in.set()
        first.result(60)

    with ThreadPoolExecutor(1) as thread:
        first = thread.submit(sf.fit_many, SETS[:1], n_control=9, callback=hold)
        first_is_in.wait(60)
        sf.fit_many(SETS[:1], n_control=9, callback=outlast_the_first)
    assert warnings.filters == before


def test_a_callback_stays_in_this_process(long_batch):
    iterates = []
    results = sf.fit_many(SETS, n_control=9, callback=iterates.append)
    assert len(iterates) >= sum(result.iterations for result in results) > 0


def test_progress_is_told_in_the_callers_thread():
    calls = []

    def progress(done, total):
        calls.append((done, total, threading.current_thread()))

    sf.fit_many(iter(SETS), n_control=9, progress=progress)
    assert calls == [(done, 6, threading.current_thread()) for done in range(1, 7)]


def test_an_interrupt_cancels_what_has_not_started():
    started, gate = [], threading.Event()

    def hold_all_but_the_first(curve):
        started.append(curve)
        return len(started) == 1 or gate.wait(60)

    def interrupt(done, total):
        raise KeyboardInterrupt

    with ThreadPoolExecutor(1) as thread:
        with pytest.raises(KeyboardInterrupt):
            sf.fit_many(
                SETS,
                n_control=9,
                executor=thread,
                callback=hold_all_but_the_first,
                progress=interrupt,
            )
        gate.set()
    assert len(started) <= 2


def test_misses_give_one_warning():
    with pytest.warns(sf.FitWarning, match="6 of 6 fits missed") as caught:
        results = sf.fit_many(SETS, n_control=9, solver=sf.Solver("mwrk", max_iter=1))
    assert len(caught) == 1 and caught[0].filename == __file__
    assert {result.status for result in results} == {sf.Status.ITERATION_LIMIT}


def test_any_failure_stays_with_its_set():
    class Unreadable:
        def __array__(self, *args, **kwargs):
            raise RuntimeError("the sensor is off")

    failure, result = sf.fit_many([Unreadable(), SETS[0]], n_control=9)
    assert isinstance(failure, sf.SplinefitError) and isinstance(failure.__cause__, RuntimeError)
    assert result.converged


@pytest.mark.parametrize(
    ("sets", "options", "error", "message"),
    [
        (SETS[0], {}, sf.SplinefitError, "use fit"),
        (SETS, {"tolerance": -1}, sf.SplinefitError, "positive"),
        (SETS, {"solver": "magic"}, sf.SplinefitError, "unknown solver"),
        (SETS, {"executor": 4}, sf.SplinefitError, "executor must be"),
        (SETS, {"progress": "yes"}, sf.SplinefitError, "progress must be"),
        (SETS, {"tolerence": 1}, TypeError, "tolerence"),
    ],
)
def test_a_mistake_in_the_call_is_raised(sets, options, error, message):
    with pytest.raises(error, match=message):
        sf.fit_many(sets, **options)
