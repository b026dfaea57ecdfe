"""The kinds of random `System`: with tables, with private channels, and with copies of a role."""

from random import Random

from . import system_edits as edits
from .samples import A, apply, atoms
from .systems import OPEN_CHANNELS, System
from .threads import Scope, Threads, beside, restricted, step

K, M, P, Q = atoms("k m p q")
PRIVATE = apply("f", A)

_PLAIN = {Threads.receive: 3, Threads.send: 2, Threads.compare: 2, Threads.fork: 0.5}
_TABLES = {Threads.insert: 6, Threads.get: 4, Threads.miss: 2}
_TALK = {Threads.whisper: 4, Threads.listen: 7}
_MOBILITY = {Threads.announce: 1.5, Threads.delegate: 1.5, Threads.accept: 2, Threads.leak: 2}
_CRYPTOGRAPHY = {Threads.nonce: 4, Threads.seal: 5, Threads.unseal: 3}
_EDITS = {
    edits.guarded_ending: 12,
    edits.other_ending: 4,
    edits.other_atom: 3,
    edits.skipped: 1,
    edits.exchanged: 2,
    edits.unordered: 2,
    edits.other_branch: 1,
    edits.doubled: 0.5,
}


def _some(random, *extras):
    """Each extra is some moves, and the odds that a model has them. Most reductions object to one of them."""
    return {
        move: weight for moves, odds in extras if random.random() < odds for move, weight in moves.items()
    }


def _threads(random, moves, channels=()):
    threads, count = Threads(random, moves), random.choice([2, 2, 3])
    own = OPEN_CHANNELS if random.random() < 0.6 else OPEN_CHANNELS[:1] * 3
    return [threads.draw(Scope(own[n], (K,), channels), random.randint(1, 5 - count)) for n in range(count)]


def _tables(random):
    extras = _some(random, ({Threads.wait: 2}, 0.3), ({Threads.record: 7}, 0.25))
    rows = [step("insert", apply("t", A, A))] if random.random() < 0.4 else []
    process = restricted([K], beside(*rows, *_threads(random, _PLAIN | _TABLES | extras)))
    return [process, process]


def _channels(random):
    extras = _some(
        random, (_MOBILITY, 0.5), ({Threads.update: 5}, 0.3), ({Threads.wait: 2}, 0.15), (_TABLES, 0.1)
    )
    cells = [step("out", P, A)] if Threads.update in extras or random.random() < 0.6 else []
    threads = _threads(random, _PLAIN | _TALK | extras, random.choice([(P,), (P, Q)]))
    process = restricted([K, P, Q], beside(*cells, *threads))
    return [process, process]


def _bang(process):
    return step("!", then=process)


def _keyed(process):
    return restricted([K], process)


_REPLICATED = [
    lambda role: _bang(_keyed(_bang(role))),
    lambda role: _bang(_keyed(role)),
    lambda role: _keyed(_bang(role)),
    lambda role: _bang(_keyed(beside(role, role))),
]
_WRITTEN_OUT = [
    lambda role: _keyed(beside(role, role)),
    lambda role: beside(_keyed(role), _keyed(role)),
    lambda role: beside(_keyed(beside(role, role)), _keyed(role)),
    lambda role: _keyed(beside(role, role, role)),
]


def _copies(random):
    """The copies have the key `k`, each its own or not. They may share `m`, or a private function."""
    extras = _some(
        random, ({Threads.wait: 3}, 0.3), (_TABLES, 0.15), (_TALK, 0.15), ({Threads.record: 7}, 0.1)
    )
    threads = Threads(random, _PLAIN | _CRYPTOGRAPHY | extras)
    shared = random.choice([(), (M,), (PRIVATE,)])
    scope = Scope(OPEN_CHANNELS[0], (K, *shared), (K, *shared))
    role = threads.draw(scope, random.choice([1, 2, 2]))
    layouts = random.choice([_REPLICATED, _REPLICATED[:2], _WRITTEN_OUT, _WRITTEN_OUT[:2]])
    sides = [layout(role) for layout in random.choices(layouts, k=2)]
    if shared and random.random() < 0.6:
        other = threads.draw(Scope(OPEN_CHANNELS[1], shared, shared), random.choice([1, 2]))
        sides = [beside(side, other) for side in sides]
    return [restricted([M] if M in shared else [], side) for side in sides]


def _keys(random):
    """Few threads, which seal and open messages under keys that some of them give out."""
    threads = Threads(random, _PLAIN | _CRYPTOGRAPHY | _some(random, ({Threads.wait: 2}, 0.2)))
    parts = [threads.draw(Scope(random.choice(OPEN_CHANNELS[:2]), (K, M)), length) for length in (3, 2)]
    process = restricted([K, M], beside(*parts))
    return [process, process]


FAMILIES = {"tables": _tables, "channels": _channels, "copies": _copies, "keys": _keys}


def draw(name, seed):
    random = Random(f"{name} {seed}")
    sides = FAMILIES[name](random)
    for _ in range(random.choice([1, 1, 2] if sides[0] == sides[1] else [0, 0, 1])):
        side = random.randrange(2)
        sides[side] = edits.edited(random, sides[side], _EDITS)
    return System(*sides)
