import itertools
import random
import weakref

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from epichoice.behaviours import Behaviour, ThresholdVaccinator
from epichoice.experiments import (
    ComparisonWarning,
    FailedRunsWarning,
    Scenario,
    compare,
    grid,
    interference,
    replicate,
    run_scenarios,
    sweep,
)
from epichoice.experiments.storage.intervals import DailyMean
from epichoice.models import OutbreakModel, SeasonalFluModel
from epichoice.networks import contacts

ALIKE = pytest.mark.filterwarnings("ignore:Some scenarios came out identical")


def rerun(seed, **keywords):
    model = OutbreakModel(rng=int(seed), **keywords)
    return model, model.run()


def test_a_row_is_the_run_that_its_seed_gives(small):
    results = sweep("outbreak", {"transmission_probability": [0.005, 0.02]}, **small)
    assert list(results.runs.run) == [0, 1, 2, 3] * 2
    assert list(results.runs.seed[:4]) == list(results.runs.seed[4:])
    assert results.runs.seed.nunique() == 4
    for row in results.runs.to_dict("records"):
        chance = row["transmission_probability"]
        model, _ = rerun(row["seed"], transmission_probability=chance, **small["fixed"])
        assert model.outcomes().items() <= row.items()


@ALIKE
def test_any_keywords_vary_together(small):
    vary = {
        "behaviours": [[], [ThresholdVaccinator(threshold=0.1)]],
        "network": {"ring": nx.cycle_graph(40), "star": nx.star_graph(30)},
        "scheduler": ["synchronous", "random_order"],
    }
    runs = sweep(OutbreakModel, vary, **small | {"fixed": {}, "runs": 1}).runs
    assert len(runs.drop_duplicates(list(vary))) == len(runs) == 8
    assert set(runs.behaviours) == {"none", "ThresholdVaccinator(threshold=0.1)"}
    assert list(runs.ever_infected / runs.final_size) == pytest.approx([40, 40, 31, 31] * 2)


def test_intervals_and_paired_differences_agree_with_scipy(small):
    scenarios = {"usual": {}, "careless": {"behaviours": []}, "again": {}}
    with pytest.warns(ComparisonWarning, match="identical in every run, as in 'usual' = 'again'"):
        comparison = compare("outbreak", scenarios, **small | {"runs": 8})
    sizes = comparison.results.runs.pivot(index="run", columns="scenario", values="final_size")
    found = comparison.differences.set_index(["scenario", "outcome"])
    row = found.loc["careless", "final_size"]
    assert (row.low, row.high) == pytest.approx(
        tuple(stats.ttest_rel(sizes.careless, sizes.usual).confidence_interval())
    )
    assert (row.baseline, row.pairs) == ("usual", 8)
    assert not found.loc["again", ["difference", "low", "high"]].to_numpy().any()
    mean = comparison.results.summary().iloc[0]
    assert (mean.low, mean.high) == pytest.approx(
        tuple(stats.ttest_1samp(sizes.usual, 0).confidence_interval())
    )


def test_daily_means_keep_the_final_values_of_runs_that_end_early(small):
    results = replicate("outbreak", daily=True, **small)
    assert results.runs.last_day.nunique() > 1
    days = [rerun(seed, **small["fixed"])[1] for seed in results.runs.seed]
    longest = range(results.runs.last_day.max() + 1)
    means = pd.concat(run.reindex(longest, method="ffill") for run in days).groupby("day").mean()
    found = results.daily.pivot(index="day", columns="quantity", values="mean")
    assert means.C_SI.isna().any()
    np.testing.assert_allclose(found[means.columns], means, atol=1e-12)


