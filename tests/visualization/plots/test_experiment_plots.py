import io

import pytest

from epichoice.experiments import sweep
from epichoice.visualization.plots.experiment_plots import plot_daily, plot_differences, plot_sweep

SMALL = {"fixed": {"people": 150, "initial_infected": 3}, "runs": 4, "seed": 1, "workers": 1}


def test_plots_show_the_results_and_take_any_words():
    vary = {"threshold": [0.4, 0.1], "behaviours": {r"$\oops$": None}}
    results = sweep("outbreak", vary, **SMALL)
    means = results.summary().query("outcome == 'uptake'")["mean"]
    line = plot_sweep(results, ["uptake"]).axes[0].lines[0]
    assert line.get_xydata().tolist() == [[0.1, means.iloc[1]], [0.4, means.iloc[0]]]

    differences = plot_differences(results.differences(), ["uptake"])
    assert differences.axes[0].lines[0].get_xdata()[0] == pytest.approx(means.diff().iloc[1])
    differences.savefig(io.BytesIO(), format="svg")

    curve = plot_daily(results, ["vaccinated"]).axes[0].lines[1]
    assert curve.get_ydata()[-1] == pytest.approx(means.iloc[1] * 150)
    with pytest.raises(ValueError, match="Did you mean 'uptake'"):
        plot_sweep(results, ["uptak"])


def test_a_daily_quantity_that_is_always_zero_is_drawn_only_when_named():
    results = sweep("outbreak", {"behaviours": {"none": []}}, **SMALL)
    titles = {axes.get_title() for axes in plot_daily(results).axes}
    assert "infectious" in titles
    assert "vaccinated" not in titles
    assert [axes.get_title() for axes in plot_daily(results, ["vaccinated"]).axes] == ["vaccinated"]
