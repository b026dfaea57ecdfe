"""`--cluster`, with a real Dask scheduler and workers on the loopback interface."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import closing, suppress

import psutil
import pytest
from parallel_models import (
    ROOT,
    TREE,
    authentication,
    decided,
    eventually,
    have_ended,
    problem_of,
    spread_to_the_end,
)

from logiceq.base.errors import InputError, Stopped
from logiceq.decide.portfolio import Portfolio
from logiceq.parallel import cluster, proxy
from logiceq.parallel.coordinator import Coordinator
from logiceq.parallel.serialisation import serialise
from logiceq.parallel.turns import Order, TurnReport

distributed = pytest.importorskip("distributed")

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class Dask:
    """Its processes run in a folder that has none of the client's files."""

    def __init__(self, folder):
        self.folder = folder
        self.started = []
        self.workers = []
        self.address = None

    def start(self, program, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *arguments, *LOOPBACK]
        own = {"LOGICEQ_CACHE": str(self.folder / "cache"), "DASK_TEMPORARY_DIRECTORY": str(self.folder)}
        process = psutil.Popen(command, cwd=self.folder, env=os.environ | own, stderr=subprocess.DEVNULL)
        self.started.append(process)
        return process

    def announced(self):
        with suppress(OSError, ValueError):
            return json.loads((self.folder / "scheduler.json").read_text())["address"]

    def fill(self):
        """Brings it up to a scheduler and two workers."""
        if self.address is None:
            self.scheduler = self.start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
            self.address = eventually(self.announced)
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        while len(self.workers) < 2:
            self.workers.append(self.start("worker", self.address, "--no-nanny", "--nthreads", "1"))
        with distributed.Client(self.address) as client:
            client.wait_for_workers(2, timeout=60)

    def searchers(self):
        return [child for worker in self.workers if worker.poll() is None for child in worker.children()]


@pytest.fixture(scope="module")
def machines(tmp_path_factory):
    machines = Dask(tmp_path_factory.mktemp("dask"))
    yield machines
    for process in machines.started:
        if process.poll() is None:
            process.kill()
        process.wait()


@pytest.fixture
def dask(machines):
    machines.fill()
    return machines


class Watched(cluster.ClusterPool):
    """Takes short turns, and calls `accident` once, when every seat has reported and has its next order."""

    turn = 1

    def __init__(self, problem, address, accident):
        super().__init__(problem, address)
        self.accident = accident
        self.reported = set()
        self.lost = 0

    def listen(self):
        if len(self.reported) == 2 and self.accident:
            self.accident()
            self.accident = None
        event = super().listen()
        if event and isinstance(event.what, TurnReport):
            self.reported.add(event.seat)
        self.lost += bool(event and event.what == "lost")
        return event

    def decide(self, portfolio):
        with closing(self):
            return Coordinator(portfolio, self).decide()


def kill(*processes):
    for process in processes:
        process.kill()
    for process in processes:
        process.wait()


def test_rule_files_are_sent_along(dask, folder):
    shutil.copy(ROOT / "examples" / "rules" / "outputs_first.dl", folder / "mine.dl")
    text = authentication(1, 2)
    changed = decided(problem_of(text, rules=("mine.dl",), **TREE))
    assert (
        decided(problem_of(text, rules=("mine.dl",), cluster=dask.address, **TREE), spread_to_the_end)
        == changed
    )
    assert changed != decided(problem_of(text, **TREE))


def test_the_first_attack_cancels_the_rest(dask):
    problem = problem_of(authentication(1, 1, bystanders=8, leak=True), cluster=dask.address, **TREE)
    assert decided(problem, spread_to_the_end)[0] == "attack"
    eventually(lambda: not dask.searchers())


@pytest.mark.parametrize("victim", ["search process", "Dask worker"])
def test_the_part_of_a_killed_worker_is_redone(dask, victim):
    def accident():
        if victim == "Dask worker":
            kill(dask.workers[0])
        else:
            dask.searchers()[0].kill()

    problem = problem_of(authentication(1, 2), **TREE)
    pool = Watched(problem, dask.address, accident)
    assert decided(problem, pool.decide) == decided(problem_of(authentication(1, 2), **TREE))
    assert pool.lost == 1


