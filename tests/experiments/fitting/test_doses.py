"""`new_doses` counts every dose, in models whose doses can be counted by hand."""

import json

import pandas as pd
import pytest

from epichoice.behaviours import Behaviour
from epichoice.experiments import fit, load_results, replicate

pytestmark = pytest.mark.filterwarnings("ignore::epichoice.experiments.FitWarning")


class EveryFifthDay(Behaviour):
    def wants_vaccine(self, person):
        return person.day % 5 == 1


TEN = {"people": 10, "network": "poisson", "mean_degree": 2, "behaviours": [EveryFifthDay()]}
# A dose that fails wears off too, and none of these lasts as long as a day.
BOOSTERS = TEN | {"initial_infected": 0, "vaccine_immunity_days": 0}
DOSES = [0, 10, 0, 0, 0, 0, 10, 0, 0, 0, 0, 10]


def fit_doses(doses=DOSES, fixed=BOOSTERS, **options):
    data = pd.DataFrame({"day": range(len(doses)), "new_doses": doses})
    quick = {"samples": 20, "runs": 80, "seed": 1, "workers": 1}
    ranges = {"transmission_probability": (0, 0.1)}
    return fit("outbreak", data, "new_doses", ranges, fixed=fixed, **quick, **options)


def test_a_fit_counts_boosters():
    assert list(fit_doses().predictive["median"]) == DOSES


def test_a_second_season_counts_though_it_has_as_many_doses_as_the_first():
    options = {"runs": 1, "days": 370, "daily": "new_doses", "seed": 1, "workers": 1}

    class FirstDayOfTheSeason(Behaviour):
        def wants_vaccine(self, person):
            return person.day % 365 == 1

    fixed = TEN | {"behaviours": [FirstDayOfTheSeason()]}
    doses = replicate("seasonal", fixed, **options).daily.set_index("day")["mean"]
    assert doses[doses > 0].to_dict() == {1: 10, 366: 10}


def test_a_reporter_named_new_doses_stays_the_users():
    fixed = BOOSTERS | {"model_reporters": {"new_doses": lambda model: 7}}
    assert list(fit_doses([7, 7], fixed).predictive["median"]) == [7, 7]


def test_a_running_total_of_doses_is_not_sent_to_a_count_of_people():
    with pytest.warns(UserWarning, match="rise, since vaccinated counts a person only once"):
        fit_doses([0, 1, 2, 3, 4])


def test_a_fit_that_counted_first_doses_opens_and_does_not_resume(tmp_path):
    fit_doses(DOSES[:3], out=tmp_path)
    manifest = json.loads((tmp_path / "manifest.json").read_text())
    manifest["design"]["daily"], manifest["versions"]["epichoice"] = ["vaccinated"], "0.2.0"
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    assert len(load_results(tmp_path).runs) == 100
    with pytest.raises(ValueError, match=r"0\.2\.0, whose runs left boosters out.*another folder"):
        fit_doses(DOSES[:3], out=tmp_path)
