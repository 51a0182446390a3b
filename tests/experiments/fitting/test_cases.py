"""Outbreak records as people have them, and how a run is set beside them."""

from collections import Counter
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epichoice.experiments import fit
from epichoice.experiments.design.records import pack_days
from epichoice.experiments.fitting.cases import read_cases
from epichoice.experiments.fitting.matching import Matcher, Target
from epichoice.experiments.fitting.observation import as_start
from epichoice.experiments.fitting.quantities import as_reported, daily_values
from epichoice.experiments.fitting.suitability import Traits, check_data
from epichoice.models import SeasonalFluModel

PUBLIC = Path(__file__).resolve().parents[3] / "../shared/cases"
CASES = {"new_cases": "cases"}


@pytest.fixture(scope="module")
def save(tmp_path_factory):
    """Save text, in which a bar stands for the end of a line."""
    path = tmp_path_factory.mktemp("cases") / "cases.csv"

    def save(text):
        path.write_text(text.replace("|", "\n") + "\n")
        return path

    return save


def spelt(cases):
    series = cases.series[0]
    return dict(zip(map(cases.name_of, series.days), series.values, strict=True))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("date,cases|2024-03-01,1|2024-03-02,0|2024-03-04,5", {}),
        ("date,cases|2024-03-04,5|2024-03-03,NA|2024-03-02,0|2024-03-01,1", {}),
        ("Our outbreak||Date;Cases|1 Mar 2024;1|2 Mar 2024;0|4 Mar 2024;5|Total;6", {}),
        ("date,cases|01/03/2024,1|02/03/2024,0|04/03/2024,5", {"date_order": "dmy"}),
        ("day,date,cases|1,20240301,1|2,20240302,0|4,20240304,5", {}),
        ("date,cases|45352,1|45353,0|45355,5", {}),
        ("t,cases|2024-03-01T00:30+02,1|2024-03-02T00:30+02,0|2024-03-04T23:30-05,5", {}),
    ],
)
def test_counts_are_read_and_a_missing_day_stays_missing(save, text, options):
    found = spelt(read_cases(save(text), CASES, **options))
    assert found == {"2024-03-01": 1, "2024-03-02": 0, "2024-03-04": 5}


def test_a_blank_first_cell_does_not_move_the_start(save):
    cases = read_cases(save("date,cases|2024-03-01,|2024-03-02,4|2024-03-03,1"), CASES)
    assert list(Target.of(cases.series[0], cases, None).days) == [1, 2]


def test_a_workbooks_sheet_is_found_by_its_columns(tmp_path):
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        pd.DataFrame({"note": ["made up"], "by": ["us"]}).to_excel(book, sheet_name="About")
        days = pd.to_datetime(["2024-03-01", "2024-03-02"])
        pd.DataFrame({"date": days, "cases": [3, 1]}).to_excel(book, sheet_name="Cases")
    assert spelt(read_cases(tmp_path / "book.xlsx", CASES)) == {"2024-03-01": 3, "2024-03-02": 1}


@given(st.lists(st.integers(0, 40), min_size=1, max_size=6), st.sampled_from(["%F", "%d %B %Y"]))
def test_a_line_list_has_zeros_on_its_empty_days(save, days, spelling):
    onsets = [date(2024, 2, 20) + timedelta(day) for day in days]
    text = "|".join(["onset date", *(onset.strftime(spelling) for onset in onsets)])
    found = spelt(read_cases(save(text), {"new_cases": "onset date"}))
    assert len(found) == max(days) - min(days) + 1
    assert {day: count for day, count in found.items() if count} == Counter(map(str, onsets))


