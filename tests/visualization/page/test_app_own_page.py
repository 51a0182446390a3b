"""A user's own hypothesis and their own Solara page, in Chromium."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from epichoice.models import OutbreakModel

OPTIONS = ["--host", "127.0.0.1", "--no-check-version"]
MINE = """
from epichoice.behaviours import Behaviour, Memory

class Rumour(Behaviour):
    telling = 0.2
    heard = Memory(False)

    def start(self, person):
        self.heard[person] = person.trait("hears first") < 0.02

    def end_of_day(self, person):
        for friend in person.neighbours:
            if self.heard[friend] and person.draw("told", friend) < self.telling:
                self.heard[person] = True

    def refuses_vaccine(self, person):
        return self.heard[person]

class Keen(Behaviour):
    def wants_vaccine(self, person):
        return person.day >= 2

KEYWORDS = dict(network="town", r0=3)
"""
PAGES = """
import solara
from mesa.visualization import SolaraViz, make_plot_component
from epichoice.models import OutbreakModel
from epichoice.visualization import EpidemicApp, NetworkView
from mine import KEYWORDS, Keen, Rumour

@solara.component
def Tally(model):
    solara.Text(f"{model.datacollector.model_vars['vaccinated'][-1]} doses by day {model.day}")

def broken(model):
    return solara.Text(str(1 / model.day))

@solara.component
def Ours():
    people, idle = solara.use_reactive(300), solara.use_reactive(0)
    solara.Button("More people", on_click=lambda: people.set(400))
    solara.Button(f"Idle {idle.value}", on_click=lambda: idle.set(idle.value + 1))
    EpidemicApp(
        behaviours=[Keen(), Rumour()],
        people=people.value,
        components=[Tally, broken, make_plot_component("infectious")],
        page_height="640px",
        **KEYWORDS,
    )

@solara.component
def Mesas():
    model = solara.use_memo(lambda: OutbreakModel(behaviours=[Rumour()], people=200, rng=1), [])
    SolaraViz(model, components=[NetworkView])

class Ticketed(Keen):
    def __init__(self):
        self.tickets = iter(range(10**6))

    def explain(self, person):
        return {"ticket": next(self.tickets)}

@solara.component
def Tickets():
    EpidemicApp(behaviours=solara.use_memo(lambda: [Ticketed()], []), people=200)

pages = {"/": Ours, "mesa": Mesas, "tickets": Tickets}
routes = [solara.Route(path, component=page) for path, page in pages.items()]
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    (folder / "mine.py").write_text(MINE)
    (folder / "pages.py").write_text(PAGES)
    return folder


@pytest.fixture(scope="module")
def url(serve, folder):
    with serve("solara", "run", "pages.py", "--production", *OPTIONS, folder=folder) as address:
        yield address


def library(folder, days):
    mine = runpy.run_path(folder / "mine.py")
    behaviours = [mine["Keen"](), mine["Rumour"]()]
    model = OutbreakModel(behaviours=behaviours, people=300, rng=1, **mine["KEYWORDS"])
    model.run(days)
    return model, mine["Rumour"].heard.column(model.population)


def test_a_rumour_can_be_seen_and_its_veto_read(open_tab, url, folder):
    tab = open_tab(url).settle()
    tab.play_past(4)
    by_health = tab.picture()
    tab.choose("Colour by", "Rumour.heard")
    assert tab.picture() != by_health
    for day in (4, 1):
        tab.scrub(day)
        heard = library(folder, day)[1]
        assert f"Heard: no {(~heard).sum()} yes {heard.sum()} " in tab.settle().legend
        assert tab.counts("'colour:share 1'") == [round(100 * heard.mean())]

    tab.scrub(4)
    model, heard = library(folder, 4)
    refuser = next(
        p for p in model.agents if heard[p.index] and not (p.vaccinated or p.ever_infected)
    )
    tab.find(refuser.pos)
    tab.person.get_by_text("no, vetoed by Rumour").wait_for()
    assert re.search(r"Remembers\s+Heard\s+yes", tab.person.inner_text())
    assert "return self.heard[person]" in tab.person.locator("pre").last.inner_text()
    home = len(refuser.neighbours_in("home"))
    assert re.search(rf"Today: home\s+{home}\b", tab.person.inner_text())

    tab.click("Close")
    with_school = tab.picture()
    tab.click("school")
    assert tab.picture() != with_school
    for name, title in ("node:age", "age"), ("trait:hears first", "hears first"):
        tab.choose("Colour by", name)
        assert tab.page.get_by_role("heading", name=f"Cases so far, by {title}").is_visible()


