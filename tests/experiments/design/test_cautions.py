import re

import networkx as nx
import pytest

from epichoice.experiments import ComparisonWarning, compare, replicate, sweep
from epichoice.visualization.plots.experiment_plots import plot_sweep

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_a_refit_is_warned_of_and_its_cure_shows_the_effect(small):
    scenarios = {"usual": {}, "isolate": {"infectious_days": 3}}
    setting = {"people": 400, "behaviours": []}
    with pytest.warns(ComparisonWarning, match="undoes what 'isolate' does") as caught:
        refitted = compare("outbreak", scenarios, **small | {"fixed": setting | {"r0": 2}})
    beta = float(re.search(r"set transmission_probability=(\S+) in", str(caught[0].message))[1])
    assert beta == pytest.approx(
        refitted.results.parameters.transmission_probability["usual"], 1e-5
    )
    setting["transmission_probability"] = beta
    held = compare("outbreak", scenarios, **small | {"fixed": setting})
    assert held.differences.difference[0] < -0.3 < refitted.differences.difference[0]


@pytest.mark.parametrize(
    ("model", "vary"),
    [("outbreak", {"mean_degree": [10, 20]}), ("learning", {"recovery_rate": [0.25, 0.26]})],
)
def test_a_refit_is_warned_of_in_a_sweep(small, model, vary):
    small["fixed"]["r0"] = 1.5
    with pytest.warns(ComparisonWarning, match="r0=1.5 is fitted again"):
        sweep(model, vary, **small)


def test_an_r0_that_undoes_nothing_is_quiet(small):
    vary = {"r0": [2, 3], "vaccine_efficacy": [0.1, 1], "network_seed": [1, 2]}
    assert len(sweep("outbreak", vary, **small).runs) == 8 * 4


def test_a_setting_that_overrides_a_scenarios_preset_is_named(small):
    scenarios = {"usual": {}, "none": {"preset": "no_vaccine"}}
    options = small | {"fixed": {"people": 150, "decides_vaccine": True}, "days": 1}
    with pytest.warns(ComparisonWarning) as caught:
        compare("seasonal", scenarios, **options)
    assert "'no_vaccine' does not set decides_vaccine" in str(caught[0].message)
    assert "'usual' = 'none'" in str(caught[1].message)


def test_an_interval_that_rests_on_a_few_pairs_is_warned_of(small):
    scenarios = {"usual": {"r0": 2}, "higher": {"r0": 2.04}}
    setting = {"people": 300, "behaviours": [], "initial_infected": 1}
    options = small | {"runs": 40, "daily": False}
    with pytest.warns(ComparisonWarning, match=r"too narrow for 'higher' \(final_size.*00 runs"):
        compare("outbreak", scenarios, **options | {"fixed": setting})
    quiet = compare(
        "outbreak", scenarios, **options | {"fixed": setting | {"initial_infected": 20}}
    )
    assert quiet.differences.low[0] > 0


def test_no_interval_leaves_the_possible_values(small):
    fixed = {"network": nx.complete_graph(30), "behaviours": [], "initial_infected": 1}
    measures = {"large": lambda model: model.outcomes()["final_size"] > 0.5}
    measures["loss"] = lambda model: -model.outcomes()["final_size"]
    options = small | {"fixed": fixed, "runs": 3, "measures": measures}
    results = sweep("outbreak", {"transmission_probability": [0.008]}, **options)
    ends = results.summary().set_index("outcome")[["low", "high"]].T.to_dict("list")
    assert (ends["final_size"], ends["large"], ends["ever_infected"]) == ([0, 1], [0, 1], [0, 30])
    assert ends["loss"][0] < -1 and ends["loss"][1] > 0
    assert (results.daily.low.min(), results.daily.high.max()) == (0, 30)
    (bar,) = plot_sweep(results, ["final_size"]).axes[0].collections[0].get_segments()
    assert list(bar[:, 0]) == pytest.approx([0, 1])


def test_agent_reporters_are_kept_by_the_measure_that_the_warning_gives(small):
    small["fixed"]["agent_reporters"] = {"contacts": "degree"}
    with pytest.warns(UserWarning, match="does not keep agent_reporters") as caught:
        replicate("outbreak", days=2, **small)
    measures = eval(str(caught[0].message).partition("measures=")[2].rstrip("."))
    table = replicate("outbreak", days=2, measures=measures, **small).tables["agents"]
    assert table.contacts.count() == 150 * 3 * 4


def test_daily_columns_that_would_be_lost_are_named(small):
    small["fixed"] |= {"model_reporters": {"today": "day"}, "correlations": ["IR"]}
    with pytest.warns(UserWarning, match=r"daily=\['today', 'C_IR'\]"):
        replicate("outbreak", **small)
    kept = replicate("outbreak", daily=["today", "C_IR"], **small).daily
    assert set(kept.quantity) == {"today", "C_IR"}
