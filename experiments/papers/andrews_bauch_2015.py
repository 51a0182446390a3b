"""Andrews & Bauch 2015: the vaccine and NPIs interfere with one another (Figs 2-9)."""

from collections.abc import Sequence

import pandas as pd

from .andrews_bauch_2015_baseline import (
    ALMOST_NONE,
    SMALL_FOR_INCIDENCE,
    SMALL_FOR_RATES,
    calibration_claims,
    introduction_claims,
)
from .andrews_bauch_2015_runs import (
    DELTA_I_NPIS,
    DELTA_I_VACCINE,
    DELTA_N_I,
    DELTA_N_S,
    DELTA_V,
    HARMING,
    INFECTION,
    NPI_COST,
    NPI_EFFICACY,
    NPI_RATES,
    OUTCOMES,
    SAVING,
    VACCINE_COST,
    VACCINE_EFFICACY,
    Findings,
    Measure,
    Sweep,
    run_experiments,
)
from .andrews_bauch_2015_sweeps import (
    efficacy_claims,
    full_size_claims,
    interference_claims,
    utility_claims,
)
from .claims import mean_of
from .exhibits import Curve, Figure, Lines, Table
from .study import INFECTION_DAY, Reproduction, Study

CITATION = (
    "Andrews & Bauch 2015. Disease interventions can interfere with one another through "
    "disease-behaviour interactions. PLOS Computational Biology 11(6): e1004291."
)

_LEVELS: dict[str, Sequence[str | Measure]] = {
    "uptake and incidence": ("uptake", "incidence"),
    "NPI practice": ("susceptible_npi", "infectious_npi"),
}
_RISES: dict[str, Sequence[str | Measure]] = {
    "NPIs removed": (DELTA_V, DELTA_I_NPIS),
    "vaccine removed": (DELTA_N_S, DELTA_N_I, DELTA_I_VACCINE),
}
_SWEEP_FIGURES = (
    ("Fig 4", "The effects of the social utilities", (SAVING, HARMING, NPI_COST), _LEVELS),
    (
        "Fig 5",
        "The effects of the vaccine's and infection's costs",
        (VACCINE_COST, INFECTION),
        _LEVELS,
    ),
    ("Fig 6", "Interference, by the social utilities", (SAVING, HARMING, NPI_COST), _RISES),
    (
        "Fig 7",
        "Interference, by the vaccine's and infection's costs",
        (VACCINE_COST, INFECTION),
        _RISES,
    ),
    ("Fig 8", "The efficacy of NPIs", (NPI_EFFICACY,), _LEVELS | _RISES),
    ("Fig 9", "The efficacy of the vaccine", (VACCINE_EFFICACY,), _LEVELS | _RISES),
)
_NPI_HEADINGS = ["Parameters", "Measure", "By season", "Pooled"]
_SPREAD = "Bands are two standard deviations over the runs, as in the paper."


def reproduce(study: Study) -> Reproduction:
    """Redraw Figs 2-9 over our calibrated sets, and judge what the paper says of them."""
    found = run_experiments(study)
    claims = [
        *calibration_claims(found),
        *introduction_claims(found),
        *utility_claims(found),
        *full_size_claims(found),
        *interference_claims(found),
        *efficacy_claims(found),
    ]
    figures: list[Figure | Table] = [_npi_practice(found), _one_season(found), _introduction(found)]
    for name, subject, sweeps, views in _SWEEP_FIGURES:
        pairs = [(sweep, view) for sweep in sweeps for view in views]
        panels = [
            _panel(found, sweep, f"({letter}) {sweep.symbol}: {view}", views[view])
            for letter, (sweep, view) in zip("abcdef", pairs, strict=False)
        ]
        figures.append(Figure(name, f"{subject}. Bars are 95% intervals of the mean.", panels))
    return Reproduction(CITATION, _notes(found), claims, figures, found.on_stand_in)


