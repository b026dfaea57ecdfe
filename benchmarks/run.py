"""Times logiceq beside other tools: whole processes, one at a time, on one core.

    python benchmarks/run.py MODEL... --peer 'deepsec=deepsec -d false {}' --peer 'akiss=akiss < {}'

In a command, {} stands for the model, and a final `< {}` gives it on standard input. No shell is involved.
Time is the median of the repeats. Memory is the greatest resident size of any one process of a run; the
system counts it from before the program starts, so it never reads less than this script's own.
"""

from __future__ import annotations

import argparse
import contextlib
import csv
import json
import os
import re
import shlex
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Literal

OURS = "logiceq"


@dataclass(frozen=True)
class Tool:
    """A run has answered if it exits with 0 or 1, and its output matches `answer`."""

    name: str
    command: list[str]
    answer: str = ""


@dataclass(frozen=True)
class Measurement:
    status: Literal["answered", "timeout", "failed"]
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Row:
    """One model. `states` and `transitions` are sums over its queries."""

    model: str
    verdicts: str
    states: int | None
    transitions: int | None
    measurements: dict[str, Measurement]

    @property
    def speedup(self) -> float | None:
        """The fastest peer's time over ours. A timeout counts as the limit, unless every tool timed out."""
        ours = self.measurements[OURS]
        peers = [peer for name, peer in self.measurements.items() if name != OURS and peer.status != "failed"]
        if ours.status == "failed" or not peers or all(m.status == "timeout" for m in [ours, *peers]):
            return None
        return min(peer.seconds for peer in peers) / ours.seconds


def run_once(tool: Tool, model: str, limit: float) -> tuple[Measurement, str]:
    """Returns the standard output too."""
    piped = tool.command[-2:] == ["<", "{}"]
    command = [word.replace("{}", model) for word in (tool.command[:-2] if piped else tool.command)]
    expired = threading.Event()
    with open(model if piped else os.devnull, "rb") as source, tempfile.TemporaryFile() as sink:
        start = time.perf_counter()
        child = subprocess.Popen(
            command, stdin=source, stdout=sink, stderr=subprocess.DEVNULL, start_new_session=True
        )

        def stop() -> None:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(child.pid, signal.SIGKILL)

        def expire() -> None:
            expired.set()
            stop()

        timer = threading.Timer(limit, expire)
        timer.start()
        try:
            _, status, usage = os.wait4(child.pid, 0)
            seconds = time.perf_counter() - start
            child.returncode = os.waitstatus_to_exitcode(status)
        finally:
            timer.cancel()
            # Workers that a tool leaves behind would slow down the next run.
            stop()
        sink.seek(0)
        output = sink.read().decode(errors="replace")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    if expired.is_set():
        return Measurement("timeout", limit, megabytes), output
    answered = child.returncode in (0, 1) and re.search(tool.answer, output)
    return Measurement("answered" if answered else "failed", seconds, megabytes), output


def measure(tool: Tool, model: str, limit: float, repeats: int) -> tuple[Measurement, str]:
    """A run that gives no answer is not repeated."""
    runs = []
    for _ in range(repeats):
        run, output = run_once(tool, model, limit)
        if run.status != "answered":
            return run, output
        runs.append(run)
    seconds = statistics.median(run.seconds for run in runs)
    return Measurement("answered", seconds, max(run.megabytes for run in runs)), output


def compare(ours: Tool, peers: Sequence[Tool], model: str, limit: float, repeats: int) -> Row:
    measurement, output = measure(ours, model, limit, repeats)
    measurements = {OURS: measurement} | {
        peer.name: measure(peer, model, limit, repeats)[0] for peer in peers
    }
    try:
        results = json.loads(output)["results"]
    except ValueError:
        return Row(model, "", None, None, measurements)
    states, transitions = (
        sum(result["stats"][key] for result in results) for key in ("states", "transitions")
    )
    return Row(model, ",".join(result["verdict"] for result in results), states, transitions, measurements)


def mean_speedup(rows: Sequence[Row]) -> float | None:
    speedups = [row.speedup for row in rows if row.speedup]
    return statistics.geometric_mean(speedups) if speedups else None


