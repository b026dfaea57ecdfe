"""The walk that puts off silent steps, and the ceiling, against the walk that takes every step.

`PYTHONPATH=. python tests/replay/test_reduced_walk.py FIRST LAST` tries more seeds.
"""

import sys
from itertools import chain
from random import Random

import pytest

from logiceq.base.places import Place
from logiceq.calculus import core, witness
from logiceq.calculus.core import App, Symbol, Var
from logiceq.calculus.witness import Step
from logiceq.replay.ceiling import ceiling
from logiceq.replay.machine import Machine, algebra_of
from logiceq.replay.walk import Walk

HERE, NIL = Place("random", 1, 1), core.Nil()
C, D, A, B = (App(Symbol(name, 0)) for name in "cdab")
K, L = (App(Symbol(name, 0, public=False)) for name in "kl")
H, PAIR, T, U, E, F = (Symbol(*each) for each in zip("hptuef", (1, 2, 1, 1, 1, 1), strict=True))
X, Y = Var("x"), Var("y")
OPEN = {symbol: Symbol(f"un{symbol.name}", 1, "destructor") for symbol in (H, PAIR, T, U, E, F)}
THEORY = core.Theory(
    rules=[core.DeclaredRule(App(un, (App(f, (X, Y)[: f.arity]),)), X, HERE) for f, un in OPEN.items()]
)
OPENINGS = [
    "send, receive, leak",
    "send, receive send, receive, leak",
    "insert out, else, get",
    "event, event, event get",
    "insert, phase else, send, receive phase",
    "bang phase receive, phase send",
    "bang receive send, bang send receive",
    "bang get insert, insert, get",
    "in send, receive, out",
]
"""How the processes of a model start, since chance alone seldom makes these steps meet."""
KINDS = "in out send receive leak insert get else event new test phase bang preempt par choice"
MOST_CONFIGURATIONS = 300


def reading(table, variable, then, unsuited):
    row = Var("row")
    return row, core.Let(variable, App(OPEN[table], (row,)), then, unsuited)


def each_e_follows_its_f():
    met = core.If(X, Y, core.Demand(NIL), NIL)
    return core.Get(*reading(E, X, core.Demand(core.Get(*reading(F, Y, met, NIL), NIL)), NIL), NIL)


def no_f_after_an_e():
    return core.Get(*reading(E, X, core.Demand(NIL), NIL), NIL)


class Generator:
    """Each model has a few of the constructs, so that those meet often."""

    def __init__(self, random):
        self.random = random
        self.openings = [each.split() for each in random.choice(OPENINGS).split(",")]
        self.kinds = [*chain(*self.openings), *random.sample(KINDS.split(), 4) * 2]
        self.restrictions = {E: each_e_follows_its_f(), F: no_f_after_an_e()}

    def model(self):
        name = Var("n")
        self.secret = self.random.choice([K, name])
        self.channel = self.random.choice([self.secret, self.secret, App(H, (self.secret,))])
        openings = [*self.openings, *[[]] * self.random.randint(0, 1)]
        parts = [
            self.process(len(each) + self.random.choice([0, 0, 1, 2]), [name], each) for each in openings
        ]
        return core.New(name, core.Par(tuple(parts)))

    def term(self, scope):
        pick = self.random.choice
        atom = pick([A, B, *scope, *scope[-1:]])
        return pick([atom, atom, atom, App(H, (atom,)), App(PAIR, (atom, pick(scope)))])

    def process(self, depth, scope, opening):
        pick, new = self.random.choice, Var("v")
        if depth <= 0:
            # A constant of its own shows in the frame which process got this far.
            mark = App(PAIR, (App(Symbol("mark", 0)), scope[-1]))
            return core.Out(pick([C, C, D]), pick([mark, mark, scope[-1]]), NIL, HERE)

        def rest(*bound, less=1):
            return self.process(depth - less, [*scope, *bound], opening[1:])

        kind = opening[0] if opening and self.random.random() < 0.9 else pick(self.kinds)
        match kind:
            case "in" | "out" | "send" | "receive":
                hidden = [*[self.channel] * 8, L, scope[-1]]
                channel = pick(hidden if kind in ("send", "receive") else [C, C, D])
                if kind in ("in", "receive"):
                    return core.In(channel, new, rest(new), HERE)
                return core.Out(channel, self.term(scope), rest(), HERE)
            case "leak":
                return core.Out(C, pick([self.secret] * 4 + [App(H, (self.secret,))]), rest(), HERE)
            case "insert" | "get" | "else":
                table = pick([T] * 5 + [U])
                if kind == "insert":
                    return core.Insert(App(table, (self.term(scope),)), rest())
                body = rest(new)
                body = pick([body, core.If(new, self.term(scope), body, core.Reject())])
                return core.Get(*reading(table, new, body, core.Reject()), rest() if kind == "else" else NIL)
            case "event":
                symbol = pick([E, F])
                return core.Event(App(symbol, (pick([A, A, scope[-1]]),)), rest(), self.restrictions[symbol])
            case "new":
                return core.New(new, rest(new))
            case "test":
                opened = App(OPEN[pick([H, PAIR])], (scope[-1],))
                if pick([True, False]):
                    return core.Let(new, opened, rest(new), rest(less=2))
                return core.If(
                    scope[-1], pick([K, L, self.term(scope), self.term(scope)]), rest(), rest(less=2)
                )
            case "phase":
                return core.Phase(pick([0, 1, 1, 1]), rest())
            case "bang":
                return core.Bang(rest(), pick([2, 2, 2, None]))
            case "preempt":
                return core.Preempt(rest(), rest(less=2))
        return (core.Par if kind == "par" else core.Choice)((rest(), rest(less=2)))


