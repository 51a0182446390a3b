"""Estimates and verdicts, against values worked by hand."""

import math
from statistics import stdev

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import ttest_ind_from_stats

from epichoice.experiments.papers.claims import (
    Estimate,
    MainFinding,
    between,
    crossing,
    exact,
    mean_of,
    number,
    ordering,
    sd_of,
    welch_p_value,
)

NAN = math.nan


def test_the_mean_has_students_interval_and_leaves_out_what_is_missing():
    half = 4.30265 / math.sqrt(3)  # t for two degrees of freedom, from tables; the sd is 1
    assert mean_of([1, 2, NAN, 3]) == pytest.approx((2, 2 - half, 2 + half), abs=1e-4)


def test_the_standard_deviation_has_the_chi_squared_interval():
    # From tables, for two degrees of freedom: 7.3778 and 0.050636.
    expected = 1, math.sqrt(2 / 7.3778), math.sqrt(2 / 0.050636)
    assert sd_of([1, 2, 3]) == pytest.approx(expected, rel=1e-4)


def test_one_run_gives_a_value_but_no_interval():
    assert mean_of([4]) == pytest.approx((4, NAN, NAN), nan_ok=True)
    assert math.isnan(sd_of([4]).value)


def test_a_crossing_is_interpolated_with_its_interval():
    curve = [exact(0), Estimate(2, 1, 4), Estimate(6, 5, 7)]
    assert crossing([0, 10, 20], curve, 1) == (5, 2.5, 10)
    assert math.isnan(crossing([0, 10, 20], curve, 6.5).value)


@pytest.mark.parametrize(
    ("ours", "verdict"),
    [
        (Estimate(11, 10, 12), "reproduced"),
        (Estimate(12, 11, 13), "unsettled"),
        (Estimate(10, 7, 13), "unsettled"),
        (Estimate(8, NAN, NAN), "unsettled"),
        (Estimate(12.1, 5, 19.2), "differs"),  # a wide interval earns nothing
        (exact(7.9), "differs"),
        (exact(NAN), "unsettled"),
    ],
)
def test_a_number_needs_its_whole_interval_within_the_tolerance(ours, verdict):
    assert number("", "", 10, ours, 2).verdict == verdict


def test_two_things_are_not_alike_on_an_interval_wider_than_the_tolerance():
    assert number("", "", 0, Estimate(-18.4, -71.3, 34.5), 25).verdict == "unsettled"


def test_the_two_sample_test_is_scipys_welch_test():
    ours = [12, 15, 11, 19, 14]
    expected = ttest_ind_from_stats(14.2, stdev(ours), 5, 10.5, 1.4, 20, equal_var=False).pvalue
    assert welch_p_value(ours, 10.5, 1.4, 20) == pytest.approx(expected)
    assert math.isnan(welch_p_value([12], 10.5, 1.4, 20))


def test_a_main_finding_has_the_verdict_of_its_weakest_claim():
    held, open_, failed = (ordering("", "", mean_of(x)) for x in ([9, 10], [1, 9], [-1, 0]))
    verdicts = [MainFinding("", [held, other]).verdict for other in (held, open_, failed)]
    assert verdicts == ["reproduced", "unsettled", "differs"]
    assert MainFinding("", [failed, open_, held]).verdict == "differs"


def test_only_a_claim_that_differs_has_a_cause():
    rows = [ordering("", "", exact(gap)).row() for gap in (1, -1)]
    assert [row["cause"] for row in rows] == ["", "unexplained"]


def test_our_reading_of_a_word_is_not_given_as_the_papers_value():
    claim = between("", "", exact(6), high=5, word="small")
    assert (claim.paper, claim.tolerance, claim.verdict) == ("small", "at most 5", "differs")


def test_a_bound_is_its_own_tolerance():
    claims = [between("", "", exact(89), low=90), between("", "", exact(4), high=5)]
    assert [(claim.paper, claim.verdict) for claim in claims] == [
        ("at least 90", "differs"),
        ("at most 5", "reproduced"),
    ]


@pytest.mark.parametrize(
    ("differences", "verdict"),
    [
        ([10, 11, 12], "reproduced"),
        ([1, 2, 3], "unsettled"),  # every run agrees, but the interval reaches -0.48
        ([0, 0, 0], "differs"),
        ([-10, -11, -12], "differs"),
        ([10], "unsettled"),
    ],
)
def test_an_ordering_must_hold_beyond_noise(differences, verdict):
    assert ordering("", "", mean_of(differences)).verdict == verdict


@given(st.lists(st.lists(st.integers(-5, 50), min_size=1, max_size=4), min_size=1, max_size=4))
def test_several_orderings_hold_only_if_each_does(steps):
    estimates = [mean_of(step) for step in steps]
    each = {ordering("", "", estimate).verdict for estimate in estimates}
    weakest = next(verdict for verdict in ("differs", "unsettled", "reproduced") if verdict in each)
    assert ordering("", "", estimates).verdict == weakest
