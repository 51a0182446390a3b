"""Each result that a lesson's text states is what its code gives.

Each lesson has one test, so that it runs only once, however the tests are shared among processes.
A statement must not depend on the seed: `LESSON_SEED=2 pytest tests/test_lessons.py` tries another.
"""

import math
import os
import re
import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest
from pytest import approx

EXAMPLES = Path(__file__).parents[1] / "examples"
SEED = re.compile(r'\b(rng=|seed=|seed": )1\b')


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run_lesson(number):
    """Run a lesson as a script, check that it drew its pictures, and return its variables."""
    (path,) = EXAMPLES.glob(f"{number}_*.py")
    source = path.read_text(encoding="utf-8")
    if seed := os.environ.get("LESSON_SEED"):
        path = Path(path.name).resolve()
        path.write_text(SEED.sub(rf"\g<1>{int(seed)}", source), encoding="utf-8")
    variables = runpy.run_path(str(path), run_name="__main__")
    drawn = {picture.name for picture in Path("results").glob("*.png")}
    assert drawn == set(re.findall(r'"results/([\w-]+\.png)"', source))
    return SimpleNamespace(**variables)


def rises(values):
    return bool((values.diff().iloc[1:] > 0).all())


def test_every_lesson_has_a_test():
    tested = {name.split("_")[2] for name in globals() if name.startswith("test_lesson_")}
    assert tested == {path.name.split("_")[0] for path in EXAMPLES.glob("*.py")}


@pytest.mark.slow
def test_lesson_0_both_programs_meet_the_final_size_equation():
    lesson = run_lesson(0)
    sizes = lesson.sizes
    for r0, size in sizes.theory.items():
        assert 1 - size == approx(0.98 * math.exp(-r0 * size))
    for program in ("Mesa", "epichoice"):
        assert (sizes[program] - sizes.theory).abs().max() < 0.05
        assert sizes[program][0.5] < 0.1 and sizes[program][1.5] > 0.5

    right = lesson.in_mesa.loc[3]
    assert lesson.hasty.final_size == approx(right.final_size, abs=0.02)
    assert lesson.hasty.peak_day > right.peak_day + 0.5
    assert lesson.circle.final_size < 2 / 3 * sizes.theory[2]


@pytest.mark.slow
def test_lesson_1_people_get_out_of_the_way():
    lesson = run_lesson(1)
    for days in (lesson.days, lesson.mean_days):  # the picture's run, and the mean of many
        assert days.susceptible[days.infectious.idxmax()] > 10_000 / 2
        assert days.protection[1] > 0
        assert days.vaccinated[5] < 0.01 * days.vaccinated.iloc[-1]

    assert lesson.careless.runs.ever_infected.mean() > 2 * lesson.usual.runs.ever_infected.mean()
    assert lesson.extra_cases["vaccine_only"] > 2 * lesson.extra_cases["combined"] > 0
    assert lesson.people.degree.mean() == approx(40, abs=1)
    assert lesson.spreaders.degree.mean() >= 70


@pytest.mark.slow
def test_lesson_2_tiring_and_waiting_cost_cases():
    lesson = run_lesson(2)
    assert rises(-lesson.by_stamina)

    explained = [person.explain()["ExplainedFatigue"] for person in lesson.model.agents]
    assert max(numbers["tiredness"] for numbers in explained) > 0
    sizes = lesson.by_delay
    assert sizes[0] < 0.1 and rises(sizes)
    assert sizes[100] - sizes[6] < (sizes[100] - sizes[0]) / 2
    assert lesson.by_rule["fading"] > lesson.by_rule["lasting"]
    fading = lesson.OutbreakModel(people=100, behaviours=[lesson.FadingNPI()], bulk="always", rng=1)
    fading.run(days=2)
    assert not fading.asked_in_python


@pytest.mark.slow
def test_lesson_3_children_and_sceptics_are_infected_more():
    lesson = run_lesson(3)
    shares = lesson.shares
    assert (shares.loc["child"] > shares.loc["adult"]).all()
    assert (shares.sceptic > shares.willing).all()

    willing = lesson.by_sceptics.willing_uptake
    assert willing.max() - willing.min() < 0.05
    assert rises(lesson.by_sceptics.final_size)
    uptake = lesson.by_persuasion.uptake
    assert rises(-uptake) and uptake[0.01] < uptake[0] / 2


