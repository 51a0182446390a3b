"""The docs' Python runs as written, and the lessons are whole. test_lessons.py runs those."""

import random
import re
import runpy
from pathlib import Path

import jupytext
import pytest

from epichoice.agents import Person
from epichoice.behaviours import Behaviour
from epichoice.models import MODELS, OutbreakModel

ROOT = Path(__file__).parents[1]
LESSONS = sorted(ROOT.glob("examples/*.py"))
CODE = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)
PICTURE = re.compile(r'^show\(.*, "results/([\w-]+\.png)"\)$', re.MULTILINE)
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/**/*.md"))]


def text_of(path):
    return path.read_text(encoding="utf-8")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_opens_as_a_notebook_and_is_listed(lesson):
    assert f"]({lesson.name})" in text_of(ROOT / "examples/README.md")
    cells = jupytext.read(lesson).cells
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert "## Exercises" in prose and "## Answers" in prose
    assert sum(cell.cell_type == "code" for cell in cells) >= 3


def test_each_picture_that_a_lesson_saves_has_a_small_copy():
    saved = []
    for lesson in LESSONS:
        names = PICTURE.findall(text_of(lesson))
        assert 0 < len(names) == len(re.findall(r"\bshow\(", text_of(lesson))), lesson.name
        saved += names
    copies = {path.name: path.stat().st_size for path in ROOT.glob("examples/pictures/*.png")}
    assert sorted(saved) == sorted(copies), "examples/README.md says how to redraw them"
    assert max(copies.values()) < 80_000


@pytest.mark.parametrize(
    "page", [p for p in PAGES if CODE.search(text_of(p))], ids=lambda p: p.stem
)
def test_the_code_on_a_page_runs(page):
    Path("page.py").write_text("\n".join(CODE.findall(text_of(page))), encoding="utf-8")
    names = runpy.run_path("page.py", run_name="__main__")
    assert any(not name.startswith("_") for name in names)
    for cls in names.values():
        if isinstance(cls, type) and cls.__module__ == "__main__":
            assert run_with(cls, bulk="always").equals(run_with(cls, bulk=False))


def run_with(cls, bulk):
    """A short outbreak with a class that a page defines."""
    parts = {Behaviour: lambda: {"behaviours": [cls()]}, Person: lambda: {"person_class": cls}}
    keywords = next((part() for base, part in parts.items() if issubclass(cls, base)), {})
    random.seed(1)
    return OutbreakModel(people=200, mean_degree=8, r0=3, rng=1, bulk=bulk, **keywords).run(20)


@pytest.mark.parametrize(
    "page", [*PAGES, ROOT / "examples/README.md", *LESSONS], ids=lambda p: p.stem
)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", text_of(page))
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("name", MODELS)
def test_a_model_page_has_the_seven_parts_of_odd_in_order(name):
    page = text_of(ROOT / f"docs/models/{name}.md")
    assert re.findall(r"^## (.*)", page, re.MULTILINE)[:7] == [
        "Purpose and patterns",
        "Entities, state variables and scales",
        "Process overview and scheduling",
        "Design concepts",
        "Initialisation",
        "Input data",
        "Submodels",
    ]


@pytest.mark.parametrize("name", MODELS)
def test_the_parameter_tables_are_current(name):
    script = runpy.run_path(str(ROOT / "docs/update_tables.py"))
    page = text_of(script["page_of"](name))
    assert "`initial_infected`" in page
    assert page == script["updated"](name), "Run python docs/update_tables.py"