def test_a_line_list_may_have_day_numbers_and_cases_with_no_day(save):
    with pytest.warns(UserWarning, match="1 row with no day in 'onset_day'.*line 3"):
        cases = read_cases(save("id,onset_day|1,2|2,|3,4|4,4"), {"new_cases": "onset_day"})
    assert spelt(cases) == {"day 2": 1, "day 3": 0, "day 4": 2}


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("week,cases|1,3|2,9|4,2", "day 1"),
        ("week,cases|0,3|1,9|3,2", "day 0"),
        ("day,cases|7,3|14,9|28,2", "day 1"),
        ("date,cases|2024-01-01,3|2024-01-08,9|2024-01-22,2", "2024-01-01"),
        ("week_ending,cases|2024-01-07,3|2024-01-14,9|2024-01-28,2", "2024-01-01"),
        ("week,cases|2024-W01,3|2024-W02,9|2024-W04,2", "2024-01-01"),
    ],
)
def test_a_weekly_row_is_matched_with_seven_days(save, text, first):
    cases = read_cases(save(text), CASES)
    assert cases.name_of(cases.first_day) == first
    target = Target.of(cases.series[0], cases, None)
    assert list(target.points_of(np.arange(30.0), start=1)) == [28, 77, 175]


def test_by_week_a_run_has_only_the_days_that_the_data_have(save):
    path = save("day,cases|0,1|1,2|5,3|7,4|8,6")
    for quantity, data, run in (("new_cases", [6, 10], [6, 15]), ("infectious", [2, 5], [2, 7.5])):
        cases = read_cases(path, {quantity: "cases"}, by="week")
        target = Target.of(cases.series[0], cases, "week")
        assert list(target.values) == data
        assert list(target.points_of(np.arange(9.0), start=0)) == run


def test_the_distance_is_relative_and_each_quantity_counts_the_same(save):
    cases = read_cases(save("day,a,b|0,9,900|1,16,1600"), {"infectious": "a", "vaccinated": "b"})
    matcher = Matcher([Target.of(each, cases, None) for each in cases.series], {}, {})
    a, b = (each.values for each in cases.series)
    assert matcher.distance([a, b]) == 0
    assert matcher.distance([0 * a, 0 * b]) == pytest.approx(1)
    assert matcher.distance([a / 4, b]) == matcher.distance([a, b / 4]) == pytest.approx(8**-0.5)


def test_totals_that_start_again_each_season_give_shares_and_reports():
    totals = np.array([0, 400, 1000, 100, 300.0])
    record = {"daily": {"vaccinated": pack_days(totals)}, "outcomes": {"people": 2000}}
    assert list(daily_values(record, "uptake")) == [0, 0.2, 0.5, 0.05, 0.15]
    seen = as_reported(totals, "ever_infected", 0.5, np.random.default_rng(1))
    assert seen == pytest.approx(totals / 2, abs=50)


def test_a_fall_in_the_dead_is_no_new_death():
    record = {"daily": {"dead": pack_days([0, 2, 5, 4, 6])}}
    assert list(daily_values(record, "new_deaths")) == [0, 2, 3, 0, 2]


def test_dates_are_matched_with_the_seasonal_models_calendar(save):
    models = [Traits.of(SeasonalFluModel(people=50, network="poisson", mean_degree=4))]
    # Day 1 is day 285 of the year, counted from 0, which is 13 October.
    assert as_start(None, read_cases(save("date,cases|2022-10-20,1"), CASES), models) == 8
    with pytest.warns(UserWarning, match="delete the data before 2022-10-13"):
        assert as_start(None, read_cases(save("date,cases|2022-10-10,1"), CASES), models) == 363
    cases = read_cases(save("day,cases|300,20|400,30"), {"ever_infected": "cases"})
    with pytest.warns(UserWarning, match="starts again from 0 with each season"):
        check_data(cases, models, None, 300)


def check(path, observe):
    """Fit until the first run is about to begin."""

    def stop(done, total):
        raise InterruptedError

    fixed = {"people": 50, "network": "poisson", "mean_degree": 4, "behaviours": []}
    fit("outbreak", path, observe, {"r0": (1, 2)}, fixed=fixed, workers=1, progress=stop)


