"""How much the vaccine and NPIs crowd each other out (Andrews & Bauch 2015, Figs 6-9)."""

import warnings
from dataclasses import replace
from typing import Any

import pandas as pd

from ..models import SeasonalFluModel
from .design.cautions import warn_of_identical
from .design.checking import Model
from .design.scenarios import Scenario, Scenarios, as_scenarios
from .verbs import Comparison, run_scenarios

_AVAILABLE = {
    "both": {},
    "vaccine only": {"decides_susceptible_npi": False, "decides_infectious_npi": False},
    "NPIs only": {"decides_vaccine": False},
}

_MEASURES = pd.DataFrame(
    [
        ("delta_V", "vaccine only", "uptake"),
        ("delta_I_without_npis", "vaccine only", "incidence"),
        ("delta_N_S", "NPIs only", "susceptible_npi"),
        ("delta_N_I", "NPIs only", "infectious_npi"),
        ("delta_I_without_vaccine", "NPIs only", "incidence"),
    ],
    columns=["measure", "available", "outcome"],
)


def interference(
    scenarios: Scenarios | None = None, *, model: Model = SeasonalFluModel, **options: Any
) -> Comparison:
    """ΔV, ΔN_S, ΔN_I and ΔI: the rise in each when the other intervention is taken away.

    Each scenario is run with both interventions, with the vaccine only and with NPIs only, on
    paired seeds.

    Args:
        scenarios: The model's keywords by name, or a list of `Scenario`. Default: one, "baseline".
        model: A model's class or name. It needs the parameters of `SEUDecider`, and the seasonal
            model's outcomes.
        **options: The options of `run_scenarios`, such as `runs`, `seed` and `out`.

    Returns:
        A comparison whose `differences` has five rows a scenario, named in `measure`, as shares
        from 0 to 1. In its `results`, the label `available` tells the three runs apart, and
        `setting` is the scenario's name.
    """
    settings = as_scenarios([Scenario("baseline")] if scenarios is None else scenarios)
    arms = [
        replace(
            setting,
            name=f"{setting.name}: {available}",
            keywords={**setting.keywords, **switches},
            labels={"setting": setting.name, **setting.labels, "available": available},
        )
        for setting in settings
        for available, switches in _AVAILABLE.items()
    ]
    with warnings.catch_warnings():
        # Without the vaccine, settings that differ only in the vaccine are meant to be alike.
        warnings.filterwarnings("ignore", "Some scenarios came out identical")
        results = run_scenarios(model, arms, **{"daily": False, **options})
    for _, runs in results.runs.groupby("setting", sort=False):
        warn_of_identical(runs, results.outcomes)
    baselines = {arm.name: f"{arm.labels['setting']}: both" for arm in arms}
    found = results.differences(baselines).merge(_MEASURES, on=["available", "outcome"])
    found = found.assign(scenario=found["setting"]).drop(columns=["setting", "baseline"])
    found.insert(1, "measure", found.pop("measure"))
    return Comparison(found, results)
