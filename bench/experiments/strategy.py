"""What each part of the default strategy is worth."""

import re
import subprocess
from collections.abc import Sequence

from harness.table import table

from .paper import STRATIFIED
from .study import NO_CORPUS, Study, proved, time_outs


def techniques(study: Study) -> list[str]:
    usage = subprocess.run([study.analyser.path, "check", "--help"], capture_output=True, text=True, check=True).stdout
    return str(re.findall(r"--without.*\n\s*\((.*)\)", usage)[0]).split(", ")


def against_default(study: Study, variants: Sequence[tuple[str, ...]]) -> str:
    rows = []
    for suite in study.corpora:
        default = proved(study.runs("check", [suite]))
        for options in [(), *variants]:
            runs = study.runs("check", [suite], *options)
            rows.append([suite.name, f"`{' '.join(options)}`" if options else "default",
                         f"{len(proved(runs))} of {len(runs)}", len(default - proved(runs)),
                         len(proved(runs) - default), sum(run.process.seconds for run in runs), time_outs(runs)])
    return table(["suite", "options", "proved", "lost", "gained", "seconds", "time-outs"], rows) if rows else NO_CORPUS


def ablations(study: Study) -> str:
    """Each technique switched off"""
    names = techniques(study)
    nothing_else = ("--without", ",".join(names))
    return against_default(study, [("--scheme", "classic"), *(("--without", name) for name in names),
                                   nothing_else, (*nothing_else, "--scheme", "classic")])


def defaults(study: Study) -> str:
    """Each scheme and dependency relation inside the default strategy"""
    return against_default(study, [*(("--scheme", scheme) for scheme in STRATIFIED),
                                   ("--dependencies", "data"), ("--dependencies", "control")])
