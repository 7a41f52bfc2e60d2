"""All drawing; the only user of Matplotlib."""

from itertools import accumulate, product
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "stratify", "font.size": 9})


def save(figure: Any, path: Path) -> str:
    figure.savefig(path, metadata={"Date": None})
    return f"![{path.stem.replace('-', ' ')}]({path.name})\n"


def holds(constraint: dict[str, Any], point: dict[str, int]) -> bool:
    value = int(constraint["constant"]) + sum(int(factor) * point[name] for name, factor in constraint["terms"].items())
    return value == 0 if constraint["equality"] else value >= 0


def iterates(rows: dict[str, dict[str, list[dict[str, Any]]]], path: Path) -> str:
    """For each row and step, the integer points (i, j) that satisfy the step's constraints."""
    figure = Figure(figsize=(10, 1.9 * len(rows)), layout="constrained")
    grid = figure.subplots(len(rows), max(map(len, rows.values())), sharex=True, sharey=True, squeeze=False)
    for index, (name, steps) in enumerate(rows.items()):
        grid[index][0].set_ylabel(f"{name}\nj")
        for axes, (step, constraints) in zip(grid[index], steps.items()):
            points = [(i, j) for i, j in product(range(-3, 9), range(-3, 13))
                      if all(holds(constraint, {"i": i, "j": j}) for constraint in constraints)]
            axes.plot([i for i, _ in points], [j for _, j in points], "o", markersize=2.5, color=f"C{1 - index}")
            axes.set(title=step, xlabel="i", xticks=[1, 5], yticks=[0, 5, 10])
        for unused in grid[index][len(steps):]:
            unused.set_visible(False)
    return save(figure, path)


def proofs_against_time(title: str, seconds_by_tool: dict[str, list[float]], path: Path) -> str:
    figure = Figure(figsize=(6, 3.4), layout="constrained")
    axes = figure.subplots()
    for tool, seconds in seconds_by_tool.items():
        axes.plot(list(accumulate(sorted(seconds))), range(1, len(seconds) + 1), ".-", markersize=3, label=tool)
    axes.set(title=title, xscale="log", xlabel="seconds in all, quickest proofs first", ylabel="programs proved")
    axes.legend()
    return save(figure, path)