def markdown(rows: Sequence[Row]) -> str:
    columns = [f"{name} {unit}" for name in rows[0].measurements for unit in ("s", "MB")]
    table = [["model", "verdict", "states", "transitions", *columns, "speed-up"]]
    table.append(["---", "---"] + ["---:"] * (len(table[0]) - 2))
    for row in rows:
        cells = [Path(row.model).name, row.verdicts]
        cells += ["" if count is None else f"{count:,}" for count in (row.states, row.transitions)]
        for run in row.measurements.values():
            if run.status == "answered":
                cells += [f"{run.seconds:.2f}", f"{run.megabytes:.0f}"]
            else:
                cells += [f">{run.seconds:g}" if run.status == "timeout" else "failed", ""]
        table.append([*cells, _speedup_cell(row)])
    lines = [f"| {' | '.join(cells)} |" for cells in table]
    if mean := mean_speedup(rows):
        counted = f"{sum(row.speedup is not None for row in rows)} of {len(rows)} models"
        lines.append(f"\nGeometric mean of (fastest peer / {OURS}): {mean:.2f}, over {counted}.")
        lines.append("A timeout counts as the time limit.")
    return "\n".join(lines)


def _speedup_cell(row: Row) -> str:
    if row.speedup is None:
        return ""
    answered = {name for name, run in row.measurements.items() if run.status == "answered"}
    return f"{'<' if OURS not in answered else '>' if len(answered) == 1 else ''}{row.speedup:.2f}"


def write_json(path: Path, rows: Sequence[Row]) -> None:
    models = [asdict(row) | {"speedup": row.speedup} for row in rows]
    text = json.dumps({"models": models, "geometric_mean": mean_speedup(rows)}, indent=1)
    path.write_text(text + "\n", encoding="utf-8")


def write_csv(path: Path, rows: Sequence[Row]) -> None:
    records = []
    for row in rows:
        record = asdict(row)
        for name, run in record.pop("measurements").items():
            record |= {f"{name}_{key}": value for key, value in run.items()}
        records.append(record | {"speedup": row.speedup})
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(records[0]))
        writer.writeheader()
        writer.writerows(records)


def _named(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not value or not re.fullmatch(r"[\w.-]+", name) or name == OURS:
        raise argparse.ArgumentTypeError(f"expected NAME=..., with a name other than {OURS}")
    return name, value


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("models", nargs="+", metavar="MODEL")
    add("--peer", type=_named, action="append", default=[], metavar="NAME=COMMAND", help="another tool")
    answer = "what a peer prints when it has answered, for one that also exits with 0 or 1 on errors"
    add("--answer", type=_named, action="append", default=[], metavar="NAME=REGEX", help=answer)
    add("--logiceq", default=OURS, metavar="COMMAND", help="how to start logiceq")
    add("--options", default="", help="more options for logiceq, as in --options='--por none'")
    add("--timeout", type=float, default=60.0, metavar="SECONDS", help="for each run (default: 60)")
    add("--repeats", type=int, default=3, metavar="N", help="runs of each tool on each model (default: 3)")
    add("--core", type=int, metavar="N", help="the core to use, on Linux (default: the last available)")
    add("--json", type=Path, metavar="FILE", help="also write the figures as JSON")
    add("--csv", type=Path, metavar="FILE", help="also write the figures as CSV")
    return parser


def main() -> None:
    parser = _parser()
    arguments = parser.parse_args()
    if arguments.repeats < 1 or arguments.timeout <= 0:
        parser.error("--repeats and --timeout must be positive")
    peers = {name: Tool(name, shlex.split(command)) for name, command in arguments.peer}
    for name, pattern in arguments.answer:
        if name not in peers:
            parser.error(f"--answer names {name}, which is no --peer")
        peers[name] = replace(peers[name], answer=pattern)
    for peer in peers.values():
        if not any("{}" in word for word in peer.command):
            parser.error(f"the command of {peer.name} needs {{}} where the model goes")
    for model in arguments.models:
        if not os.path.isfile(model):
            parser.error(f"there is no file {model}")
    query = ["query", "bad-state", "--json", *shlex.split(arguments.options), "{}"]
    ours = Tool(OURS, shlex.split(arguments.logiceq) + query, '"results"')
    rows = []
    try:
        if sys.platform == "linux":
            os.sched_setaffinity(
                0, {max(os.sched_getaffinity(0)) if arguments.core is None else arguments.core}
            )
        for number, model in enumerate(arguments.models, 1):
            print(f"[{number}/{len(arguments.models)}] {model}", file=sys.stderr)
            rows.append(compare(ours, list(peers.values()), model, arguments.timeout, arguments.repeats))
        print(markdown(rows))
        if arguments.json:
            write_json(arguments.json, rows)
        if arguments.csv:
            write_csv(arguments.csv, rows)
    except OSError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
