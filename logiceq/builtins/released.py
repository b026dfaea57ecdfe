"""Keeps working the rule files and the exported trees that were written for an earlier release."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from hashlib import blake2b
from typing import NamedTuple

#: The first release's files, with the digests of their texts.
FILES = {
    "forms/phases": "99966fd3b89c1c5406d7b2e8",
    "forms/replication": "6ce1346e173bb9c33c6ec42b",
    "forms/sequence": "3d515e266352a83a08635d8f",
    "forms/tables": "0d92c456b2eb185ee5fb1340",
    "lts/classes": "fa5a1a8bca6162b810ad847c",
    "lts/ghost": "13c3f19556712d774c6f9632",
    "lts/ghost_coarse": "ef97820c2cf844bd1934a6ce",
    "lts/reachability": "47ae96def7cf4f9e681cb9cf",
    "lts/unsolved": "716dd396e394d411194c377a",
    "reductions/compression": "da9ffb25d8a9dcf07e8a3a16",
    "reductions/dependency": "861661afabc26b8cfb0e6cc4",
    "reductions/determinacy": "98774c0664e4badb85f7722d",
    "reductions/determinacy_talking": "e8d3b23639062cea6fd723f7",
    "reductions/foresight": "852cd349765417be4815b3f2",
    "reductions/improper_blocks": "76d13e6ff41783535f74abd4",
    "reductions/independence": "d312e050e4949cc4575a08d4",
    "reductions/independence_symbolic": "95dd0f8673270464366da6a9",
    "reductions/independence_talking": "fa7b564ade7d8673683ed5d5",
    "reductions/output_order": "3770ac1c8dc1f158456bd752",
    "reductions/persistent": "4aeda94b888b4268eb9fadc7",
    "reductions/skeleton_check": "072c30271d5bbdbe966e6682",
    "reductions/sleep": "3e1077a4d75e7a7023399f0c",
    "reductions/stubborn": "e28093fefcf687b7e0bde316",
    "relations/coarse": "ddcf878b94fcc8ad0a6c003f",
    "relations/diff": "dcc782b45b11620620cc316e",
    "relations/equivalence": "5b8d9e48c8cff2fc35dc4281",
    "relations/everlasting": "ee68d40cd532700974d6c414",
    "relations/inclusion": "c4294fa57c6ef65e67815a4f",
    "relations/sessions": "59f94ec0320ad650a507ea08",
    "semantics/classic": "28f40f2a50ffe77ef091c8eb",
    "semantics/configurations": "e8f694e41e0bb228166f798d",
    "semantics/eavesdrop": "04cd18b10c1cd2bbb13b5c39",
    "semantics/private": "a508f6bf395f9e4bab1b6b5e",
    "semantics/processes": "4a79214f2b135c9b30d190e4",
}

#: What a tree of a later release may lack, and the files that have changed since, with their old digests.
ADDED_LATER = (
    "analyses/conflicts",
    "forms/events",
    "lts/leaders",
    "reductions/closest_followers",
    "reductions/eager_internal_actions",
    "reductions/eager_silent_steps",
    "reductions/lone_actions",
    "reductions/merging",
    "reductions/one_leader",
    "reductions/repeated_parts",
    "reductions/same_roles",
    "reductions/sent_channels",
    "reductions/silent_focus",
    "reductions/simulation",
    "reductions/spare_processes",
    "reductions/table_steps",
    "reductions/twins",
    "relations/coupled",
    "semantics/overheard_by_name",
    "semantics/passive",
    "strategies/companions",
    "strategies/fallbacks",
)
_CHANGED_LATER = {
    "analyses/look_ahead": ("ccc2a1a817807fcd7f43a5aa",),
    "forms/events": ("b5b45c9be3397b1e7e790e71",),
    "reductions/dead_facts": ("1f2a9a5e32cedefdcb02e5e2",),
    "reductions/determinacy": ("98774c0664e4badb85f7722d",),
    "reductions/open_domains": ("ad275ea8feae49870ab09691",),
    "reductions/output_order": ("bb5ae9194d67f057b667bd96",),
    "relations/sessions": ("ac3fd34343e8d6cdba525c31",),
    "semantics/configurations": ("0726778c25475e35e1fd6680",),
}

#: The first release loaded these in this order. A `replaces` in one drops the clauses of those before it.
LOAD_ORDER = (
    "relations/sessions",
    "reductions/compression",
    "reductions/skeleton_check",
    "reductions/improper_blocks",
    "reductions/output_order",
    "reductions/dependency",
    "reductions/foresight",
    "lts/unsolved",
    "reductions/independence_symbolic",
    "reductions/independence_talking",
    "reductions/stubborn",
    "reductions/persistent",
    "reductions/sleep",
)

PREDICATES = """
abstraction accompanies addresses adds_no_tests affects affords after_both age alive alone asleep assumes
avoids awaited awaits awaits_earlier bad bad_state barrier becomes before bettered between between_blocks
beyond binds_handle blocked budget buried by_itself came_from can candidate choice claimed clash closing
collapsed commutes concrete conditional configuration conflict conflicts constrained constrains continues
contradictory cost cover cross crosses dealt_with deducible descends dies direct done eavesdrop_action
empty_trace enabled enabled_part ends_alive equal everlasting exchange executable executes exempt explored
final final_state first first_order follows gathered generalised generic_step get ghost ghost_transition
grows has_counterpart horizon hurried implies_tests improper in_block in_class in_domain in_session in_set
independent independent_de independent_ee inhabits inherit initial initial_state input input_action
input_recipe insert internal_action joins landmark lasts leads_to learns left_bad lenient listening
lived_as_long looks marked matches may_disable may_diverge may_do may_match may_precede may_reach_past meet
meeting member message narrowed new_action next_action next_session no_processes null obstacle offered_as
offered_by offers offers_anew offers_more on_channel on_record only only_on only_other order_shows outdone
outlives output output_action outranked outright outside overheard overtaken pair parallel part_of partners
passed_over passes_tests passing pending persistent persistent_set phase phase_action poised port possible
postponed precedes preempts present processes prospect prospects pruned public put_in put_to_sleep quiet
reachable reaches_final_bad reaches_past ready receives recorded redundant released remembers replaced
replication representative resolves resolves_all restarted resumed rewound right_bad row running runs_on
sends set_of set_size set_with settled settled_earlier settles shown side side_by_side silent silently
singles_out singleton_set skeleton skeletons skipped spawned started starts state state_of step stubborn
subprocess successors suited surely_followed survivor suspect swept symbolic_action symbolic_age
symbolic_ghost symbolic_state symbolic_step symbolic_successor takes_in talkative tells together
total_weight transition unaided union unmatched unmatched_on unpaid unsure value waits wakes wakes_all
wavering whereabouts with_ghosts without
"""

#: What relations/diff.dl called the predicates that it now shares with relations/sessions.dl.
RENAMED = {"together": "between", "unaided": "by_itself"}


class _Mend(NamedTuple):
    """It suits a file that still has the text `old`. That becomes `new`, and `added` goes at the end."""

    old: str
    added: str
    new: str = ""


#: For the files whose first form could give a false proof.
_MENDS = {
    "semantics/configurations": _Mend(
        "union(Ps, Qs, Both) & starts(K1, Both, Started)",
        "+ extension('resume', 4)\n"
        "resume(K, Ps, Qs, Started) <= union(Ps, Qs, Both) & starts(K, Both, Started)",
        "union(Ps, Qs, Both) & (Both == Both) & resume(K1, Ps, Qs, Started)",
    ),
    "relations/sessions": _Mend(
        "starts(K, Ps, Started) <= next_session(K, Session) & put_in(Session, Ps, Started)",
        "+ replaces('resume')\n"
        "resume(K, Ps, Qs, Started) <= (starts(K, Ps, Senders) & second_session(K, Session)"
        " & put_in(Session, Qs, Receivers) & union(Senders, Receivers, Started))",
    ),
    "relations/everlasting": _Mend(
        "lasts(Action) <= output_action(Action, Port) & everlasting(Port)",
        "lasts(Action) <= eavesdrop_action(Action, Port) & everlasting(Port)",
    ),
}


def is_untouched(name: str, text: str) -> bool:
    """Today's file may then take its place, so that mended rules reach their users."""
    return FILES[name] == _digest(text)


def is_outdated(name: str, text: str) -> bool:
    """The same, for a file of a later release."""
    return name in _CHANGED_LATER and _digest(text) in _CHANGED_LATER[name]


def _digest(text: str) -> str:
    return blake2b(text.encode(), digest_size=12).hexdigest()


def can_mend(name: str, text: str) -> bool:
    return name in _MENDS and _MENDS[name].old in re.sub("#.*", "", text)


def mended(name: str, text: str) -> str:
    """The user's lines keep their numbers."""
    if not can_mend(name, text):
        return text
    old, added, new = _MENDS[name]
    return f"{text.replace(old, new or old)}\n{added}\n"


def needed(names: Sequence[str], is_old: Callable[[str], bool]) -> list[str]:
    """An old file of sessions, or of diff-equivalence, has its own copy of the clauses that they share."""
    has_copy = any(is_old(name) for name in names if name in ("relations/sessions", "relations/diff"))
    return [name for name in names if not (has_copy and name == "relations/named_processes")]


def uses_look_ahead(text: str) -> bool:
    """`prospects` was built in, and so at hand whichever files were loaded."""
    return bool(re.search(r"\bprospects\s*\(", text))
