"""The same settings and acts under many seeds, and the figure of what comes of them."""

import io
import re
import threading
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter
from numpy.typing import NDArray

from ....models.seasonal import YEAR
from ...palette import SERIES
from ..state.plan import RunPlan
from ..state.recording import Recording
from ..state.setups import SIDES
from ..state.sharing import BACKGROUND

LONGEST = 2 * YEAR  # for a run that has no end
_INK = "#010203"  # which the page's own colour of text replaces


class Outcome(NamedTuple):
    """One run: the shares of people infectious and ever infected each day."""

    prevalence: NDArray[np.float64]
    cases: NDArray[np.float64]
    has_ended: bool


def horizon(runs: Sequence[Recording]) -> int:
    """The day at which runs are cut off. With seasons, it ends the latest that has been shown."""
    latest = max(day for run in runs for day in (run.last_day, *(a.day for a in run.plan.acts)))
    if runs[0].model.disease.has_seasons:
        return YEAR * max(1, -(-latest // YEAR))
    return max(LONGEST, latest)


def run_seeds(
    plans: Sequence[RunPlan], count: int, days: int, stop: threading.Event
) -> Iterator[list[Outcome]]:
    """Each plan's outcome for one seed after another, from its own, until `stop` is set."""
    for later in range(count):
        outcomes = []
        for plan in plans:
            with BACKGROUND:
                model = plan.start(later)
            while model.day < days and not plan.has_ended(model):
                if stop.is_set():
                    return
                with BACKGROUND:
                    plan.advance(model)
            columns = model.datacollector.model_vars
            shares = np.divide([columns["infectious"], columns["ever_infected"]], model.people)
            outcomes.append(Outcome(shares[0], shares[1], plan.has_ended(model)))
        yield outcomes


def summary(outcomes: Sequence[Outcome]) -> str:
    """One side's final sizes, in a sentence."""
    low, median, high = np.quantile([each.cases[-1] for each in outcomes], [0.05, 0.5, 0.95])
    return f"median {median:.1%} infected, and nine runs in ten from {low:.1%} to {high:.1%}."


def plot(sides: Sequence[Sequence[Outcome]]) -> Figure:
    """Bands of prevalence and of cases, and a histogram of the final sizes, for each side."""
    figure = Figure(figsize=(10, 4.2), layout="constrained")
    prevalence, cases, sizes = axes = figure.subplots(1, 3)
    length = max(len(each.cases) for side in sides for each in side)
    finals = [[each.cases[-1] for each in side] for side in sides]
    for name, side, colour, dashes in zip(SIDES, sides, SERIES, ("-", "--"), strict=False):
        for panel, place in ((prevalence, 0), (cases, 1)):
            runs = [np.pad(each[place], (0, length - len(each.cases)), "edge") for each in side]
            low, median, high = np.quantile(runs, [0.05, 0.5, 0.95], axis=0)
            panel.fill_between(range(length), low, high, color=colour, alpha=0.25, linewidth=0)
            panel.plot(median, dashes, color=colour, linewidth=2, label=name)
    bins = np.linspace(0, max(np.max(finals), 0.001), 21)
    sizes.hist(finals, bins, color=SERIES[: len(sides)], rwidth=0.9)
    prevalence.set(title="Infectious", xlabel="Day")
    cases.set(title="Cases so far", xlabel="Day")
    sizes.set(title="Final sizes", xlabel="Share infected", ylabel="Runs")
    for axis in (prevalence.yaxis, cases.yaxis, sizes.xaxis):
        axis.set_major_formatter(PercentFormatter(1))
    sizes.xaxis.set_major_locator(MaxNLocator(4))
    sizes.yaxis.set_major_locator(MaxNLocator(integer=True))
    if len(sides) > 1:
        prevalence.legend(frameon=False, labelcolor=_INK)
    for panel in axes:
        panel.set_ylim(bottom=0)
        panel.spines[["top", "right"]].set_visible(False)
        panel.spines[:].set_color(_INK)
        panel.tick_params(colors=_INK)
        for text in (panel.title, panel.xaxis.label, panel.yaxis.label):
            text.set_color(_INK)
    return figure


def as_svg(figure: Figure) -> str:
    """A figure as markup that suits a light or a dark page. It has no text of the user's."""
    drawn = io.StringIO()
    figure.savefig(drawn, format="svg", transparent=True, metadata={"Date": None})
    markup = drawn.getvalue().replace(_INK, "currentColor")
    return re.sub(r"(?s)<style.*?</style>", "", markup[markup.index("<svg") :])
