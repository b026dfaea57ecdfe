"""Hands out turns until a search settles the problem. Only this process replays attacks and concludes."""

from __future__ import annotations

from ..base.errors import Stopped
from ..decide.portfolio import Outcome, Portfolio, Runner
from ..decide.turns import Steps, finished
from ..search.explore import STRIDE
from ..search.lts import SearchNode
from .frontier import Frontier
from .routes import NodeCodec
from .turns import PoolEvent, TurnReport, WorkerPool, as_update

_MOST_LOSSES = 3  # for each seat, with no report in between: a part may be what kills its workers
_LEAD = 1.25  # how far a search may get ahead of its share


class Coordinator:
    def __init__(self, portfolio: Portfolio, pool: WorkerPool) -> None:
        self._portfolio = portfolio
        self._pool = pool
        self._searches: dict[Runner, tuple[Frontier, NodeCodec]] = {}
        self._seats: dict[int, Runner | None] = {}  # whose turn each is taking
        self._most_seats = 0
        self._losses = 0

    def decide(self) -> Outcome:
        return finished(self.steps())

    def steps(self) -> Steps[Outcome]:
        """Whatever else this process has to do gets a stride between two events."""
        portfolio = self._portfolio
        outcome: Outcome | None = None
        while outcome is None and portfolio.in_play():
            yield STRIDE
            portfolio.problem.task.limits.tick()
            outcome = self._advance()
        return outcome or portfolio.undecided()

    def _advance(self) -> Outcome | None:
        for runner in self._portfolio.running:
            if runner not in self._searches:
                return self._take_over(runner)
            if self._searches[runner][0].is_exhausted():
                return self._portfolio.conclude(runner)
        self._dispatch()
        event = self._pool.listen()
        return self._handle(event) if event else None

    def _take_over(self, runner: Runner) -> Outcome | None:
        """The workers go on from where this process has got to."""
        search = runner.search
        codec = NodeCodec(self._portfolio.problem, search)
        update = as_update((key, one) for key, known in search.visited.table.items() for one in known)
        self._searches[runner] = Frontier(runner.strategy, codec.routes(search.pending), update), codec
        return self._examine(runner, search.found)

    def _dispatch(self) -> None:
        """A seat with no part of the search whose turn it is helps with one nearly due, or else waits."""
        first, seats = self._portfolio.next_runner(), list(self._seats)
        runners = [first, *[runner for runner in self._portfolio.running if runner.due <= _LEAD * first.due]]
        idle = [seat for seat in seats if self._seats[seat] is None]
        # Those that hold parts go first, since they leave some for the others.
        for seat in sorted(idle, key=lambda seat: not self._searches[first][0].has_work_for(seat)):
            for runner in runners:
                frontier = self._searches[runner][0]
                if frontier.has_work_for(seat):
                    self._seats[seat] = runner
                    self._pool.send(seat, frontier.order(seat, self._pool.turn, seats))
                    break

    def _handle(self, event: PoolEvent) -> Outcome | None:
        if isinstance(event.what, TurnReport):
            return self._accept(event.seat, event.what)
        if event.what == "joined":
            self._seats[event.seat] = None
            self._most_seats = max(self._most_seats, len(self._seats))
        else:
            self._lose(event.seat)
        return None

    def _accept(self, seat: int, report: TurnReport) -> Outcome | None:
        runner, self._seats[seat] = self._seats[seat], None
        assert runner is not None
        self._losses = 0
        frontier, codec = self._searches[runner]
        frontier.accept(seat, report)
        search = runner.search
        search.states += report.states
        search.lts.transitions += report.transitions
        search.lts.incompleteness = search.lts.incompleteness or report.incompleteness
        self._portfolio.charge(runner, report.work)
        if not report.found or runner not in self._portfolio.running:
            return None
        self._dispatch()  # Nobody need wait for the replay.
        before = search.lts.work
        nodes = codec.nodes(report.found)
        self._portfolio.charge(runner, search.lts.work - before)
        return self._examine(runner, nodes)

    def _examine(self, runner: Runner, nodes: list[SearchNode]) -> Outcome | None:
        return next(filter(None, (self._portfolio.examine(runner, node) for node in nodes)), None)

    def _lose(self, seat: int) -> None:
        self._losses += self._seats.pop(seat) is not None
        if self._losses > _MOST_LOSSES * self._most_seats:
            raise Stopped(f"{self._losses} workers in a row were lost before they finished a turn")
        for frontier, _ in self._searches.values():
            frontier.reclaim(seat)
