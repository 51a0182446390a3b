"""Hooks for MkDocs, which add the pages that are not in docs/ and make their links work.

Every page is written with links for the repository. Here they become links for the site.
"""

import inspect
import logging
import posixpath
import re
import shutil
from fnmatch import fnmatch
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import griffe
import jupytext
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.plugins import event_priority
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).resolve().parents[1]
PAGES = ("README.md", "CONTRIBUTING.md", "docs/**/*.md", "examples/README.md", "examples/[0-9]*.py")
PACKAGES = (
    *("agents", "behaviours", "experiments", "experiments.papers", "models", "networks"),
    *("policies", "visualization"),
)

# Code comes first, so that nothing inside it is taken for a link.
LINK = re.compile(r'(?ms:^ *```.*?^ *```)|`[^`\n]*`|(\]\(|<img [^>]*?src=")(?![a-z]+:)([^)"#\s]+)')
PICTURE = re.compile(r'"results/([\w-]+\.png)"')
NOT_SEARCHED = "---\nsearch: {exclude: true}\n---\n"  # a whole file would fill the list of results

log = logging.getLogger("mkdocs.hooks")
sources = TemporaryDirectory()


@event_priority(100)  # before mkdocstrings reads its options
def on_config(config: MkDocsConfig) -> None:
    """Let mkdocstrings read the installed package, in a folder of its name whatever the install."""
    for name in {package.partition(".")[0] for package in PACKAGES} | {"engine"}:
        folder = import_module(f"epichoice.{name}").__path__[0]
        shutil.copytree(folder, Path(sources.name, "epichoice", name), dirs_exist_ok=True)
    Path(sources.name, "epichoice", "__init__.py").touch()
    python = config.plugins["mkdocstrings"].config["handlers"]["python"]
    python["paths"] = [sources.name]
    python["options"]["extensions"] = [f"{__file__}:FromTheClasses"]


def on_files(files: Files, config: MkDocsConfig) -> None:
    """Add the pages, whatever they link to, and the reference."""
    pages = {f"api/{package}.md": reference(package) for package in PACKAGES}
    waiting = [path for pattern in PAGES for path in ROOT.glob(pattern)]
    for path in waiting:  # it grows as links are found
        if (address := address_of(path)) in pages:
            continue
        if address.endswith(".md"):
            pages[address] = with_site_links(markdown_of(path), path, waiting)
        elif address not in files.src_uris:
            files.append(File.generated(config, address, abs_src_path=str(path)))
    for address, text in pages.items():
        if address in files.src_uris:
            files.src_uris[address].content_string = text
        else:
            files.append(File.generated(config, address, content=text))
    config.nav = expanded(config.nav, sorted(pages))


def address_of(path: Path) -> str:
    """Where a file of the repository is among the site's sources."""
    name = path.relative_to(ROOT).as_posix()
    if path.suffix in (".md", ".png", ".gif", ".webp", ".svg", ".csv"):
        return name.removeprefix("docs/").replace("README.md", "index.md")
    return f"{name.removesuffix('.py')}.md" if name.startswith("examples/") else f"source/{name}.md"


def markdown_of(path: Path) -> str:
    """A page as it is, a lesson as prose and code, and any other file as a listing."""
    text, name = path.read_text("utf-8"), path.relative_to(ROOT).as_posix()
    if path.suffix == ".md":
        return text
    if fnmatch(name, "examples/[0-9]*.py"):
        cells = jupytext.reads(text, "py:percent").cells
        parts = [c.source if c.cell_type == "markdown" else code_cell(c.source) for c in cells]
        return "\n\n".join([*parts, f"---\n\nThis lesson is the file `{name}`."])
    listing = f"````{'python' if path.suffix == '.py' else ''}\n{text}````\n"
    return f"{NOT_SEARCHED}# `{path.name}`\n\nThis is the file `{name}`.\n\n{listing}"


def code_cell(code: str) -> str:
    """A lesson's code, and then the pictures that it shows."""
    names = PICTURE.findall(code) if "show(" in code else []
    pictures = [f"![What the code above draws](pictures/{name})" for name in names]
    return "\n\n".join([f"```python\n{code}\n```", *pictures])


