"""What a paper's module is given, and what it hands back."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from ...networks.portland_sample import PORTLAND, has_portland
from ..design.cautions import ComparisonWarning
from ..design.checking import Model, whole_number
from ..design.limits import MOST_RUNS, refuse_too_many
from ..design.scenarios import Scenarios
from ..storage.results import Results
from ..verbs import FailedRunsWarning, run_scenarios
from .claims import Claim, MainFinding
from .exhibits import Figure, Table

USUAL_SEED = 1
_FEW_RUNS = 2

STAND_IN = (
    "This uses the stand-in network, city, so its verdicts are not those recorded on the paper's "
    "sample of Portland. Three constants of city were fitted to the 2016 paper. To use Portland, "
    "run `epichoice download portland`, and leave out --miniature."
)
INFECTION_DAY = (
    "In every run an illness includes its day of infection, so a case transmits on one day fewer "
    "than the Poisson draw. Neither paper of Andrews & Bauch says so: it was chosen to match the "
    "results of 2016."
)

Choice = TypeVar("Choice")


@dataclass(frozen=True)
class Study:
    """How thoroughly to reproduce a paper, and where its runs are kept.

    Attributes:
        runs: Runs of each scenario, in place of each experiment's usual number.
        full: Use the paper's own numbers of runs.
        miniature: Small networks, coarse grids and two runs: a test of the code, no more.
        out: A folder in which runs are saved, and from which they resume.
        announce: Told the name of each experiment as it starts. It also turns progress bars on.
        seed: The seed of every experiment.
        workers: Processes on this machine. Default: one for each core.
    """

    runs: int | None = None
    full: bool = False
    miniature: bool = False
    seed: int = USUAL_SEED
    workers: int | None = None
    out: Path | None = None
    announce: Callable[[str], None] | None = None

    def __post_init__(self) -> None:
        if self.runs is not None:
            refuse_too_many("runs of a scenario", whole_number("runs", self.runs), MOST_RUNS)
        if self.full and (self.runs is not None or self.miniature):
            raise ValueError("full sets the numbers of runs, so leave out runs and miniature.")

    @property
    def coarse(self) -> bool:
        """Whether to keep costs small: in a miniature, and with only one or two runs."""
        return self.miniature or (self.runs is not None and self.runs <= _FEW_RUNS)

    @property
    def on_portland(self) -> bool:
        """Whether Andrews & Bauch's own network is used. A miniature needs a smaller one."""
        return not self.miniature and has_portland()

    def on_their_network(self) -> tuple["Study", dict[str, Any]]:
        """For Andrews & Bauch: a study with a folder for the network, and the model's keywords.

        The keywords are `network` and `illness_includes_infection_day`.
        """
        network = PORTLAND if self.on_portland else "city"
        keywords = {"network": network, "illness_includes_infection_day": True}
        if self.announce:
            self.announce(
                "on Portland" if self.on_portland else "on city, the stand-in for Portland"
            )
        return replace(self, out=self.out and self.out / network), keywords

    def count(self, usual: int, paper: int) -> int:
        """The number of runs for an experiment.

        It is `runs` if that is set. Otherwise it is 2 in a miniature, the number in the `paper` in
        a full study, and our `usual` number in any other.
        """
        return self.runs or (_FEW_RUNS if self.miniature else paper if self.full else usual)

    def grid(self, fine: Choice, coarse: Choice) -> Choice:
        """The values to try: `fine` in a proper study, and `coarse` in a cheap one.

        The coarse ones must include all that a claim needs.
        """
        return coarse if self.coarse else fine

    def size(self, real: Choice, miniature: Choice) -> Choice:
        """The paper's population or length of run, unless this is a miniature."""
        return miniature if self.miniature else real

    def begin(self, name: str) -> dict[str, Any]:
        """Announce an experiment, whose `name` also names its folder, and give its options.

        They are the `seed`, `workers`, `out` and `progress` for `run_scenarios`.
        """
        if self.announce:
            self.announce(name)
        scale = "-miniature" if self.miniature else "-coarse" if self.coarse else ""
        return {
            "seed": self.seed,
            "workers": self.workers,
            "out": self.out and self.out.expanduser() / f"{name}{scale}",
            "progress": self.announce is not None,
        }

    def run(self, name: str, model: Model, scenarios: Scenarios, **options: Any) -> Results:
        """`run_scenarios`, in the folder `name`. All experiments share their seeds, run by run.

        It takes any option of `run_scenarios` but those that `begin` gives.

        Raises:
            ValueError: A run failed.
        """
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", FailedRunsWarning)
            warnings.simplefilter("ignore", ComparisonWarning)  # a grid may well have flat parts
            results = run_scenarios(model, scenarios, **self.begin(name), **options)
        if len(results.failures):
            first = results.failures.iloc[0]
            raise ValueError(
                f"{len(results.failures)} runs of {name} failed, so no verdict would be sound. The "
                f"first was {first['scenario']!r} with seed {first['seed']}: {first['error']}"
            )
        return results


@dataclass(frozen=True)
class Reproduction:
    """What was found for one paper.

    Attributes:
        citation: The authors, year, title and journal.
        notes: Paragraphs on what was run, how the paper was read, and the rule for tolerances.
        exhibits: The figures and tables, in the paper's order.
        on_stand_in: Whether city took the place of the paper's network.
        findings: The main findings. `reproduce` adds them from `labels.csv`.
        claims: Each claim of the paper, with its verdict.
    """

    citation: str
    notes: Sequence[str]
    claims: Sequence[Claim]
    exhibits: Sequence[Figure | Table]
    on_stand_in: bool = False
    findings: Sequence[MainFinding] = ()

    def claims_table(self) -> pd.DataFrame:
        """A row for each claim, with its verdict and the main finding that it tests, if any."""
        tested = {id(claim): each.text for each in self.findings for claim in each.claims}
        return pd.DataFrame(
            [claim.row() | {"main_finding": tested.get(id(claim), "")} for claim in self.claims]
        )
