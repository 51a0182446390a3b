"""`epichoice app` in Chromium. Every number is checked against a run of the library."""

import base64
import io
import re
from contextlib import closing

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from epichoice.models import MODELS, OutbreakModel, SeasonalFluModel, SocialLearningModel
from epichoice.networks import read_network
from epichoice.policies import TraceAndIsolate
from epichoice.visualization.first_scene import FirstScene

RING = "from,to\n" + "".join(
    f"<img src=x onerror=alert({i})>,<b>{(i + 1) % 9}</b>\n" for i in range(9)
)


@pytest.fixture(scope="module")
def url(serve, tmp_path_factory):
    folder = tmp_path_factory.mktemp("a_mesa_project")
    for name in ("agents", "models", "visualization"):
        (folder / f"{name}.py").write_text("raise SystemExit('the wrong module was imported')")
    with serve("epichoice", "app", folder=folder) as address:
        yield address


@pytest.fixture
def tab(open_tab, url):
    return open_tab(url).settle()


def assert_fits(tab):
    """The network, every chart and the buttons are whole and in the window, and no text is cut."""
    problems = tab.page.evaluate(
        """() => [...document.querySelectorAll(
            '.epichoice :is(.ec-frame, .ec-key, .ec-card, header > *, footer > *, [role=tab])'
        )].filter(element => {
            if (!element.checkVisibility()) return false;
            const box = element.getBoundingClientRect();
            const holder = element.parentElement.closest('.ec-card, .ec-charts, .epichoice');
            const around = holder.getBoundingClientRect();
            return box.left < around.left - 1 || box.right > around.right + 1
                || box.top < around.top - 1 || box.bottom > Math.min(around.bottom + 1, innerHeight)
                || element.scrollWidth > element.clientWidth + 1
                || (element.matches('.ec-frame') && box.height < 50);
        }).map(element => element.className + ': ' + element.textContent)"""
    )
    assert problems == []


def test_play_pause_step_scrub_and_reset(tab):
    days = OutbreakModel(rng=1).run()
    assert tab.day == 0
    tab.assert_shows(days)
    first, no_curve = tab.picture(), tab.picture(".ec-chart canvas")

    for _ in range(3):
        tab.page.get_by_role("button", name="Step").click()
    tab.wait_for_day(3)
    third = tab.picture()
    assert third != first

    tab.play_past(15, speed=20)
    paused, latest = tab.day, tab.picture()
    tab.page.wait_for_timeout(300)
    assert 15 <= tab.day == paused < len(days) - 1
    tab.assert_shows(days)
    assert tab.counts("C_SI") == [round(days.C_SI[paused], 2)]
    assert tab.counts("protection") == [round(100 * days.protection[paused])]
    legend = tab.page.get_by_role("group", name="Legend").inner_text()
    assert re.search(rf"Recovered\s+{days.recovered[paused]:,}\b", legend)
    assert re.search(rf"Transmissions\s+{days.ever_infected.diff()[paused]:.0f}\b", legend)
    assert latest not in (first, third)
    assert tab.picture(".ec-chart canvas") != no_curve

    tab.scrub(3)
    assert tab.picture() == third
    tab.assert_shows(days)

    tab.play_past(1000, speed=1000)
    assert tab.day == len(days) - 1
    tab.assert_shows(days)
    tab.click("Reset")
    assert (tab.day, tab.picture()) == (0, first)


def test_zoom_and_pan(tab):
    whole = tab.picture()
    tab.canvases.hover()
    tab.page.mouse.wheel(0, -500)
    tab.page.wait_for_function(
        "old => document.querySelector('canvas').toDataURL() != old", arg=whole
    )
    zoomed = tab.picture()
    tab.page.mouse.down()
    tab.page.mouse.move(500, 300)
    tab.page.mouse.up()
    assert tab.settle().picture() not in (whole, zoomed)
    assert not tab.person.is_visible()  # a drag picks nobody
    tab.click("Fit the whole network")
    assert tab.picture() == whole


