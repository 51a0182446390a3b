"""Perisic & Bauch 2009: Fig 3, and Tables 3 and 4 under both readings of equation 8."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .claims import Claim, mean_of, tally
from .exhibits import Curve, Figure, HeatMap, Lines, Table
from .perisic_bauch_2009_claims import TOLERANCES, claims, table_3, table_4
from .perisic_bauch_2009_design import (
    ACTS,
    CAPTION,
    D_INF,
    D_VAC,
    IMMUNITY,
    LATENCIES,
    OUTCOMES,
    SIZE,
    Rings,
    published_tables,
    run_rings,
)
from .study import Reproduction, Study

CITATION = (
    "Perisic & Bauch 2009: A simulation analysis to characterize the dynamics of vaccinating "
    "behaviour on contact networks"
)
_LAYOUT = (
    "Rows are the disease's latency and columns the vaccine's, in days. Each cell has ours, then "
    "the paper's in brackets, then ✗ if it differs or ? if it is unsettled. A * marks a mean that "
    "differs in the two-sample test."
)
_MARKS = {"reproduced": "", "unsettled": " ?", "differs": " ✗"}
LEVEL = 0.05


def reproduce(study: Study) -> Reproduction:
    """Run the paper's experiments, and judge its claims."""
    runs = run_rings(study)
    found = claims(runs)
    floored, spreads = ([c for c in found if c.where == name] for name in ("Table 3", "Table 4"))
    printed = list(table_3(runs, "exact"))
    notes = [
        f"{runs.people:,} people on one Poisson network. Runs at each point: "
        f"{len(runs.cell(SIZE, 0, 0))}. The paper has 20.",
        f"Table 3's {len(printed)} numbers, with equation 8 as printed: {tally(printed)}. With its "
        f"ratio of latencies rounded down to a whole number: {tally(floored)}. We infer that the "
        "authors' program divided integers, and judge the claims on the extended model by that "
        "reading, which was chosen because it matches this table. No parameter was fitted.",
        "That table's tolerance is generous: it allows a mean of 20 runs the spread of single "
        f"runs. In Welch's two-sample test at the {LEVEL:.0%} level, {_rejected(floored)} of its "
        f"numbers differ with the ratio rounded down, and {_rejected(printed)} as printed. Chance "
        f"alone would give about {LEVEL * len(printed):.0f}. The test takes our runs to be normal, "
        "and leaves out the differences between networks.",
        TOLERANCES,
    ]
    exhibits: list[Figure | Table] = [
        _figure_3(runs),
        Figure(
            "Table 3 as a picture",
            "The paper's table, beside ours under each reading of equation 8.",
            list(_maps(runs)),
            columns=3,
        ),
        _table("Table 3, ratio rounded down", "Means", floored),
        _table("Table 3, equation 8 as printed", "Means, which are not among the claims", printed),
        _table("Table 4, ratio rounded down", "Standard deviations", spreads),
        _table(
            "Table 4, equation 8 as printed",
            "Standard deviations, which are not among the claims",
            list(table_4(runs, "exact")),
        ),
    ]
    return Reproduction(CITATION, notes, found, exhibits)


def _rejected(found: Sequence[Claim]) -> int:
    return sum(claim.p_value < LEVEL for claim in found)


def _figure_3(runs: Rings) -> Figure:
    def panel(title: str, label: str, keyword: str, **changes: Any) -> Lines:
        series = []
        for outcome, name in OUTCOMES.items():
            points = runs.along(outcome, keyword, **changes)
            series.append(Curve.of_estimates(name, list(points), map(mean_of, points.values())))
        return Lines(title, label, "People", series, {"xscale": "log"} if keyword == ACTS else {})

    vaccine_risk = "Chance that a dose kills, d_vac"
    return Figure(
        "Fig 3",
        "The basic model. The paper's caption gives d_inf = 0.03 for (b) and its text gives 0.3. "
        "Only 0.3 agrees with its equation 13, so the claims use that, and the last panel shows "
        "0.03. Our bars are 95% intervals of the mean, and the paper's two standard deviations.",
        [
            panel("(a) d_vac = 0.001", "Chance that a case dies, d_inf", D_INF),
            panel("(b) d_inf = 0.3, as in the text", vaccine_risk, D_VAC),
            panel("(c) Prior immunity", "Share already immune", IMMUNITY),
            panel("(d) Acting by chance", "Daily chance of acting, ρ", ACTS),
            panel("(b) d_inf = 0.03, as in the caption", vaccine_risk, D_VAC, **CAPTION),
        ],
        columns=3,
    )


def _maps(runs: Rings) -> Iterator[HeatMap]:
    for outcome, name in OUTCOMES.items():
        sources = {"the paper": published_tables()[outcome].unstack().to_numpy()}
        for source, ratio in (("rounded down", "floor"), ("as printed", "exact")):
            sources[source] = np.array(
                [[runs.cell(outcome, a, b, ratio).mean() for b in LATENCIES] for a in LATENCIES]
            )
        for source, values in sources.items():
            yield HeatMap(
                f"{name}: {source}",
                "Vaccine's latency (days)",
                "Disease's latency (days)",
                "People",
                LATENCIES,
                LATENCIES[::-1],  # downwards, as in the table
                values[::-1],
                limits=(0, 5_000),
                cell_format=".0f",
            )


def _table(name: str, contents: str, found: Sequence[Claim]) -> Table:
    """The 72 claims of a table, laid out as in the paper."""
    texts = [
        f"{claim.ours.value:.1f} ({claim.paper}){_MARKS[claim.verdict]}"
        + (" *" if claim.p_value < LEVEL else "")
        for claim in found
    ]
    cells = np.reshape(texts, (len(LATENCIES), len(LATENCIES), len(OUTCOMES)))
    rows = [
        [days, outcome, *cells[row, :, place]]
        for place, outcome in enumerate(OUTCOMES.values())
        for row, days in enumerate(LATENCIES)
    ]
    caption = f"{contents}: {tally(found)}. {_LAYOUT}"
    return Table(name, caption, pd.DataFrame(rows, columns=["Days", "", *map(str, LATENCIES)]))
