"""`epichoice reproduce`: redraw the papers' figures, and judge their claims."""

import sys
from typing import Annotated

import typer

from . import experiment_options as shared


def reproduce(
    paper: Annotated[
        str | None,
        typer.Argument(
            help="andrews-bauch-2016, andrews-bauch-2015, perisic-bauch-2009 or "
            "ringa-bauch-2018. Default: all four."
        ),
    ] = None,
    runs: Annotated[
        int | None,
        typer.Option(
            min=1,
            help="Runs of each scenario; 1 or 2 also makes the grids coarse. "
            "Default: enough for a few minutes a paper.",
        ),
    ] = None,
    full: Annotated[bool, typer.Option("--full", help="The papers' numbers of runs.")] = False,
    miniature: Annotated[
        bool, typer.Option("--miniature", help="Small networks and coarse grids: a quick test.")
    ] = False,
    seed: Annotated[int, typer.Option(min=0, help="The seed of every experiment.")] = 1,
    workers: shared.Workers = None,
    out: shared.Out = None,
) -> None:
    """Redraw a paper's figures from our own runs, and check each claim that it makes."""
    if full and (runs or miniature):
        raise ValueError("--full sets the numbers of runs, so leave out --runs and --miniature.")
    from ..experiments import papers
    from ..experiments.papers.claims import tally
    from ..experiments.papers.study import STAND_IN
    from ..visualization.plots.report import write_report

    names = list(papers.PAPERS) if paper is None else [paper]
    found = {}
    with shared.experiment_folder(out, paper or "reproductions") as folder:
        study = papers.Study(runs, full, miniature, seed, workers, folder / "runs", _announce)
        for name in names:
            found[name] = papers.reproduce(name, study)
            print(f"{name}: {tally(found[name].claims)}")
            for finding in found[name].findings:
                print(f"  {finding.verdict:10}  {finding.text}")
            if found[name].on_stand_in:
                print(f"  {STAND_IN}")
            sys.stdout.flush()
        write_report(found, study, folder)
    if study.coarse:
        print("With so few runs and such coarse grids, the verdicts say little about the papers.")
    print(f"Wrote report.html, claims.csv and figures/ to {folder}")


def _announce(experiment: str) -> None:
    print(f"Running {experiment}", file=sys.stderr)
