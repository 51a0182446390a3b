"""The manual builds strictly, and is read and searched from files with no network."""

import os
import re
import shutil
import subprocess
import sys
from html import unescape
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

ROOT = Path(__file__).parents[1]
BROWSER_OPTIONS = [
    "--disable-background-networking",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


def missing(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def build(config, folder):
    if not all(map(find_spec, ["jupytext", "material", "mkdocstrings_handlers"])):
        missing('The tools for the site are not installed: pip install ".[docs]"')
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "-f", config, "-d", folder]
    environment = os.environ | {"PYTHONUTF8": "1"}
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=environment)


def check_contents(site):
    pages = {page: page.read_text("utf-8") for page in site.rglob("*.html")}
    del pages[site / "404.html"]  # only a server shows it
    for page, html in pages.items():
        assert not re.search(r'<(script|img|link|iframe)[^>]* (src|href)="(\w+:)?//', html), page
        for link in set(re.findall(r'<\w+[^>]* (?:src|href)="(?!\w+:|#)([^"]+)"', html)):
            assert (page.parent / unquote(urlsplit(unescape(link)).path)).is_file(), (page, link)

    for lesson in ROOT.glob("examples/[0-9]*.py"):
        assert 'src="pictures/' in pages[site / "examples" / f"{lesson.stem}.html"]
    for model in ROOT.glob("examples/gallery/*.py"):
        gallery = pages[site / "examples/gallery/index.html"]
        assert f'href="{model.stem}.html"' in gallery and f'src="{model.stem}.png"' in gallery
    for package in ("agents", "behaviours", "experiments", "models", "networks", "policies"):
        for name in import_module(f"epichoice.{package}").__all__:
            heading = rf'<h2 id="([\w.]+\.)?{name}"'
            assert re.search(heading, pages[site / "api" / f"{package}.html"], re.I), name


def check_in_a_browser(site):
    if not find_spec("playwright"):
        missing("Playwright is not installed: pip install playwright")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        on_path = map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])
        places = [os.getenv("EPICHOICE_CHROMIUM"), *on_path, playwright.chromium.executable_path]
        if not (found := [place for place in places if place and Path(place).exists()]):
            missing("No Chromium was found. Put one on PATH, or name it in EPICHOICE_CHROMIUM.")
        browser = playwright.chromium.launch(executable_path=found[0], args=BROWSER_OPTIONS)
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(60_000)
        asked, errors = [], []
        page.on("request", lambda request: asked.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        for start, words, wanted in [
            ("index.html", "random_person", "api/agents.html"),
            ("examples/gallery/index.html", "first outbreak", "examples/1_first_outbreak.html"),
        ]:
            page.goto((site / start).as_uri())
            page.get_by_role("textbox", name="Search").press_sequentially(words)
            page.locator(f'.md-search-result__link[href*="{wanted}"]').first.click()
            page.wait_for_url(re.compile(re.escape(wanted)))
        browser.close()
    assert any(url.endswith("search_index.js") for url in asked)
    assert ([url for url in asked if not url.startswith(("file:", "data:"))], errors) == ([], [])


@pytest.mark.slow
def test_the_site_is_whole_and_is_searched_with_no_network(tmp_path):
    """It is one test, so that parallel workers do not each build the site."""
    done = build(ROOT / "mkdocs.yml", tmp_path)
    assert done.returncode == 0, done.stderr
    check_contents(tmp_path)
    check_in_a_browser(tmp_path)
