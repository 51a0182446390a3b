"""What a run that has ended adds to the daily means of the runs that go on."""

import json

import pytest

from epichoice.experiments import load_results, replicate
from epichoice.models import EpidemicModel
from epichoice.policies import Policy, TraceAndIsolate


class Rent(Policy):
    def costs(self, model):
        return {"rent": 3}


class Short(EpidemicModel):
    """Two people are ill throughout, and the run lasts for `length` days."""

    default_network = "poisson"
    length: int = 1

    def __init__(self, **keywords):
        small = {"people": 4, "mean_degree": 2, "initial_infected": 2}
        reporters = {"new_posts": lambda model: 5, "mood": lambda model: model.day}
        own = {"policies": [Rent()], "model_reporters": reporters, "transmission_probability": 0}
        super().__init__(**small, **own, **keywords)

    def run(self, days=None):
        return super().run(self.length)


class WithOwnOutcomes(Short):
    def outcomes(self):
        return {"length": self.length}


# The runs last 1 and 3 days, so each mean after day 1 is of an ended run and one that goes on.
MEANS = {
    "rent": [3, 3, 1.5, 1.5],
    "new_posts": [5, 5, 2.5, 2.5],
    "mood": [0, 1, 1.5, 2],
    "ever_infected": [2, 2, 2, 2],
}


def run_both(model, lengths=(1, 3), **options):
    sets = [{"length": length} for length in lengths]
    return replicate(model, parameter_sets=sets, daily=list(MEANS), seed=1, workers=1, **options)


def means_of(results):
    return results.daily.groupby("quantity")["mean"].agg(list).to_dict()


@pytest.mark.parametrize("model", [Short, WithOwnOutcomes])
@pytest.mark.parametrize("lengths", [(1, 3), (3, 1)])
def test_flows_and_costs_stop_and_states_stay(model, lengths):
    assert means_of(run_both(model, lengths)) == MEANS


def test_a_folder_that_does_not_name_its_costs_gives_the_same_means(tmp_path):
    look_like_costs = {
        "total_mood": lambda model: 100,
        "total_ever_infected": lambda model: 2 * (model.day + 1),
    }
    run_both(Short, measures=look_like_costs, out=tmp_path)
    journal = tmp_path / "runs.jsonl"
    records = [json.loads(line) for line in journal.read_text().splitlines()]
    for record in records:
        del record["costs"]
    journal.write_text("".join(f"{json.dumps(record)}\n" for record in records))
    assert means_of(load_results(tmp_path)) == MEANS


def test_the_daily_means_of_an_outbreak_add_up_to_its_mean_totals():
    fixed = {"people": 300, "initial_infected": 1, "r0": 1.5}
    fixed["policies"] = [TraceAndIsolate(isolation_days=30)]
    daily = ["people_isolating", "new_cases"]
    results = replicate("outbreak", fixed, runs=10, seed=1, daily=daily, workers=1)
    assert results.runs["last_day"].nunique() > 1
    totals = results.runs[["total_people_isolating", "ever_infected"]].mean()
    assert [sum(means_of(results)[name]) for name in daily] == pytest.approx(list(totals))
