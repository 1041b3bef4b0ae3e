"""How a run is cut into chunks and jobs, and when its counts are stored."""

import hashlib
import itertools
import os
from concurrent.futures import Future
from contextlib import closing, nullcontext
from dataclasses import replace
from importlib import import_module
from types import SimpleNamespace
from unittest.mock import Mock

import exact
import filelock
import numpy as np
import pytest

import teplinalg as tl
from teplinalg.simulation import file_locks, frames, journal, pool
from teplinalg.simulation.channel_points import Points
from teplinalg.simulation.code_source import Source
from teplinalg.simulation.rates import Counts, Setting

REGULAR = tl.Ensemble.regular(3, 6)


class Immediate:
    """An executor that runs each job at once, and keeps the jobs and their futures."""

    def __init__(self):
        self.jobs, self.futures = [], []

    def submit(self, run, function, job):
        (future := Future()).set_result(run(function, job))
        self.jobs.append(job)
        self.futures.append(Mock(wraps=future))
        return self.futures[-1]


@pytest.mark.parametrize(("seconds", "largest"), [(1, 1), (0.011, 5), (0.02, 3)])
def test_jobs_grow_to_half_their_time_and_closing_cancels_the_rest(monkeypatch, seconds, largest):
    clock, executor = [100], Immediate()
    monkeypatch.setattr(pool, "time", SimpleNamespace(perf_counter=lambda: clock[0]))

    def work(chunk):
        clock[0] += seconds
        return -chunk

    with closing(pool.Pool(executor, 3).map(work, itertools.count())) as results:
        assert list(itertools.islice(results, 60)) == list(range(0, -60, -1))
    assert max(map(len, executor.jobs)) == largest
    assert [future.cancel.called for future in executor.futures[-3:]] == [False, True, True]


def test_two_jobs_wait_for_each_worker(monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 3)
    cluster = SimpleNamespace(
        nthreads=lambda: {"a": 4, "b": 3}, get_executor=lambda pure: Immediate()
    )
    for workers, executor, window in (
        (1, None, 0),
        (3, None, 6),
        (1, Immediate(), 6),
        (1, cluster, 14),
    ):
        with pool.open_pool(workers, executor) as opened:
            assert opened._window == window


@pytest.mark.parametrize(
    ("kind", "n", "each", "sizes"),
    [
        ("bec", 10, 0, (4096, 4096)),
        ("bec", 5000, 100, (3072, 3000)),
        ("burst", 5000, 10, (3072, 320)),
        ("awgn", 5000, 128, (52, 128)),
    ],
)
def test_the_sizes_of_batches_and_chunks_on_which_the_meaning_of_a_seed_rests(kind, n, each, sizes):
    setting = Setting("", n, kind, 1, each, "")
    experiment = frames.Experiment(SimpleNamespace(n=n), Points(kind, []), setting, {}, 1, 1)
    assert (experiment.batch_size, experiment.chunk_size) == sizes


def test_a_code_may_have_more_frames_than_a_batch():
    (rate,) = tl.simulate(REGULAR, 1, frames=9500, rng=1, n=12, frames_per_code=5000)
    assert rate.counts == Counts.of_groups(np.outer([1, 1, 12], [5000, 4500]))


@pytest.mark.parametrize("method", ["bp", lambda code, y: y])
def test_a_run_looks_for_an_interrupt_before_each_batch_and_each_own_decoding(monkeypatch, method):
    monkeypatch.setattr(frames, "stop_if_asked", asked := Mock())
    tl.simulate(exact.H, 0.3, method, 7, 1)
    assert asked.call_count == (1 if method == "bp" else 8)


@pytest.fixture
def bar(monkeypatch):
    bar = Mock()
    bar.open.return_value = nullcontext(bar)
    for module in "simulate", "waterfall":
        monkeypatch.setattr(
            import_module(f"teplinalg.simulation.{module}"), "progress_bar", bar.open
        )
    bar.total = lambda: (bar.open.call_args.args[0], sum(c.args[0] for c in bar.update.mock_calls))
    return bar


def test_the_progress_counts_stored_and_new_frames(bar, tmp_path):
    tl.simulate(exact.H, [0.2, 0.3], frames=4096, rng=1, path=tmp_path / "run")
    bar.reset_mock()
    rates = tl.simulate(exact.H, [0.2, 0.3, 0.4, 0.4], frames=5000, rng=1, path=tmp_path / "run")
    assert bar.total() == (15_000, 15_000)
    assert [call.args[0] for call in bar.set_description.mock_calls] == ["0.2", "0.3", "0.4"]
    assert bar.set_postfix_str.call_args.args == (f"{rates[-1].errors} errors",)