def _notes(found: Findings) -> list[str]:
    runs = len(found.full_size("baseline"))
    sizes = found.baseline.manifest["design"]["scenarios"]["Table 1: both"]["parameters"]
    method = (
        "on city, from narrowed ranges, and without the day of infection in an illness"
        if found.on_stand_in
        else "on the sample of Portland, by the paper's plain method"
    )
    return [
        f"Our {found.sets} parameter sets were calibrated {method}. Runs take them in turn, "
        "nearest the middle of Table 3 first, with the same seed and set in every scenario. Runs a "
        f"point: {runs}, against the paper's 100. Intervals cover chance and the differences "
        "between the sets. The claims on Table 1's values have no parameter that we fitted.",
        f"The calibration targets and Fig 2 use {sizes['people']:,} people and "
        f"{sizes['seasons']} seasons, and Fig 3 as many people for "
        f"{found.by_season('uptake').shape[1]} seasons. Figs 4-9 and the acceptance rate use "
        f"{found.sweep_size.get('people', sizes['people']):,} people and "
        f"{found.sweep_size['seasons']} seasons. The paper, like --full, has 10,000 people and 50 "
        "seasons throughout. Means leave out the first 40% of the seasons, rounded down, and NPI "
        "practice is the mean of the other seasons' own rates.",
        "The text leaves parts of the model open, and we use the model's default readings: each "
        "day's vaccine valences are sampled, a season keeps s·P of the preference, NPIs cost a "
        "susceptible person E_D for each neighbour, and all who were not infected this season "
        "weigh the vaccine. The claims that were in view when these were chosen are marked.",
        INFECTION_DAY,
        "Claims come from the paper's text, and the swept values are our own: half to double "
        "each set's utilities (and a tenth of E_V), and efficacies from 0.1 to 0.95.",
        "A stated range is its own tolerance. The paper calls 1-2 "
        "points of incidence small and 5-15 points of uptake or NPI practice significant, so a "
        f"small change is at most {SMALL_FOR_INCIDENCE} points of incidence or {SMALL_FOR_RATES} "
        f"of a rate, and almost no effect on incidence is at most {ALMOST_NONE}. The acceptance "
        "rate may be out by half.",
    ]


def _npi_practice(found: Findings) -> Table:
    rows = []
    for setting, name in (("baseline", "Calibrated sets"), ("Table 1", "Table 1's values")):
        for rate, rise in zip(NPI_RATES, (DELTA_N_S, DELTA_N_I), strict=True):
            columns = rate, f"{rate}_pooled"
            levels = [100 * found.full_size(setting)[each] for each in columns]
            rises = [found.rise(setting, rise._replace(outcome=each)) for each in columns]
            for label, pair in (
                (f"{OUTCOMES[rate]}, %", levels),
                (f"{rise.symbol}, points", rises),
            ):
                rows.append([name, label, *(f"{runs.mean():.1f}" for runs in pair)])
    caption = (
        "At the paper's size. The claims use the mean of the seasons' rates, as the paper does. "
        "Pooling the seasons' counts gives the large seasons more weight."
    )
    return Table("NPI practice", caption, pd.DataFrame(rows, columns=_NPI_HEADINGS))


def _spread(label: str, runs: pd.DataFrame) -> Curve:
    """The mean of rows of percentages, two standard deviations to either side."""
    mean, reach = runs.mean(), 2 * runs.std()
    low, high = (mean - reach).clip(lower=0), (mean + reach).clip(upper=100)
    return Curve(label, runs.columns.to_numpy(), mean.to_numpy(), low.to_numpy(), high.to_numpy())


def _one_season(found: Findings) -> Figure:
    daily = {"vaccination": "doses", "incidence": "cases"}
    days = {label: found.by_day("baseline", column) for label, column in daily.items()}
    x_label = "Days since the season began, on 13 October"
    each_day = [_spread(label, runs) for label, runs in days.items()]
    so_far = [_spread(label, runs.cumsum(axis=1)) for label, runs in days.items()]
    return Figure(
        "Fig 2",
        f"An average season. The next offer of the vaccine opens in its last four days. {_SPREAD}",
        [
            Lines("Each day", x_label, "% of people", each_day),
            Lines("So far this season", x_label, "% of people", so_far),
        ],
    )


def _introduction(found: Findings) -> Figure:
    panels = [
        Lines(
            title[0].upper() + title[1:],
            "Season",
            "%",
            [_spread(OUTCOMES[str(each)], found.by_season(str(each))) for each in outcomes],
        )
        for title, outcomes in _LEVELS.items()
    ]
    return Figure("Fig 3", f"The vaccine arrives in season {found.arrival}. {_SPREAD}", panels)


def _panel(found: Findings, sweep: Sweep, title: str, shown: Sequence[str | Measure]) -> Lines:
    series = [
        Curve.of_estimates(
            OUTCOMES[what] if isinstance(what, str) else what.symbol,
            sweep.values,
            [mean_of(found.at(sweep, value, what)) for value in sweep.values],
            within=(0, 100) if isinstance(what, str) else (-100, 100),
        )
        for what in shown
    ]
    x_label = (
        f"{sweep.symbol}, as a multiple of the baseline" if sweep.in_multiples else sweep.symbol
    )
    y_label = "%" if isinstance(shown[0], str) else "Rise, in percentage points"
    return Lines(title, x_label, y_label, series)
