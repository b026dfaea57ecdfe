"""What each reduction adds: states and seconds of search, with the other defaults left on.

python benchmarks/reductions.py MODEL... [--timeout SECONDS]
"""

from __future__ import annotations

import argparse
from pathlib import Path

import logiceq
from logiceq import Options

VARIANTS = {
    "none, no merging": Options(por="none", merge=False),
    "none, no symmetry": Options(por="none", symmetry=False),
    "none": Options(por="none"),
    "sleep": Options(por="sleep"),
    "compress, no merging": Options(por="compress", merge=False),
    "reduce, no merging": Options(por="reduce", merge=False),
    "compress": Options(por="compress"),
    "reduce": Options(por="reduce"),
    "auto": Options(),
}


def cell(model: Path, options: Options) -> str:
    try:
        results = logiceq.check(logiceq.load(model), options).results
    except logiceq.InputError:
        return "refused"
    states = sum(result.stats.states for result in results)
    if any(result.verdict == "unknown" for result in results):
        return f"over {states:,}"
    return f"{states:,} ({sum(result.stats.seconds for result in results):.2f} s)"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("models", nargs="+", type=Path, metavar="MODEL")
    parser.add_argument("--timeout", type=float, default=10, metavar="SECONDS", help="for each run (10)")
    arguments = parser.parse_args()
    print(f"| model | {' | '.join(VARIANTS)} |\n|---{'|---:' * len(VARIANTS)}|")
    for model in arguments.models:
        cells = [cell(model, options._replace(timeout=arguments.timeout)) for options in VARIANTS.values()]
        print(f"| `{model.stem}` | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
