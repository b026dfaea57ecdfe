"""All that a worker needs to rebuild a problem, with no file system in common."""

from __future__ import annotations

import pickle
import sys
from collections.abc import Callable
from dataclasses import replace
from hashlib import blake2b
from pathlib import Path
from typing import NamedTuple

from .. import frontends
from ..base.decoding import read_once, read_text
from ..builtins import trees
from ..calculus import graphs
from ..decide.problem import Problem, Task
from ..search.limits import Limits, Progress


class SerialisedProblem(NamedTuple):
    """`problem` is a pickle. Its options name the user's rule `files`, by paths from the worker's folder."""

    problem: bytes
    files: dict[str, str]


def serialise(problem: Problem) -> SerialisedProblem:
    """The model goes as it was read, so with its libraries."""
    task, options = problem.task, problem.task.options
    files = {f"added{index}.dl": read_once(path) for index, path in enumerate(options.rules)}
    sent = options._replace(rules=tuple(files), rules_dir=options.rules_dir and "tree")
    if options.rules_dir:
        for path in filter(Path.is_file, Path(options.rules_dir).glob("*/*.dl")):
            files[f"tree/{path.parent.name}/{path.name}"] = read_text(str(path))
    model = replace(task.model, queries=[task.query], requests=[])
    # With the ends of the processes first, pickling a long role does not recurse.
    ends_first = list(graphs.walk(task.query.left, task.query.right))
    parts = (ends_first, model, sent, task.building, problem.sessions, problem.leader, problem.spare)
    return SerialisedProblem(pickle.dumps(parts), files)


def deserialise(packed: bytes, progress: Callable[[Progress], None]) -> Problem:
    """Time is the coordinator's to watch."""
    _, model, options, building, *bounds = pickle.loads(packed)
    limits = Limits(None, options.max_memory, progress)
    return Problem(Task(model, model.queries[0], options, limits, building), *bounds)


def edition() -> str:
    """Differs between installations that may compute different states, whatever their version numbers say."""
    package, digest = Path(__file__).parents[1], blake2b(digest_size=6)
    paths = {*package.rglob("*.py"), *Path(frontends.__file__).parent.rglob("*.py")}
    paths.update(Path(trees.SHIPPED).rglob("*.dl"))
    for text in sorted(path.read_text("utf-8") for path in paths if path.parent.name != "rules"):
        digest.update(text.encode())
    python = f"{sys.hash_info.width}-bit Python {sys.version_info.major}.{sys.version_info.minor}"
    return f"sources {digest.hexdigest()} on {python}"