@settings(derandomize=True, deadline=None, max_examples=40, database=None)
@given(st.lists(st.lists(st.floats(-99, 99) | st.just(np.nan), min_size=1), min_size=1))
@pytest.mark.parametrize("is_flow", [False, True])
def test_a_running_daily_mean_is_the_mean_of_the_padded_table(is_flow, runs):
    mean = DailyMean()
    for run in runs:
        mean.add(np.array(run), is_flow)
    longest = max(map(len, runs))
    table = pd.DataFrame([run + [0 if is_flow else run[-1]] * (longest - len(run)) for run in runs])
    found = mean.columns()
    assert list(found["runs"]) == list(table.count())
    np.testing.assert_allclose(found["mean"], table.mean(), atol=1e-9)
    np.testing.assert_allclose(found["sd"], table.std(), atol=1e-6)


def test_measures_give_columns_and_tables(small):
    measures = {
        "seasons": SeasonalFluModel.season_summary,
        "kind": lambda model: type(model).__name__,
        "size": lambda model: {"people": np.int64(model.people)},
    }
    fixed = {"people": 150, "seasons": 2}
    options = small | {"fixed": fixed, "runs": 2}
    results = replicate("seasonal", measures=measures, daily=False, **options)
    model = SeasonalFluModel(rng=int(results.runs.seed[1]), **fixed)
    model.run()
    table = results.tables["seasons"].query("run == 1").set_index("season")
    np.testing.assert_array_equal(table[model.season_summary().columns], model.season_summary())
    assert list(results.runs.size_people) == [150, 150]
    assert "kind" in results.runs and "kind" not in results.outcomes
    assert results.daily.empty


def test_runs_take_parameter_sets_in_turn_unless_the_scenario_says_otherwise(small):
    results = run_scenarios(
        "outbreak",
        [Scenario("sets"), Scenario("own", {"threshold": 0.5}, runs=2)],
        parameter_sets=pd.DataFrame({"threshold": [0.1, 0.2, 0.3]}),
        measures={"used": lambda model: model.threshold},
        **small,
    )
    assert list(results.runs.used) == [0.1, 0.2, 0.3, 0.1, 0.5, 0.5]
    assert list(results.runs.threshold.dropna()) == [0.1, 0.2, 0.3, 0.1]


class Counts(Behaviour):
    def __init__(self):
        self.people = []

    def start(self, person):
        self.people.append(person.pos)


@pytest.mark.parametrize("by_person", [False, True])
def test_a_behaviours_state_stays_in_its_run(small, by_person):
    mine = Counts()
    small["fixed"]["behaviours"] = (lambda person: [mine]) if by_person else [mine]
    measures = {"seen": lambda model: len(model.behaviours[0].people)}
    assert list(replicate("outbreak", measures=measures, **small).runs.seen) == [150] * 4
    assert mine.people == []


def test_state_shared_between_runs_is_warned_of(small):
    class Leaks(Behaviour):
        def prepare(self, model):
            seen.append(1)

    seen = []
    small["fixed"]["behaviours"] = [Leaks()]
    with pytest.warns(UserWarning, match="runs depend on each other"):
        replicate("outbreak", **small)


def test_the_callers_random_numbers_are_left_alone(small):
    before = random.getstate(), np.random.get_state()[1].tolist()
    replicate("outbreak", **small)
    assert (random.getstate(), np.random.get_state()[1].tolist()) == before


def test_failed_runs_are_reported_and_left_out_of_pairs(small):
    class Brittle(Behaviour):
        def end_of_day(self, person):
            if person.model.seed % 3 == 0:
                raise KeyError("snapped")

    scenarios = {"usual": {}, "brittle": {"behaviours": [Brittle()], "vaccine_efficacy": 0.25}}
    with pytest.warns(FailedRunsWarning, match="snapped"):
        comparison = compare("outbreak", scenarios, **small | {"runs": 9})
    runs, failures = comparison.results.runs, comparison.results.failures
    doomed = [seed for seed in runs.seed[:9] if seed % 3 == 0]
    assert list(failures.seed) == doomed != []
    assert len(runs) == 18 - len(doomed)
    assert '"vaccine_efficacy": 0.25' in failures.parameters[0]
    assert "end_of_day" in failures.traceback[0]
    assert set(comparison.differences.pairs) == {9 - len(doomed)}


