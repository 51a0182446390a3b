"""Reproductions of the four papers.

A paper is a module with a function `reproduce(study: Study) -> Reproduction`, and a line in
`PAPERS`. It runs its experiments through `study.run` (or with the options of `study.begin`),
sized by `study.count`, `study.grid` and `study.size`. It returns its claims (`claims.py`) and its
figures as plain data (`exhibits.py`), which `visualization/report.py` turns into a report. Its
main findings, and the causes of the claims that differ, go in `labels.csv` (see `labels.py`).
"""

from dataclasses import replace
from importlib import import_module

from ..design.checking import refuse_missing
from .labels import labelled
from .study import Reproduction, Study

__all__ = ["PAPERS", "Reproduction", "Study", "reproduce"]

PAPERS = {
    "andrews-bauch-2016": "andrews_bauch_2016",
    "andrews-bauch-2015": "andrews_bauch_2015",
    "perisic-bauch-2009": "perisic_bauch_2009",
    "ringa-bauch-2018": "ringa_bauch_2018",
}
"""Each paper's module, by the paper's name on the command line."""


def reproduce(paper: str, study: Study | None = None) -> Reproduction:
    """Run a paper's experiments and judge its claims. Runs are kept in `study.out / paper`.

    Args:
        paper: One of the names in `PAPERS`, such as "andrews-bauch-2016".
        study: How thorough to be, and where to keep the runs. Default: `Study()`.

    Returns:
        The claims with their verdicts, the main findings, and the figures as plain data.
    """
    refuse_missing("paper", [paper], list(PAPERS))
    study = study or Study()
    module = import_module(f".{PAPERS[paper]}", __name__)
    found: Reproduction = module.reproduce(replace(study, out=study.out and study.out / paper))
    claims, findings = labelled(paper, found.claims)
    return replace(found, claims=claims, findings=findings)
