"""Private authentication at any size, and the ways in which these tests decide it."""

import time
from pathlib import Path

import psutil

import logiceq
from logiceq.calculus.options import Options
from logiceq.decide.portfolio import Portfolio
from logiceq.decide.problem import Problem, Task
from logiceq.decide.turns import finished
from logiceq.parallel import spread
from logiceq.search.limits import Limits

ROOT = Path(__file__).parents[2]

# Without merging, the number of states is the same in any order, so a missing part would show.
TREE = {"por": "none", "merge": False}
ENDLESS = ("--por", "none", "--no-merge", "--no-symmetry")


def authentication(initiators, responders, decoy=True, bystanders=0, leak=False):
    """Each bystander multiplies the interleavings, with states no larger. A leak spoils every full trace."""

    def system(friend):
        roles = [f"A({friend}, pk(b))"] * initiators + [f"B(b, pk({friend}))"] * responders
        roles += [f"(in(d{i}, x); in(d{i}, y))" for i in range(bystanders)]
        roles += [f"(in(c, x); out(c, pk({friend})))"] * leak
        return f"new a; new b; new e; out(c, (pk(a), pk(b), pk(e))); ({' | '.join(roles)})"

    return f"""
        free {", ".join(["c", *(f"d{i}" for i in range(bystanders))])}.
        fun pk/1. fun aenc/2.
        reduc adec(aenc(m, pk(k)), k) -> m.
        let A(sk, peer) = new na; out(c, aenc((na, pk(sk)), peer)); in(c, reply).
        let B(sk, friend) = new nb; in(c, request);
          let (na, =friend) = adec(request, sk) in out(c, aenc((na, nb, pk(sk)), friend))
          else {"out(c, aenc(nb, pk(sk)))" if decoy else "0"}.
        query trace_equiv({system("a")}, {system("e")}).
    """


def problem_of(text, **options):
    model = logiceq.parse(text, syntax="deepsec")
    return Problem(Task(model, model.queries[0], Options(**options), Limits(40, None)), None)


def decided(problem, how=Portfolio.decide):
    """The verdict and the number of states."""
    portfolio = Portfolio(problem)
    return how(portfolio).verdict, portfolio.stats().states


def spread_to_the_end(portfolio):
    return finished(spread(portfolio))


def eventually(condition):
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


def have_ended(processes):
    def has_ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(has_ended, processes))