def test_components_get_the_day_shown_and_changed_arguments_take_effect(open_tab, url, folder):
    tab = open_tab(url).settle()
    tab.page.get_by_text("ZeroDivisionError in broken (pages.py").wait_for()
    tab.play_past(4)
    for day in (4, 1):
        tab.scrub(day)
        doses = sum(person.vaccinated for person in library(folder, day)[0].agents)
        tab.page.get_by_text(f"{doses} doses by day {day}").wait_for()
    tab.page.locator(".ec-own img").wait_for()
    assert "ZeroDivisionError" not in tab.page.locator(".ec-own").inner_text()

    tab.click("Idle 0")
    tab.page.get_by_role("button", name="Idle 1").wait_for()
    assert tab.settle().day == 1
    tab.type("Seed", 5)
    tab.click("More people")
    tab.page.get_by_role("group", name="Legend").get_by_text("380").wait_for()
    assert tab.settle().box("Seed").input_value() == "5"


def test_the_network_view_works_in_mesas_page(open_tab, url, folder):
    tab = open_tab(f"{url}/mesa")
    model = OutbreakModel(
        behaviours=[runpy.run_path(folder / "mine.py")["Rumour"]()], people=200, rng=1
    )
    legend = tab.page.get_by_role("group", name="Legend")
    legend.get_by_text("Susceptible 180").wait_for()
    before = tab.picture()
    tab.page.get_by_role("button", name="Step").click()
    legend.get_by_text(f"Susceptible {model.run(1).susceptible[1]}").wait_for()
    assert tab.picture() != before
    tab.page.get_by_label("Colour by").select_option("Rumour.heard")
    legend.get_by_text(f"yes {model.behaviours[0].heard.column(model.population).sum()}").wait_for()


def test_saving_ones_own_file_keeps_the_settings_the_acts_and_the_upload(open_tab, serve, tmp_path):
    text = "from epichoice.visualization import EpidemicApp\npage = EpidemicApp(people=99, rng={})"
    (tmp_path / "page.py").write_text(text.format(3))
    with serve("solara", "run", "page.py", *OPTIONS, folder=tmp_path) as url:
        tab = open_tab(url).settle()
        tab.type("Threshold", 0.2)
        tab.click("Network", "tab")
        tab.upload("ring.csv", b"ann,bob\nbob,cat\ncat,dan\ndan,ann\n")
        tab.find("cat")
        tab.click("Isolate")
        (tmp_path / "page.py").write_text(text.format(4))
        tab.page.wait_for_function(
            """() => document.querySelector('[aria-label=Seed]')?.value == 4
                && document.querySelector('.ec-acts')?.textContent.includes('Isolate person cat')"""
        )
        assert tab.settle().box("Threshold").input_value() == "0.2"


def test_the_commands_replay_plays_with_no_server_and_keeps_labels_as_text(open_tab, tmp_path):
    labels = [f"</script><img src=x onerror=alert({i})>" for i in range(12)]
    rows = "".join(f"{labels[i - 1]},{label}\n" for i, label in enumerate(labels))
    (tmp_path / "ring.csv").write_text(f"from,to\n{rows}")
    command = [sys.executable, "-c", "from epichoice.cli.main import main; main()", "run"]
    options = "--network ring.csv --set initial_infected=1 --set transmission_probability=0.9"
    options += " --seed 1 --out out --replay"
    subprocess.run([*command, "outbreak", *options.split()], cwd=tmp_path, check=True)
    days = (tmp_path / "out/daily.csv").read_text().splitlines()[1:]
    tab = open_tab((tmp_path / "out/replay.html").as_uri()).settle()
    tab.play_past(999)
    assert tab.day == len(days) - 1
    tab.scrub(2)
    assert tab.counts("infectious") == [int(days[2].split(",")[3])]
    assert tab.pick() in labels
    assert tab.page.locator("img").count() == 0


def test_a_released_replay_still_plays(open_tab):
    run = Path(__file__).parents[2] / "release/0.2.0/folders/run"
    days = (run / "daily.csv").read_text().splitlines()[1:]
    tab = open_tab((run / "replay.html").as_uri()).settle()
    tab.scrub(5)
    assert tab.counts("infectious") == [int(days[5].split(",")[3])]


def test_the_panel_says_when_a_look_changed_something_for_good(url, open_tab):
    tab = open_tab(f"{url}/tickets").settle()
    tab.find("3")
    assert "tickets" in tab.person.locator(".ec-problem").inner_text()
