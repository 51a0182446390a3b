"""The rules of docs/architecture.md that the check of imports cannot see."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
CORE = ("engine", "agents", "behaviours", "policies", "models")
FOLDERS = (*CORE, "networks", "experiments", "visualization", "cli", "package")


def files_with(pattern, folders):
    paths = (path for folder in folders for path in (ROOT / folder).rglob("*.py"))
    found = (path for path in paths if re.search(pattern, path.read_text("utf-8"), re.MULTILINE))
    return sorted(path.relative_to(ROOT).as_posix() for path in found)


def test_only_compat_and_checks_read_bytecode_or_reference_counts():
    readers = files_with(r"^import dis$|\.co_(names|code|consts)\b|getrefcount", FOLDERS)
    # The translator proves that it has the source that runs, and a fingerprint only refuses.
    allowed = ("models/compat/", "models/checks/", "engine/compiler/translator/")
    assert [x for x in readers if not x.startswith(allowed)] == ["experiments/design/identity.py"]


@pytest.mark.parametrize(
    ("pattern", "home"),
    [(r"^import difflib", "package/spelling.py"), (r'== "epichoice"', "package/ownership.py")],
)
def test_a_question_is_answered_in_one_place(pattern, home):
    assert files_with(pattern, FOLDERS) == [home]


def test_the_core_calls_no_private_member_of_a_model():
    assert files_with(r"\bmodel\._[a-z]", FOLDERS) == []
