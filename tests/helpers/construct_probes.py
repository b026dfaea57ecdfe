"""Small models that need the clauses for events, a passive attacker, coupled sides and builders."""

from deciding import dps, pv
from probes import Decided, Merged, Planned, Probe, Searched

import logiceq
from logiceq.decide.analysis import analysis_lock
from logiceq.decide.problem import Problem, Task
from logiceq.decide.strategies import strategies
from logiceq.search.limits import Limits

DIFFERS = "out(c, choice[a, b])"
EVENTS = "event A(bitstring). event B(bitstring). restriction x, y: bitstring, i, j: time;"
FORBIDDEN = pv(f"{EVENTS} event(A(x)). process event A(a); {DIFFERS}")
ORDERED = pv(f"{EVENTS} event(A(x))@i && event(B(y))@j ==> i < j. process event A(a); event B(a); {DIFFERS}")
THREE_TIMES = pv(
    f"{EVENTS} event(A(b))@i && event(B(y))@j ==> j <= i."
    f" process event A(a); event A(b); event B(a); {DIFFERS}"
)
RELAYED = pv(f"process out(d, a) | in(d, x: bitstring); {DIFFERS}")
CHALLENGED = pv("free s: bitstring [private]. noninterf s. process out(c, h(s))")
TWO_RECIPES = pv(
    "fun f(bitstring, bitstring): bitstring. fun g(bitstring, bitstring): bitstring.\n"
    "equation forall x: bitstring, y: bitstring, z: bitstring; f(x, g(y, z)) = f(y, g(x, z)).\n"
    "process out(c, choice[a, b])"
)
REWRITING_CHANNEL = pv(
    "fun route(bitstring): channel [private]. equation route(a) = d.\n"
    "process in(c, x: bitstring); in(route(x), y: bitstring); new n: bitstring; out(c, choice[n, h(n)])"
)
COUPLED = pv("process in(c, choice[l: bitstring, r: bitstring]); out(c, choice[l, a]) | out(d, r)")
ONE_OUTPUT = dps("out(c, a)", "0")


class PlannedWithBuilders(Probe):
    def run(self, options):
        chosen = logiceq.Options(**{"por": "best"} | options)
        with analysis_lock():
            task = Task(self.model, self.model.queries[0], chosen, Limits(None, None), ("hash",))
            return [strategy.name for strategy in strategies(Problem(task, None))]


CONSTRUCT_PROBES = [
    *Decided.each("forms/events", FORBIDDEN, ORDERED, THREE_TIMES),
    *Decided.each("semantics/passive", RELAYED, CHALLENGED, semantics="passive"),
    Planned("semantics/passive refusal", dps("0", "0", "session_equiv"), semantics="passive"),
    Planned("semantics/passive objection", ONE_OUTPUT, semantics="passive"),
    Planned("semantics/passive objection", ONE_OUTPUT, semantics="passive", por="persistent"),
    Decided("semantics/overheard_by_name", RELAYED, semantics="passive", equivalence="diff"),
    Decided("relations/coupled", COUPLED),
    Planned("relations/coupled objection", COUPLED),
    *Merged.each("reductions/merging", COUPLED, TWO_RECIPES),
    Searched("reductions/sent_channels may_be_known", REWRITING_CHANNEL, key="approximate"),
    PlannedWithBuilders(
        "reductions/open_domains objection",
        dps("0", "0", declarations="fun i/1 [private]. reduc hash(x) -> i(x)."),
    ),
]
