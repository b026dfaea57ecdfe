"""Examples 5 to 8 of the POR paper, with its own values."""

import pytest
from por_models import model, problem_of

from logiceq.decide.strategies import strategies
from logiceq.reduction import unsolved
from logiceq.reduction.collapse import collapsed
from logiceq.reduction.unsolved import ALIVE, Unsolved, UnsolvedConfig
from logiceq.symbolic.actions import IN, OUT, any_input
from logiceq.term.terms import CHANNEL, NAME, atom, make

GOALS = [
    "symbolic_step(+, +, -)",
    "independent_ee(+, +, +)",
    "independent_de(+, +, +)",
    "stubborn(+, +, -)",
    "candidate(+, +, -)",
    "before(+, +)",
    "independent(+, -, -)",
    "persistent(+, -)",
    "asleep(+, -)",
]

pytestmark = pytest.mark.parametrize("engine", ["compiled", "pydatalog"])


def receive(channel, *handles):
    return unsolved.action(any_input(atom(CHANNEL, 0, channel)), 0, list(handles))


def send(channel):
    return make(OUT, (atom(CHANNEL, 0, channel),))


class Example:
    """The right process differs from the left in the name n alone, so that the search has a reason to run."""

    def __init__(self, process, engine):
        text = model(process, process.replace(", n)", ", h(n))"))
        self.problem = problem_of(text, por="sleep", engine=engine)
        (strategy,) = strategies(self.problem)
        self.lts = self.problem.lts(strategy.files, GOALS)
        (self.root,) = self.problem.roots(self.lts)
        self.state = collapsed(self.root.state)
        for goal in GOALS:
            setattr(self, goal.partition("(")[0], self.lts.engine.goal(goal))


def test_example_5_the_domain_decides_how_a_test_can_go(engine):
    example = Example("in(c, x); if x = n then out(c, a)", engine)
    u, v, v2 = (atom(NAME, 0, name) for name in ("u", "v", "v2"))
    frames = [frozenset({(send("c"), u), (send("d"), last)}) for last in (v, v2)]
    configs = frozenset(UnsolvedConfig((example.problem.left,), frame, 0, ALIVE) for frame in frames)
    state = Unsolved(configs, frozenset(), (send("c"), send("d")))

    def outcomes(action):
        """For each transition, the tests that it has decided, and whether each frame is about to output."""
        return sorted(
            (
                sorted(outcome for _, _, outcome in later.constraint),
                [any(k.frame == frame and k.bag != () for k in later.configurations) for frame in frames],
            )
            for later in example.symbolic_step(state, action)
        )

    assert outcomes(receive("c", send("c"))) == [(["different"], [False, False]), (["equal"], [True, True])]
    assert outcomes(receive("c", send("c"), send("d"))) == [
        (["different", "different"], [False, False]),
        (["different", "equal"], [False, True]),
        (["different", "equal"], [True, False]),
        (["equal", "equal"], [True, True]),
    ]
    assert outcomes(unsolved.action(receive("c"), 1, [])) == []


def test_example_6_an_output_gives_an_input_new_concretisations(engine):
    example = Example("(in(c, x); out(c, x)) | out(d, n)", engine)
    assert example.independent_ee(example.state, receive("c"), send("d"))
    assert example.independent_de(example.state, receive("c"), send("d"))
    assert not example.independent_de(example.state, receive("c", send("d")), send("d"))


def test_example_7_a_stubborn_set(engine):
    example = Example("in(c, x) | (in(d, x); out(d, n))", engine)
    a0, a1, a2, a3 = receive("c"), receive("c", send("d")), send("d"), receive("d")
    assert list(example.stubborn(example.state, a0)) == [{a0, a1, a2, a3}]
    assert list(example.candidate(example.state, a0)) == [{a0, a3}]


def test_example_7_an_output_is_persistent_alone(engine):
    example = Example("in(c, x) | (in(d, x); out(d, n)) | out(e, a)", engine)
    assert list(example.stubborn(example.state, send("e"))) == [{send("e")}]
    assert list(example.persistent(example.root.state)) == [send("e")]


def test_example_8_an_input_falls_asleep(engine):
    c, d = "cd" if Example("0", engine).before(receive("d"), receive("c")) else "dc"
    example = Example(f"(in({c}, x); in({c}, y); out({c}, m)) | (in({d}, x); out({d}, n))", engine)
    a0, a3 = receive(c), receive(d)
    assert set(example.independent(example.root.state)) == {(a0, a3), (a3, a0)}
    after = {any_input(node.action.args[0]): node for node in example.lts.successors(example.root)}
    assert set(after) == {a0, a3}
    assert list(example.asleep(after[a3].state)) == []
    assert list(example.asleep(after[a0].state)) == [a3]
    assert set(example.persistent(after[a0].state)) == {a0, a3}
    (only,) = example.lts.successors(after[a0])
    assert (only.action.head, only.action.args[0]) == (IN, a0.args[0])


@pytest.mark.parametrize(
    ("continuation", "outcomes"),
    [
        ("if x = a then out(c, n) else out(c, b)", 1),
        ("if x = a then out(c, n) else out(d, b)", 4),
        ("let y = sdec(x, k) in out(c, (y, n)) else out(c, b)", 1),
        ("if h(x) = h(a) then out(c, b) else out(c, (sdec(x, k), n))", 9),
        ("out(c, (sdec(x, k), n))", 4),
    ],
)
def test_section_5_5_conditionals_collapse_unless_an_output_may_block(engine, continuation, outcomes):
    example = Example(f"in(c, x); {continuation}", engine)
    assert len(example.symbolic_step(example.state, receive("c"))) == outcomes
