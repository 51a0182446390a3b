"""Andrews & Bauch 2016: Figs 1 to 6, and the checks on other networks and with hidden cases."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from .andrews_bauch_2016_claims import TOLERANCES, claims
from .andrews_bauch_2016_design import (
    BASELINE,
    CHECKS,
    COMBINED,
    EVEN,
    HIGH,
    LOCAL_WEIGHTS,
    LOW,
    SCENARIOS,
    WITH_VACCINE,
    Outbreaks,
    run_outbreaks,
)
from .claims import mean_of
from .exhibits import Curve, Figure, Lines
from .study import INFECTION_DAY, Reproduction, Study

CITATION = (
    "Andrews & Bauch 2016: The impacts of simultaneous disease intervention decisions on "
    "epidemic outcomes"
)
_NETWORK = (
    "The network is the sample of Portland, and no constant was fitted. That it is the paper's own "
    "sample is inferred from its size and its results."
)
_READINGS = (
    "People vaccinate when 1 − exp(−(Φ + Γ_V)) exceeds θ: as printed, all would do so on the first "
    "day. Where the paper gives no values for an axis, we chose them. In the claims on Fig 6, a "
    "run's height is the days with at least half its peak prevalence, its waning the later days "
    "with a half to a tenth, and its end the last ten days with a case."
)

_LABELS = {
    "infectious": "Infectious (%)",
    "ever_infected": "Ever infected (%)",
    "vaccinated": "Vaccinated (%)",
    "protection": "Risk averted by NPIs (%)",
    "final_size": "Final size (%)",
    "uptake": "Final uptake (%)",
}
_AXES = {"β": "Transmission rate β", "ε": "Vaccine efficacy ε", "day": "Day the vaccine arrives"}
_LAST_DAY = 100

Cases = Mapping[str, Mapping[str, Any]]
"""The setting of each line in a panel, by its label."""


def reproduce(study: Study) -> Reproduction:
    """Run the paper's experiments, and judge its claims."""
    runs = run_outbreaks(study)
    sizes = (
        len(runs.values("final_size", COMBINED, **changes))
        for changes in ({}, {"day": 60}, {"network": "poisson"})
    )
    scale = (
        "{:,} people. Runs at each point: {} in the time courses, {} at the other points of Figs 3 "
        "to 5, and {} in the checks. The paper has 500. Intervals cover chance on one network."
    ).format(runs.people, *sizes)
    notes = [scale]
    if not runs.on_stand_in:
        notes.append(_NETWORK)
    notes += [INFECTION_DAY, _READINGS, TOLERANCES]
    return Reproduction(CITATION, notes, claims(runs), list(_figures(runs)), runs.on_stand_in)


def _figures(runs: Outbreaks) -> Iterator[Figure]:
    yield Figure(
        "Fig 1",
        "An epidemic at the baseline, with both interventions and with each alone.",
        [
            _course(runs, "(a) Cases", "ever_infected", _scenarios()),
            _course(runs, "(b) NPIs among the susceptible", "protection", _scenarios()),
            _course(runs, "(c) Vaccine uptake", "vaccinated", _scenarios()),
        ],
        columns=3,
    )
    yield Figure(
        "Fig 2",
        "Prevalence at three transmission rates.",
        [
            _course(runs, f"({letter}) β = {β}", "infectious", _scenarios(β=β))
            for letter, β in zip("abc", (LOW, EVEN, HIGH), strict=True)
        ],
        columns=3,
    )
    panels = []
    for title, scenario in zip(("(a) With NPIs", "(b) Without NPIs"), WITH_VACCINE, strict=True):
        rates = {f"β = {β}": {"scenario": scenario, "β": β} for β in (LOW, BASELINE, HIGH)}
        panels.append(_against(runs, title, "final_size", "day", runs.days, rates))
    yield Figure("Fig 3", "The cost of a late vaccine. The panels have their own scales.", panels)
    titles = {
        "final_size": "(a) Cases",
        "uptake": "(b) Uptake",
        "protection": "(c) NPIs at the end",
    }
    yield Figure(
        "Fig 4",
        "Outcomes against the transmission rate.",
        [_against(runs, titles[name], name, "β", runs.rates, _scenarios()) for name in titles],
        columns=3,
    )
    yield Figure(
        "Fig 5",
        "A weaker vaccine. The panels follow the paper's caption, and its text swaps them.",
        [
            _against(runs, title, name, "ε", runs.efficacies, _scenarios(WITH_VACCINE))
            for title, name in (("(a) Uptake", "uptake"), ("(b) Cases", "final_size"))
        ],
    )
    weights = {f"σ = {σ:g}": {"scenario": COMBINED, "σ": σ} for σ in LOCAL_WEIGHTS}
    titles = {"infectious": "(a) Prevalence", "vaccinated": "(b) Uptake", "C_SS": "(c) S-S pairs"}
    titles |= {"C_SI": "(d) S-I pairs", "C_VI": "(e) V-I pairs", "C_VR": "(f) V-R pairs"}
    yield Figure(
        "Fig 6",
        "Local (σ = 1) against global information. The letters follow the paper's caption: its "
        "text calls S-I, V-I, V-R and S-S (c) to (f). A correlation is drawn on the days when at "
        "least half of the runs have one.",
        [_course(runs, title, name, weights) for name, title in titles.items()],
        columns=3,
    )
    yield Figure(
        "Checks",
        "A late or weak vaccine on other networks, and with half of the cases unseen. The paper's "
        "supplement was not to hand, so these keep the baseline's parameters and mean degree.",
        [
            _against(runs, name, outcome, symbol, values, _scenarios(WITH_VACCINE, **check))
            for name, check in CHECKS.items()
            for outcome, symbol, values in (
                ("final_size", "day", runs.check_days),
                ("final_size", "ε", runs.check_efficacies),
                ("uptake", "ε", runs.check_efficacies),
            )
        ],
        columns=3,
    )


def _scenarios(scenarios: Iterable[str] = SCENARIOS, **changes: Any) -> Cases:
    return {SCENARIOS[scenario]: {"scenario": scenario, **changes} for scenario in scenarios}


def _course(runs: Outbreaks, title: str, quantity: str, cases: Cases) -> Lines:
    scale = {"protection": 100}.get(quantity, 100 / runs.people) if quantity in _LABELS else 1
    series = []
    for label, case in cases.items():
        days = runs.daily(quantity, **case)
        shown = (days["day"] <= _LAST_DAY) & (2 * days["runs"] >= days["runs"].max())
        series.append(Curve.of_rows(label, days[shown], scale=scale))
    return Lines(title, "Day", _LABELS.get(quantity, quantity), series)


def _against(
    runs: Outbreaks, title: str, outcome: str, symbol: str, values: Sequence[float], cases: Cases
) -> Lines:
    series = []
    for label, case in cases.items():
        points = (mean_of(runs.percent(outcome, **{**case, symbol: x})) for x in values)
        series.append(Curve.of_estimates(label, values, points, within=(0, 100)))
    return Lines(title, _AXES[symbol], _LABELS[outcome], series)