def with_site_links(text: str, page: Path, linked: list[Path]) -> str:
    """A page's text with its links rewritten. The files that they lead to join `linked`."""

    def rewritten(link: re.Match[str]) -> str:
        if not link[2]:  # a forge's tables need a backslash before a | in code, and ours do not
            return link[0] if "\n" in link[0] else link[0].replace("\\|", "|")
        target = (page.parent / link[2]).resolve()
        target = target / "README.md" if target.is_dir() else target
        if not (target.is_file() and target.is_relative_to(ROOT)):
            log.warning("%s links to %s, which is not there.", page.relative_to(ROOT), link[2])
            return link[0]
        linked.append(target)
        return link[1] + posixpath.relpath(address_of(target), posixpath.dirname(address_of(page)))

    return LINK.sub(rewritten, text)


def expanded(nav: Any, pages: list[str]) -> Any:
    """The navigation, with each pattern replaced by the pages that match it."""
    if isinstance(nav, dict):
        return {title: expanded(entries, pages) for title, entries in nav.items()}
    if not isinstance(nav, list):
        return nav
    entries = []
    for entry in nav:
        if "*" in entry:
            entries += [page for page in pages if fnmatch(page, entry)]
        else:
            entries.append(expanded(entry, pages))
    return entries


def reference(package: str) -> str:
    """A package's page: an entry for each name in its `__all__`."""
    module = import_module(f"epichoice.{package}")
    parts = [f"# {module.__name__}", inspect.getdoc(module) or ""]
    for name in module.__all__:
        found = getattr(module, name)
        if isinstance(found, dict):
            keys = ", ".join(f'`"{key}"`' for key in found)
            parts.append(f"## `{name}`\n\nA dictionary with the keys {keys}.")
        elif inspect.ismodule(found):
            parts.append(f"::: {found.__name__}")
        else:
            options = f"options: {{inherited_members: {from_private_bases(found)}}}"
            parts.append(f"::: {found.__module__}.{name}\n    {options}")
    return "\n\n".join(parts)


def from_private_bases(found: Any) -> list[str]:
    """The members that a class gets from those bases that have no entry of their own."""
    names: list[str] = []
    for base in getattr(found, "__mro__", ())[1:]:
        package = ".".join(base.__module__.split(".")[:2])
        if not package.startswith("epichoice.") or base.__name__ in import_module(package).__all__:
            break
        names += [
            n for n, member in vars(base).items() if n[0] != "_" and hasattr(member, "__get__")
        ]
    return names


class FromTheClasses(griffe.Extension):
    """Adds what the source alone does not show: parameters, and docstrings made or inherited."""

    def on_object(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.docstring:  # only under the plural heading is a doctest shown as code
            obj.docstring.value = obj.docstring.value.replace("\nExample:\n", "\nExamples:\n")

    def on_class_members(self, *, cls: griffe.Class, **_: Any) -> None:
        if cls.module.path.startswith(("epichoice.engine", "epichoice.visualization")):
            return
        real = getattr(import_module(cls.module.path), cls.name, None)
        for name, member in list(cls.members.items()):
            found = inspect.getattr_static(real, name, None)
            if name.startswith("_") or isinstance(member, griffe.Alias):
                continue
            if type(found).__name__ in ("Cell", "Computed", "_UnlessAParameter") or (
                isinstance(found, property) and not member.docstring
            ):
                docstring = griffe.Docstring(found.__doc__ or "")
                cls.set_member(
                    name, griffe.Attribute(name, docstring=docstring, lineno=member.lineno)
                )
            elif inspect.isfunction(found) and not member.docstring:
                member.docstring = griffe.Docstring(inspect.getdoc(found) or "", parent=member)
        declared = getattr(real, "declared", None)
        if cls.docstring and isinstance(declared, dict) and declared:
            rows = [
                f"| `{name}` | {each.symbol} | `{each.default!r}` | {each.meaning} |"
                for name, each in declared.items()
            ]
            lead = "Any of these parameters can be given by name."
            table = ["| Parameter | Symbol | Default | Meaning |", "|---|---|---|---|", *rows]
            cls.docstring.value += "\n".join(["", "", lead, "", *table])
