"""Choose among the parts of a file: an archive's members, or a workbook's sheets."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import TypeVar

from ..errors import LimitError, NetworkFileError, NotANetworkError, option, shown

Result = TypeVar("Result")

#: What Netzschleuder, Gephi and NodeXL call the parts of one network.
_EDGES = {"edges"}
_NODES = {"nodes", "vertices"}
_EXTRAS = {"gprops", "groups", "group vertices", "group edges", "overall metrics"}


@contextmanager
def about(name: str) -> Iterator[None]:
    """Start any error with the name of the file, member or sheet that it is about."""
    try:
        yield
    except NetworkFileError as error:
        if name:
            error.args = (f"{name}: {error}",)
        raise


def choose(
    readers: Mapping[str, Callable[[], Result]],
    kind: str,
    wanted: str | None,
    sizes: Mapping[str, int] | None = None,
) -> Result:
    """Read the member or sheet that is wanted, or else the only one that can be meant."""
    listed = ", ".join(map(shown, list(readers)[:12])) + (", …" if len(readers) > 12 else "")
    if wanted is not None:
        exact = [name for name in readers if name == wanted]
        loose = [
            n
            for n in readers
            if wanted.casefold() in (n.casefold(), PurePosixPath(n).name.casefold())
        ]
        if len(exact or loose) != 1:
            known = f"It has {listed}." if any(readers) else "It is not an archive."
            raise NetworkFileError(f"It has no single {kind} {wanted!r}. {known}")
        readers = {name: readers[name] for name in exact or loose}
    else:
        readers = {name: readers[name] for name in _candidates(readers, kind)}
    results, errors = {}, {}
    for name, read in readers.items():
        try:
            with about(name):
                results[name] = read()
        except LimitError:
            raise
        except NetworkFileError as error:
            errors[name] = error
        if len(results) > 1:
            break
    # A faulty part could be the network, unless it is a small file beside a large one.
    size = max((sizes[name] for name in results), default=0) if sizes else 0
    faulty = {
        name: error
        for name, error in errors.items()
        if not isinstance(error, NotANetworkError) and not (sizes and 2 * sizes[name] < size)
    }
    if len(results) == 1 and not faulty:
        return next(iter(results.values()))
    if not results and len(faulty or errors) == 1:
        raise next(iter((faulty or errors).values()))
    if not results and not faulty:
        raise NotANetworkError(" ".join(map(str, list(errors.values())[:3])) or "It is empty.")
    cure = f"Choose one, as in {option(kind, next(iter(results or faulty)))}"
    if kind == "table":
        cure = "Save the one with the attributes as a file of its own"
    raise NetworkFileError(f"It has several {kind}s ({listed}). {cure}.")


def _candidates(names: Iterable[str], kind: str) -> list[str]:
    """Beside a part called "edges", one called "nodes" is not the network, and the reverse."""
    stems = {name: PurePosixPath(name).name.partition(".")[0].casefold() for name in names}
    wanted, others = (_NODES, _EDGES) if kind == "table" else (_EDGES, _NODES)
    if wanted.isdisjoint(stems.values()):
        return list(stems)
    return [name for name, stem in stems.items() if stem not in others | _EXTRAS]