def test_settings_survive_reset_and_reach_the_download_and_the_python(tab):
    tab.click("Vaccine only")
    tab.type("Seed", 7)
    tab.type("Threshold", 0.2)
    tab.page.get_by_label("Slider for transmission_probability").fill("0.008")
    tab.choose("Scheduler", "synchronous")
    tab.click("Network", "tab")
    tab.type("People", 800)
    tab.choose("Network", "power_law")
    tab.click("Step")
    tab.click("Reset")
    tab.click("Settings", "tab")
    assert tab.box("Transmission probability").input_value() == "0.008"
    assert tab.box("Seed").input_value() == "7"

    tab.play_past(10)
    expected = OutbreakModel(
        preset="vaccine_only",
        rng=7,
        threshold=0.2,
        transmission_probability=0.008,
        scheduler="synchronous",
        people=800,
        network="power_law",
    ).run(tab.day)
    tab.assert_shows(expected)
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(tab.download()), index_col=0), expected)
    exec(tab.python(), repeated := {})
    pd.testing.assert_frame_equal(repeated["days"], expected)


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_every_model_runs_and_fits(open_tab, url, scheme):
    tab = open_tab(url, scheme).settle()
    assert tab.page.locator(".epichoice").get_attribute("data-theme") == scheme
    titles = ["Outbreak", "Ring vaccination", "Seasonal flu", "Learning"]
    for title, model in zip(titles, MODELS.values(), strict=True):
        tab.click(title)
        start = tab.picture()
        tab.play_past(800 if model is SeasonalFluModel else 18, speed=200)
        assert tab.picture() != start
        library = model(rng=1)
        tab.assert_shows(library.run(tab.day))
        assert_fits(tab)
        if model is SeasonalFluModel:
            latest = library.season_summary().iloc[-1]
            assert tab.counts("incidence") == [round(100 * latest.incidence)]
        has_equations = tab.page.locator(".ec-key", has_text="Pair approximation").count() == 1
        assert has_equations == (model is SocialLearningModel)


def test_quiet_days_are_skipped_unless_asked_for(tab):
    tab.click("Seasonal flu")
    tab.click("Skip quiet days", "checkbox")
    tab.play_past(1, speed=1)
    assert tab.day < 46
    tab.click("Skip quiet days", "checkbox")
    tab.choose("Speed", 1)
    tab.click("Play")
    tab.page.wait_for_selector(".ec-day >> text=/Day (4[6-9]|5.)/", timeout=20_000)
    assert tab.counts("ever_infected") >= [5]  # the first are imported on day 330 of the year


def test_a_clicked_person_is_explained_on_any_day(tab):
    tab.play_past(20)
    before = tab.picture()
    label = int(tab.pick())
    assert tab.picture() != before
    for day in (tab.day, 12):
        tab.scrub(day)
        model = OutbreakModel(rng=1)
        model.run(day)
        person = model.person(label)
        preference = person.explain()["ThresholdVaccinator"]["preference"]
        tab.person.get_by_text(f"preference {preference:.3g}, threshold 0.35: ").wait_for()
        assert re.search(rf"Contacts\s+{person.degree}\b", tab.person.inner_text())
        assert person.health.name.title() in tab.person.inner_text()


def test_compare(tab):
    tab.click("Compare")
    assert tab.canvases.count() == 2
    tab.click("Edit B")
    tab.click("Combined")
    tab.type("Vaccine efficacy", 0.5)
    assert "ε = 0.5" in tab.page.locator(".ec-panes figcaption").nth(1).inner_text()
    tab.play_past(25)
    frames = [OutbreakModel(rng=1, vaccine_efficacy=each).run(tab.day) for each in (1, 0.5)]
    tab.assert_shows(*frames)
    assert tab.picture(place=0) != tab.picture(place=1)
    assert_fits(tab)
    saved = pd.read_csv(io.StringIO(tab.download()), index_col=[0, 1])
    assert saved.immunised["B"].tolist() == frames[1].immunised.tolist()
    tab.click("Compare")
    assert tab.canvases.count() == 1


def test_uploads(tab, tmp_path):
    tab.click("Network", "tab")
    tab.upload("picture.png", b"\x89PNG\r\n\x1a\n" + bytes(100))
    assert "picture.png" in tab.alert.inner_text()
    tab.upload("large.csv", bytes(8_000_001))
    assert "over 8 MB" in tab.alert.inner_text()

    log = tmp_path / "log.txt"
    log.write_text("".join(f"{i % 7} {i % 11} {i % 13} {i % 5}\n" for i in range(90)))
    tab.upload(log.name, log.read_bytes())
    assert "columns=" in tab.alert.inner_text()
    tab.type("columns", "2,3")
    assert tab.alert.is_hidden()
    tab.play_past(5)
    graph = read_network(log, columns=(2, 3))
    tab.assert_shows(OutbreakModel(network=graph, initial_infected=1, rng=1).run(tab.day))

    tab.upload("calls.csv", b"from,to,minutes\nA,B,7\nB,C,-1\n")
    tab.type("at_least", "0 or more")
    assert "must be like weight=0" in tab.alert.inner_text()
    tab.type("at_least", "weight=0")
    assert tab.alert.is_hidden()

    tab.upload("<i>ring.csv", RING.encode())
    assert tab.pick().startswith(("<img src=x", "<b>"))
    assert tab.page.locator(".epichoice img, .ec-person h2 *, option *").count() == 0


