"""Ringa & Bauch 2018: Figs 1 to 8 from the pair equations, with the agents beside Fig 3."""

from collections.abc import Iterator, Sequence

from .claims import mean_of
from .exhibits import Curve, Figure, HeatMap, Lines, Panel, Sketch
from .ringa_bauch_2018_claims import TOLERANCES, claims
from .ringa_bauch_2018_design import (
    CONSISTENT,
    DAYS,
    EXPOSURE,
    FIG_3,
    FIG_3_CASES,
    FIG_5_PROTECTED,
    FIG_7,
    FIG_8,
    FIG_8_RATES,
    PEOPLE,
    PUBLISHED,
    SOCIAL,
    Equations,
    Grids,
    Setting,
    guarded,
    r0_in_figure_1,
    r0_in_figure_2,
    spelt_out,
)
from .settings import Settings
from .study import Reproduction, Study

CITATION = (
    "Ringa & Bauch 2018: Spatially-implicit modelling of disease-behaviour interactions in the "
    "context of non-pharmaceutical interventions"
)
_FORMS = (
    "The paper's equation 1 lacks a term, so that with social learning (ξ > 0) it can take [S] to "
    "zero, where it has to stop. Our consistent form has the term. A claim is judged by the "
    "published form if that gets far enough, and otherwise by the consistent one: its note says "
    "which. The paper's text gives no values for its axes or results, so the ranges are ours and "
    "nearly all claims are orderings. No parameter was fitted."
)
_BOTH = "Solid lines are the consistent form, and dashed the published one where it has a value."
_ONE = "The consistent form, since the published one stops early over much of this range."

_AGENT_RUNS = 10
_SOCIAL_RATE, _EXPOSURE_RATE = "Social learning ξ", "Exposure learning ρ"
_CASES, _PEAK, _INFECTIONS = "Guarded first cases", "Peak infectious", "Cumulative infections"

Point = tuple[float, float]
Forms = tuple[Equations, Equations]  # consistent, then published


def reproduce(study: Study) -> Reproduction:
    """Solve the paper's equations, run the agents that they approximate, and judge its claims."""
    grids, people = Grids.of(study), study.size(PEOPLE, 1_000)
    runs = study.count(_AGENT_RUNS, _AGENT_RUNS)
    agents = _agent_peaks(study, people, runs)
    if study.announce:
        study.announce("the pair equations")
    consistent, published = forms = Equations(CONSISTENT), Equations(PUBLISHED)
    exhibits = [
        _figure_1(),
        _figure_2(grids),
        Figure(
            "Fig 3",
            f"First cases with four protective neighbours each. {_BOTH} The paper has no agents: "
            "ours show the highest daily count, which is a little under the true peak.",
            list(_guarded_cases(forms, grids, agents)),
            columns=3,
        ),
        _figure_4(consistent, grids),
        *_figures_5_and_6(forms, grids),
        _figure_7(forms, grids),
        _figure_8(consistent, grids),
    ]
    scale = (
        f"The pair equations are solved for {PEOPLE:,} people. The agents in Fig 3 are {people:,} "
        f"people. Runs of them at each point: {runs}. In Figs 3 and 4 the first cases and their "
        "guards are added to those numbers, a start that we inferred from the paper's results."
    )
    notes = [scale, _FORMS, TOLERANCES]
    return Reproduction(CITATION, notes, claims(published, consistent, grids), exhibits)


def _agent_peaks(study: Study, people: int, runs: int) -> dict[str, Curve]:
    """The agents' peaks for each row of Fig 3. A lone first case often dies out, so is left out."""
    cases = study.grid([10, 50, 100], [100])
    points = {
        row: [spelt_out(setting | guarded(count, people)) for count in cases]
        for row, setting in FIG_3.items()
    }
    settings = Settings(study, "learning", points["abc"][0])
    settings.run(
        "guarded-agents", [point for row in points.values() for point in row], runs=runs, days=DAYS
    )
    return {
        row: Curve.of_estimates(
            "Agents",
            cases,
            (
                mean_of(guarded(count)["N"] * settings.values("peak_prevalence", **point))
                for count, point in zip(cases, along, strict=True)
            ),
        )
        for row, along in points.items()
    }


def _both(
    forms: Forms, label: str, x: Sequence[float], outcome: str, settings: Sequence[Setting]
) -> list[Curve]:
    """An outcome along an axis, in each form."""
    consistent, published = ([getattr(solve(**at), outcome) for at in settings] for solve in forms)
    return [Curve(label, x, consistent), Curve(label, x, published, style="dashed")]


def _figure_1() -> Figure:
    ring: list[Point] = [(1, 0), (0, 1), (-1, 0), (0, -1)]
    edges: list[tuple[Point, Point]] = [((0, 0), point) for point in ring]
    for x, y in ring:  # three more contacts each, fanned outwards
        fan = ((2.1, 0), (1.8, 0.8), (1.8, -0.8))
        edges += [((x, y), (out * x - side * y, out * y + side * x)) for out, side in fan]
    everyone: dict[Point, str] = {end: "susceptible" for _, end in edges} | {(0, 0): "infectious"}
    protective: dict[str, list[Point]] = {"a": ring[:1], "b": [(1, 0), (2.1, 0)], "c": ring}
    return Figure(
        "Fig 1",
        "R₀ by equation 17, for three starts of our choosing. (b) is the appendix's.",
        [
            Sketch(
                f"({panel}) R₀ = {r0_in_figure_1(panel):.4f}",
                everyone | dict.fromkeys(points, "protective"),
                edges,
            )
            for panel, points in protective.items()
        ],
        columns=3,
    )


