"""R₀ of Ringa & Bauch 2018 against values worked by hand."""

from math import sqrt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epichoice.models.learning_r0 import (
    r0_from_configuration,
    r0_from_correlations,
    r0_special_case,
)
from epichoice.models.pair_approximation import PairApproximation

HIGH_EFFICACY = {"transmission_rate": 1, "protected_transmission_rate": 0.0025}


def test_equation_17_by_hand_with_every_term_at_work():
    # R = 3 − 2 − 1/4 − 3/4 + 1 = 1, so χ = (−1 + √(1 + 48))/8 = 3/4. T = 5 − 1/2 − 4 = 1/2.
    # R₀ = (1/2 + 3 + √(6.25 + 18.75))/(1/2) = 17.
    r0 = r0_from_correlations(
        protective_share=0.5,
        mixed_correlation=1,
        protective_correlation=20 / 3,
        transmission_rate=2,
        protected_transmission_rate=0.5,
        social_learning_rate=2,
        exposure_learning_rate=0.25,
        forgetting_rate=1.5,
    )
    assert r0 == pytest.approx(17)


@pytest.mark.parametrize(
    ("social", "exposure", "expected"),
    [(0, 0, 6.1546), (1, 0, 6.1546), (0, 0.5, 4.9333), (0.5, 0.5, 4.8102)],
)
def test_equation_17_at_the_values_of_figure_2a(social, exposure, expected):
    r0 = r0_from_correlations(
        protective_share=1 / 40_000,
        mixed_correlation=3 / 4,
        transmission_rate=0.75,
        social_learning_rate=social,
        exposure_learning_rate=exposure,
    )
    assert r0 == pytest.approx(expected, abs=5e-5)


@settings(derandomize=True, max_examples=25, deadline=None)
@given(degree=st.floats(3, 20), transmission=st.floats(0.1, 2), recovery=st.floats(0.05, 1))
def test_one_perfectly_protected_person_leaves_keelings_r0(degree, transmission, recovery):
    r0 = r0_from_configuration(
        people=10**9,
        degree=degree,
        protective=1,
        mixed_pairs=degree - 1,
        transmission_rate=transmission,
        protected_transmission_rate=0,
        recovery_rate=recovery,
        exposure_learning_rate=0,
    )
    assert r0 == pytest.approx(transmission * (degree - 2) / recovery)


def test_the_appendixs_configuration_has_the_appendixs_correlations():
    expected = r0_from_correlations(
        protective_share=2 / 40_000, mixed_correlation=5 / 8, protective_correlation=40_000 / 16
    )
    r0 = r0_from_configuration(protective=2, mixed_pairs=5, protective_pairs=1)
    assert r0 == pytest.approx(expected, rel=1e-12)


def test_the_approximation_gives_r0_for_its_own_start():
    values = [PairApproximation(protective_neighbours=count).r0() for count in (1, 2, 3, 4)]
    expected = [r0_from_configuration(protective=g, mixed_pairs=3 * g) for g in (1, 2, 3, 4)]
    assert values == pytest.approx(expected, rel=1e-12)


def test_r0_of_a_late_infection_is_for_the_day_it_arrives():
    equations = PairApproximation(initial_protective=2, introduction_day=3)
    day = equations.solve(3).loc[3]
    expected = r0_from_configuration(
        protective=day["protective"], mixed_pairs=day["[SS_p]"], protective_pairs=day["[S_pS_p]"]
    )
    assert day["protective"] > 10
    assert equations.r0() == pytest.approx(expected)


# With n = 4, τ = 1, τ_p = σ = s_p = 1/4, and ξ = 1 or ρ = 1/2. Here x is τnχ.
@pytest.mark.parametrize(
    ("equation", "x", "twice_recovery_times_r0"),
    [
        (18, 3 / 2, lambda x: -0.5 + x + sqrt(4 + 0.5625)),
        (19, (1 + sqrt(3)) / 2, lambda x: -0.5 + x + sqrt(x**2 + 1.375 * x)),
        (20, (2 + sqrt(7)) / 2, lambda x: 2 * x),
        (21, (0.5 + sqrt(3.25)) / 2, lambda x: 0.5 + x + sqrt((0.5 - x) ** 2 + 3.875 * x / 4)),
        (22, 1, lambda x: 0.5 + x + sqrt(0.6875)),
        (23, (1.5 + sqrt(5.25)) / 2, lambda x: x + sqrt(x**2 + x / 2)),
    ],
)
def test_special_cases_by_hand(equation, x, twice_recovery_times_r0):
    learning = {"social_learning_rate": 1} if equation <= 20 else {"exposure_learning_rate": 0.5}
    r0 = r0_special_case(
        equation, people=8, transmission_rate=1, protected_transmission_rate=0.25, **learning
    )
    assert r0 == pytest.approx(twice_recovery_times_r0(x) / 0.5)


@pytest.mark.parametrize("social", [0, 0.25, 1])
def test_social_learning_cancels_out_of_equation_11(social):
    r0 = r0_special_case(11, social_learning_rate=social, **HIGH_EFFICACY)
    assert r0 == pytest.approx(8.01497, abs=5e-6)


def test_equation_12_is_equation_23():
    assert r0_special_case(12) == r0_special_case(23)


@pytest.mark.parametrize("equation", range(18, 24))
def test_special_cases_are_near_equation_17_in_their_regime(equation):
    absent = "exposure_learning_rate" if equation <= 20 else "social_learning_rate"
    rates = HIGH_EFFICACY | {absent: 0}
    general = r0_from_configuration(protective=2, mixed_pairs=5, protective_pairs=1, **rates)
    assert r0_special_case(equation, **rates) == pytest.approx(general, rel=0.01)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: r0_special_case(17), "18 to 23"),
        (lambda: r0_special_case(18, exposure_learning_rate=0.1), "exposure_learning_rate is 0"),
        (lambda: r0_special_case(21, forgetting_rate=0.1), "forgetting_rate is 0"),
        (lambda: r0_special_case(22, protected_transmission_rate=0.8), "no meaning"),
        (lambda: r0_special_case(19, protected_transmission_rate=0.8), "no meaning"),
        (lambda: r0_special_case(20, recovery_rate=0), "divide by recovery_rate"),
        (lambda: r0_special_case(20, recovery_rte=1), "Did you mean 'recovery_rate'"),
        (lambda: r0_from_configuration(protective=1, mixed_pairs=5), "the 4 links"),
        (lambda: r0_from_configuration(protective=1, mixed_pairs=float("nan")), "mixed_pairs"),
        (lambda: r0_from_correlations(protective_share=1, mixed_correlation=0), "everyone"),
        (lambda: PairApproximation(protective_neighbours=0).r0(), "nobody"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
