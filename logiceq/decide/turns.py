"""Computations that take turns, by counted work and not by the clock, so that a run is repeatable."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Mapping
from typing import TypeVar

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")

#: It yields the work that it has done since it last did, and returns its answer.
Steps = Generator[int, None, _Value]

_LEAST_TURN = 4000  # units of work


def finished(steps: Steps[_Value]) -> _Value:
    try:
        while True:
            next(steps)
    except StopIteration as end:
        answer: _Value = end.value
        return answer


class Rota(Mapping[_Key, Steps[_Value]]):
    """Has the computations that are still running. The one that has done the least work is next.

    Turns grow with the work done, so that few of the kernel's tables are lost between them.
    """

    def __init__(self) -> None:
        self._running: dict[_Key, Steps[_Value]] = {}
        self._spent: dict[_Key, int] = {}

    def __getitem__(self, key: _Key) -> Steps[_Value]:
        return self._running[key]

    def __iter__(self) -> Iterator[_Key]:
        return iter(self._running)

    def __len__(self) -> int:
        return len(self._running)

    def add(self, key: _Key, steps: Steps[_Value]) -> None:
        self._spent[key] = min([self._spent[other] for other in self._running], default=0)
        self._running[key] = steps

    def next_answer(self) -> Steps[tuple[_Key, _Value]]:
        while True:
            key = min(self._running, key=self._spent.__getitem__)
            until = self._spent[key] + max(_LEAST_TURN, self._spent[key] // 8)
            while self._spent[key] < until:
                try:
                    work = next(self._running[key])
                except StopIteration as end:
                    del self._running[key]
                    return key, end.value
                self._spent[key] += work
                yield work

    def close(self) -> None:
        while self._running:
            self._running.popitem()[1].close()
