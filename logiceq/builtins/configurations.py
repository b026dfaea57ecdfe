"""Built-in predicates on configurations and their frames."""

from __future__ import annotations

from typing import Final

from ..datalog.builtin import Builtin
from ..reduction.links import common_links
from ..reduction.symmetry import twins
from ..symbolic import closures
from ..symbolic.closures import Bag, remove, union
from ..symbolic.coupling import relaxed
from ..symbolic.states import BOTH, LEFT, MEMBER, WAVERING, Config
from ..term.terms import EVERY_FACT, NAME, SCRATCH, SESSION, Term, atom, by_digest, make, pack

_SOME_RECIPE: Final = atom(SCRATCH, EVERY_FACT, "some")
_ON_BOTH: Final = ("left", "right")
_ON_LEFT: Final = ("left",)
_ON_RIGHT: Final = ("right",)


def side(config: Config) -> tuple[str, ...]:
    return _ON_BOTH if config.sides == BOTH else _ON_LEFT if config.sides == LEFT else _ON_RIGHT


def only_on(config: Config) -> str | None:
    return None if config.sides == BOTH or config.exempt else side(config)[0]


def lenient(config: Config) -> bool:
    return config.lenient != MEMBER


def wavering(config: Config) -> bool:
    return config.lenient == WAVERING


def bag(config: Config) -> Bag:
    return config.bag


def running(config: Config) -> list[Term]:
    found: list[Term] = []
    for process in config.bag:
        if not found or process is not found[-1]:
            found.append(process)
    return found


def has_twin(config: Config, process: Term) -> bool:
    if config.twins is None:
        config.twins = twins(config)
    return process in config.twins


def spawned(config: Config) -> Bag:
    return config.spawned


def without(config: Config, process: Term) -> Config:
    return config.running(remove(config.bag, process), ())


def replaced(config: Config, process: Term, new: Bag) -> Config:
    return config.running(union(remove(config.bag, process), new), new)


def restarted(config: Config, new: Bag) -> Config:
    return config.running(new, new)


def outside(config: Config, scope: Term) -> Config:
    ended = closures.value_of(scope)
    return config.running(tuple([p for p in config.bag if ended not in closures.scopes(p)]), ())


def next_session(config: Config) -> Term:
    return atom(SESSION, config.steps + 1, 0)


def second_session(config: Config) -> Term:
    return atom(SESSION, config.steps + 1, 1)


def put_in(session: Term, new: Bag) -> Bag:
    return tuple(sorted([closures.in_session(session, process) for process in new], key=by_digest))


def sends(config: Config, message: Term) -> Config:
    result = config.running(config.bag, config.spawned)
    result.sent = message
    return result


def outgoing(config: Config) -> Term | None:
    return config.sent


def value(config: Config, recipe: Term) -> Term:
    return config.knowledge.value(recipe)


def deducible(notes: list[Term], config: Config, message: Term) -> Term | None:
    recipe = config.knowledge.recipe(message)
    if recipe is None and message.kind != NAME and (message.open or config.knowledge.mask):
        notes.append(relaxed(pack([_SOME_RECIPE, message])))
    return recipe


def on_record(config: Config) -> Config:
    assert config.sent is not None
    record = make(closures.RECORD, (next_session(config), config.sent))
    return sends(config.running(union(config.bag, (record,)), config.spawned), config.sent)


def exempt(config: Config) -> Config:
    result = config.running(config.bag, config.spawned)
    result.exempt = True
    return result


PREDICATES: Final = [
    Builtin("on_record(+K, -K2)", "function", on_record, "K2 is K, with a record of what it has just sent."),
    Builtin("exempt(+K, -K2)", "function", exempt, "K2 is K, whose runs may match others but need no match."),
    Builtin("side(+K, -Side)", "relation", side, "The 'left' or the 'right' process reaches K. Both may."),
    Builtin(
        "only_on(+K, -Side)",
        "function",
        only_on,
        "Just one of the two processes reaches K, and K is not exempt.",
    ),
    Builtin("lenient(+K)", "test", lenient, "K passes its state's tests, and may pass others too."),
    Builtin("wavering(+K)", "test", wavering, "K is lenient, and has gone on after a near miss."),
    Builtin("processes(+K, -Ps)", "function", bag, "Ps is the multiset of K's processes."),
    Builtin("running(+K, -P)", "relation", running, "P is one of K's processes."),
    Builtin(
        "has_twin(+K, +P)",
        "test",
        has_twin,
        "Another process of K precedes P, and differs from it only in names that nothing else in K has.",
    ),
    Builtin("spawned(+K, -Ps)", "function", spawned, "Ps are the processes that K's last step started."),
    Builtin("without(+K, +P, -K2)", "function", without, "K2 is K less one copy of P."),
    Builtin("replaced(+K, +P, +Ps, -K2)", "function", replaced, "K2 is K with Ps spawned in place of P."),
    Builtin("restarted(+K, +Ps, -K2)", "function", restarted, "K2 is K with Ps spawned in place of all."),
    Builtin("outside(+K, +Scope, -K2)", "function", outside, "K2 is K less the processes of Scope."),
    Builtin("next_session(+K, -Session)", "function", next_session, "Session is named after K's next step."),
    Builtin(
        "second_session(+K, -Session)",
        "function",
        second_session,
        "Session is another one that is named after K's next step.",
    ),
    Builtin("put_in(+Session, +Ps, -Qs)", "function", put_in, "Qs are Ps, each put in Session."),
    Builtin(
        "sends(+K, +Message, -K2)",
        "function",
        sends,
        "K2 is K with Message added to its frame. This ends a step.",
    ),
    Builtin(
        "common_links(+K, +Other, -Links)",
        "function",
        common_links,
        "Links is a set, with an item whenever two facts or sessions share a name both in K and in Other.",
    ),
    Builtin("outgoing(+K, -Message)", "function", outgoing, "The step that K is ending sends Message."),
    Builtin("value(+K, +Recipe, -Message)", "function", value, "Recipe gives Message in K's frame."),
    Builtin(
        "deducible(+K, +Message, -Recipe)",
        "function",
        deducible,
        "Recipe is the canonical way to get Message from K's frame.",
        notes=True,
    ),
]
