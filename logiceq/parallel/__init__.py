"""Spreads a portfolio's searches over processes, on this machine or on a Dask cluster.

    coordinator <- turns -> local or cluster -> worker -> serve -> explorer

The coordinator keeps each search's `frontier`, in which nodes go by their `routes`.
"""

from __future__ import annotations

from contextlib import closing

from ..decide.portfolio import Outcome, Portfolio
from ..decide.turns import Steps


def spread(portfolio: Portfolio) -> Steps[Outcome]:
    """Finishes what the portfolio has begun. However this ends, the workers end with it."""
    # Most runs never get here, and should not pay for these imports.
    from .cluster import ClusterPool
    from .coordinator import Coordinator
    from .local import LocalPool

    problem = portfolio.problem
    address = problem.task.options.cluster
    pool = ClusterPool(problem, address) if address else LocalPool(problem)
    with closing(pool):
        return (yield from Coordinator(portfolio, pool).steps())
