"""A real cluster of two processes on loopback."""

import os
import signal

import exact
import pytest

import teplinalg as tl

distributed = pytest.importorskip("distributed")

# Dask leaves some of its sockets and files to the garbage collector.
pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning")


@pytest.fixture(scope="module")
def cluster():
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        yield cluster


def test_a_worker_killed_midway_changes_nothing(cluster, tmp_path):
    marker = tmp_path / "killed"

    def fatal(code, y):
        if (y < 0).sum() == 9 and not marker.exists():  # a few frames, none in the first chunk
            marker.write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        return y

    with distributed.Client(cluster) as client:
        workers = client.run(os.getpid).values()
        remote = tl.simulate(exact.H, [0.05, 0.35], ["tep", fatal], 20_000, 1, executor=client)
    assert int(marker.read_text()) in workers
    assert remote == tl.simulate(exact.H, [0.05, 0.35], ["tep", fatal], 20_000, 1)


@pytest.mark.parametrize("size", [["--frames", "20000"], ["--trials", "500"]])
def test_the_command_line_finds_the_scheduler(cluster, command, size):
    arguments = "simulate", "3,6", "--n", 64, "--epsilon", 0.3, "--seed", 1, *size
    before = cluster.scheduler.n_tasks
    assert (
        command(*arguments, "--scheduler", cluster.scheduler_address)[:2] == command(*arguments)[:2]
    )
    assert cluster.scheduler.n_tasks > before