def test_bad_values_give_a_message_and_the_run_goes_on(tab):
    tab.click("Step")
    tab.wait_for_day(1)
    for label, text, message, kept in (
        ("Seed", "abc", "seed must be a whole number", "1"),
        ("Threshold", "2", "threshold must be a number from 0 to 1", "0.35"),
        ("Initial infected", "99999", "only 10000 people", "20"),
    ):
        tab.type(label, text)
        assert message in tab.alert.inner_text()
        assert tab.box(label).input_value() == kept
    tab.click("Dismiss")
    tab.click("Step")
    tab.wait_for_day(2)
    tab.assert_shows(OutbreakModel(rng=1).run(2))


def test_two_tabs_do_not_share_a_run(tab, open_tab, url):
    tab.type("Seed", 5)
    tab.play_past(5)
    other = open_tab(url).settle()
    assert (other.day, other.box("Seed").input_value()) == (0, "1")
    other.click("Ring vaccination")
    day = tab.day
    tab.click("Step")
    tab.wait_for_day(day + 1)
    tab.assert_shows(OutbreakModel(rng=5).run(day + 1))


def test_the_keyboard_alone_plays_and_selects(tab):
    keys = tab.page.keyboard
    keys.press("Tab")
    assert tab.page.evaluate("document.activeElement.textContent") == "Play"
    tab.page.get_by_label("Slider for threshold").fill("0.3")
    tab.settle().page.get_by_label("Slider for threshold").focus()
    keys.press("Space")
    tab.page.wait_for_selector(".ec-day >> text=/Day [2-9]/")
    keys.press("Space")
    assert tab.settle().page.locator(".ec-play").get_attribute("aria-pressed") == "false"
    tab.canvases.focus()
    keys.press("Enter")
    tab.person.get_by_role("heading", name="Infectious").wait_for()
    tab.page.get_by_label("Timeline").focus()
    keys.press("Escape")
    assert tab.settle().person.locator("h2").is_hidden()
    tab.type("Find a person", "nobody")
    tab.alert.get_by_text("Nobody has the label nobody").wait_for()


def test_a_browser_that_is_slow_to_load_the_page_still_gets_it(tab):
    tab.page.add_init_script(
        """const timeout = AbortSignal.timeout;  // anywidget's patience, which is 0 at first
        window.loads = [];
        AbortSignal.timeout = (ms) => timeout.call(AbortSignal, ms * (loads.push(ms) > 1));"""
    )
    tab.page.reload()
    tab.settle().click("Step")
    tab.wait_for_day(1)
    assert tab.page.evaluate("window.loads.length") > 1


def test_small_screens(tab):
    tab.page.set_viewport_size({"width": 1024, "height": 768})
    tab.click("Seasonal flu")
    tab.click("Compare")
    tab.play_past(400, speed=1000)
    assert tab.page.locator(".ec-chart:visible").count() == 5
    assert_fits(tab)
    tab.page.set_viewport_size({"width": 390, "height": 800})
    tab.click("Start small")
    tab.pick()
    assert 0 < tab.person.locator("h2").bounding_box()["y"] < 400
    tab.click("Close")
    assert 0 <= tab.canvases.bounding_box()["y"] < 400


def test_the_first_scene_is_small_and_has_no_empty_chart(tab):
    tab.click("Start small")
    tab.play_past(99)
    assert tab.page.locator(".ec-chart:visible h3").all_inner_texts() == [
        "Prevalence",
        "Cases and uptake so far",
    ]
    rule = tab.page.get_by_role("checkbox", name="Vaccinate on seeing cases VaccinateOnSeeingCases")
    assert rule.is_checked()
    exec(tab.python(), repeated := {})
    assert repeated["model"].people == 50
    tab.assert_shows(repeated["days"])
    tab.find(0)
    assert ">= self.ill_contacts_needed" in tab.person.locator("pre").inner_text()


def test_the_ring_model_opens_on_its_rings(tab):
    tab.click("Ring vaccination")
    tab.play_past(16)
    model = MODELS["ring"](rng=1)
    model.run(tab.day)
    cases = [person for person in model.agents if person.ever_infected]
    assert int(tab.pick()) in {each.pos for case in cases for each in (case, *case.neighbours)}
    rings = tab.picture()
    tab.choose("View", "everyone")
    assert tab.picture() != rings


