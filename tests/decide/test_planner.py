"""Which searches each kind of problem gets, or what the refusal says."""

import planner_probes as models
import pytest
from probes import problem_of

from logiceq import InputError
from logiceq.decide.strategies import strategies

DIFF = {"equivalence": "diff"}

# The greatest share comes first, and ~ marks a search whose bad states may be no attacks.
ALL = ["~compress, foresight, open domains", "compress, foresight", "none"]
NO_FORESIGHT = ["~compress, open domains", "compress", "none"]
SESSIONS = ["~compress, by session, foresight, open domains", "none"]
SILENT = [SESSIONS[0], "eager silent steps"]
SILENT_NO_FORESIGHT = ["~compress, by session, open domains", "eager silent steps"]

CHOSEN = {
    "determinate": (models.DETERMINATE, {}, ALL),
    "indeterminate": (models.INDETERMINATE, {}, SESSIONS),
    "a secret channel": (models.SECRET_CHANNEL, {}, SILENT),
    "a channel that is sent": (models.SENT_CHANNEL, {}, SILENT_NO_FORESIGHT),
    "by session": (models.BY_SESSION, {}, ALL[:2]),
    "diff": (models.BIPROCESS, DIFF, NO_FORESIGHT[:2]),
    "diff, a channel that is sent": (models.BIPROCESS_WITH_SENT_CHANNEL, DIFF, NO_FORESIGHT[:2]),
    "diff, a channel that may leak": (models.BIPROCESS_WITH_LEAKY_CHANNEL, DIFF, NO_FORESIGHT),
    "diff, passive": (models.BIPROCESS, DIFF | {"semantics": "passive"}, ["none"]),
    "coarse": (models.COARSE, {}, NO_FORESIGHT),
    "coarse, indeterminate": (models.COARSE_INDETERMINATE, {}, SESSIONS),
    "xor": (models.XOR, {}, ["~compress, common parts", "compress", "none"]),
    "equations": (models.EQUATIONS, {}, NO_FORESIGHT),
    "phases": (models.PHASES, {}, SESSIONS),
    "tables": (models.TABLE, {}, SILENT),
    "tables with else": (models.TABLE_WITH_ELSE, {}, SILENT),
    "a restriction": (models.EVENTS, {}, SILENT_NO_FORESIGHT),
    ">>": (models.PREEMPTION, {}, ["~compress, by session, open domains", "none"]),
    ">>, a secret channel": (
        models.PREEMPTION_AND_SECRET_CHANNEL,
        {},
        ["~compress, by session, open domains", "none"],
    ),
    ">> in parallel": (models.PREEMPTION_IN_PARALLEL, {}, ["none"]),
    "replication on demand": (models.REPLICATION, {"leader": "left"}, ["none"]),
    "classic": (models.DETERMINATE, {"semantics": "classic"}, ALL),
    "classic, indeterminate": (models.INDETERMINATE, {"semantics": "classic"}, ["none"]),
    "classic, tables": (models.TABLE, {"semantics": "classic"}, ["eager silent steps"]),
    "--no-merge": (models.DETERMINATE, {"merge": False}, ["reduce", "none"]),
    "--no-merge, indeterminate": (models.INDETERMINATE, {"merge": False}, ["~reduce, by session", "none"]),
    "--por best": (models.DETERMINATE, {"por": "best"}, ALL),
    **{
        f"--por {por}": (models.DETERMINATE, {"por": por}, [por])
        for por in ("none", "compress", "reduce", "persistent", "sleep")
    },
    "--por compress, by session": (models.BY_SESSION, {"por": "compress"}, ["compress"]),
    "--por compress, diff, a channel that is sent": (
        models.BIPROCESS_WITH_SENT_CHANNEL,
        DIFF | {"por": "compress"},
        ["compress"],
    ),
    "--por none, tables": (models.TABLE, {"por": "none"}, ["none"]),
    "--por sleep, tables": (models.TABLE, {"por": "sleep"}, ["sleep, eager silent steps"]),
    "--por sleep, coarse": (models.COARSE, {"por": "sleep"}, ["persistent"]),
    "--lts ghost": (models.DETERMINATE, {"lts": "ghost"}, ["none"]),
    "--lts ghost --por sleep": (models.DETERMINATE, {"lts": "ghost", "por": "sleep"}, ["sleep"]),
}

# Each search in reserve, by its key, with what it waits for and its name.
IN_RESERVE = {
    "determinate": (models.DETERMINATE, {}, {}),
    "diff": (models.BIPROCESS, DIFF, {}),
    "--no-merge": (models.INDETERMINATE, {"merge": False}, {}),
    "indeterminate": (
        models.INDETERMINATE,
        {},
        {
            "all parts": ("approximate", SESSIONS[0]),
            "sessions alone": ("all parts", "~compress, by session, foresight"),
            "closest": ("crowd", f"{SESSIONS[0]}, closest followers"),
            "closest, all parts": ("closest", f"{SESSIONS[0]}, closest followers"),
            "closest alone": ("closest, all parts", "~compress, by session, foresight, closest followers"),
        },
    ),
    "indeterminate, xor": (
        models.INDETERMINATE_XOR,
        {},
        {
            "all parts": ("approximate", "~compress, by session"),
            "closest": ("crowd", "~compress, by session, common parts, closest followers"),
            "closest, all parts": ("closest", "~compress, by session, closest followers"),
        },
    ),
    "by session": (
        models.BY_SESSION,
        {},
        {
            "all parts": ("approximate", ALL[0]),
            "closest": ("crowd", f"{ALL[0]}, closest followers"),
            "closest, all parts": ("closest", f"{ALL[0]}, closest followers"),
            "closest alone": ("closest, all parts", "~compress, foresight, closest followers"),
        },
    ),
}

