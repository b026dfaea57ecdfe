"""The kinds of random model. Each family weights the same ingredients towards one part of the tool."""

from collections.abc import Callable
from random import Random
from typing import NamedTuple

from . import edits
from .samples import PRIVATE_CHANNELS, SECRETS, Sample
from .schedules import behind_unequal_frames, draw_schedule
from .scripts import draw_script
from .theories import draw_theory, with_builder, with_permutations

_MOVES = {
    "send": 2,
    "receive": 1,
    "commit": 1,
    "unlock": 2,
    "relay": 2,
    "echo": 2,
    "compare": 3,
    "collide": 2,
    "pin": 1,
}
_OF_MESSAGES = {
    edits.other_constant: 2,
    edits.other_secret: 2,
    edits.renamed_secret: 1,
    edits.wrapped_secret: 2,
    edits.random_for_real: 2,
    edits.shortcut: 1,
    edits.mirrored: 1,
    edits.cut_short: 3,
}
_OF_SCHEDULES = {
    edits.exchanged: 12,
    edits.swapped_messages: 2,
    edits.other_channel: 2,
    edits.other_constant: 1,
    edits.other_secret: 1,
    edits.other_operator: 1,
    edits.cut_short: 1,
}


class Family(NamedTuple):
    """A tuple is drawn from, a dictionary holds weights, and a number is a probability."""

    syntax: str = "deepsec"
    relations: tuple = ("trace_equiv",)
    rules: tuple = (1, 1, 2)
    depths: tuple = ((1,), (1,), (2,), (2,), (1, 0), (1, 0), (0, 0), (1, 1), (2, 0))  # of a rule's arguments
    fails: float = 1
    xor: float = 0
    pairs: float = 0.1
    private_constructors: float = 0.15
    revealed: tuple = SECRETS  # the private constants that a rule may give
    extension: Callable = lambda _, theory: theory
    draw: Callable = draw_script
    roles: tuple = (1,)
    length: tuple = (1, 2, 3, 4)  # in moves of a role, or in actions of a schedule
    moves: dict = _MOVES
    haste: float = 0.5  # an input comes before the outputs that it does not need
    operators: tuple = ("|",)
    unequal_frames: float = 0
    branching: float = 0.4
    determinate: float = 0
    private_channels: float = 0
    edits: dict = _OF_MESSAGES
    distance: tuple = (1, 1, 2)  # in edits


_SCHEDULES = Family(rules=(0,), pairs=0, draw=draw_schedule, length=(3, 3, 4, 5), edits=_OF_SCHEDULES)

FAMILIES = {
    "destructors": Family(moves=_MOVES | {"relay": 5, "echo": 4}, length=(1, 1, 2, 3, 4)),
    "relays": Family(
        rules=(1,),
        depths=((2,), (2,), (2, 0), (3,)),
        length=(1, 1, 2),
        moves={"relay": 5, "send": 1},
        edits={edits.other_constant: 3, edits.other_secret: 1},
        distance=(1,),
    ),
    "equations": Family(fails=0, length=(2, 3, 4), moves=_MOVES | {"unlock": 3, "collide": 4}),
    "stuck": Family(
        fails=0,
        rules=(1,),
        pairs=0.5,
        private_constructors=0.7,
        length=(1, 1, 2),
        moves={"unlock": 4, "collide": 1},
        edits={edits.random_for_real: 3, edits.mirrored: 4, edits.cut_short: 1},
        distance=(1,),
    ),
    "xor": Family(
        xor=1,
        pairs=0,
        fails=0.5,
        rules=(0, 0, 0, 0, 1),
        length=(1, 1, 2, 3),
        moves={"send": 2, "receive": 1, "mask": 8, "compare": 2, "collide": 2},
        edits=_OF_MESSAGES | {edits.random_for_real: 10, edits.cut_short: 8},
        distance=(1, 2, 2),
    ),
    "permutations": Family(
        rules=(0, 0, 1),
        fails=0.8,
        extension=with_permutations,
        length=(1, 1, 2),
        moves={"respell": 8, "unlock": 3, "relay": 1, "send": 1},
    ),
    "builders": Family(
        rules=(0, 0, 1),
        fails=0.7,
        private_constructors=0.1,
        extension=with_builder,
        length=(1, 1, 2),
        moves={"respell": 10, "unlock": 1, "relay": 1, "send": 1},
    ),
    "numbers": Family(
        "proverif",
        rules=(0,),
        pairs=0,
        length=(2, 3, 4),
        moves={"bound_number": 5, "equate_numbers": 2},
        edits={edits.off_by_one: 4, edits.other_constant: 1, edits.other_secret: 1, edits.cut_short: 1},
        distance=(1,),
    ),
    "roles": Family(
        relations=("trace_equiv", "trace_incl", "session_equiv"), fails=0.7, roles=(2,), length=(1,)
    ),
    "coarse": Family(
        "akiss",
        ("coarse_equiv", "coarse_incl"),
        roles=(1, 2),
        length=(1, 2, 3),
        operators=("|", "+"),
        edits=_OF_MESSAGES | {edits.merged_secrets: 6},
    ),
    "everlasting": Family(
        "akiss",
        ("everlasting",),
        rules=(0, 1, 1, 1),
        depths=((1,), (1, 0), (0, 0), (0, 0)),
        length=(1, 1, 1, 2, 3),
        haste=0.8,
        moves={"send": 3, "echo": 10, "relay": 1, "compare": 1, "commit": 1},
        edits=_OF_MESSAGES | {edits.wrapped_secret: 25, edits.renamed_secret: 8},
        distance=(1,),
    ),
    "schedules": _SCHEDULES._replace(
        relations=("trace_equiv", "trace_incl", "trace_incl"),
        operators=("|", "|", "+"),
        determinate=0.6,
        private_channels=0.3,
    ),
    "sessions": _SCHEDULES._replace(
        relations=("session_equiv", "session_equiv", "session_incl"),
        rules=(0, 1),
        revealed=PRIVATE_CHANNELS,
        length=(2, 3, 4),
        private_channels=0.6,
        distance=(1,),
    ),
    "sequences": _SCHEDULES._replace(
        syntax="akiss",
        relations=("trace_equiv", "coarse_equiv", "coarse_incl"),
        operators=("|", "+", "::", ">>", ">>"),
        private_channels=0.2,
    ),
    "choices": _SCHEDULES._replace(
        syntax="akiss",
        relations=("coarse_equiv", "coarse_incl"),
        operators=("+", "+", "|"),
        unequal_frames=0.9,
        branching=0.9,
        length=(2, 3, 4),
        edits={
            edits.other_constant: 1,
            edits.other_channel: 1,
            edits.swapped_messages: 2,
            edits.exchanged: 1,
        },
    ),
}


def draw(name, seed):
    random, family = Random(f"{name} {seed}"), FAMILIES[name]
    theory = family.extension(random, draw_theory(random, family))
    process, intents = family.draw(random, family, theory)
    sides = [process, process]
    for _ in range(random.choice(family.distance)):
        side = random.randrange(2)
        sides[side] = edits.edited(random, sides[side], family.edits)
    if random.random() < family.unequal_frames:
        sides = behind_unequal_frames(random, *sides)
    return Sample(family.syntax, random.choice(family.relations), theory, *sides, intents)