def test_so_does_that_of_a_curve(bar):
    curve = tl.waterfall(exact.H, trials=5000, rng=1)
    assert (bar.total(), curve.samples.flags.writeable) == ((5000, 5000), False)


def test_the_source_names_the_codes_and_hashes_them_as_the_files_expect():
    protograph = tl.Protograph([[3, 3]], {0: 0.25}, {1: 0.25})
    source = Source(protograph, 8)
    assert source.description() == "protograph 1 x 2 with 1 punctured and 1 shortened"
    content = np.array([1, 2, 3, 3], "<i8").tobytes() + np.array([0.25, 0, 0, 0.25]).tobytes()
    expected = hashlib.sha256(b"False 8 bp protograph [0] [7]\n" + content)
    assert source.digest("bp") == expected.hexdigest()[:16]
    code = source.code(source.draw_stack(1, np.random.default_rng(1)), 0)
    assert (code.punctured.tolist(), code.shortened.tolist()) == ([0], [7])
    fixed = Source(code, None)
    assert fixed.code(fixed.draw_stack(1, None), 0) is code
    with pytest.raises(ValueError, match="nothing would be sent"):
        Source(tl.Protograph([[3, 3]], {0: 0.9, 1: 1}), 8)


@pytest.fixture(scope="module")
def rate():
    return tl.simulate(exact.H, 0.3, frames=10, rng=1)[0]


def test_counts_are_stored_each_second_then_each_hundredth_then_each_minute(
    rate, tmp_path, monkeypatch
):
    clock, stored = [500], []
    monkeypatch.setattr(journal, "time", SimpleNamespace(monotonic=lambda: clock[0]))
    with closing(journal.Journal(path := tmp_path / "run", rate.setting)) as file:
        monkeypatch.setattr(os, "fsync", lambda number: stored.append(os.fstat(number).st_size))
        times = 0.5, 1, 1.5, 1000, 1009, 1011, 9000, 9059, 9060, 9061
        for seconds, rows in zip(times, (0, 1, 1, 2, 2, 3, 4, 4, 5, 5), strict=True):
            clock[0] = 500 + seconds
            file.note([replace(rate, seeds=frozenset([int(2 * seconds)]))])
            assert len(path.read_text().splitlines()) == 1 + rows
    assert (len(stored), stored[-1]) == (6, path.stat().st_size)


def test_a_file_that_nobody_touched_is_not_read_again(rate, tmp_path, monkeypatch):
    with closing(journal.Journal(path := tmp_path / "run", rate.setting)) as file:
        monkeypatch.setattr(journal, "read_rows", None)
        for seed in 1, 2:
            file.note([replace(rate, seeds=frozenset([seed]))])
            file.flush()
    assert tl.read_results(path)[0].frames == 20


def test_counts_that_could_not_be_stored_follow_later(rate, tmp_path):
    (folder := tmp_path / "folder").mkdir()
    with closing(journal.Journal(folder / "run", rate.setting)) as file:
        folder.rename(tmp_path / "away")
        file.note([rate])
        with pytest.warns(RuntimeWarning, match="cannot store"):
            file.flush()
        (tmp_path / "away").rename(folder)
    assert tl.read_results(folder / "run") == [rate]


def test_a_write_protected_file_is_refused_before_the_work(rate, tmp_path, monkeypatch):
    monkeypatch.setattr(journal, "open", Mock(side_effect=PermissionError), raising=False)
    with pytest.raises(PermissionError):
        journal.Journal(tmp_path / "run", rate.setting)


def test_a_lock_is_waited_for_only_so_long(tmp_path, monkeypatch):
    monkeypatch.setattr(file_locks, "WAIT_SECONDS", 0)
    with filelock.FileLock(tmp_path / ".run.lock"), pytest.raises(TimeoutError, match="locked by"):
        tl.simulate(exact.H, 0.3, frames=1, path=tmp_path / "run")


def test_only_living_runs_keep_their_claims(tmp_path):
    (tmp_path / f".run.{'b' * 16}.{'0' * 12}.claim").touch()
    with file_locks.claimed(tmp_path / "run", "a" * 16):
        file_locks.require_unclaimed(tmp_path / "run", "a" * 16)
        assert [claim.name[5] for claim in tmp_path.glob("*.claim")] == ["a"]


def test_what_is_no_plain_file_gets_no_lock(tmp_path):
    (tmp_path / "folder").mkdir()
    with file_locks.locked(tmp_path / "folder"), file_locks.locked(tmp_path / "gone" / "run"):
        assert [entry.name for entry in tmp_path.iterdir()] == ["folder"]
