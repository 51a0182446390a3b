"""The scripts and styles of the page."""

from pathlib import Path

HERE = Path(__file__).parent


def _read(pattern: str) -> dict[str, str]:
    return {path.name: path.read_text(encoding="utf-8") for path in sorted(HERE.glob(pattern))}


SCRIPTS = _read("*.js")
STYLES = "\n".join(_read("*.css").values())