def test_stepping_in_rewinding_undoing_and_reloading(tab):
    tab.click("Network", "tab")
    tab.type("People", 1500)
    tab.click("Settings", "tab")
    tab.play_past(5)
    tab.scrub(5)
    tab.type("Threshold", 0.25)
    assert tab.day == 5
    tab.play_past(9)
    tab.scrub(9)
    model, other = (OutbreakModel(people=1500, rng=1) for _ in range(2))
    model.run(5)
    model.threshold = 0.25
    model.run(4)
    spared = next(person for person in model.agents if person.health.name == "SUSCEPTIBLE")
    tab.find(spared.pos)
    tab.click("Infect")
    tab.person.get_by_text("Infected by you").wait_for()
    model.population.infect(spared)
    days = model.run(60)
    tab.play_past(14)
    tab.assert_shows(days)
    exec(tab.python(since=9), repeated := {})
    pd.testing.assert_frame_equal(repeated["days"], days.loc[: tab.day])

    tab.click("Settings", "tab")
    for day, threshold in (2, "0.35"), (7, "0.25"):
        tab.scrub(day)
        assert tab.settle().box("Threshold").input_value() == threshold
    tab.page.reload()
    tab.settle().click(f"Day 9: Infect person {spared.pos}")  # its mark on the timeline
    tab.wait_for_day(9)
    tab.play_past(14)
    tab.assert_shows(days)

    day = tab.day
    tab.click("Undo: Threshold = 0.25")
    tab.page.get_by_role("button", name="Day 5: Threshold = 0.25").wait_for(state="detached")
    other.run(9)
    other.population.infect(other.person(spared.pos))
    assert tab.settle().day == day
    tab.assert_shows(other.run(60))


def test_a_fork_with_a_policy_many_seeds_and_the_replay(tab, open_tab, tmp_path):
    tab.click("Start small")
    tab.click("Network", "tab")
    tab.type("People", 200)
    tab.click("Settings", "tab")
    tab.play_past(4)
    tab.scrub(4)
    tab.click("Fork")
    tab.page.get_by_role("checkbox", name="TraceAndIsolate").click()
    tab.settle().play_past(10)
    tab.scrub(10)

    def futures(seed):
        left, traced = (FirstScene(people=200, rng=seed) for _ in range(2))
        traced.run(4)
        traced.add_policy(TraceAndIsolate())
        return left.run(200), traced.run(196)

    tab.assert_shows(*futures(1))
    assert re.search(rf"Isolating 0 \| {futures(1)[1].people_isolating[10]}\b", tab.legend)
    picture, legend = tab.picture(place=1), tab.legend
    (tmp_path / "replay.html").write_text(tab.download("Save replay"))

    tab.click("Many seeds")
    tab.click("20 seeds")
    panel = tab.page.get_by_role("region", name="Many seeds")
    panel.get_by_text("Seeds 1 to 20,").wait_for()
    finals = [[days.ever_infected[200] / 200 for days in futures(seed)] for seed in range(1, 21)]
    for side, median in zip("AB", np.median(finals, axis=0), strict=True):
        assert f"{side}: median {median:.1%}" in panel.inner_text()
    assert panel.locator("svg").is_visible()
    tab.page.keyboard.press("Escape")
    panel.wait_for(state="detached")

    replay = open_tab((tmp_path / "replay.html").as_uri()).settle()
    replay.scrub(10)
    replay.assert_shows(*futures(1))
    assert replay.settle().legend == legend
    assert replay.picture(place=1) != replay.picture(place=0) != picture


def test_many_seeds_can_be_stopped(tab):
    tab.click("Many seeds")
    tab.click("200 seeds")
    tab.page.get_by_text(re.compile(r"^[1-9]\d* of 200")).wait_for()
    tab.click("Stop")
    tab.page.get_by_role("button", name="Stop").wait_for(state="detached")
    assert int(tab.page.get_by_role("progressbar", name="Seeds run").get_attribute("value")) < 200
    assert tab.page.locator(".ec-figure svg").is_visible()


def test_an_upload_gets_an_r0_that_suits_it_and_outlives_a_reload(tab, window):
    graph = nx.relabel_nodes(nx.random_regular_graph(6, 400, seed=1), str)
    tab.click("Network", "tab")
    tab.upload("secret-name.csv", "\n".join(nx.generate_edgelist(graph, ",", False)).encode())
    assert "Too low to take off" in tab.page.locator(".ec-r0").inner_text()
    tab.click("Use R₀ = 3 and 4 first cases")
    tab.page.get_by_text("R₀ ≈ 3.0").wait_for()
    tab.settle().page.reload()
    tab.page.get_by_text("R₀ ≈ 3.0").wait_for()
    assert "Susceptible 396" in tab.settle().legend
    assert b"secret" not in base64.urlsafe_b64decode(tab.page.url.partition("=")[2] + "==")

    with closing(window.browser.new_context()) as classmates:
        other = type(tab)(classmates.new_page())
        other.page.goto(tab.page.url)
        other.alert.get_by_text("Upload the same file").wait_for()
