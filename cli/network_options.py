"""The options for reading a network file, shared by every command that takes one."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from os.path import expanduser, isfile
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..spelling import did_you_mean

if TYPE_CHECKING:
    import networkx as nx

    from ..networks import Layer

_LAYERED = {"weighted", "layer_column", "by_day", "time", "time_unit", "steps_per_day"}
_LAYERED |= {"day_starts", "date_order", "timezone", "longest_gap"}


def _option(
    *flags: str, help: str, metavar: str | None = None, panel: str = "Reading a network file"
) -> Any:
    return typer.Option(
        *flags, help=help, metavar=metavar, rich_help_panel=panel, show_default=False
    )


_layered = functools.partial(_option, panel="Weights, layers and days")


@dataclass(frozen=True)
class Reading:
    """What the user said about reading a file. Each field is an option of the command."""

    columns: Annotated[
        str | None,
        _option(metavar="A,B", help="The columns of people, by heading or position from 1."),
    ] = None
    weight: Annotated[str | None, _option(metavar="COLUMN", help="The column of weights.")] = None
    no_weight: Annotated[bool, _option("--no-weight", help="Take no column as weights.")] = False
    min_records: Annotated[
        int | None, _option(metavar="N", help="Keep contacts recorded at least N times.")
    ] = None
    min_weight: Annotated[
        float | None, _option(metavar="W", help="Keep contacts whose weights add up to W or more.")
    ] = None
    at_most: Annotated[
        list[str] | None,
        _option(metavar="COLUMN=X", help="Keep records with at most X in a column, as in 4=10."),
    ] = None
    at_least: Annotated[
        list[str] | None,
        _option(metavar="COLUMN=X", help="Keep records with at least X in a column."),
    ] = None
    drop_isolated: Annotated[
        bool, _option("--drop-isolated", help="Leave out people with no contacts.")
    ] = False
    attributes: Annotated[
        Path | None, _option(metavar="FILE", help="A table of people's attributes, one row each.")
    ] = None
    join_on: Annotated[
        str | None, _option(metavar="COLUMN", help="The attributes' column of people's labels.")
    ] = None
    layout: Annotated[
        str | None, _option(metavar="KIND", help="A table's layout: pairs, matrix or nominations.")
    ] = None
    header: Annotated[
        bool | None, _option("--header/--no-header", help="Whether the first row is headings.")
    ] = None
    missing: Annotated[
        str | None, _option(metavar="A,B", help="Labels that stand for nobody, such as NA or -1.")
    ] = None
    sheet: Annotated[str | None, _option(metavar="NAME", help="The sheet of a workbook.")] = None
    member: Annotated[str | None, _option(metavar="NAME", help="The file in an archive.")] = None
    separator: Annotated[
        str | None, _option(metavar="CHAR", help="What separates cells: a character, tab or space.")
    ] = None
    decimal: Annotated[str | None, _option(metavar="CHAR", help="The decimal mark: . or ,")] = None
    encoding: Annotated[
        str | None, _option(metavar="NAME", help="The text's encoding, such as cp1250.")
    ] = None
    weighted: Annotated[
        bool, _layered("--weighted", help="Count a contact by its weight, or else by its records.")
    ] = False
    layer: Annotated[
        list[str] | None,
        _layered(metavar="NAME=FILE", help="A layer, in place of one network. Repeat for more."),
    ] = None
    layer_column: Annotated[
        str | None, _layered(metavar="COLUMN", help="The column that names each contact's layer.")
    ] = None
    by_day: Annotated[
        bool, _layered("--by-day", help="Give each day the contacts that the file has for it.")
    ] = False
    time: Annotated[
        str | None, _layered(metavar="COLUMN", help="The column of times, or START,END of spells.")
    ] = None
    time_unit: Annotated[
        str | None, _layered(metavar="UNIT", help="days, hours, minutes, seconds or milliseconds.")
    ] = None
    steps_per_day: Annotated[
        float | None, _layered(metavar="N", help="The times are numbered steps, N to a day.")
    ] = None
    day_starts: Annotated[
        float | None, _layered(metavar="TIME", help="A number in the file at which a day starts.")
    ] = None
    date_order: Annotated[
        str | None, _layered(metavar="ORDER", help="How to read 03/04/2024: dmy, mdy or ymd.")
    ] = None
    timezone: Annotated[
        str | None, _layered(metavar="ZONE", help="Such as Europe/London. Default: UTC.")
    ] = None
    longest_gap: Annotated[
        int | None, _layered(metavar="DAYS", help="The most empty days in a row. Default: 180.")
    ] = None

    def given(self) -> dict[str, Any]:
        """The options that the user set, by field name."""
        return {
            field.name: getattr(self, field.name)
            for field in fields(self)
            if getattr(self, field.name) not in (field.default, [])
        }

    def keywords(self) -> dict[str, Any]:
        """The same as arguments of `read_network`, or of `read_layers` if it needs that."""
        keywords = self.given()
        if keywords.pop("layer", None) or keywords.keys() & _LAYERED:
            keywords["weighted"] = self.weighted
        if "layer_column" in keywords:
            keywords["column"] = keywords.pop("layer_column")
        if keywords.pop("no_weight", False):
            if self.weight is not None:
                raise ValueError("Give --weight or --no-weight, not both.")
            keywords["weight"] = False
        for name in keywords.keys() & {"at_most", "at_least"}:
            keywords[name] = dict(_bound(name, text) for text in keywords[name])
        return keywords


def with_reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the reading options, and pass them to it as its argument `reading`.

    ::

        @with_reading_options
        def run(network: str = "city", *, reading: Reading) -> None: ...
    """
    signature = inspect.signature(command, eval_str=True)
    own = [parameter for name, parameter in signature.parameters.items() if name != "reading"]
    shared = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for parameter in inspect.signature(Reading).parameters.values()
    ]

    @functools.wraps(command)
    def wrapper(*arguments: Any, **keywords: Any) -> None:
        chosen = {each.name: keywords.pop(each.name, each.default) for each in shared}
        command(*arguments, reading=Reading(**chosen), **keywords)

    wrapper.__signature__ = signature.replace(parameters=own + shared)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {each.name: each.annotation for each in own + shared}
    return wrapper


