"""Static equivalence: sorting the configurations that have just sent a message into classes."""

from __future__ import annotations

from ..base.interrupts import INTERRUPTS
from ..knowledge.bases import KnowledgeBase
from ..knowledge.saturation import Saturation, saturate
from ..knowledge.solutions import most_general_solutions
from ..term.terms import Term, pack
from .states import LENIENT, MEMBER, Config


class Class:
    """Configurations whose frames pass the same tests. `saturations` has one saturation for each summary."""

    def __init__(self, saturation: Saturation, members: list[Config]) -> None:
        self.saturations = [saturation]
        self.members = members

    def facts(self) -> list[Term]:
        """Frames that pass the same tests may still need different facts to be saturated."""
        if len(self.saturations) == 1:
            return self.saturations[0].facts
        return list(dict.fromkeys([recipe for saturation in self.saturations for recipe in saturation.facts]))

    def configs(self, lenient: list[Config]) -> list[Config]:
        """The members with their new frames, then the lenient configurations, over the first one's basis."""
        facts = self.facts()
        bases: dict[Saturation, KnowledgeBase] = {}
        result: list[Config] = []
        for config in self.members:
            saturation = saturation_of(config)
            if saturation not in bases:
                bases[saturation] = (
                    saturation.after if saturation.facts == facts else _widened(saturation, facts)
                )
            result.append(config.knowing(bases[saturation], MEMBER))
        for config in lenient:
            seen = heard(config)
            values = config.knowledge.values + [seen.value(recipe) for recipe in facts]
            knowledge = KnowledgeBase(values, result[0].knowledge.retired)
            result.append(config.knowing(knowledge, max(LENIENT, config.lenient)))
        return result

    def is_implied_by(self, config: Config) -> bool:
        """The configuration's frame passes every test that this class passes."""
        return self.saturations[0].failed_in(heard(config)) is None


def heard(config: Config) -> KnowledgeBase:
    assert config.sent is not None
    return KnowledgeBase([*config.knowledge.values, config.sent], config.knowledge.retired)


def _widened(saturation: Saturation, facts: list[Term]) -> KnowledgeBase:
    """The saturation's frame over more facts than it needs. The others are retired from the start."""
    old = len(saturation.before.values)
    support = old + len(facts)
    own = saturation.after
    seen = saturation.heard()
    retired = [
        support if saturation.before.retired[i] != own.retired[i] else own.retired[i] for i in range(old)
    ]
    retired += [own.retired[-1] if recipe in saturation.facts else 0 for recipe in facts]
    return KnowledgeBase(saturation.before.values + [seen.value(recipe) for recipe in facts], retired)


def saturation_of(config: Config) -> Saturation:
    assert config.sent is not None
    return saturate(config.knowledge, config.sent)


def distinction(one: Saturation, other: Saturation) -> Term | None:
    """A test that holds after just one of two saturations, whose frames were statically equivalent before."""
    INTERRUPTS.check()
    if one.summary is other.summary:
        return None
    return one.failed_after(other) or other.failed_after(one)


def classes(configs: list[Config]) -> list[Class]:
    found: list[Class] = []
    by_summary: dict[Term, Class] = {}
    for config in configs:
        saturation = saturation_of(config)
        home = by_summary.get(saturation.summary)
        if home is None:
            home = next(
                (known for known in found if distinction(known.saturations[0], saturation) is None), None
            )
            if home is None:
                home = Class(saturation, [])
                found.append(home)
            else:
                home.saturations.append(saturation)
            by_summary[saturation.summary] = home
        home.members.append(config)
    return found


def joining_solutions(configs: list[Config]) -> dict[Term, KnowledgeBase]:
    """Those under which a configuration passes the test that keeps it out of a class."""
    solutions: dict[Term, KnowledgeBase] = {}
    groups = classes([config for config in configs if not config.lenient])
    lenient = [config for config in configs if config.lenient]
    for group in groups:
        own = group.saturations[0]
        for config in [other.members[0] for other in groups if other is not group] + lenient:
            INTERRUPTS.check()
            seen = heard(config)
            test = own.failed_in(seen) if config.lenient else own.failed_after(saturation_of(config))
            if test is not None and (seen.mask or test.open):
                for solution in most_general_solutions(
                    config.knowledge, pack([seen.value(recipe) for recipe in test.args])
                ):
                    solutions.setdefault(solution, own.before if config.lenient else config.knowledge)
    return solutions
