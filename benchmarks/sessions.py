"""The states and the seconds of one model, for growing bounds on its replications.

python benchmarks/sessions.py tests/models/cases/shapes/door_badge.pv --most 4 --timeout 60
"""

from __future__ import annotations

import argparse

import logiceq


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("model")
    parser.add_argument("--most", type=int, default=3, help="the greatest bound")
    parser.add_argument("--timeout", type=float, default=60, help="seconds for each bound")
    arguments = parser.parse_args()
    model = logiceq.load(arguments.model)
    print("| sessions | verdict | states | seconds |\n|---:|---|---:|---:|")
    for sessions in range(1, arguments.most + 1):
        options = logiceq.Options(query=1, sessions=sessions, timeout=arguments.timeout)
        (result,) = logiceq.check(model, options).results
        print(f"| {sessions} | {result.verdict} | {result.stats.states:,} | {result.stats.seconds:.2f} |")


if __name__ == "__main__":
    main()