def _figure_2(grids: Grids) -> Figure:
    rates, panels = grids.learning, []
    for letter, τp in (("a", 0.1), ("b", 0.5)):
        r0 = [[r0_in_figure_2(τp=τp, ξ=ξ, ρ=ρ) for ξ in rates] for ρ in rates]
        title = f"({letter}) τ_p = {τp}"
        panels.append(HeatMap(title, _SOCIAL_RATE, _EXPOSURE_RATE, "R₀", rates, rates, r0))
    return Figure("Fig 2", "R₀ by equation 17, as printed.", panels)


def _guarded_cases(forms: Forms, grids: Grids, agents: dict[str, Curve]) -> Iterator[Panel]:
    for row, setting in FIG_3.items():
        about = f"{'Social' if setting['ξ'] else 'Exposure'} learning, τ_p = {setting['τp']}"
        along = [setting | guarded(cases) for cases in grids.cases]
        peaks = [*_both(forms, "Equations", grids.cases, "peak", along), agents[row]]
        yield Lines(f"({row[0]}) {about}", _CASES, _PEAK, peaks)
        for letter, column in zip(row[1:], ("protective", "infectious"), strict=True):
            series = [
                Curve(
                    f"{cases} first case{'s' if cases > 1 else ''}",
                    range(DAYS + 1),
                    solve(**setting, **guarded(cases)).days[column],
                    style="dashed" if solve.form == PUBLISHED else "band",
                )
                for cases in FIG_3_CASES
                for solve in forms
            ]
            yield Lines(f"({letter})", "Day", column.capitalize(), series, {"xlim": (0, 40)})


def _figure_4(solve: Equations, grids: Grids) -> Figure:
    cases, rates = grids.cases, grids.protected
    panels = []
    for title, learning in (("(a) Social learning", SOCIAL), ("(b) Exposure learning", EXPOSURE)):
        peaks = [[solve(**learning, τp=τp, **guarded(m)).peak for m in cases] for τp in rates]
        label = "Transmission to the protective, τ_p"
        panels.append(HeatMap(title, _CASES, label, _PEAK, cases, rates, peaks, cell_format=".0f"))
    return Figure("Fig 4", "The peak, in the consistent form. In (b) the two forms agree.", panels)


def _figures_5_and_6(forms: Forms, grids: Grids) -> Iterator[Figure]:
    rates, lines, maps = grids.learning, [], []
    for letter, τp in zip("abc", FIG_5_PROTECTED, strict=True):
        title, series = f"({letter}) τ_p = {τp}", []
        for ξ in rates[::4]:
            along = [{"τp": τp, "ξ": ξ, "ρ": ρ} for ρ in rates]
            series += _both(forms, f"ξ = {ξ:g}", rates, "cases", along)
        lines.append(Lines(title, _EXPOSURE_RATE, _INFECTIONS, series))
        labels = _SOCIAL_RATE, _EXPOSURE_RATE, _INFECTIONS
        cases = [[forms[0](τp=τp, ξ=ξ, ρ=ρ).cases for ξ in rates] for ρ in rates]
        maps.append(HeatMap(title, *labels, rates, rates, cases))
    text = "Infections in 60 days, from one case with one protective neighbour."
    yield Figure("Fig 5", f"{text} {_BOTH}", lines, columns=3)
    yield Figure("Fig 6", f"The same as surfaces, each on its own scale. {_ONE}", maps, columns=3)


def _figure_7(forms: Forms, grids: Grids) -> Figure:
    series = []
    for ξ, ρ in ((0.25, 0), (0, 0.25), (0.5, 0), (0, 0.5)):
        along = [FIG_7 | {"ξ": ξ, "ρ": ρ, "κ": κ} for κ in grids.forgetting]
        series += _both(forms, f"ξ = {ξ}, ρ = {ρ}", grids.forgetting, "peak", along)
    panel = Lines("One case with two protective neighbours", "Forgetting κ", _PEAK, series)
    return Figure("Fig 7", f"The peak against the rate of forgetting. {_BOTH}", [panel], columns=1)


def _figure_8(solve: Equations, grids: Grids) -> Figure:
    days, counts, panels = grids.days, grids.protective, []
    for name, symbol in (("Social", "ξ"), ("Exposure", "ρ")):
        for letter, rate in zip("abc", FIG_8_RATES, strict=True):
            setting = FIG_8 | {"ξ": 0, "ρ": 0, symbol: rate}
            cases = [
                [solve(**setting, protective=m, day=day).cases for day in days] for m in counts
            ]
            labels = "Day the infection arrives", "Protective on day 0", _INFECTIONS
            title = f"({letter}) {name} learning, {symbol} = {rate}"
            panels.append(HeatMap(title, *labels, days, counts, cases, (0, PEOPLE)))
    caption = (
        f"Infections in the 60 days after the first case, when learning starts earlier. {_ONE}"
    )
    return Figure("Fig 8", caption, panels, columns=3)
