"""The paper's two tables, and its comparison of schemes."""

from collections import Counter
from itertools import product
from typing import Any

from harness.analyser import Run
from harness.table import table

from . import plots
from .study import Study, bare, conjunction, time_outs, time_ratio

STRATIFIED = ("restricted", "upto", "widening1", "widening2")
RELATIONS = ("stronger", "equal", "weaker", "incomparable")


def iterates(study: Study) -> str:
    """Table 1: the iterates on Listing 2"""
    listing = next(program for program in study.kernels.programs if program.name == "listing2.c")
    rows: dict[str, dict[str, Any]] = {}
    for scheme in ("classic", "upto"):
        run = study.analyser.run("invariants", listing, [*bare(scheme), "--trace"], study.kernels.limit)
        trace = run.report["functions"][0]["loops"][0]["trace"]
        rows[scheme] = {f"{'u' if iterate['phase'] == 'ascending' else 'descent '}{iterate['step']}": iterate
                        for iterate in trace if iterate["stratum"] == trace[-1]["stratum"]}
    steps = sorted({step for row in rows.values() for step in row}, key=lambda step: (step[0] != "u", step))
    cells = [[step, *(conjunction(row[step]["invariant"]) if step in row else "" for row in rows.values())]
             for step in steps]
    shapes = {scheme: {step: iterate["constraints"] for step, iterate in row.items()} for scheme, row in rows.items()}
    return table(["step", *rows], cells) + "\n" + plots.iterates(shapes, study.folder / "iterates.svg")


def improved(study: Study) -> str:
    """Table 2: the functions that strata improve"""
    rows, totals = [], []
    for suite in study.suites:
        with_loops = better = 0
        for run in study.runs("compare", [suite], *bare("restricted")):
            loops = run.report.get("loops", [])
            functions = {loop["function"] for loop in loops if loop["relation"] == "stronger"}
            with_loops += len({loop["function"] for loop in loops})
            better += len(functions)
            if not functions and suite is not study.kernels:
                continue
            strata = study.analyser.run("strata", run.program, bare("restricted"), suite.limit)
            restricted, classic = (study.analyser.quickest("invariants", run.program, bare(scheme), suite.limit)
                                   for scheme in ("restricted", "classic"))
            rows += [[suite.name, run.program.name, function["name"], len(function["strata"][-1]),
                      len(function["strata"]), time_ratio([restricted], [classic]),
                      "yes" if function["name"] in functions else "no"]
                     for function in strata.report.get("functions", [])
                     if function["strata"] and (function["name"] in functions or suite is study.kernels)]
        totals.append([suite.name, with_loops, better])
    return (table(["suite", "functions with loops", "improved"], totals)
            + "\nThe overhead is that of the whole program: `restricted` over `classic`, in analysis time.\n\n"
            + table(["suite", "program", "function", "variables", "strata", "overhead", "improved"], rows))


def relations(runs: list[Run]) -> list[int]:
    counts = Counter(loop["relation"] for run in runs for loop in run.report.get("loops", []))
    return [counts[relation] for relation in RELATIONS]


def schemes(study: Study) -> str:
    """Each scheme against classic, loop by loop"""
    rows: list[list[object]] = []
    for scheme, widening, dependencies in product(STRATIFIED, ("standard", "bhrz03"), ("data", "control")):
        options = bare(scheme, widening, dependencies)
        compared = study.runs("compare", study.suites, *options)
        cost = time_ratio(study.runs("invariants", study.suites, *options),
                          study.runs("invariants", study.suites, *bare("classic", widening)))
        rows.append([scheme, widening, dependencies, *relations(compared), cost, time_outs(compared)])
    default = study.runs("compare", study.suites)
    rows.append(["not `--bare`", "", "", *relations(default), "", time_outs(default)])
    return table(["scheme", "widening", "dependencies", *RELATIONS, "cost over classic", "time-outs"], rows)
