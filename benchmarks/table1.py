"""Table 1 of the POR paper: how many times fewer transitions the search takes with sleep sets.

    python benchmarks/table1.py MODEL... [--timeout SECONDS]

The first table has merging and symmetry off. The second shows what the reductions add to those two. Each cell
is one process, run alone. Seconds are those of the search, summed over the model's queries.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

REDUCTIONS = ("none", "persistent", "sleep")

# The paper's ratios of explorations, by the names of the models in Porridge's repository.
PAPER = {
    "BAC_plus_2": 7.23,
    "PA_ANO_nd_2": 2.71,
    "PA_ANO_nd_3": 4.01,
    "PA_ANO_nd_4": 10.51,
    "PA_ANO_nd_5": 16.61,
    "PA_ANO_nd_6": 36.75,
    "feldhofer_ANO_2": 4.72,
    "feldhofer_ANO_3": 7.08,
    "feldhofer_ANO_4": 16.3,
}


class Run(NamedTuple):
    verdicts: tuple[str, ...]
    transitions: int
    seconds: float

    @property
    def is_decided(self) -> bool:
        return "unknown" not in self.verdicts

    def __str__(self) -> str:
        return f"{'' if self.is_decided else 'over '}{self.transitions:,} ({self.seconds:.2f} s)"


def run(model: Path, options: Sequence[str]) -> Run:
    command = [sys.executable, "-m", "logiceq", "query", "bad-state", str(model), "--json", *options]
    process = subprocess.run(command, capture_output=True, text=True, check=False)
    if process.returncode not in (0, 1, 3):
        raise SystemExit(process.stderr.strip() or f"{model}: logiceq exited with {process.returncode}")
    results = json.loads(process.stdout)["results"]
    return Run(
        tuple(result["verdict"] for result in results),
        sum(result["stats"]["transitions"] for result in results),
        sum(result["stats"]["seconds"] for result in results),
    )


def ratio(none: Run, sleep: Run) -> str:
    if not sleep.is_decided or not sleep.transitions:
        return "-"
    return f"{'' if none.is_decided else 'over '}{none.transitions / sleep.transitions:.1f}"


def print_row(cells: Sequence[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_table(models: Sequence[Path], options: Sequence[str], with_paper: bool) -> None:
    header = ["model", *REDUCTIONS, "none / sleep", *(["paper"] if with_paper else [])]
    print_row(header)
    print("|---" * len(header) + "|")
    for model in models:
        runs = [run(model, ["--por", reduction, *options]) for reduction in REDUCTIONS]
        if len({each.verdicts for each in runs if each.is_decided}) > 1:
            raise SystemExit(f"{model}: the reductions disagree on the verdict")
        paper = [PAPER.get(model.stem, "-")] if with_paper else []
        print_row([f"`{model.stem}`", *runs, ratio(runs[0], runs[-1]), *paper])


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("models", nargs="+", type=Path, metavar="MODEL")
    parser.add_argument("--timeout", type=float, default=120, metavar="SECONDS", help="for each run (120)")
    arguments = parser.parse_args()
    limit = ["--timeout", str(arguments.timeout)]
    print("Transitions, with --no-merge --no-symmetry:\n")
    print_table(arguments.models, ["--no-merge", "--no-symmetry", *limit], with_paper=True)
    print("\nTransitions, with merging and symmetry:\n")
    print_table(arguments.models, limit, with_paper=False)


if __name__ == "__main__":
    main()
