"""Queries and inclusions share the work, and their answers keep their order."""

import pytest
from deciding import DEEPSEC, pv

import logiceq
from logiceq.base.errors import Stopped
from logiceq.decide.analysis import analyse
from logiceq.decide.turns import Rota, finished
from logiceq.search.limits import Limits

CHANNELS = "c1, c2, c3, c4, c5, c6, c7, c8, c9"
ROLES = " | ".join(
    f"(in({ch}, x); out({ch}, senc((x, {ch}), KEY)); in({ch}, y))" for ch in CHANNELS.split(", ")
)
HARD = f"query trace_equiv({ROLES.replace('KEY', 'k')}, {ROLES.replace('KEY', 'h(k)')})."
EASY = "query trace_equiv(out(c, a), out(c, b))."


class Counted(Limits):
    """Runs out after so many steps, as a time limit would."""

    def __init__(self, steps):
        super().__init__(None, None)
        self.left = steps

    def tick(self):
        self.left -= 1
        if self.left < 0:
            raise Stopped("out of steps")


def run(model, steps, **options):
    report, announced = logiceq.Report(model), []
    analyse(report, logiceq.Options(**options), Counted(steps), announced.append)
    assert announced == report.results
    return report.results


def working(strides, answer):
    yield from [1000] * strides
    return answer


def test_the_one_that_needs_least_work_answers_first():
    rota = Rota()
    for strides in (500, 20, 90):
        rota.add(strides, working(strides, -strides))
    assert [finished(rota.next_answer()) for _ in range(3)] == [(20, -20), (90, -90), (500, -500)]


def test_closing_ends_those_that_are_still_running():
    rota, long = Rota(), working(500, None)
    rota.add("long", long)
    rota.add("short", working(1, None))
    finished(rota.next_answer())
    rota.close()
    assert list(long) == []


def test_a_hard_query_keeps_no_later_one_from_its_answer():
    results = run(
        logiceq.parse(f"{DEEPSEC} free {CHANNELS}. {HARD} {EASY}", syntax="deepsec"),
        1500,
        por="none",
        merge=False,
    )
    assert [(result.number, result.verdict) for result in results] == [(1, "unknown"), (2, "attack")]
    assert results[0].stats.states > results[1].stats.states > 0


def test_every_query_is_tried_at_one_session_before_any_at_two():
    model = pv(
        "free s, u: bitstring [private]. weaksecret s. weaksecret u.\n"
        "process out(c, h(u)); !new k: bitstring; !in(c, x: bitstring); out(c, senc((s, x), k))"
    )
    steps = next(n for n in range(1, 500) if run(model, n, por="none")[1].verdict == "attack")
    first = run(model, steps, por="none")[0]
    assert (first.verdict, first.proved_sessions, first.sessions) == ("unknown", 1, 2)


def test_a_refusal_comes_after_the_answers_to_earlier_queries():
    slow = "query trace_equiv(!^3 (in(c, x); out(c, senc(x, k))), !^3 (in(c, x); out(c, senc(x, h(k)))))."
    model = logiceq.parse(f"{DEEPSEC}{slow} query session_equiv(0, 0).", syntax="deepsec")
    report = logiceq.Report(model)
    with pytest.raises(logiceq.InputError, match="this query is by session"):
        analyse(report, logiceq.Options(por="sleep"), Limits(None, None))
    assert [result.verdict for result in report.results] == ["holds"]
