"""A real server and a real browser for the app's tests. Nothing leaves this computer."""

import os
import re
import shutil
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

PATIENCE = 120  # seconds: the first run compiles the kernels
BROWSER_OPTIONS = [
    "--disable-background-networking",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
# Points of the window where a canvas differs from its corner, the nearest to its middle first.
PAINTED_POINTS = """canvas => {
    const {width, height} = canvas, box = canvas.getBoundingClientRect(), points = [];
    const image = canvas.getContext('2d').getImageData(0, 0, width, height);
    const pixels = new Uint32Array(image.data.buffer), scale = box.width / width;
    for (let y = 0; y < height; y += 5)
        for (let x = 0; x < width; x += 5)
            if (pixels[y * width + x] != pixels[0]) points.push([x, y]);
    const distance = ([x, y]) => Math.hypot(x - width / 2, y - height / 2);
    points.sort((one, other) => distance(one) - distance(other));
    return points.map(([x, y]) => [box.x + scale * x, box.y + scale * y]);
}"""


def missing(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def internet():
    """Stands in for the internet, as the servers' proxy and CDN. `asked` lists what reaches it."""
    asked = []

    class Refuse(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

        do_HEAD = do_POST = do_CONNECT = do_GET

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Refuse) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/"
        proxies = dict.fromkeys(["http_proxy", "https_proxy", "HTTP_PROXY", "HTTPS_PROXY"], url)
        server.asked = asked
        server.environment = {
            **{name: value for name, value in os.environ.items() if "PYTEST" not in name},
            **proxies,
            **dict.fromkeys(["no_proxy", "NO_PROXY"], "127.0.0.1"),
            "SOLARA_ASSETS_CDN": url,
        }
        yield server
        server.shutdown()


@pytest.fixture(scope="session")
def serve(internet, tmp_path_factory):
    """`with serve("epichoice", "app") as url:` runs a command of this Python's as a server."""

    @contextmanager
    def serving(command, *arguments, folder=None):
        from solara.server.settings import assets

        if not any(assets.proxy_cache_dir.glob("@widgetti/solara-vuetify-app@*")):
            missing("Solara's scripts are not installed: pip install solara-assets")
        home = tmp_path_factory.mktemp("server")
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        program = shutil.which(command, path=Path(sys.executable).parent) or command
        with (home / "log").open("w") as log:
            process = subprocess.Popen(
                [program, *arguments, "--port", str(port), "--no-open"],
                cwd=folder or home,
                env=internet.environment | {"SOLARA_HOME": str(home)},
                stdout=log,
                stderr=log,
            )
        try:
            give_up = time.monotonic() + PATIENCE
            while not is_listening(port):
                assert process.poll() is None, (home / "log").read_text()
                assert time.monotonic() < give_up
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.kill()
            process.wait()

    return serving


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture(scope="module")  # Playwright's event loop must not outlive the module
def window():
    """EPICHOICE_CHROMIUM if it is set, or else a Chromium on PATH, or else Playwright's own."""
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        missing("Playwright is not installed: pip install playwright")
    with sync_playwright() as playwright:
        on_path = map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])
        places = [os.getenv("EPICHOICE_CHROMIUM"), *on_path, playwright.chromium.executable_path]
        found = [place for place in places if place and Path(place).exists()]
        if not found:
            missing("No Chromium was found. Put one on PATH, or name it in EPICHOICE_CHROMIUM.")
        browser = playwright.chromium.launch(executable_path=found[0], args=BROWSER_OPTIONS)
        context = browser.new_context(viewport={"width": 1366, "height": 768})
        context.set_default_timeout(1000 * PATIENCE)
        yield context
        browser.close()


