"""The pair equations against the paper, conservation laws, closed forms and known figures."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from epichoice.models.pair_approximation import PairApproximation, SusceptiblesExhaustedError
from epichoice.models.pair_equations import (
    Counts,
    Symbols,
    consistent_equations,
    published_equations,
)

RATES = (
    "protected_transmission_rate",
    "social_learning_rate",
    "exposure_learning_rate",
    "forgetting_rate",
)
NO_LEARNING = {"social_learning_rate": 0, "exposure_learning_rate": 0}


def guarded(rates, equations="consistent", cases=100):
    """First cases with four protective neighbours each, at these τ_p, ξ, ρ and κ."""
    return PairApproximation(
        equations=equations,
        initial_infected=cases,
        protective_neighbours=4,
        **dict(zip(RATES, rates, strict=True)),
    )


def equation_1(y, n, tau, tau_p, sigma, xi, rho, kappa):
    """Typed from the paper, bracket for bracket. P stands for S_p."""
    S, P, I, _, SS, SP, PP, SI, PI, SR, PR, II, IR, _ = y  # noqa: E741
    q = (n - 1) / n
    return [
        -tau * SI - xi * SP + kappa * P - rho * SI,
        -tau_p * PI + xi * SP - kappa * P + rho * SI,
        tau * SI + tau_p * PI - sigma * I,
        sigma * I,
        -2 * q * SS / S * ((tau + rho) * SI + xi * SP) + 2 * kappa * SP,
        -q * ((tau + rho) * SI * SP / S + tau_p * SP * PI / P
              - xi * SP * SS / S - rho * SI * SS / S)
        - xi * SP + kappa * (PP - SP),
        -2 * q * (tau_p * PI * PP / P - rho * SI * SP / S) + 2 * xi * SP - 2 * kappa * PP,
        q * (SI / S * (tau * SS - (tau + rho) * SI - xi * SP) + tau_p * SP * PI / P)
        - (tau + sigma + rho) * SI + kappa * PI,
        q * (SI / S * ((tau + xi) * SP + rho * SI) + PI / P * tau_p * (PP - PI))
        - (tau_p + sigma + kappa) * PI + rho * SI,
        -q * SR / S * ((tau + rho) * SI + xi * SP) + sigma * SI + kappa * PR,
        -q * (tau_p * PI * PR / P - SR / S * (rho * SI + xi * SP)) + sigma * PI - kappa * PR,
        2 * q * (tau * SI**2 / S + tau_p * PI**2 / P) + 2 * tau * SI + 2 * tau_p * PI
        - 2 * sigma * II,
        q * (tau * SI * SR / S + tau_p * PI * PR / P) + sigma * (II - IR),
        2 * sigma * IR,
    ]  # fmt: skip


def assert_conserved(frame, people, degree):
    classes = {
        ("[SS]", "[SS_p]", "[SI]", "[SR]"): frame.susceptible - frame.protective,
        ("[SS_p]", "[S_pS_p]", "[S_pI]", "[S_pR]"): frame.protective,
        ("[SI]", "[S_pI]", "[II]", "[IR]"): frame.infectious,
        ("[SR]", "[S_pR]", "[IR]", "[RR]"): frame.recovered,
    }
    np.testing.assert_allclose(sum(classes.values()), people, rtol=1e-9)
    for pairs, members in classes.items():
        np.testing.assert_allclose(frame[list(pairs)].sum(axis=1), degree * members, atol=1e-4)


@pytest.mark.parametrize("seed", range(5))
def test_the_published_form_is_equation_1_and_the_consistent_adds_one_term(seed):
    rng = np.random.default_rng(seed)
    counts = Counts(*rng.uniform(1, 1000, 14))
    symbols = Symbols(rng.uniform(2, 9), *rng.uniform(0.1, 1, 6))
    printed = equation_1(counts, *symbols)
    assert list(published_equations(counts, symbols)) == pytest.approx(printed, rel=1e-11)

    term = symbols.ξ * (symbols.n - 1) / symbols.n * counts.SSp**2 / counts.S
    mended = np.add(printed, Counts(SSp=-term, SpSp=2 * term))
    assert list(consistent_equations(counts, symbols)) == pytest.approx(mended, rel=1e-11)


@settings(derandomize=True, max_examples=20, deadline=None)
@given(
    rates=st.tuples(st.floats(0, 0.8), *[st.floats(0, 1)] * 3),
    degree=st.floats(2, 8),
    start=st.fixed_dictionaries(
        {
            "initial_infected": st.integers(0, 100),
            "protective_neighbours": st.integers(0, 2),
            "initial_protective": st.integers(0, 5000),
            "introduction_day": st.integers(0, 15),
        }
    ),
)
def test_people_and_pairs_are_conserved(rates, degree, start):
    rates = dict(zip(RATES, rates, strict=True))
    frame = PairApproximation(people=5000, degree=degree, **rates, **start).solve(25)
    assert_conserved(frame, 5000, degree)


@pytest.mark.parametrize(
    "values",
    [
        {"initial_protective": 40_000},
        {"initial_protective": 39_999, "forgetting_rate": 0.1},
        {"initial_protective": 100, "introduction_day": 50, "social_learning_rate": 1},
        {"initial_infected": 40_000},
        {"initial_infected": 8000, "protective_neighbours": 4},
        {"degree": 3.9, "protective_neighbours": 4},
        {"transmission_rate": 0, "protected_transmission_rate": 0},
        {"social_learning_rate": 1000},
    ],
)
def test_empty_classes_and_extreme_rates_are_conserved_too(values):
    equations = PairApproximation(**{"protected_transmission_rate": 0.001} | values)
    assert_conserved(equations.solve(), 40_000, equations.degree)


@pytest.mark.parametrize(
    ("rates", "form", "peak", "ever_infected"),
    [
        ((0.1, 0, 0.25, 0), "consistent", 18_134, 36_248),
        ((0.1, 0, 0.25, 0), "published", 18_134, 36_248),
        ((0.6, 0.25, 0, 0), "consistent", 24_153, 39_824),
        ((0.6, 0.25, 0, 0), "published", 24_146, 39_822),
        ((0.1, 0.25, 0, 0), "consistent", 19_843, 36_343),
        ((0.3, 0.5, 0.25, 0.1), "consistent", 14_399, 38_062),
    ],
)
def test_figures_from_a_separate_implementation(rates, form, peak, ever_infected):
    equations = guarded(rates, form)
    assert equations.peak().infectious == pytest.approx(peak, rel=1e-3)
    assert equations.solve().ever_infected[60] == pytest.approx(ever_infected, rel=1e-3)


@pytest.mark.parametrize(("rates", "day"), [((0.1, 0.25, 0, 0), 13), ((0.3, 0.5, 0.25, 0.1), 5)])
def test_the_published_form_stops_where_it_runs_out_of_susceptibles(rates, day):
    equations = guarded(rates, "published")
    with pytest.raises(SusceptiblesExhaustedError, match=rf"zero at day {day}\.") as caught:
        equations.solve()
    error = pickle.loads(pickle.dumps(caught.value))
    assert int(error.day) == day
    np.testing.assert_allclose(error.frame, equations.solve(day), rtol=1e-4, atol=1e-4)


def test_the_error_keeps_the_peak_so_far():
    with pytest.raises(SusceptiblesExhaustedError) as caught:
        guarded((0.1, 0.25, 0, 0), "published").peak()
    assert caught.value.peak.infectious == pytest.approx(19_586, rel=1e-3)


def test_the_published_form_can_run_out_before_the_infection_arrives():
    equations = PairApproximation(equations="published", initial_protective=99, introduction_day=50)
    with pytest.raises(SusceptiblesExhaustedError) as caught:
        equations.solve()
    assert caught.value.day < 50
    assert caught.value.frame.ever_infected.eq(0).all()


@pytest.mark.parametrize("form", ["consistent", "published"])
@pytest.mark.parametrize(("protective", "rate"), [(0, 0.8), (40_000, 0.3)])
def test_one_kind_of_person_gives_the_final_size_of_bond_percolation(form, protective, rate):
    passed_on = rate / (rate + 0.25)
    escape = brentq(lambda x: 1 - passed_on + passed_on * x**3 - x, 0, 0.99)
    frame = PairApproximation(
        equations=form,
        protected_transmission_rate=0.3,
        exposure_learning_rate=0,
        initial_protective=protective,
        protective_neighbours=0,
    ).solve(150)
    assert frame.ever_infected[150] == pytest.approx(40_000 * (1 - escape**4), rel=1e-4)


def test_forgetting_and_recovery_alone_are_exponential():
    equations = PairApproximation(
        transmission_rate=0,
        protected_transmission_rate=0,
        forgetting_rate=0.1,
        initial_protective=1000,
        protective_neighbours=0,
        introduction_day=4,
        **NO_LEARNING,
    )
    frame, day = equations.solve(10), np.arange(11)
    np.testing.assert_allclose(frame.infectious, (day >= 4) * np.exp(-0.25 * (day - 4)), rtol=1e-6)
    np.testing.assert_allclose(frame.protective[:4], 1000 * np.exp(-0.1 * day[:4]), rtol=1e-6)
    assert equations.peak(10) == pytest.approx((4, 1))


def test_day_zero_by_hand():
    frame = PairApproximation(people=1000, initial_infected=10, protective_neighbours=3).solve(0)
    expected = dict.fromkeys(frame.columns, 0) | {
        "susceptible": 990,
        "protective": 30,
        "infectious": 10,
        "ever_infected": 10,
        "protection": 30 / 990 * 7 / 8,
        "C_SS": 250 * 3920 / 990**2,
        "C_SI": 250 * 40 / (990 * 10),
        "[S_pI]": 30,
        "[SI]": 10,
        "[SS_p]": 90,
        "[SS]": 4 * 960 - 100,
    }
    assert frame.index.name == "day"
    assert frame.loc[0].to_dict() == pytest.approx(expected)


@pytest.mark.parametrize(("day", "protective"), [(0, 500), (3, 495)])
def test_first_cases_spare_the_protective_only_on_day_zero(day, protective):
    frame = PairApproximation(
        people=1000,
        initial_protective=500,
        initial_infected=10,
        protective_neighbours=0,
        introduction_day=day,
        **NO_LEARNING,
    ).solve(day)
    assert frame.infectious.tolist() == pytest.approx([0] * day + [10])
    assert frame.protective[day] == pytest.approx(protective)


def test_neighbours_who_are_protective_already_are_not_counted_again():
    frame = PairApproximation(people=1001, initial_protective=500, protective_neighbours=2).solve(0)
    assert frame.loc[0, ["protective", "[SI]", "[S_pI]"]].tolist() == pytest.approx([501, 1, 3])


def test_learning_before_the_infection_arrives_shrinks_the_epidemic():
    def size(day):
        equations = PairApproximation(
            protected_transmission_rate=0.001, initial_protective=10, introduction_day=day
        )
        return equations.solve(day + 60).ever_infected.iloc[-1]

    assert size(0) > size(10) > size(40)
    # By day 40 everyone protects, and a case infects each neighbour with chance τ_p/(τ_p + σ).
    passed_on = 0.001 / 0.251
    assert size(40) == pytest.approx(1 + 4 * passed_on / (1 - 3 * passed_on), rel=1e-3)


def test_an_infection_that_arrives_after_the_last_day_is_not_seen():
    frame = PairApproximation(introduction_day=9).solve(5)
    assert frame.ever_infected.tolist() == [0] * 6
    assert frame.C_SI.isna().all()


def test_the_peak_falls_as_guarded_first_cases_are_added():
    peaks = [guarded((0.1, 0.25, 0, 0), cases=cases).peak(20).infectious for cases in (1, 10, 100)]
    assert peaks[0] > peaks[1] > peaks[2]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"recovery_rate": float("nan")}, "recovery_rate must be"),
        ({"forgetting_rate": -1}, "forgetting_rate must be"),
        ({"introduction_day": 1.5}, "whole number"),
        ({"equations": "exact"}, "'consistent' or 'published'"),
        ({"forgeting_rate": 1}, "Did you mean 'forgetting_rate'"),
        ({"protected_transmission_rate": 0.9}, "above transmission_rate"),
        ({"people": 4}, "degree is 4, but can be at most 3"),
        ({"protective_neighbours": 5}, "at most 4"),
        ({"initial_infected": 40_001}, "initial_infected"),
        ({"initial_protective": 40_001}, "initial_protective"),
        ({"initial_infected": 8001, "protective_neighbours": 4}, "too few people"),
    ],
)
def test_bad_parameters_name_their_cause(values, message):
    with pytest.raises(ValueError, match=message):
        PairApproximation(**values)


def test_a_parameter_assigned_later_is_checked_against_the_others():
    equations = PairApproximation()
    equations.protective_neighbours = 5
    with pytest.raises(ValueError, match="at most 4"):
        equations.solve()


@pytest.mark.parametrize("days", [-1, 2.5, "60", None])
def test_days_must_be_whole(days):
    with pytest.raises(ValueError, match="days must be a whole number"):
        PairApproximation().solve(days)