@pytest.mark.slow
def test_lesson_4_order_matters_and_rings_form():
    lesson = run_lesson(4)
    assert lesson.reach.synchronous.tolist() == list(range(21))
    assert lesson.reach.random_order[20] > 25
    rings = lesson.rings
    assert (rings.C_VI.loc[30:] > 1).all(axis=None)
    assert (rings.C_VI.loc[50] < rings.C_VI.loc[30]).all()
    assert (rings.vaccinated[1.0].loc[20:] > rings.vaccinated[0.5].loc[20:]).all()

    # A day's advance has variance 3e − e², and there are 3,000 days: four standard errors.
    error = math.sqrt((3 * math.e - math.e**2) / 3000)
    assert lesson.links_a_day == approx(math.e - 1, abs=4 * error)
    assert lesson.found.difference[["final_size", "uptake"]].abs().max() < 0.02
    assert 10 < lesson.by_preset["contained"] < 100
    assert 1 < lesson.by_preset["leaky_rings"] < 2


@pytest.mark.slow
def test_lesson_5_the_hypothesis_holds_and_pairing_helps():
    lesson = run_lesson(5)
    assert lesson.found.high["final_size"] < 0 < lesson.found.low["uptake"]

    assert lesson.paired < lesson.unpaired
    size = lesson.found.loc["final_size"]
    assert size.high - size.difference == approx(2 * size.sd / size.pairs**0.5, rel=0.02)


@pytest.mark.slow
def test_lesson_6_the_equations_hold_on_a_regular_network():
    lesson = run_lesson(6)
    for network in lesson.networks:
        model = lesson.SocialLearningModel(network=network, **lesson.town)
        assert model.mean_degree == approx(4, abs=0.5)
    agents = lesson.agents
    assert lesson.equations.infectious.max() == approx(agents.regular.max(), rel=0.1)
    assert (agents.poisson.loc[2:4] > agents.regular.loc[2:4]).all()
    assert agents.city.max() < min(agents.regular.max(), agents.poisson.max())

    cases = lesson.cases
    assert cases["from the careful, early"] < cases["from the sick"] < cases["from the careful"]
    assert 0 < lesson.fizzled < len(lesson.sizes)
    assert "take [S] to zero" in lesson.complaint


@pytest.mark.slow
def test_lesson_7_a_policy_works_where_the_infections_are():
    lesson = run_lesson(7)
    assert lesson.places["community"] > 1 / 2 and lesson.places["school"] < 1 / 5
    nothing, closing, tracing = (lesson.policies.loc[name] for name in lesson.scenarios)
    assert closing.total_school_closed > 31
    assert closing.peak_prevalence < nothing.peak_prevalence and closing.final_size > 1 / 2
    assert tracing.final_size < 0.1 and tracing.total_people_isolating > 1000
    assert rises(lesson.by_defiance)

    assert lesson.avoiding.final_size.mean() < closing.final_size
    assert lesson.rollouts.ever_infected.idxmin() == "most contacts"
    assert lesson.rollouts.old_cases.idxmin() == "oldest"


@pytest.mark.slow
def test_lesson_8_a_fit_finds_the_truth_and_a_ranking_depends_on_the_ranges():
    lesson = run_lesson(8)  # it makes the checks of verification itself
    estimate = lesson.estimate
    assert estimate["median"] == approx(0.05, rel=1 / 3)
    assert estimate.high - estimate.low < (0.15 - 0.01) / 2
    assert lesson.predicted == approx(lesson.observed, rel=1 / 4)
    size = lesson.effects.final_size
    assert size.idxmax() == "care"
    assert max(size["latent_days"], size["(chance)"]) < size["care"] / 4
    assert lesson.effects.peak_day["latent_days"] > 7

    assert lesson.together > 0.5
    first, second = (
        lesson.OutbreakModel(**lesson.village, transmission_probability=beta, care=care, rng=1)
        for beta, care in ((0.04, 0), (0.08, 0.5))
    )
    assert first.run().new_cases.equals(second.run().new_cases)  # only the product shows
    assert lesson.narrow.idxmax() == "transmission_probability"