def load_network(
    file_or_name: str | Path | None, reading: Reading
) -> "nx.Graph | list[Layer] | str | None":
    """Read files into a graph or layers. A network's name, or None, is handed back as it is."""
    from ..networks import read_layers, read_network
    from ..networks.layers import PLAIN_LAYER

    if reading.layer:
        if file_or_name is not None or reading.layer_column is not None:
            raise ValueError(
                "--layer gives the whole network, so it cannot go with another network or with "
                "--layer-column. Give each file as --layer NAME=FILE."
            )
        return read_layers(_layer_files(reading.layer), **reading.keywords())
    if file_or_name is None or is_name(file_or_name):
        if given := reading.given():
            flags = ", ".join("--" + name.replace("_", "-") for name in given)
            raise ValueError(f"Only a network file can be read with {flags}, and none was given.")
        return file_or_name
    path, keywords = _existing(file_or_name), reading.keywords()
    if "weighted" not in keywords:
        return read_network(path, **keywords)
    return read_layers(path if "column" in keywords else {PLAIN_LAYER: path}, **keywords)


def is_name(file_or_name: str | Path) -> bool:
    """Whether this names one of our networks. A file keeps a name that we took after 0.1.0."""
    from ..networks import GENERATORS
    from ..networks.named import NAMED

    return file_or_name in GENERATORS or (file_or_name in NAMED and not isfile(file_or_name))


def report_unused(network: Any, reading: Reading) -> None:
    """Say what a network's files hold that a run will not use, and the flag that uses it."""
    from ..networks.summary import readings_of

    for found in readings_of(network):
        weights = [] if reading.weighted or not found["weight_column"] else [found["weight_column"]]
        for what, columns, flag in (
            ("weights", weights, "--weighted"),
            ("times", found.get("unused_times"), "--by-day"),
        ):
            if columns:
                print(
                    f"Note: {found['file']} holds {what} ({', '.join(columns)}) that are not used "
                    f"in transmission. Add {flag} to use them."
                )
        if (layers := found.get("unused_layers")) and not (reading.layer or reading.layer_column):
            print(
                f"Note: if {layers[0]} in {found['file']} gives layers, name it in --layer-column."
            )


def _existing(file: str | Path) -> Path:
    from ..networks.named import NAMED

    path = Path(expanduser(file))
    if not path.exists():
        beside = map(str, path.parent.iterdir()) if path.parent.is_dir() else ()
        advice = did_you_mean(path, [*NAMED, *beside], closeness=0.75)
        raise ValueError(
            f"{str(file)!r} is neither a file nor a generated network "
            f"({', '.join(NAMED)}). {advice}".rstrip()
        )
    return path


def _layer_files(texts: list[str]) -> dict[str, Path]:
    files = {}
    for text in texts:
        name, _, file = (part.strip() for part in text.partition("="))
        if not (name and file) or (is_name(file) and not isfile(file)):
            raise ValueError(
                f"--layer takes a name and a file, such as home=homes.csv, not {text!r}. For a "
                "column that names the layers, use --layer-column."
            )
        if name in files:
            raise ValueError(f"Two layers are named {name!r}. Give each its own name.")
        files[name] = _existing(file)
    return files


def _bound(name: str, text: str) -> tuple[str, float]:
    column, _, number = text.rpartition("=")
    try:
        if column.strip():
            return column.strip(), float(number)
    except ValueError:
        pass
    flag = "--" + name.replace("_", "-")
    raise ValueError(f"{flag} takes a column and a number, such as distance=10, not {text!r}.")
