"""`--jobs`, with real processes: the same answers, and no worker left however the run ends."""

import os
import shutil
import signal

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
from logiceq.parallel.serialisation import serialise
from logiceq.parallel.turns import Order
from logiceq.parallel.worker import Worker
from logiceq.search.limits import memory_in_use


def workers_of(process):
    parent = psutil.Process(process.pid)
    eventually(lambda: sum(child.cpu_times().user > 0.3 for child in parent.children()) == 2)
    return parent.children()


def test_two_workers_explore_the_whole_tree_and_then_end():
    before = psutil.Process().children()
    alone = decided(problem_of(authentication(1, 2), **TREE))
    assert decided(problem_of(authentication(1, 2), jobs=2, **TREE), spread_to_the_end) == alone
    assert psutil.Process().children() == before


def test_an_attack_ends_a_search_that_is_far_from_over():
    problem = problem_of(authentication(1, 1, bystanders=8, leak=True), jobs=2, **TREE)
    outcome = spread_to_the_end(Portfolio(problem))
    assert outcome.verdict == "attack"
    assert outcome.witness is not None


def test_the_workers_use_the_rules_of_a_given_folder(folder):
    shutil.copytree(ROOT / "rules", folder / "mine")
    with open(folder / "mine" / "lts" / "classes.dl", "a") as file:
        file.write((ROOT / "examples" / "rules" / "outputs_first.dl").read_text())
    text = authentication(1, 2)
    changed = decided(problem_of(text, rules_dir="mine", **TREE))
    assert decided(problem_of(text, rules_dir="mine", jobs=2, **TREE), spread_to_the_end) == changed
    assert changed != decided(problem_of(text, **TREE))


def test_a_long_role_can_be_sent():
    role = "out(c, c); " * 1000 + "0"
    problem = problem_of(f"free c. query trace_equiv({role}, new n; {role}).", jobs=2, **TREE)
    assert decided(problem, spread_to_the_end)[0] == "holds"


def test_what_a_worker_raises_comes_back(folder):
    (folder / "broken.dl").write_text("skipped(S, A) <= \n")
    problem = problem_of(authentication(1, 1), rules=("broken.dl",))
    answer = Worker(serialise(problem)).ask(Order(Portfolio(problem).next_runner().strategy, 1, [], [], []))
    assert isinstance(answer, InputError)


def test_the_memory_limit_counts_the_workers():
    """Each process alone is within the limit: the workers' is the default, and this one has room to spare."""
    problem = problem_of(authentication(1, 1, bystanders=8), jobs=3, **TREE)
    portfolio = Portfolio(problem)
    portfolio.next_runner().search.advance()
    problem.task.limits.memory = memory_in_use() + (30 << 20)
    with pytest.raises(Stopped, match="memory limit"):
        spread_to_the_end(portfolio)
    assert memory_in_use() < problem.task.limits.memory


@pytest.mark.parametrize(
    ("stop", "code", "said"),
    [
        (lambda process, _: os.killpg(process.pid, signal.SIGINT), 3, "interrupted"),
        (lambda process, _: process.kill(), -signal.SIGKILL, ""),
        (lambda _, workers: [worker.kill() for worker in workers], 3, "every worker process was lost"),
    ],
    ids=["ctrl-c", "killed", "workers killed"],
)
def test_a_run_that_is_stopped_leaves_no_worker_and_no_traceback(endless, stop, code, said):
    process = endless("--jobs", "2")
    workers = workers_of(process)
    stop(process, workers)
    out, err = process.communicate(timeout=60)
    assert (process.returncode, err) == (code, "")
    assert said in out
    eventually(lambda: have_ended(workers))


def test_a_time_limit_and_then_a_closed_pipe_leave_no_worker(endless):
    """The workers have the same error stream, so it ends only when they all have."""
    process = endless("--jobs", "2", "--timeout", "3")
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == ("", 141)