class TooLarge(Exception):
    pass


class BoundedMachine(Machine):
    left = MOST_CONFIGURATIONS

    def tidy(self, now, interpreter):
        self.left -= 1
        if self.left < 0:
            raise TooLarge
        return super().tidy(now, interpreter)


def frames_and_reach(machine, trace, tests, is_reduced):
    machine.left = MOST_CONFIGURATIONS * (10 if is_reduced else 1)
    walk = Walk(machine, machine.algebra, trace, tests, is_reduced=is_reduced)
    return {end.frame for end in walk.runs()}, walk.furthest[0], walk.cut_off


def next_steps(random, trace, semantics):
    handles = [Var(f"w{n + 1}") for n in range(sum(step.action in ("out", "eavesdrop") for step in trace))]
    channel = random.choice([C, C, D, *handles[-1:]])
    steps = [Step("out", each) for each in dict.fromkeys([C, D, channel])]
    steps.append(Step("in", channel, random.choice([A, App(H, (B,)), *handles])))
    steps += [Step("eavesdrop", channel)] if semantics == "eavesdrop" else []
    steps += [] if any(step.action == "phase" for step in trace) else [Step("phase", phase=1)]
    return steps, handles


def compare(seed):
    """Grows a trace that the plain walk can do, comparing on each step tried. Gives the number compared."""
    random = Random(seed)
    semantics = random.choice(["private", "private", "classic", "eavesdrop"])
    machine = BoundedMachine(
        algebra_of(THEORY), Generator(random).model(), semantics, random.choice([2, None])
    )
    trace, compared = [], 0
    for _ in range(4):
        steps, handles = next_steps(random, trace, semantics)
        possible = []
        for step in steps:
            tests = []
            if handles and random.random() < 0.3:
                other = random.choice([A, App(OPEN[H], (handles[0],)), handles[0]])
                tests = [witness.Test(handles[-1], other, random.random() < 0.5)]
            try:
                frames, reach, cut_off = frames_and_reach(machine, [*trace, step], tests, False)
            except TooLarge:
                return compared
            ours, our_reach, we_cut_off = frames_and_reach(machine, [*trace, step], tests, True)
            assert frames <= ours and reach <= our_reach, seed
            assert cut_off or (not we_cut_off and (frames, reach) == (ours, our_reach)), seed
            most = ceiling(machine, [*trace, step], {len(handles): tests})
            assert most is None or (not frames and reach <= most), seed
            compared += 1
            possible += [step] if frames else []
        if not possible:
            break
        trace.append(random.choice(possible))
    return compared


@pytest.mark.parametrize("first", range(0, 90, 30))
def test_the_reduced_walk_finds_the_frames_of_the_plain_one(first):
    assert sum(map(compare, range(first, first + 30))) > 100


if __name__ == "__main__":
    print(sum(map(compare, range(*map(int, sys.argv[1:])))), "traces compared")