# These reductions have no word in the name of a search.
COPIES = {"twins", "repeated_parts", "same_roles", "spare_processes", "one_leader"}
SILENT_STEPS = {"eager_internal_actions", "silent_focus", "table_steps", "sent_channels", "lone_actions"}

UNNAMED = {
    "determinate": (models.DETERMINATE, {}, ""),
    "indeterminate": (models.INDETERMINATE, {}, "twins repeated_parts"),
    "--no-symmetry": (models.INDETERMINATE, {"symmetry": False}, "repeated_parts"),
    "the same roles": (models.SAME_ROLES, {}, "twins repeated_parts same_roles"),
    "one inclusion": (
        models.SAME_ROLES,
        {"leader": "left", "spare": 1},
        "twins repeated_parts spare_processes one_leader",
    ),
    "tables": (models.TABLE, {}, "twins repeated_parts eager_internal_actions silent_focus"),
    "tables with else": (
        models.TABLE_WITH_ELSE,
        {},
        "twins repeated_parts eager_internal_actions silent_focus table_steps",
    ),
    "a channel that is sent": (models.SENT_CHANNEL, {}, "twins one_leader silent_focus sent_channels"),
    "diff, a channel that is sent": (models.BIPROCESS_WITH_SENT_CHANNEL, DIFF, "sent_channels"),
    "--por sleep, tables": (models.TABLE, {"por": "sleep"}, "lone_actions"),
    "--por persistent, phases": (models.PHASES, {"por": "persistent"}, "lone_actions"),
}

REFUSED = [
    (
        models.INDETERMINATE,
        {"por": "compress"},
        "--por compress needs action-determinate processes, "
        "but the left process can do out(c, ...) and out(c, ...) in parallel",
    ),
    (models.TABLE, {"por": "reduce"}, "--por reduce needs action-determinate processes, but they use tables"),
    (
        models.BIPROCESS,
        DIFF | {"por": "compress", "semantics": "passive"},
        "with --equivalence diff, --por compress does not apply: processes may talk on a public channel",
    ),
    (
        models.BY_SESSION,
        {"por": "persistent"},
        "--por persistent does not apply: it is for trace equivalence, and this query is by session",
    ),
    (
        models.BIPROCESS,
        DIFF | {"por": "sleep"},
        "--por sleep does not apply: it is for trace equivalence, and not for --equivalence diff",
    ),
    (
        models.BY_SESSION,
        {"lts": "ghost"},
        "--lts ghost is for trace equivalence, and this query is by session",
    ),
    (
        models.BIPROCESS,
        DIFF | {"lts": "ghost"},
        "--lts ghost is for trace equivalence, and not for --equivalence diff",
    ),
    (
        models.CHANNEL_FROM_A_RULE,
        {},
        "`p` is a private channel that a rule can give out, so a query by session cannot use it",
    ),
]


def marked(search):
    return "~" * search.is_approximate + search.name


def chosen(model, **options):
    return [marked(search) for search in strategies(problem_of(model, **options)) if not search.after]


@pytest.mark.parametrize(("model", "options", "searches"), CHOSEN.values(), ids=list(CHOSEN))
def test_the_searches_that_are_chosen(model, options, searches):
    assert chosen(model, **options) == searches


@pytest.mark.parametrize(("model", "options", "searches"), IN_RESERVE.values(), ids=list(IN_RESERVE))
def test_the_searches_that_are_held_in_reserve(model, options, searches):
    found = strategies(problem_of(model, **options))
    assert {search.key: (search.after, marked(search)) for search in found if search.after} == searches


@pytest.mark.parametrize(("model", "options", "reductions"), UNNAMED.values(), ids=list(UNNAMED))
def test_the_unnamed_reductions_of_the_first_search(model, options, reductions):
    first = strategies(problem_of(model, **options))[0]
    loaded = {file.removeprefix("reductions/") for file in first.files}
    assert loaded & (COPIES | SILENT_STEPS) == set(reductions.split())


@pytest.mark.parametrize(("model", "options", "cause"), REFUSED, ids=[cause for _, _, cause in REFUSED])
def test_what_cannot_be_had_is_refused(model, options, cause):
    with pytest.raises(InputError) as raised:
        chosen(model, **options)
    assert raised.value.cause == cause


def test_only_best_keeps_the_reductions_beside_added_rules(tmp_path):
    added = tmp_path / "added.dl"
    added.write_text("+ unused('fact')\n")
    assert chosen(models.DETERMINATE, rules=(str(added),)) == ["none"]
    assert chosen(models.DETERMINATE, rules=(str(added),), por="best") == ALL
