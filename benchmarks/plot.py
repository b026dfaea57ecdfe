"""Plots time against size from the JSON that run.py writes. It needs the `plot` extra.

    python benchmarks/plot.py RESULTS.json PLOT.png

A model named FAMILY_N has size N, and each family gets a panel. A hollow marker is a run that was cut off.
"""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator


def families(rows: list[dict[str, Any]]) -> dict[str, dict[int, dict[str, Any]]]:
    found: dict[str, dict[int, dict[str, Any]]] = {}
    for row in rows:
        family, _, size = Path(row["model"]).stem.rpartition("_")
        if size.isdigit():
            found.setdefault(family, {})[int(size)] = row["measurements"]
    return found


def draw(rows: list[dict[str, Any]]) -> Figure:
    panels = families(rows)
    tools = list(dict.fromkeys(tool for row in rows for tool in row["measurements"]))
    figure = Figure(figsize=(3.4 * len(panels), 3.2), layout="constrained")
    axes = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for axis, (family, sizes) in zip(axes, panels.items(), strict=True):
        for index, tool in enumerate(tools):
            runs = {size: sizes[size][tool] for size in sorted(sizes) if tool in sizes[size]}
            seconds = {size: run["seconds"] for size, run in runs.items() if run["status"] != "failed"}
            cut = {size: seconds[size] for size in seconds if runs[size]["status"] == "timeout"}
            axis.plot(list(seconds), list(seconds.values()), "o-", color=f"C{index}", label=tool)
            axis.plot(list(cut), list(cut.values()), "o", color=f"C{index}", markerfacecolor="white")
        axis.set(title=family, xlabel="size", yscale="log")
        axis.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes[0].set_ylabel("seconds")
    axes[0].legend()
    return figure


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    draw(json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))["models"]).savefig(sys.argv[2], dpi=110)
