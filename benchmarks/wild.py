"""logiceq beside ProVerif on models from public repositories, as a table with a row for each repository.

    python benchmarks/wild.py FOLDER PROVERIF --timeout 60 --parallel 2

FOLDER has a folder for each repository, and an `expected.tsv` with the columns `file` and `options`. Each
file's own figures go to standard error. ProVerif is also timed on a file's queries that are no equivalences.
"""

from __future__ import annotations

import argparse
import csv
import json
import re
import shlex
import statistics
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from run import Measurement, Tool, run_once

_EQUIVALENCES = re.compile(r"^RESULT (?:Observational|Diff|Non-interference|Weak secret).*", re.MULTILINE)


class Answer(NamedTuple):
    """`verdict` is empty if the tool has none."""

    verdict: str
    run: Measurement


class Row(NamedTuple):
    repository: str
    ours: Answer
    theirs: Answer | None


def ask_logiceq(command: str, model: str, options: list[str], limit: float) -> Answer:
    tool = Tool("logiceq", [*shlex.split(command), "query", "bad-state", "--json", *options, "{}"], "results")
    run, output = run_once(tool, model, limit)
    if run.status != "answered":
        return Answer("", run)
    verdicts = {result["verdict"] for result in json.loads(output)["results"]}
    return Answer("" if "unknown" in verdicts else min(verdicts), run)


def ask_proverif(command: str, model: str, options: list[str], limit: float) -> Answer:
    libraries = ["-lib" if word == "--lib" else word for word in options]
    run, output = run_once(Tool("proverif", [*shlex.split(command), *libraries, "{}"]), model, limit)
    results = _EQUIVALENCES.findall(output)
    if run.status != "answered" or not results:
        return Answer("", run)
    # It tries one simplification of a biprocess after another, until one is proved.
    last = [result for result in results if "equivalence" not in result] or results[-1:]
    return Answer("proved" if all("is true" in result for result in last) else "not proved", run)


def summary(name: str, rows: list[Row]) -> str:
    ours = [row.ours for row in rows]
    theirs = [row.theirs for row in rows if row.theirs]
    counts = Counter(answer.verdict for answer in ours + theirs)
    cells = [name, len(rows), counts["holds"], counts["attack"], _median(ours)]
    cells += [len(theirs), counts["proved"], counts["not proved"], _median(theirs)]
    return f"| {' | '.join(map(str, cells))} |"


def _median(answers: list[Answer]) -> str:
    seconds = [answer.run.seconds for answer in answers if answer.verdict]
    return f"{statistics.median(seconds):.2f}" if seconds else ""


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("proverif", help="how to start ProVerif")
    parser.add_argument("--logiceq", default="logiceq", help="how to start logiceq")
    parser.add_argument("--timeout", type=float, default=60, help="seconds for each run")
    parser.add_argument("--parallel", type=int, default=1, help="files at a time")
    arguments = parser.parse_args()

    def compare(entry: dict[str, str]) -> Row:
        model = str(arguments.folder / entry["file"])
        task = model, shlex.split(entry["options"]), arguments.timeout
        ours = ask_logiceq(arguments.logiceq, *task)
        theirs = ask_proverif(arguments.proverif, *task) if model.endswith(".pv") else None
        print(entry["file"], ours, theirs, file=sys.stderr, flush=True)
        return Row(Path(entry["file"]).parts[0].replace("+", "/"), ours, theirs)

    with (arguments.folder / "expected.tsv").open(newline="", encoding="utf-8") as table:
        entries = list(csv.DictReader(table, delimiter="\t"))
    with ThreadPoolExecutor(arguments.parallel) as pool:
        rows = list(pool.map(compare, entries))
    print(
        "| repository | files | holds | attack | median s | for ProVerif | proved | not proved | median s |"
    )
    print("|---" + "|---:" * 8 + "|")
    for name in dict.fromkeys(row.repository for row in rows):
        print(summary(name, [row for row in rows if row.repository == name]))
    print(summary("all", rows))


if __name__ == "__main__":
    main()
