"""Batches, executors and background runs."""

import errno
import io
import multiprocessing
import os
import pickle
import runpy
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from types import ModuleType
from unittest.mock import Mock

import pytest

import plhsi_engine as plhsi
from plhsi_engine.simulation import LocalProcesses, Scenario, simulate
from plhsi_engine.simulation import run as batches
from plhsi_engine.simulation.background import BackgroundRun
from plhsi_engine.simulation.executors import ONE_THREAD, Inline, WorkerError, dask_cluster
from plhsi_engine.simulation.run import Run
from plhsi_engine.simulation.scenario import Cell

# Some data sets are skipped, and some are untestable.
MIXED = Scenario(n=9, p=4, estimator=plhsi.Huber(1), rule=plhsi.Threshold(0.5), shift=1)
LONG = Cell(Scenario(), trials=100_000)
NEVER = float("inf")


def run(executor=None, at_once=1, seed=5):
    return simulate(MIXED, trials=15, seed=seed, executor=executor, at_once=at_once)


@pytest.fixture(scope="module")
def expected():
    return run()


@pytest.fixture(scope="module")
def processes():
    with pytest.MonkeyPatch.context() as patch, LocalProcesses(1) as executor:
        patch.setenv("OPENBLAS_NUM_THREADS", "8")
        yield executor


def test_every_data_set_is_accounted_for(expected):
    summary = expected.summary
    assert summary.tested == 15
    assert summary.skipped > 0
    assert summary.untestable["not estimable"] > 0
    assert summary.draws == expected.trials[-1].draw + 1


def test_another_seed_gives_other_data(expected):
    assert not set(run(seed=6).pvalues("naive")) & set(expected.pvalues("naive"))


def test_batch_size_does_not_matter(expected, monkeypatch):
    monkeypatch.setattr(batches, "BATCH_DRAWS", 4)
    with ThreadPoolExecutor(3) as executor:
        assert run(executor, 7) == expected


def test_local_processes_agree(expected, processes):
    assert run(processes, 4) == expected


def test_a_spawned_process_pool_agrees(expected, monkeypatch):
    # A test of a page leaves that page as `__main__`, and a spawned process would run it.
    monkeypatch.setitem(sys.modules, "__main__", ModuleType("__main__"))
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        assert run(executor, 2) == expected


def test_a_dask_cluster_agrees(expected, cluster):
    with dask_cluster(cluster.scheduler_address) as (executor, workers):
        assert workers == 2
        assert run(executor, 2 * workers) == expected


def test_a_failure_on_the_cluster_is_a_message(cluster):
    with (
        pytest.raises(WorkerError, match=r"ModuleNotFoundError.* every worker"),
        dask_cluster(cluster.scheduler_address) as (executor, _),
    ):
        executor.submit(__import__, "not_on_this_worker").result()


def test_a_missing_dask_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(plhsi.InputError, match=r"plhsi\[dask\]"), dask_cluster("unused"):
        pass


def test_workers_have_one_blas_thread(processes):
    assert {processes.submit(os.getenv, name).result() for name in ONE_THREAD} == {"1"}


def test_ctrl_c_on_windows_does_not_reach_the_workers(monkeypatch):
    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0x200, raising=False)
    monkeypatch.setattr(subprocess, "Popen", start := Mock(side_effect=OSError))
    with LocalProcesses(1) as executor, pytest.raises(WorkerError):
        executor.submit(abs, 1).result()
    assert start.call_args.kwargs["creationflags"] == 0x200


def test_a_worker_whose_parent_is_gone_ends_quietly(monkeypatch):
    monkeypatch.setattr(sys, "stdin", Mock(buffer=io.BytesIO(pickle.dumps((abs, [1], {})))))
    monkeypatch.setattr(sys, "stdout", pipe := Mock())
    pipe.buffer.write.side_effect = OSError(errno.EINVAL, "Invalid argument")  # as on Windows
    runpy.run_module("plhsi_engine.simulation.worker", run_name="__main__")
    pipe.buffer.write.assert_called_once()


