"""The files of a reproduction: `report.html`, `claims.csv` and the figures."""

import base64
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from string import Template

import pandas as pd

from ...experiments.papers import Reproduction, Study
from ...experiments.papers.claims import CAUSES, VERDICTS, Claim
from ...experiments.papers.exhibits import Figure, Table
from ...experiments.papers.study import STAND_IN
from ...experiments.storage.manifest import write_whole
from ...models.spreadsheet import to_csv
from .report_figures import draw


def write_report(found: Mapping[str, Reproduction], study: Study, folder: Path) -> None:
    """Write the report on each paper, by name. The page needs no other file and no network."""
    folder = folder.expanduser()
    (folder / "figures").mkdir(parents=True, exist_ok=True)
    claims = pd.concat({paper: each.claims_table() for paper, each in found.items()})
    write_whole(folder / "claims.csv", to_csv(claims.droplevel(1).rename_axis("paper")))
    page = Template(files(__package__).joinpath("report.html").read_text(encoding="utf-8"))
    text = page.substitute(
        warning=_warning(study),
        method=escape(_method(study)),
        findings="\n".join(_findings(paper, each) for paper, each in found.items()),
        totals=_totals(found),
        papers="\n".join(_section(paper, each, folder) for paper, each in found.items()),
    )
    write_whole(folder / "report.html", text)


def _warning(study: Study) -> str:
    if study.miniature:
        words = "This is a miniature, on small networks and coarse grids. It only tests the code."
    elif study.coarse:
        words = "This is a quick look, on coarse grids and with too few runs to settle an ordering."
    else:
        return ""
    return f'<p class="warning">{words} Its verdicts say little about the papers.</p>'


def _method(study: Study) -> str:
    runs = "the papers' numbers of runs" if study.full else "the default numbers of runs"
    if study.runs or study.miniature:
        runs = f"runs of each scenario set to {study.count(0, 0)}"
    return (
        f"Every figure is drawn from our own runs: epichoice {version('epichoice')}, with seed "
        f"{study.seed} and {runs}. Bands, bars and ranges in brackets are 95% intervals of the "
        "mean, unless a caption says otherwise."
    )


def _findings(paper: str, found: Reproduction) -> str:
    rows = [
        _row([escape(each.text), escape(each.basis), each.verdict], each.verdict)
        for each in found.findings
    ]
    html = f'<h3><a href="#{escape(paper)}">{escape(paper)}</a></h3>'
    if found.on_stand_in:
        html += f'<p class="warning">{escape(STAND_IN)}</p>'
    return html + _table(["Main finding", "Its claims", "Verdict"], rows, "findings")


def _totals(found: Mapping[str, Reproduction]) -> str:
    rows = []
    for paper, each in found.items():
        held, unsettled, differ = ([c for c in each.claims if c.verdict == v] for v in VERDICTS)
        marked = sum(claim.fitted or bool(claim.chosen_after) for claim in held)
        causes = (sum(claim.cause == cause for claim in differ) for cause in CAUSES)
        counts = len(held), marked, len(unsettled), len(differ), *causes
        rows.append(_row([escape(paper), *map(str, counts)]))
    headings = ["Paper", "Reproduced", "Of those, fitted or chosen after", "Unsettled", "Differ"]
    return _table([*headings, *(f"Of those, {cause}" for cause in CAUSES)], rows)


def _section(paper: str, found: Reproduction, folder: Path) -> str:
    parts = [f'<h2 id="{escape(paper)}">{escape(found.citation)}</h2>']
    parts += [f"<p>{escape(note)}</p>" for note in found.notes]
    for exhibit in found.exhibits:
        body = _cells(exhibit) if isinstance(exhibit, Table) else _picture(exhibit, paper, folder)
        caption = f"<b>{escape(exhibit.name)}.</b> {escape(exhibit.caption)}"
        parts.append(f"<figure><figcaption>{caption}</figcaption>{body}</figure>")
    headings = ["Where", "Claim", "Paper", "Ours", "Tolerance", "Verdict"]
    for finding in found.findings:
        summary = f"<summary>{escape(finding.text)}: {finding.verdict}</summary>"
        table = _table(headings, map(_claim, finding.claims), "claims")
        parts.append(f"<details>{summary}{table}</details>")
    for verdict in reversed(VERDICTS):
        title = "that differ" if verdict == "differs" else f"that are {verdict}"
        if rows := [_claim(claim) for claim in found.claims if claim.verdict == verdict]:
            summary = f"<summary>Claims {title}: {len(rows)}</summary>"
            parts.append(f"<details open>{summary}{_table(headings, rows, 'claims')}</details>")
    return "\n".join(parts)


def _picture(exhibit: Figure, paper: str, folder: Path) -> str:
    """Save a figure beside the report, and give the copy that stands in it."""
    picture = io.BytesIO()
    draw(exhibit).savefig(picture, format="png", dpi=100)
    name = re.sub(r"\W+", "-", f"{paper} {exhibit.name}".lower()).strip("-")
    (folder / "figures" / f"{name}.png").write_bytes(picture.getvalue())
    described = "; ".join([exhibit.name, *(panel.title for panel in exhibit.panels)])
    data = base64.b64encode(picture.getvalue()).decode()
    return f'<img alt="{escape(described)}" src="data:image/png;base64,{data}">'


def _cells(exhibit: Table) -> str:
    rows = (_row(escape(str(cell)) for cell in row) for row in exhibit.cells.to_numpy(object))
    return _table([str(heading) for heading in exhibit.cells.columns], rows)


def _claim(claim: Claim) -> str:
    value, low, high = claim.ours
    spread = f"({_number(low)} to {_number(high)})" if low < high else ""
    differs = claim.verdict == "differs"
    asides = claim.note, claim.chosen_after, claim.reason if differs else ""
    marks = (
        "fitted" if claim.fitted else "",
        "chosen after" if claim.chosen_after else "",
        claim.cause if differs else "",
    )
    test = "" if math.isnan(claim.p_value) else f"two-sample p = {claim.p_value:.2g}"
    cells = [
        (claim.where, ""),
        (claim.text, " ".join(filter(None, asides))),
        (claim.paper, claim.unit),
        (_number(value), spread),
        (claim.tolerance, test),
        (claim.verdict, ", ".join(filter(None, marks))),
    ]
    marked = (f"{escape(main)}<small>{escape(aside)}</small>" for main, aside in cells)
    return _row(marked, claim.verdict)


def _number(value: float) -> str:
    if math.isnan(value):
        return "none"
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def _row(marked_up: Iterable[str], style: str = "") -> str:
    return f'<tr class="{style}">' + "".join(f"<td>{cell}</td>" for cell in marked_up) + "</tr>\n"


def _table(headings: Sequence[str], rows: Iterable[str], style: str = "") -> str:
    head = "".join(f"<th>{escape(heading)}</th>" for heading in headings)
    table = f'<table class="{style}"><thead><tr>{head}</tr></thead>\n{"".join(rows)}</table>'
    return f'<div class="scrolls">{table}</div>'