@pytest.mark.parametrize(
    ("text", "observe", "message"),
    [
        ("date,cases|01/03/2024,1|02/03/2024,0", CASES, "unclear.*\n.*--date-order dmy"),
        ("day,cases|0,1|1,-2", CASES, "Line 3 of the data: -2 in 'cases' is negative"),
        ("day,cases|0,1|1,51", {"infectious": "cases"}, "Line 3.*more than the model's 50 people"),
        ("day,cases|0,30|1,40|2,9", CASES, "adds up to 79 new cases.*observe infectious"),
        ("day,Case|0,1", CASES, "no column 'cases'.*Did you mean 'case'"),
        ("day,cases|0,1", {"new_case": "cases"}, "Did you mean 'new_cases'"),
        ("day,cases|0,1", {"cases": "new_cases"}, "comes first.*new_cases=cases"),
        ("day,cases|0,<5|1,7", CASES, "Line 2: '<5' in 'cases' is not a number"),
        ("day,cases|0,1|0,2", CASES, "Line 2 and line 3 are both for '0'"),
        ("week,cases|51,1|52,3|1,2", CASES, "Line 4.*new month or year"),
        ("day,cases|0,1|7,3|14,2|17,1", CASES, "Line 5.*partial week"),
        ("date,cases|2024-01-31,1|2024-02-29,3|2024-03-31,2", CASES, "about 30 days apart"),
        ("day,cases|0,1,200|1,3", CASES, "more cells than there are headings"),
        ("day,cases|9000,1|9001,3", CASES, "begin on day 9000.*--start 0"),
        ("a,cases|0,1|1,3", CASES, "No column seems to hold dates"),
        ("day,u|0,0|1,0.25", {"vaccinated": "u"}, "seems to hold shares.*uptake"),
        ("day,u|0,0|1,25", {"uptake": "u"}, "share from 0 to 1"),
        ("id,onset|1,2024-03-01", {"infectious": "onset"}, "line list.*not infectious"),
        ("day,n|1,1|2,4|3,9|4,7|5,3|6,2|7,1", {"new_cases": "day"}, "no line list"),
    ],
)
def test_bad_data_are_explained(save, text, observe, message):
    with pytest.raises(ValueError, match=message):
        check(save(text), observe)


@pytest.mark.parametrize(
    ("text", "observe", "message"),
    [
        ("day,cases|0,1|1,2|2,2|3,6|4,9", CASES, "only ever rises.*ever_infected"),
        ("day,cases|0,1|1,5|2,2", {"vaccinated": "cases"}, "falls on day 2.*new_doses"),
        ("day,cases|120,1|121,5|122,2", CASES, "120 days into a run"),
        ("id,d|1,2024-03-01|2,2024-03-04|3,2025-03-05", {"new_cases": "d"}, "Line 4.*366 days"),
        ("d,count|2024-03-01,4|2024-03-04,2", {"new_cases": "d"}, "'count' is not used"),
    ],
)
def test_doubtful_data_get_a_warning(save, text, observe, message):
    with pytest.warns(UserWarning, match=message), pytest.raises(InterruptedError):
        check(save(text), observe)


@pytest.mark.skipif(not PUBLIC.is_dir(), reason="the published outbreak records are absent")
@pytest.mark.parametrize(
    ("file", "observe", "days", "summary", "expected"),
    [
        ("flu_boarding_school_1978", {"infectious": "in_bed"}, 14, max, 298),
        ("smallpox_abakaliki_1967", {"new_cases": "date_of_onset"}, 87, sum, 32),
        ("h1n1_school_pennsylvania_2009", {"new_cases": "I"}, 32, sum, 129),
        ("sars_hong_kong_2003", CASES, 107, sum, 1467),
    ],
)
def test_published_records_have_their_known_counts(file, observe, days, summary, expected):
    values = read_cases(PUBLIC / f"{file}.csv", observe).series[0].values
    assert (len(values), summary(values)) == (days, expected)