def test_a_workers_error_comes_back(processes):
    with pytest.raises(plhsi.InputError, match="n is 1"):
        processes.submit(Scenario, n=1).result()


def test_a_worker_that_dies_is_reported_and_replaced(processes):
    with pytest.raises(WorkerError, match="Run again"):
        processes.submit(os._exit, 1).result()
    assert list(processes.map(abs, range(-6, 0))) == [6, 5, 4, 3, 2, 1]


def test_a_study_closed_early_goes_on_to_the_same_result(expected, monkeypatch):
    monkeypatch.setattr(batches, "BATCH_DRAWS", 5)
    other = Cell(Scenario(), trials=10)
    both = Run([expected.cell, other])
    steps = both.steps(at_once=3)
    for _ in range(4):
        next(steps)
    steps.close()
    assert 0 < both.progress < 1
    assert all(result.trials for result in both.results().values())
    list(both.steps())
    assert both.progress == 1
    assert both.results()[expected.cell] == expected


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"rule": plhsi.Threshold(9), "p": 0}, "1,000 of 1,000 .* Lower the threshold"),
        (
            {"estimator": plhsi.Huber(5), "rule": plhsi.Threshold(0.001)},
            r"100 of 100 .*not estimable.* Raise the threshold",
        ),
    ],
)
def test_a_hopeless_setting_ends_with_a_message(settings, message):
    with pytest.raises(plhsi.InputError, match=message):
        simulate(Scenario(**settings), trials=10**9)


def background(cell, executor, **limits):
    return BackgroundRun(
        [cell], executor, at_once=1, **{"budget": NEVER, "timeout": NEVER} | limits
    )


def test_a_run_whose_workers_are_shut_down_logs_no_traceback(caplog):
    with LocalProcesses(1) as ended:
        pass
    assert "Start plhsi again" in background(LONG, ended).wait().error
    assert caplog.records == []


def test_a_background_run_finishes(expected, processes):
    snapshot = background(expected.cell, processes).wait()
    assert (snapshot.state, snapshot.progress) == ("finished", 1)
    assert snapshot.results == {expected.cell: expected}


@pytest.mark.parametrize(
    ("limit", "state"), [({"budget": 0}, "out of time"), ({"timeout": -1}, "unwatched")]
)
def test_a_background_run_is_bounded(limit, state):
    snapshot = background(LONG, Inline(), **limit).wait()
    assert snapshot.state == state
    assert snapshot.results[LONG].summary.draws == batches.BATCH_DRAWS


def test_stopping_keeps_what_is_finished_and_adds_nothing():
    second, release = threading.Event(), threading.Event()

    class HoldsTheSecondBatch(Inline):
        def submit(self, fn, scenario, seed, draws):
            if draws.start:
                second.set()
                release.wait()
            return super().submit(fn, scenario, seed, draws)

    running = background(LONG, HoldsTheSecondBatch())
    second.wait()
    assert running.look().state == "running"
    running.stop()
    release.set()
    snapshot = running.wait()
    assert snapshot.state == "stopped"
    assert snapshot.results[LONG].summary.draws == batches.BATCH_DRAWS


def test_a_long_run_does_not_hold_up_a_short_one():
    with ThreadPoolExecutor(1) as shared:
        long = background(LONG, shared)
        assert background(Cell(Scenario(), trials=5), shared).wait().state == "finished"
        assert long.look().state == "running"
        long.stop()
        long.wait()


@pytest.mark.parametrize("error", [WorkerError("No memory."), ZeroDivisionError("No memory.")])
def test_a_failure_ends_a_background_run_with_its_message(error):
    class Fails(Inline):
        def submit(self, *job):
            raise error

    snapshot = background(LONG, Fails()).wait()
    assert snapshot.state == "failed"
    assert "No memory." in snapshot.error
