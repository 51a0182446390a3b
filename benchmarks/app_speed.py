"""How many simulated days a second the app paints in headless Chromium, with its curves on.

    python benchmarks/app_speed.py

The page plays at 50 days a second, the fastest speed at which it paints every day, so 50 is the
ceiling. app_browser.py says what it needs.
The last line sets that against Mesa's own drawing of the same people, without their contacts.
"""

import statistics
import sys
import time
from pathlib import Path

import matplotlib.pyplot as plt
import networkx as nx
from app_browser import chromium, press, serving
from mesa.visualization.components import AgentPortrayalStyle
from mesa.visualization.mpl_space_drawing import draw_network
from playwright.sync_api import Browser, Page

from epichoice.behaviours import Behaviour, Memory
from epichoice.models import OutbreakModel

TARGET = 35  # days a second, at 10,000 people
DAYS, REPEATS = 50, 5
CASES = [  # the model's button, whether to compare, and the day from which to time it
    ("Outbreak", False, 0),
    ("Outbreak", True, 0),
    ("Ring vaccination", False, 0),
    ("Seasonal flu", False, 45),
    ("Learning", False, 0),
]

# The day's text changes in the frame that paints it. Pause is timed until its frame is out.
PLAY = """async ([first, days]) => {
    const text = document.querySelector(".ec-day");
    const frame = () => new Promise(requestAnimationFrame);
    const painted = new Map();
    document.querySelector(".ec-play").click();
    while (painted.size <= days && !text.parentElement.textContent.includes("ended")) {
        await frame();
        const day = Number(text.textContent.slice(4));
        if (day > first && !painted.has(day)) painted.set(day, performance.now());
    }
    const pressed = performance.now();
    document.querySelector(".ec-pause").click();
    await frame();
    await new Promise((done) => setTimeout(done));
    const times = [...painted.values()];
    return [(1000 * (times.length - 1)) / (times.at(-1) - times[0]), performance.now() - pressed];
}"""


class Rumour(Behaviour):
    """A user's own hypothesis, as a student would write it."""

    heard = Memory(False)

    def end_of_day(self, person):
        tellers = sum(self.heard[friend] for friend in person.neighbours)
        if person.draw("hears") < 0.001 + 0.005 * tellers:
            self.heard[person] = True

    def protection(self, person):
        return 0.3 if self.heard[person] else 0


def open_page(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_default_timeout(120_000)
    page.goto(url)
    page.get_by_label("Speed").select_option("50")
    return page


def measure(page: Page, title: str, first: int = 0) -> float:
    """Print and return the median days a second, with the longest wait for Pause."""
    runs = []
    for _ in range(REPEATS):
        press(page, "Reset")
        page.wait_for_timeout(300)
        runs.append(page.evaluate(PLAY, [first, DAYS]))
    rate = statistics.median(rate for rate, _ in runs)
    print(f"{title:40}{rate:8.1f}{max(wait for _, wait in runs):11.0f}")
    return rate


def mesa_frames_a_second() -> float:
    """Mesa's Matplotlib drawing of the outbreak model, with the cheapest layout and no edges."""
    model = OutbreakModel(rng=1)
    seconds = []
    for _ in range(3):
        started = time.perf_counter()
        figure, axes = plt.subplots()
        draw_network(
            model.grid,
            lambda person: AgentPortrayalStyle(color=f"C{int(person.health)}", size=2),
            ax=axes,
            draw_grid=False,
            layout_alg=nx.random_layout,
        )
        figure.canvas.draw()
        plt.close(figure)
        seconds.append(time.perf_counter() - started)
    return 1 / min(seconds)


def main() -> None:
    plt.switch_backend("agg")
    mesa = mesa_frames_a_second()
    print(f"Mesa draws the 10,000 people of the outbreak {mesa:.1f} times a second.")
    print(f"{'':40}{'days/s':>8}{'Pause, ms':>11}")
    rates = []
    with chromium() as browser:
        with serving() as (url, _):
            page = open_page(browser, url)
            for model, compare, first in CASES:
                press(page, model)
                if compare:
                    press(page, "Compare")
                rates.append(measure(page, f"{model}, compared" if compare else model, first))
        page.close()
        with serving("--behaviour", f"{Path(__file__)}:Rumour") as (url, _):
            page = open_page(browser, url)
            own = [measure(page, "Outbreak, with a user's rumour")]
            page.get_by_label("Colour by").select_option("Rumour.heard")
            own.append(measure(page, "The same, coloured by who has heard"))
    print(f"The outbreak is painted {rates[0] / mesa:.0f} times as often as Mesa draws it.")
    if min(rates[0], *own) < TARGET:
        sys.exit(f"That is below the target of {TARGET} days a second.")


if __name__ == "__main__":
    main()
