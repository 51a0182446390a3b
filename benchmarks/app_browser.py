"""`epichoice app` and a headless Chromium that can reach nothing else, for the app's benchmarks.

They need Playwright, the `offline` extra, and Chromium on PATH or in EPICHOICE_CHROMIUM.
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, Page, sync_playwright

OPTIONS = [
    "--disable-background-networking",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@contextmanager
def serving(*options: str) -> Iterator[tuple[str, int]]:
    """The address of `epichoice app` with these options, and the id of its process."""
    command = "from epichoice.cli.main import main; main()"
    arguments = [sys.executable, "-c", command, "app", *options, "--port", "0", "--no-open"]
    server = subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True)
    try:
        yield next(word for word in server.stdout.readline().split() if "://" in word), server.pid
    finally:
        server.kill()
        server.wait()


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        path = os.getenv("EPICHOICE_CHROMIUM") or shutil.which("chromium")
        yield playwright.chromium.launch(executable_path=path, args=OPTIONS)


def settle(page: Page) -> None:
    page.wait_for_selector(".epichoice[aria-busy=false]", timeout=300_000)


def press(page: Page, name: str) -> None:
    page.get_by_role("button", name=name, exact=True).click()
    settle(page)
