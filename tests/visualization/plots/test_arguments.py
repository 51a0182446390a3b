"""A plot that is given the wrong kind of thing says what to give it."""

import pytest

from epichoice import visualization
from epichoice.experiments import compare
from epichoice.models import OutbreakModel


@pytest.fixture(scope="module")
def things():
    model = OutbreakModel(people=100, rng=1)
    small = {"fixed": {"people": 100}, "runs": 2, "days": 3, "seed": 1, "workers": 1}
    comparison = compare("outbreak", {"usual": {}, "fewer": {"initial_infected": 2}}, **small)
    return {
        "model": model,
        "class": OutbreakModel,
        "days": model.run(2),
        "comparison": comparison,
        "results": comparison.results,
        "summary": comparison.results.summary(),
    }


@pytest.mark.parametrize(
    ("plot", "given", "message"),
    [
        ("plot_run", "days", r"this DataFrame\. Give it the model itself.*plot_run\(model\)"),
        ("plot_run", "class", "the class OutbreakModel"),
        ("plot_seasons", "days", r"plot_seasons\(model\)"),
        ("plot_seasons", "model", "not this OutbreakModel. Use plot_run"),
        ("plot_daily", "comparison", r"this Comparison.*comparison's \.results"),
        ("plot_sweep", "summary", "what replicate, sweep or load_results returns"),
        ("plot_differences", "comparison", r"comparison's \.differences"),
        ("plot_differences", "summary", r"no column named difference.*results\.differences\(\)"),
        ("plot_calibration", "results", "what calibrate returns"),
        ("plot_posterior", "days", "what fit returns"),
        ("plot_predictive", "results", "what fit returns"),
        ("plot_sensitivity", "results", "what sensitivity returns"),
    ],
)
def test_the_wrong_kind_of_thing_is_explained(things, plot, given, message):
    with pytest.raises(TypeError, match=message):
        getattr(visualization, plot)(things[given])


def test_show_asks_for_a_figure(things, tmp_path):
    with pytest.raises(TypeError, match="Give it a figure"):
        visualization.show(things["model"], tmp_path / "run.png")


@pytest.mark.parametrize("plot", ["plot_daily", "plot_sweep"])
def test_one_name_needs_no_list(things, plot):
    figure = getattr(visualization, plot)(things["results"], "ever_infected")
    assert [axes.get_title() for axes in figure.axes] == ["ever_infected"]
