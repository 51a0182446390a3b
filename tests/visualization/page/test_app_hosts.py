"""The other ways in: `solara run`, a user's own app file, Jupyter, and Mesa's stock page."""

import os
import runpy
import socket
import subprocess
import sys
import time
from importlib.util import find_spec

import pytest

from epichoice.models import MODELS

SOLARA_OPTIONS = ["--host", "127.0.0.1", "--no-check-version"]
COMMAND = [sys.executable, "-c", "from epichoice.cli.main import main; main()", "app", "--no-open"]

OWN_CODE = """
from pathlib import Path
from epichoice.agents import Person
from epichoice.behaviours import Behaviour, probability
from epichoice.models import OutbreakModel

class CopyMyFriends(Behaviour):
    share: float = probability(0.3, "s", "Share of friends that it takes")
    breaks_on = 0

    def wants_vaccine(self, person):
        if person.day == self.breaks_on:
            raise KeyError("<b>oops</b>")
        return self.seen(person) > self.share * person.degree * person.stubbornness

    def seen(self, person):
        return person.ever_infected_neighbours + person.vaccinated_neighbours

    def explain(self, person):
        return {"friends_seen": self.seen(person)}

class Stubborn(Person):
    stubbornness = 1.0

class Logged(OutbreakModel):
    def __init__(self, illness=7.0, **kwargs):
        super().__init__(infectious_days=illness, **kwargs)

    def step(self):
        super().step()
        Path(__file__).with_name("day").write_text(str(self.day))
"""
OWN_APP = """
from epichoice.visualization import EpidemicApp
from mine import CopyMyFriends, Logged, Stubborn
page = EpidemicApp(Logged, behaviours=[CopyMyFriends()], person_class=Stubborn, people=300)
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    (folder / "mine.py").write_text(OWN_CODE)
    (folder / "my_app.py").write_text(OWN_APP)
    return folder


@pytest.fixture(scope="module")
def own_url(serve, folder):
    with serve("solara", "run", "my_app.py", "--production", *SOLARA_OPTIONS, folder=folder) as url:
        yield url


def test_a_users_behaviour_person_and_model_have_controls(open_tab, own_url, folder):
    tab = open_tab(own_url).settle()
    assert tab.page.get_by_role("checkbox", name="CopyMyFriends").is_checked()
    assert tab.page.get_by_text("Share of friends that it takes").is_visible()
    for label, value in (("Share", 0.1), ("Stubbornness", 2), ("Illness", 9)):
        tab.type(label, value)
    tab.play_past(8)
    day = tab.day
    mine = runpy.run_path(folder / "mine.py")
    model = mine["Logged"](
        illness=9,
        behaviours=[mine["CopyMyFriends"](share=0.1)],
        person_class=mine["Stubborn"],
        stubbornness=2,
        people=300,
        rng=1,
    )
    assert tab.counts("vaccinated") == [model.run(day).vaccinated[day]] != [0]
    tab.pick()
    assert "Friends seen" in tab.person.inner_text()
    assert "from mine import CopyMyFriends, Logged, Stubborn" in tab.python()

    tab.click("Settings", "tab")
    tab.click("From the start")
    tab.type("Breaks on", 3)
    tab.play_past(9)
    assert tab.day == 2
    message = "KeyError in CopyMyFriends.wants_vaccine (mine.py, line 13): '<b>oops</b>'"
    assert message in tab.alert.inner_text()
    tab.type("Breaks on", 0)
    tab.play_past(4)
    assert tab.day >= 4
    assert tab.alert.is_hidden()


def test_a_closed_tabs_run_stops(open_tab, own_url, folder):
    tab = open_tab(own_url).settle()
    tab.type("Illness", 1000)  # so that it would not end by itself
    tab.choose("Speed", 50)
    tab.click("Play")
    tab.page.wait_for_selector(".ec-day >> text=/Day ../")
    tab.page.close()
    time.sleep(1)
    last = (folder / "day").read_text()
    time.sleep(0.5)
    assert 10 <= int(last) < 900
    assert (folder / "day").read_text() == last


def test_solara_runs_the_checkouts_app(serve, open_tab):
    with serve(
        "solara", "run", find_spec("epichoice.visualization.app").origin, *SOLARA_OPTIONS
    ) as url:
        tab = open_tab(url).settle()
        tab.click("Step")
        tab.wait_for_day(1)
        assert tab.counts("infectious") == [MODELS["outbreak"](rng=1).run(1).infectious[1]]


@pytest.mark.parametrize("name", MODELS)
def test_mesas_stock_page_steps_and_resets_the_models(name):
    import ipyvuetify
    import solara
    from mesa.visualization import SolaraViz, make_plot_component

    model = solara.reactive(MODELS[name](people=60, mean_degree=6, initial_infected=9, rng=1))
    people = {"type": "SliderInt", "value": 80, "min": 60, "max": 100}
    page = SolaraViz(
        model,
        components=[make_plot_component("infectious")],
        model_params={"people": people, "mean_degree": 6, "rng": 1},
    )
    _, rendered = solara.render(solara.AppLayout(children=[page]), handle_error=False)
    rendered.find(ipyvuetify.Btn, children=["Step"]).widget.click()
    assert model.value.day == 1
    rendered.find(ipyvuetify.Btn, children=["Reset"]).widget.click()
    assert (model.value.day, model.value.people) == (0, 80)
    rendered.close()


@pytest.mark.slow
def test_a_jupyter_kernel_displays_the_app_and_answers_it(internet, tmp_path):
    from jupyter_client.manager import start_new_kernel

    def until(is_it):
        while not is_it(message := client.get_iopub_msg(timeout=120)):
            assert message["msg_type"] != "error", message["content"]
        return message["content"]

    environment = internet.environment | {"SOLARA_HOME": str(tmp_path)}
    manager, client = start_new_kernel(env=environment, cwd=tmp_path)
    try:
        client.execute("from epichoice.visualization import EpidemicApp\nEpidemicApp(people=99)")
        widget = until(lambda m: "scripts" in m["content"].get("data", {}).get("state", {}))
        until(lambda m: "application/vnd.jupyter.widget-view+json" in m["content"].get("data", {}))
        data = {"method": "custom", "content": {"id": 1, "name": "open", "details": {}}}
        request = client.session.msg("comm_msg", {"comm_id": widget["comm_id"], "data": data})
        client.shell_channel.send(request)
        answer = until(lambda m: "reply" in m["content"].get("data", {}).get("content", {}))
        assert answer["data"]["content"]["reply"]["people"] == 99
        assert internet.asked == []
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


@pytest.mark.slow
def test_without_the_extra_or_the_internet_the_command_says_what_to_install(internet, tmp_path):
    with socket.socket() as deaf:  # bound, and so ours, but not listening
        deaf.bind(("127.0.0.1", 0))
        cut_off = {
            "SOLARA_ASSETS_PROXY_CACHE_DIR": str(tmp_path),
            "SOLARA_ASSETS_CDN": f"http://127.0.0.1:{deaf.getsockname()[1]}/",
        }
        done = subprocess.run(
            COMMAND, env=internet.environment | cut_off, capture_output=True, text=True, timeout=120
        )
    assert done.returncode == 1
    assert "pip install solara-assets" in done.stderr
    assert "Traceback" not in done.stderr


def test_the_command_listens_on_this_computer_only_and_names_a_taken_port(monkeypatch):
    from epichoice.cli import app as command

    addresses = []
    monkeypatch.setattr(command, "_check_front_end", lambda: None)
    monkeypatch.setattr(command, "_serve", lambda _, ear: addresses.append(ear.getsockname()))
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(ValueError, match=f"port {port}.*--port"):
            command.app(port=port, open_browser=False)
        monkeypatch.setattr(command, "PORT", port)
        command.app(open_browser=False)
    [(host, chosen)] = addresses
    assert host == "127.0.0.1"
    assert chosen != port


def test_static_plots_do_without_solara():
    code = "import sys, epichoice.visualization.palette; assert 'solara' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("chosen", "kept"), [({}, "120s"), ({"SOLARA_KERNEL_CULL_TIMEOUT": "1h"}, "1h")]
)
def test_a_lost_tab_is_not_kept_for_a_day_unless_the_host_says_so(chosen, kept):
    code = """from epichoice.visualization import EpidemicApp
from solara.server.settings import kernel
print(kernel.cull_timeout)"""
    said = subprocess.check_output([sys.executable, "-c", code], env=os.environ | chosen, text=True)
    assert said.strip() == kept