@pytest.fixture
def open_tab(window, internet):
    """Opens tabs, and afterwards checks that none raised an error or reached for the internet."""
    outside, errors = [], []
    own = re.compile(r"(blob:)?http://127\.0\.0\.1:|data:|blob:null/|file:.*/replay\.html$")

    def opening(url, scheme="light"):
        page = window.new_page()
        page.on("request", lambda request: own.match(request.url) or outside.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.emulate_media(color_scheme=scheme)
        page.goto(url)
        return Tab(page)

    yield opening
    for page in window.pages:
        page.close()
    errors = [error for error in errors if "Failed to initialize" not in str(error)]  # it retries
    assert (errors, outside, internet.asked) == ([], [], [])


class Tab:
    """The app, as a user works it."""

    def __init__(self, page):
        self.page = page
        self.alert = page.locator(".epichoice [role=alert]")
        self.person = page.get_by_role("region", name="Person")
        self.canvases = page.locator(".ec-panes canvas")

    def settle(self):
        """Wait until every change has been answered and painted."""
        self.page.wait_for_selector(".epichoice[aria-busy=false]")
        self.page.evaluate(
            "new Promise(f => requestAnimationFrame(() => requestAnimationFrame(f)))"
        )
        return self

    def click(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=True).click()
        self.settle()

    def box(self, label):
        return self.page.get_by_role("textbox", name=label, exact=True)

    def type(self, label, text):
        self.box(label).fill(str(text))
        self.box(label).press("Enter")
        self.settle()

    def choose(self, label, value):
        self.page.get_by_role("combobox", name=label, exact=True).select_option(str(value))
        self.settle()

    def upload(self, name, data):
        file = {"name": name, "mimeType": "text/plain", "buffer": data}
        self.page.get_by_label("Network file").set_input_files(file)
        self.settle()

    @property
    def day(self):
        return int(self.page.locator(".ec-day").inner_text().removeprefix("Day "))

    def wait_for_day(self, day):
        self.page.get_by_text(f"Day {day}", exact=True).wait_for()

    def play_past(self, day, speed=50):
        """Play until at least this day, or the end, and pause."""
        self.choose("Speed", speed)
        self.click("Play")
        self.page.wait_for_function(
            """day => document.querySelector('.ec-day').textContent.slice(4) >= day
                || document.querySelector('.ec-clock').textContent.includes('ended')""",
            arg=day,
        )
        self.click("Pause")

    def scrub(self, day):
        self.page.get_by_label("Timeline").fill(str(day))
        self.wait_for_day(day)

    def assert_shows(self, *frames):
        for column in ("infectious", "ever_infected", "vaccinated"):
            assert self.counts(column) == [frame[column][self.day] for frame in frames]

    def counts(self, column):
        """What a chart's key says for the day shown: one number for each side."""
        text = self.page.locator(f"[data-column={column}] b").text_content()
        return [float(part.replace(",", "").rstrip("% ")) for part in text.split("|")]

    def picture(self, selector=".ec-panes canvas", place=0):
        return self.page.locator(selector).nth(place).evaluate("canvas => canvas.toDataURL()")

    def pick(self):
        """Click what is drawn, from the middle out, until someone is hit. Gives their label."""
        for x, y in self.canvases.first.evaluate(PAINTED_POINTS):
            self.page.mouse.click(x, y)
            if self.settle().person.locator("h2").is_visible():
                self.person.get_by_role("heading", name="History").first.wait_for()
                return self.person.locator("h2").inner_text().removeprefix("Person ")
        raise AssertionError("Nobody could be clicked.")

    def find(self, label):
        self.click("Person", "tab")
        self.type("Find a person", label)
        self.person.get_by_role("heading", name=f"Person {label}", exact=True).wait_for()

    @property
    def legend(self):
        return " ".join(self.page.get_by_role("group", name="Legend").inner_text().split())

    def download(self, button="Download CSV"):
        with self.page.expect_download() as download:
            self.click(button)
        return Path(download.value.path()).read_text()

    def python(self, since=0):
        """The code for the days so far. `since` is the day of the last act."""
        self.click("Python", "tab")
        code = self.page.get_by_label("Python code")
        code.get_by_text(f"days={self.day - since})").wait_for()
        return code.inner_text()