def test_finished_models_are_not_kept(small):
    alive = weakref.WeakSet()

    def others(model):
        alive.add(model)
        return len(alive) - 1

    small["fixed"]["people"] = 3000  # enough for the collector to see a model grow old
    results = replicate("outbreak", measures={"others": others}, **small | {"runs": 3})
    assert list(results.runs.others) == [0, 0, 0]


@ALIKE
def test_networks_are_not_built_again_for_more_runs(small, monkeypatch):
    built, generate = [], contacts.generate_edges
    monkeypatch.setattr(contacts, "generate_edges", lambda *a: built.append(a) or generate(*a))
    vary = {"threshold": [0.2, 0.4], "network_seed": range(900, 906)}
    sweep("outbreak", vary, days=1, **small | {"runs": 5})
    assert 6 <= len(built) <= 12 + 1 + 6  # checks, the warm-up, then once for all of their runs


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"vary": {"treshold": [0.1]}}, "Did you mean 'threshold'"),
        ({"vary": {"vaccine_efficacy": [0.5, 2]}}, "from 0 to 1.*vaccine_efficacy=2"),
        ({"vary": {"threshold": 0.1}}, "must be a list"),
        ({"vary": {"threshold": [0.1, 0.1]}}, "Two values"),
        ({"vary": {"threshold": []}}, "no values"),
        ({"vary": {"rng": [1, 2]}}, "seed="),
        ({"runs": 0}, "runs must be"),
        ({"workers": 0}, "workers must be"),
        ({"runs": 10**9}, "more than 1,000,000 runs"),
        ({"runs": 10**6, "vary": {"network_seed": range(11)}}, "10,000,000 runs in all"),
        ({"vary": {"network_seed": range(10**12)}}, "100,000 values of network_seed"),
        ({"vary": {"network_seed": range(999), "people": range(999)}}, "100,000 combinations"),
        ({"parameter_sets": itertools.repeat({})}, "1,000,000 parameter sets"),
        ({"workers": 10**6, "runs": 10**5}, "workers may be at most"),
        ({"time_limit": "1"}, "time_limit must be seconds"),
        ({"time_limit": 1, "workers": None, "cluster": object()}, "cannot be stopped"),
        ({"people": 100}, "fixed="),
        ({"daily": ["infectous"]}, "Did you mean 'infectious'"),
        ({"measures": {"x": 3}}, "function of the finished model"),
        ({"parameter_sets": [{"local_weight": 0.5}, {"local_weight": 7}]}, "not 7"),
        ({"cluster": object()}, "not both"),
        ({"model": "outbrake"}, "No model is named"),
    ],
)
def test_mistakes_are_refused_before_anything_is_written(small, tmp_path, options, message):
    usual = {"model": "outbreak", "vary": {"threshold": [0.3]}, "out": tmp_path / "out"}
    with pytest.raises((ValueError, TypeError), match=message):
        sweep(**usual | small | options)
    assert not usual["out"].exists()


def test_interference_is_the_rise_when_the_other_intervention_goes(small):
    fixed = {"people": 300, "seasons": 5}
    found = interference(grid({"npi_efficacy": [0.5]}), **small | {"fixed": fixed, "runs": 1})

    def outcomes(preset):
        model = SeasonalFluModel(
            rng=int(found.results.runs.seed[0]), preset=preset, npi_efficacy=0.5, **fixed
        )
        model.run()
        return pd.Series(model.outcomes())

    both = outcomes(None)
    no_npis, no_vaccine = outcomes("no_npis") - both, outcomes("no_vaccine") - both
    assert no_npis.uptake != 0 != no_vaccine.susceptible_npi
    assert found.differences.set_index("measure").difference.to_dict() == {
        "delta_V": no_npis.uptake,
        "delta_N_S": no_vaccine.susceptible_npi,
        "delta_N_I": no_vaccine.infectious_npi,
        "delta_I_without_npis": no_npis.incidence,
        "delta_I_without_vaccine": no_vaccine.incidence,
    }
