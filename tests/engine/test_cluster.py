"""A real dask scheduler and two worker processes, all on 127.0.0.1."""

import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from helpers import write

import uncertain_treat as ut

# Every host is given, and there is no dashboard, so that dask has no need to look for its own address.
SERVER = """
import asyncio, sys
from distributed import Scheduler, Worker

def loopback_only(event, arguments):
    if event in ("socket.connect", "socket.bind") and isinstance(arguments[1], tuple):
        assert arguments[1][0] == "127.0.0.1", arguments[1]

sys.addaudithook(loopback_only)

async def main(_, role):
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    if role == "scheduler":
        server = Scheduler(port=0, **local)
    else:
        server = Worker(role, nthreads=1, local_directory=".", **local)
    async with server:
        print(server.address, flush=True)
        await server.finished()

asyncio.run(main(*sys.argv))
"""
MODEL = """
import os, pathlib, time
def resin(influent, life):
    if pathlib.Path("slow").exists():  # only in a worker's own folder
        pathlib.Path(f"busy-{os.getpid()}").touch()
        time.sleep(0.005)
    return 1e5 * influent / life
"""


@pytest.fixture
def cluster(tmp_path):
    (folder := tmp_path / "cluster").mkdir()
    with ExitStack() as stack:

        def start(role):
            process = subprocess.Popen(
                [sys.executable, "-c", SERVER, role],
                cwd=folder,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                text=True,
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        address = start("scheduler").stdout.readline().strip()
        workers = [start(address), start(address)]
        assert all(worker.stdout.readline().startswith("tcp://127.0.0.1:") for worker in workers)
        yield address, workers, folder


def test_a_cluster_gives_the_local_numbers_even_when_a_worker_is_killed(cluster, here):
    address, workers, folder = cluster
    model = write(here / "mine.py", MODEL)
    inputs = {"contaminant": "TCE", "flow": "20 m3/h", "influent": "loguniform(1, 20) mg/L"}
    options = {"carbon": "gac", "mine": {"model": "mine.py:resin", "life": "uniform(2, 6)"}}
    study = ut.Study(
        inputs, options, samples=8192, maps={"m": {"x": "influent", "y": "mine.life", "resolution": 9}}
    )
    model.unlink()  # the workers can have it only if it is shipped
    expected = ut.run(study, jobs=1)
    assert ut.run(study, scheduler=address).data.identical(expected.data)

    (folder / "slow").touch()
    with ThreadPoolExecutor() as pool:
        running = pool.submit(ut.run, study, scheduler=address)
        while not (folder / f"busy-{workers[0].pid}").exists() and not running.done():
            time.sleep(0.01)
        assert not running.done()
        workers[0].kill()
        assert running.result(timeout=120).data.identical(expected.data)
    assert (folder / f"busy-{workers[1].pid}").exists()


def test_a_closed_port_a_bad_address_and_a_missing_extra(cli, monkeypatch):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))  # ours, and not listening
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        closed, bad = (cli("run", "tce-plume", "--scheduler", where) for where in (address, "127.0.0.1"))
        monkeypatch.setitem(sys.modules, "distributed", None)
        missing = cli("run", "tce-plume", "--scheduler", address)
    assert (closed.status, "no dask scheduler answers" in closed.err) == (2, True)
    assert (bad.status, "not an address" in bad.err) == (2, True)
    assert (missing.status, "[cluster]" in missing.err) == (2, True)
