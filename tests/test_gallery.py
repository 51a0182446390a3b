"""The gallery's models meet their checks, run compiled, draw their figures and open as pages."""

import importlib.util
import re
from pathlib import Path

import numpy as np
import pytest

from epichoice.networks import Layer, poisson
from epichoice.visualization.page.session import Session

GALLERY = Path(__file__).parents[1] / "examples/gallery"


def load(path):
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


FILES = {path.stem: load(path) for path in sorted(GALLERY.glob("*.py"))}
TINY = {
    "adaptive_rewiring": {"days": 8, "thousandths": (4, 14)},
    "awareness_online": {"days": 4, "points": 2},
    "fading_news": {"runs": 1, "points": 2},
    "reassuring_closure": {"runs": 2},
    "refuser_clusters": {"runs": 2, "coverages": (0.5,)},
    "vaccination_game": {"days": 90, "costs": (0.3,)},
}
each_model = pytest.mark.parametrize("name", FILES)

app = load(Path(__file__).parent / "visualization/conftest.py")
internet, serve, window, open_tab = app.internet, app.serve, app.window, app.open_tab


def small(name, **settings):
    """The model that a file's page opens with, among 200 people."""
    file = FILES[name]
    networks = {
        "awareness_online": "two_layers",
        "fading_news": "contacts_and_strangers",
        "refuser_clusters": "small_world",
    }
    size = {"network": getattr(file, networks[name])(200)} if name in networks else {"people": 200}
    return file.page.args[0](**file.page.kwargs | size | {"rng": 1} | settings)


@pytest.mark.slow
@each_model
def test_the_rules_compile_and_give_the_run_that_python_gives(name):
    compiled = small(name, bulk="always")
    days = compiled.run(60)
    assert compiled.asked_in_python == set(), compiled.why_in_python
    assert days.new_cases.sum() > compiled.initial_infected
    assert days.equals(small(name, bulk=False).run(60))


@pytest.mark.slow
def test_rewiring_raises_the_threshold_and_gives_two_steady_states():
    file = FILES["adaptive_rewiring"]
    model = file.AdaptiveRewiring(people=500, rng=1)
    threshold = (model.recovery_rate + model.rewiring_rate) / model.mean_degree
    assert file.steady_transmission(model, 0) == pytest.approx(threshold)

    def ill(times_threshold, **settings):
        rate = times_threshold * threshold
        return file.prevalence(400, people=500, transmission_rate=rate, rng=1, **settings)

    assert ill(0.7, initial_infected=5) == 0
    assert ill(0.7, initial_infected=5, rewiring_rate=0) > 0.5
    assert ill(0.7, initial_infected=450) > 0.5
    shares = np.linspace(0.7, 0.95, 100)
    expected = np.interp(1.4 * threshold, file.steady_transmission(model, shares), shares)
    assert ill(1.4) == pytest.approx(expected, abs=0.02)


def test_rewiring_keeps_the_number_of_contacts():
    model = small("adaptive_rewiring", initial_infected=150)
    model.run(100)
    assert model.network.mean_degree == 20


@pytest.mark.slow
def test_awareness_moves_the_threshold_to_where_the_eigenvalue_puts_it():
    file = FILES["awareness_online"]
    network = file.two_layers(500)
    critical = file.threshold(network)

    def run(times_threshold, **settings):
        beta = times_threshold * critical
        model = file.AwarenessOnline(
            network=network, transmission_probability=beta, rng=1, **settings
        )
        ill = model.run(200).infectious.tail(100).mean() / model.people
        return ill, file.markov_chain(model)[1].mean()

    assert run(0.8) == pytest.approx((0, 0), abs=1e-6)
    assert min(run(0.8, telling=0)) > 0.05
    assert min(run(1.5)) > 0.05
    agents, chain = run(3)
    assert agents == pytest.approx(chain, abs=0.02)


@pytest.mark.slow
def test_the_markov_chain_is_nearer_to_the_agents_where_people_have_more_contacts():
    file = FILES["awareness_online"]

    def gap(degree):
        graph = poisson(1000, degree, seed=1)
        network = [Layer("contacts", graph), Layer("online", graph, transmits=False)]
        settings = {"network": network, "telling": 1.35 / degree}
        beta = 1.25 * file.threshold(**settings)
        model = file.AwarenessOnline(transmission_probability=beta, rng=1, **settings)
        ill = model.run(300).infectious.tail(200).mean() / model.people
        return file.markov_chain(model)[1].mean() - ill

    assert abs(gap(40)) < gap(8) / 2


@pytest.mark.slow
def test_local_news_stops_an_outbreak_and_stays_within_the_bounds():
    file = FILES["fading_news"]
    network = file.contacts_and_strangers(1000)

    def size(trust, **settings):
        return file.final_size(6, network=network, trust=trust, **settings)

    def bounds(trust):
        return file.bounds(file.FadingNews(network=network, trust=trust))

    assert bounds(0) == pytest.approx([size(0)] * 2, abs=0.02)
    most, least = bounds(0.5)
    assert least < size(0.5) < most
    assert size(0.8) < 0.1 < size(0.8, news_layer="strangers")


