"""Splitting a state by cases: one state for each, and a generic state that excludes them all."""

from __future__ import annotations

from typing import Final

from .cases import ALWAYS, disjoint, instance, solving
from .frames import Frame
from .narrowing import unstable
from .outlines import occurs
from .rewriting import Substitution, apply
from .states import Config, Exclusion, State
from .terms import Symbol, Term, make

_STUCK: Final = Symbol("$stuck")


def split(state: State, cases: dict[Term, Frame]) -> tuple[list[tuple[Term, State]], State]:
    """The states of the cases that can arise, and the generic one. A case comes with its frame."""
    one_basis = state.has_one_basis()
    refined: list[tuple[Term, State]] = []
    excluded: list[Exclusion] = []
    for case, frame in cases.items():
        earlier = [other for other in excluded if not (one_basis and disjoint(other.case, case))]
        origin = None if one_basis else frame
        try:
            result = _refine(state, case, origin, earlier)
        except _Circular:
            continue
        if result is not None:
            refined.append((case, result))
            excluded.append(Exclusion(case, origin))
    if not excluded:
        return refined, state
    return refined, State(state.configs, state.exclusions + excluded, [])


def _refine(state: State, case: Term, origin: Frame | None, earlier: list[Exclusion]) -> State | None:
    choice = _Choice(instance(case))
    reference = choice.frame(state.frame())
    exclusions: list[Exclusion] = []
    for exclusion in earlier + state.exclusions:
        frame = None if exclusion.frame is None else choice.frame(exclusion.frame)
        if exclusion.case.mask & choice.recipes.mask or (frame or reference) is not (
            exclusion.frame or state.frame()
        ):
            left = _restate(exclusion.case, choice.recipes, frame or reference)
            if ALWAYS in left:
                return None
            exclusions += [Exclusion(again, frame) for again in left]
        else:
            exclusions.append(exclusion)
    frame = None if origin is None else choice.frame(origin)
    for recipe in choice.images.values():
        for inner in unstable(recipe):
            if _rewrites(inner, frame or reference):
                return None
            exclusions.append(Exclusion(make(_STUCK, (inner,)), frame))
    configs = [choice.config(config) for config in state.configs]
    return State(configs, exclusions, [])


def _restate(case: Term, recipes: Substitution, frame: Frame) -> list[Term]:
    """The cases that an exclusion still rules out, once some of its variables have recipes."""
    if case.head is _STUCK:
        recipe = recipes.recipe(case.args[0])
        return [ALWAYS if _rewrites(recipe, frame) else make(_STUCK, (recipe,))]
    if not case.mask & recipes.mask:
        return [case]
    values = [frame.value(recipes.recipe(side)) for side in case.args]
    return solving(frame, [(values[i], values[i + 1]) for i in range(0, len(values), 2)])


def _rewrites(recipe: Term, frame: Frame) -> bool:
    args = tuple([frame.value(arg) for arg in recipe.args])
    return apply(recipe.head, args) is not make(recipe.head, args)


def is_disequation(exclusion: Exclusion) -> bool:
    return exclusion.case.head is not _STUCK


class _Circular(Exception):
    """A variable with an open domain would be part of its own message, which no attacker can bring about."""


class _Choice:
    """Recipes for some variables, and the messages that they give in each frame."""

    def __init__(self, images: dict[Term, Term]) -> None:
        self.images = images
        self.recipes = Substitution(dict(images))
        self._frames: dict[Frame, tuple[Substitution, Frame]] = {}

    def _in(self, frame: Frame) -> tuple[Substitution, Frame]:
        result = self._frames.get(frame)
        if result is None:
            substitution = Substitution(self._messages(frame))
            result = (substitution, frame.substituted(substitution))
            self._frames[frame] = result
        return result

    def _messages(self, frame: Frame) -> dict[Term, Term]:
        """The entries that one recipe uses may hold the other variables."""
        messages = {
            variable: frame.value(recipe)
            for variable, recipe in self.images.items()
            if frame.reach(variable.level) <= len(frame.values)
        }
        for variable in self.images:
            value = messages.get(variable)
            if value is not None:
                if occurs(variable, value):
                    raise _Circular
                for other, message in messages.items():
                    if message.mask & variable.mask:
                        messages[other] = Substitution({variable: value}).message(message)
        return messages

    def frame(self, frame: Frame) -> Frame:
        return self._in(frame)[1] if frame.mask & self.recipes.mask else frame

    def config(self, config: Config) -> Config:
        mask = config.frame.mask
        for process in config.bag:
            mask |= process.mask
        if not mask & self.recipes.mask:
            return config
        substitution, frame = self._in(config.frame)
        return config.substituted(frame, substitution)