def test_a_worker_killed_with_its_report_unread_is_lost_once(dask, monkeypatch):
    def accident():
        eventually(lambda: all(seat.turn.done() for seat in pool._seats.values()))
        kill(dask.workers[0])
        pool._next_roll_call = time.monotonic() + 1  # The reports are asked for first.

    monkeypatch.setattr(cluster, "_TIMEOUT", 3.0)
    problem = problem_of(authentication(1, 2), **TREE)
    pool = Watched(problem, dask.address, accident)
    assert decided(problem, pool.decide) == decided(problem_of(authentication(1, 2), **TREE))
    assert pool.lost == 1


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL], ids=lambda stop: stop.name)
def test_a_client_that_is_stopped_leaves_nothing_running(dask, endless, stop):
    process = endless("--cluster", dask.address)
    eventually(lambda: sum(child.cpu_times().user > 0.3 for child in dask.searchers()) == 2)
    searchers = dask.searchers()
    process.send_signal(stop)
    assert process.communicate(timeout=60)[1] == ""
    assert process.returncode == (3 if stop == signal.SIGINT else -stop)
    eventually(lambda: have_ended(searchers))


def test_another_edition_is_refused(dask, endless, folder):
    package = folder / "other" / "logiceq"
    shutil.copytree(ROOT / "logiceq", package)
    for part in ("frontends", "rules"):
        shutil.copytree(ROOT / part, package / part)
    with open(package / "rules" / "lts" / "classes.dl", "a") as file:
        file.write("\n# Another edition.\n")
    process = endless("--cluster", dask.address, PYTHONPATH=str(package.parent))
    assert "needs the same logiceq" in process.communicate(timeout=60)[1]
    assert process.returncode == 2


def test_with_every_worker_lost_nothing_is_proved(dask, monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE", 0)
    monkeypatch.setattr(cluster, "_TIMEOUT", 3.0)
    problem = problem_of(authentication(1, 1, bystanders=8), **TREE)
    with pytest.raises(Stopped, match="no worker"):
        decided(problem, Watched(problem, dask.address, lambda: kill(*dask.workers)).decide)


def test_with_the_scheduler_lost_nothing_is_proved(dask, monkeypatch):
    def accident():
        kill(dask.scheduler)
        dask.address, dask.workers = None, []
        (dask.folder / "scheduler.json").unlink()

    monkeypatch.setattr(cluster, "_TIMEOUT", 2.0)
    problem = problem_of(authentication(1, 1, bystanders=8), **TREE)
    with pytest.raises(Stopped, match="does not answer"):
        decided(problem, Watched(problem, dask.address, accident).decide)


def test_an_address_where_nobody_listens(monkeypatch):
    monkeypatch.setattr(cluster, "_TIMEOUT", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        problem = problem_of(authentication(1, 1), cluster=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
        with pytest.raises(Stopped, match="does not answer"):
            decided(problem, spread_to_the_end)


def test_a_malformed_address_is_refused():
    with pytest.raises(InputError, match="is not usable"):
        decided(problem_of(authentication(1, 1), cluster="nonsense://127.0.0.1:0"), spread_to_the_end)


def test_without_dask_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"pip install distributed"):
        decided(problem_of(authentication(1, 1), cluster="tcp://127.0.0.1:0"), spread_to_the_end)


def test_a_turn_that_dask_runs_twice_counts_as_lost():
    problem = problem_of(authentication(1, 1))
    order = Order(Portfolio(problem).next_runner().strategy, 1, [], [], [])
    seat = proxy.WorkerProxy("a run", serialise(problem))
    assert isinstance(proxy.take_turn(seat, 0, order), TurnReport)
    assert proxy.take_turn(seat, 0, order) is None
