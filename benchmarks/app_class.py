"""A class on one server: thirty tabs, one of which asks for too much, and the memory afterwards.

    python benchmarks/app_class.py

Each tab plays 1,000 people with an infection that stays, at 2 days a second: the browser shares
this machine, and could not paint more for thirty. It takes about a quarter of an hour.
The memory is compared after the first round and the last, once the server has let lost tabs go.
"""

import statistics
import sys
import time

import psutil
from app_browser import chromium, press, serving, settle
from playwright.sync_api import BrowserContext, Page

from epichoice.visualization.page.state.sharing import LOST_TAB_SECONDS

TABS, ROUNDS, SPEED, SECONDS = 30, 10, 2, 15
MODEL = ["--set", "people=1000", "--set", "immunity_days=20", "--set", "vaccine_efficacy=0"]
MODEL += ["--set", "r0=4"]

WATCH = """() => {
    window.shownAt = [];
    const note = () => window.shownAt.push(performance.now());
    new MutationObserver(note).observe(document.querySelector(".ec-day"), { childList: true });
}"""
START = "() => { window.shownAt = [performance.now()]; }"
READ = """() => {
    const times = [...window.shownAt, performance.now()];
    const waits = times.slice(1).map((time, i) => time - times[i]);
    return [(1000 * (times.length - 2)) / (times.at(-1) - times[0]), Math.max(...waits) / 1000];
}"""


def open_tabs(window: BrowserContext, url: str, count: int) -> list[Page]:
    tabs = [window.new_page() for _ in range(count)]
    for tab in tabs:
        tab.goto(url, wait_until="commit")
    for tab in tabs:
        settle(tab)
    return tabs


def watch(title: str, tabs: list[Page], meanwhile=lambda: None) -> float:
    """Print how the tabs play, and return the slowest one's days a second."""
    for tab in tabs:
        tab.evaluate(START)
    until = time.monotonic() + SECONDS
    meanwhile()
    tabs[0].wait_for_timeout(1000 * max(until - time.monotonic(), 0))
    rates, waits = zip(*(tab.evaluate(READ) for tab in tabs), strict=True)
    print(
        f"{title:44}{min(rates):9.2f}{statistics.median(rates):9.2f}{max(waits):16.1f}", flush=True
    )
    return min(rates)


def ask_for_the_most(tab: Page) -> None:
    tab.get_by_role("tab", name="Network").click()
    tab.get_by_role("textbox", name="People").fill("100000")
    tab.keyboard.press("Enter")
    tab.get_by_role("group", name="Legend").get_by_text("99,980").wait_for(timeout=300_000)


def run_flat_out(tab: Page) -> None:
    tab.get_by_label("Speed").select_option("1000")
    press(tab, "Many seeds")
    press(tab, "Play")


def teach(window: BrowserContext, url: str) -> tuple[float, float]:
    """The slowest tab's days a second, when all are modest and when one is not."""
    *tabs, greedy = everyone = open_tabs(window, url, TABS)
    for tab in everyone:
        tab.evaluate(WATCH)
        tab.get_by_label("Speed").select_option(str(SPEED))
    for tab in everyone:
        tab.evaluate("document.querySelector('.ec-play').click()")
    print(f"{'Days a second':44}{'slowest':>9}{'median':>9}{'longest wait, s':>16}")
    usual = watch(f"{TABS} tabs", everyone)
    return usual, min(
        watch("One makes 100,000 people", tabs, lambda: ask_for_the_most(greedy)),
        watch("It plays them flat out, and runs many seeds", tabs, lambda: run_flat_out(greedy)),
    )


def close_tabs(window: BrowserContext) -> None:
    for tab in window.pages:
        tab.close(run_before_unload=True)
    time.sleep(5)


def megabytes(process: int) -> float:
    return psutil.Process(process).memory_info().rss / 1e6


def main() -> None:
    with chromium() as browser:
        window = browser.new_context(viewport={"width": 900, "height": 600})
        window.set_default_timeout(120_000)
        with serving(*MODEL) as (url, _):
            usual, beside_greed = teach(window, url)
            close_tabs(window)
        print(f"Beside it, the slowest tab keeps {beside_greed / usual:.0%} of its pace.")
        with serving(*MODEL) as (url, process):
            after = []
            for number in range(1, ROUNDS + 1):
                for tab in open_tabs(window, url, TABS):
                    tab.evaluate("document.querySelector('.ec-step').click()")
                full = megabytes(process)
                close_tabs(window)
                print(f"Round {number}: {full:.0f} MB open, {megabytes(process):.0f} closed")
                if number in (1, ROUNDS):
                    time.sleep(LOST_TAB_SECONDS + 5)
                    after.append(megabytes(process))
                    print(f"{LOST_TAB_SECONDS} seconds later: {after[-1]:.0f} MB", flush=True)
    print(f"The server ends with {after[-1] / after[0]:.2f} times its memory after one round.")
    if min(usual / SPEED, beside_greed / usual) < 0.5 or after[-1] > 1.2 * after[0]:
        sys.exit("A tab lost half its pace, or the memory grew by a fifth.")


if __name__ == "__main__":
    main()