@pytest.mark.slow
@pytest.mark.parametrize("cost", [0.3, 0.6])
def test_weak_selection_stays_near_the_rational_uptake(cost):
    file = FILES["vaccination_game"]
    rational = 1 + np.log(1 - cost) / (cost * 2.5)
    assert file.equilibrium(cost, 1e-6) == pytest.approx(rational)
    found = [file.uptake(2000, people=1000, cost=cost, rng=seed) for seed in range(4)]
    assert np.mean(found) == pytest.approx(rational, abs=0.04)


def test_swaps_cluster_opinions_and_keep_the_coverage():
    mixed, clustered = (small("refuser_clusters", conformity=each) for each in (0, 1))
    assert mixed.run(2).vaccinated.iloc[-1] == clustered.run(2).vaccinated.iloc[-1] > 0
    assert clustered.correlation("S", "S") > 1.1 * mixed.correlation("S", "S")
    with pytest.raises(ValueError, match="take turns"):
        small("refuser_clusters", scheduler="synchronous")


@pytest.mark.slow
def test_clusters_raise_the_chance_of_an_outbreak():
    file, runs = FILES["refuser_clusters"], 60
    network = file.small_world(500)
    mixed, clustered = (
        file.outbreak_chance(runs, network=network, coverage=0.7, conformity=each)
        for each in (0, 1)
    )
    assert clustered - mixed > 2 * np.sqrt((clustered + mixed) / runs)


@pytest.mark.slow
def test_the_published_chance_of_an_outbreak_is_met_if_new_cases_may_recover_at_once():
    file, runs = FILES["refuser_clusters"], 300

    class QuickRecovery(file.OneImport):
        def infectiousness(self, person):
            return person.infected_by is None or person.trait("recovers at once") >= 0.1

    chance = file.outbreak_chance(runs, network=file.small_world(2000), disease=QuickRecovery())
    assert chance == pytest.approx(0.4, abs=2 * np.sqrt(0.4 * 0.6 / runs))


@pytest.mark.slow
def test_a_closure_lowers_uptake_only_where_people_go_by_the_cases_that_they_meet():
    file = FILES["reassuring_closure"]
    alarmed = file.paired_runs(15, people=1000)
    routine = file.paired_runs(15, people=1000, alarm=0, routine=0.005)
    assert alarmed.differences.set_index("outcome").high["uptake"] < 0
    assert routine.differences.set_index("outcome").low["uptake"] > 0
    model, runs = small("reassuring_closure"), alarmed.results.runs
    doses_a_case = runs.vaccinated.sum() / (runs.ever_infected - model.initial_infected).sum()
    assert doses_a_case == pytest.approx(file.doses_for_each_case(model), rel=0.1)


@each_model
def test_the_figure_is_drawn(name):
    figure = FILES[name].draw(people=200, **TINY[name])
    lines = figure.axes[0].lines
    assert len(lines) >= 2 and figure.axes[0].get_legend()
    assert all(np.isfinite(line.get_xydata()).all() for line in lines)


@each_model
def test_the_page_opens_with_its_things_to_try_and_explains_a_person(name):
    page = FILES[name].page
    session = Session(*page.args, page.kwargs)
    opened, _ = session.answer("open", {})
    assert opened["problem"] == ""
    last_line = page.args[0].__doc__.strip().splitlines()[-1]
    assert last_line.strip(" 3.") in str(opened["notes"])
    day, _ = session.answer("day", {"day": 1})
    assert len(day.pop("sides")) == 1
    assert day == {"day": 1, "ended": False, "failure": "", "known": 0}
    assert "error" not in session.answer("person", {"person": 0, "day": 1})[0]


def test_solara_serves_a_page_and_does_not_run_the_script(serve, open_tab, tmp_path):
    options = ["--host", "127.0.0.1", "--no-check-version", "--production"]
    file = str(GALLERY / "reassuring_closure.py")
    with serve("solara", "run", file, *options, folder=tmp_path) as url:
        tab = open_tab(url).settle()
        tab.play_past(20)
        assert tab.counts("vaccinated")[0] > 0
        tab.click("Notes", "tab")
        assert tab.page.get_by_text("Things to try").is_visible()
    assert not (tmp_path / "results").exists()


def test_the_gallery_page_shows_each_model_with_its_picture_and_its_things_to_try():
    text = (GALLERY / "README.md").read_text(encoding="utf-8")
    links = set(re.findall(r"\]\((?!https?:|#)([^)#\s]+)", text))
    assert [link for link in links if not (GALLERY / link).exists()] == []
    for name, file in FILES.items():
        assert {f"{name}.py", f"{name}.png"} <= links
        _, things_to_try = file.page.args[0].__doc__.split("Things to try:")
        assert " ".join(things_to_try.split()) in " ".join(text.split())
