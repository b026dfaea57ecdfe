"""Unsound changes to the code that a proof trusts. Each names the case whose verdict it makes wrong."""

from typing import NamedTuple


class Mutation(NamedTuple):
    """`edits` are files of the installed package, each with a text that it has once and what replaces it."""

    case: str
    edits: tuple


def one(case, file, old, new):
    return Mutation(case, ((file, old, new),))


def without(case, file, old):
    return one(case, file, old, "")


def disabled(case, file, start):
    """The clause that starts so gets a condition that never holds."""
    head, _, body = start.partition(" <= ")
    return one(case, file, start, f"{head} <= (1 == 0) & {body}")


_LOOK_AHEAD, _DEAD_FACTS = "rules/analyses/look_ahead.dl", "rules/reductions/dead_facts.dl"
_CONFLICTS = "rules/analyses/conflicts.dl"

MUTATIONS = {
    "a slot hides a failure": without(
        "failure_beside_an_input.dps", "symbolic/closures.py", "make(term.head, args) if term.fails else "
    ),
    "a digest is a CRC-32": one(
        "crc_collision.dps",
        "term/terms.py",
        'int.from_bytes(blake2b(label.encode(), digest_size=8).digest(), "little")',
        '__import__("zlib").crc32(label.encode())',
    ),
    "a disequation is wider than its case": one(
        "stuck_case_gap.api", "symbolic/disequations.py", "if not parts:", "if True:"
    ),
    "equivalent frames rewrite alike": one(
        "rewrites_in_one_frame.api",
        "symbolic/stuck.py",
        "return not any(is_stuck(",
        "return True or any(is_stuck(",
    ),
    "every case is shared": one(
        "fact_rewrites_after_a_case.api",
        "symbolic/case_splits.py",
        "if self._rewrite_alike(support) if has_rules else share_basis(self.bases, support):",
        "if True:",
    ),
    "a case is never split again": one(
        "fact_rewrites_after_a_case.api",
        "symbolic/case_splits.py",
        "if depth or may_rewrite else",
        "if False else",
    ),
    "a lenient configuration may come first": without(
        "coarse_choice.api", "reduction/symmetry.py", " + int(configs[i].lenient != MEMBER)"
    ),
    "incompleteness is asked after merging": one(
        "inclusion_sides_meet.dps", "search/lts.py", "if len(configs) > len(state.configs):", "if False:"
    ),
    "domains are open under xor": Mutation(
        "xor_on_any_channel.dps",
        (
            ("rules/reductions/open_domains.dl", "modulo(Q, 'xor')", "modulo(Q, 'nothing')"),
            ("symbolic/case_splits.py", "if _stays_inside(variable, value):", "if occurs(variable, value):"),
        ),
    ),
    "a disequation outlasts a fact that it can build": one(
        "disequation_after_a_key_is_out.dps",
        "symbolic/disequations.py",
        "if earlier < knowledge.retired[i] < NEVER:",
        "if False:",
    ),
    "a right side is taken to be normal": one(
        "chain_of_ground_rules.dps",
        "term/convergence.py",
        "normal_form(Substitution(images).recipe(rule.right))",
        "Substitution(images).message(rule.right)",
    ),
    "ordered rules never overlap": one(
        "otherwise_on_an_instance.pv",
        "symbolic/theory.py",
        "_attackers_rules = [*rules, *common]",
        "_attackers_rules = [*rules]",
    ),
    "a sum is retired though its summand needs it": one(
        "summand_through_its_sum.dps",
        "knowledge/saturation.py",
        "elif occurs(fact(index), recipe):",
        "elif False:",
    ),
    "sender and receiver are one session": one(
        "session_meeting.dps", "rules/relations/sessions.dl", "second_session(", "next_session("
    ),
    "a rule may give out a private channel": one(
        "session_channel_from_rule_swapped.dps",
        "rules/relations/sessions.dl",
        "subterm(Right, Channel)",
        "(1 == 0)",
    ),
    "a constant of an everlasting rule is renamed": one(
        "everlasting_renamed_key.api",
        "rules/reductions/symmetry.dl",
        "'part of an everlasting rule'",
        "'nothing'",
    ),
    "the later attacker has every rule": disabled(
        "everlasting_rule_not_repeated.api",
        "rules/relations/everlasting_match.dl",
        "loses_a_rule(L) <= earlier_rule",
    ),
    "foresight ignores what a role wraps": disabled(
        "wrapped_by_a_role.dps", _LOOK_AHEAD, "involves(P, Whole) <= process(P) & may_send(P, Message)"
    ),
    "foresight ignores what a fact wraps": disabled(
        "wrapped_in_a_fact.dps", _LOOK_AHEAD, "involves(Fact, Whole) <= ~process(Fact) & sought_in"
    ),
    "foresight ignores a free choice": disabled(
        "input_kept_for_later.dps", _LOOK_AHEAD, "gains_by_waiting(Solution, Q) <= leaves_open"
    ),
    "foresight ignores later messages": disabled(
        "input_waits_for_a_secret.dps", _LOOK_AHEAD, "gains_by_waiting(Solution, _Q) <= uses_pattern"
    ),
    "foresight ignores what an else sends": disabled(
        "secret_in_an_else.dps", _LOOK_AHEAD, "goes_on(P, Q) <= conditional(P, _, _, _, Q)"
    ),
    "foresight ignores what is passed to shared code": one(
        "secret_through_shared_code.pv", "symbolic/closures.py", "if not value.is_variable:", "if False:"
    ),
    "foresight ignores what an else tests": one(
        "test_in_an_else.dps", _LOOK_AHEAD, "past_tests(Next, End, _)", "(1 == 0) & past_tests(Next, End, _)"
    ),
    "foresight builds what can only be built later": without(
        "input_relates_a_fact_to_a_later_one.dps",
        "knowledge/deducibility.py",
        " or (self.may_come is not None and value.args and _may_be_sent(value))",
    ),
    "an ordered rule is a projection": one(
        "projection_is_shadowed.pv", "term/uses.py", "if rule.left.head.is_ordered:", "if False:"
    ),
    "foresight ignores rows": disabled("secret_in_a_row.pv", _LOOK_AHEAD, "hands_over(P, Message) <= row"),
    "an input is fruitful if it is in some case": without(
        "fruitful_in_one_case.dps", _LOOK_AHEAD, " & unconditional(Solution)"
    ),
    "a fact inside another is dead": disabled(
        "fact_inside_a_fact.dps", _LOOK_AHEAD, "involves(Fact, Whole) <= ~process(Fact) & argument"
    ),
    "a fact that opens later is dead": disabled(
        "fact_opened_later.dps", _DEAD_FACTS, "may_obtain(_K, Later, Term) <= matches_some"
    ),
    "a common part may use a private symbol": without(
        "common_part_with_a_secret.dps", "rules/reductions/common_parts.dl", " & ~beyond_the_attacker(Part)"
    ),
    "all inputs are one when the text is read": one(
        "else_on_an_input_key.pv", "symbolic/closures.py", "if not occurs(RECEIVED, part):", "if True:"
    ),
    "two classes are never one": one(
        "sleep_in_a_split_class.dps", "search/lts.py", "joining_solutions(alike).items()", "[]"
    ),
    "an earlier rule never takes over": one(
        "otherwise_after_a_rewrite.pv", "knowledge/saturation.py", "found += self._preempting(recipe)", "pass"
    ),
    "a rule that matches on no fact shows nothing": one(
        "otherwise_catches_the_rest.pv",
        "knowledge/saturation.py",
        "in by_ordered_rules(other.facts):",
        "in []:",
    ),
    "no get misses a row": without("else_before_an_insert.pv", _CONFLICTS, " & ~may_be_missed(K, P, Row)"),
    "no get is fed later": without("get_waits_for_a_row.pv", _CONFLICTS, " & ~may_be_fed(K, P)"),
    "every get has a step": without("get_never_steps.pv", _CONFLICTS, " & surely_steps(K, P)"),
    "only waiting processes hold a channel": disabled(
        "later_receiver.pv", _CONFLICTS, "held_elsewhere(K, Channel) <= running"
    ),
    "a listener leaves the focus": disabled(
        "get_after_an_input.pv", "rules/reductions/silent_focus.dl", "explored(S, Action) <= marked"
    ),
    "sessions show an announced channel": disabled(
        "listeners_on_an_announced_channel.pv",
        "rules/reductions/sent_channels.dl",
        "tells(_S, Action, _S2) <= input_action",
    ),
    "a follower may have too few processes": disabled(
        "follower_lacks_a_copy.pv",
        "rules/reductions/spare_processes.dl",
        "outclassed(Leader, K) <= started_look",
    ),
    "repeated parts may share a private symbol": disabled(
        "copies_share_a_function.pv",
        "rules/reductions/repeated_parts.dl",
        "indivisible(S, _N) <= configuration",
    ),
    "one copy simulates a replication": one(
        "one_copy_is_not_many.pv",
        "rules/reductions/simulation.dl",
        "written_as(R, 'unbounded') & written_copies",
        "written_copies",
    ),
    "a rule is spent before its premises are known": without(
        "fact_opened_later.dps", _DEAD_FACTS, " & ~lacks_premise(K, Premises)"
    ),
    "a rule with an open premise is spent": without(
        "fact_opens_a_later_one.dps", _DEAD_FACTS, "fixed_premises(Message, Premises) & "
    ),
    "twins may differ in a shared name": one(
        "twins_but_for_a_shared_name.pv",
        "reduction/symmetry.py",
        "atom if shared[atom] else None",
        "atom if atom.kind != NAME else None",
    ),
    "a covert channel stays secret": one(
        "channel_rewrites_to_a_public_one.pv",
        "rules/reductions/sent_channels.dl",
        " & may_be_known(K, Channel))",
        " & (1 == 0))",
    ),
}
