"""The figures of one run show what happened, and nothing else."""

import numpy as np
import pytest

from epichoice.models import OutbreakModel, SeasonalFluModel, SocialLearningModel
from epichoice.visualization import plot_run, plot_seasons
from epichoice.visualization.page.state.film import Film
from epichoice.visualization.page.views.curves import charts_of

EPIDEMIC, UPTAKE, PROTECTION = "The epidemic", "Vaccine uptake", "Protection by NPIs"
CORRELATIONS = "Pair correlations (1 is random mixing)"


def after(days, model_class, **keywords):
    model = model_class(people=300, rng=1, **keywords)
    for _ in range(days):
        model.step()
    return model


@pytest.fixture(scope="module")
def four_seasons_and_a_bit():
    return after(4 * 365 + 80, SeasonalFluModel)


@pytest.mark.parametrize(
    ("model_class", "keywords", "titles"),
    [
        (OutbreakModel, {"threshold": 0.05}, [EPIDEMIC, UPTAKE, PROTECTION, CORRELATIONS]),
        (OutbreakModel, {"preset": "vaccine_only"}, [EPIDEMIC, UPTAKE, CORRELATIONS]),
        (OutbreakModel, {"behaviours": []}, [EPIDEMIC, CORRELATIONS]),
        (SocialLearningModel, {}, [EPIDEMIC, PROTECTION, CORRELATIONS]),
        (SeasonalFluModel, {}, [EPIDEMIC]),  # no case has been imported yet
    ],
)
def test_panels_that_show_only_zero_are_left_out(model_class, keywords, titles):
    figure = plot_run(after(20, model_class, **keywords))
    assert [axes.get_title() for axes in figure.axes] == titles


def test_the_pair_approximation_is_drawn_with_the_agents_and_named_once():
    axes = plot_run(after(5, SocialLearningModel)).axes[0]
    assert [line.get_linestyle() for line in axes.lines] == ["-", "-", "--", "--"]
    assert axes.get_legend_handles_labels()[1][2:] == ["Pair approximation"]


def test_a_few_seasons_are_drawn_day_by_day():
    model = after(400, SeasonalFluModel)
    axes = plot_run(model).axes[0]
    infectious = np.array(model.datacollector.model_vars["infectious"])
    np.testing.assert_allclose(axes.lines[0].get_ydata(), infectious / 300)
    assert axes.get_xlim() == (0, 400)


def test_many_seasons_are_averaged_without_the_unfinished_one(four_seasons_and_a_bit):
    model = four_seasons_and_a_bit
    figure = plot_run(model)
    infectious, infected = figure.axes[0].lines
    by_season = np.reshape(model.datacollector.model_vars["infectious"][1 : 4 * 365 + 1], (4, 365))
    np.testing.assert_allclose(infectious.get_ydata(), by_season.mean(axis=0) / 300)
    assert infected.get_ydata()[-1] == pytest.approx(model.season_summary().incidence.mean())
    band = figure.axes[0].collections[0].get_paths()[0].vertices
    assert band[:, 1].max() == pytest.approx(np.quantile(by_season, 0.9, axis=0).max() / 300)
    assert "4 finished seasons" in figure.get_suptitle()


def test_seasons_have_the_colours_of_the_app(four_seasons_and_a_bit):
    model = four_seasons_and_a_bit
    (chart,) = (chart for chart in charts_of([Film(model)]) if chart["scale"] == "seasons")
    for drawn, line in zip(plot_seasons(model).axes[0].lines, chart["lines"], strict=True):
        np.testing.assert_array_equal(drawn.get_ydata(), model.season_summary()[line["column"]])
        assert drawn.get_color() == line["colour"]
