"""`read_network`: unpack a file, recognise its format, and hand it to that format's reader."""

import functools
import re
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike, fspath
from os.path import expanduser
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from .decoding import decode
from .errors import NetworkFileError, NotANetworkError, shown
from .formats.gml import is_gml, read_gml
from .formats.matrix_market import is_matrix_market, read_matrix_market
from .formats.multiline import is_multiline, read_multiline
from .formats.node_link import is_json, read_node_link
from .formats.pajek import is_pajek, read_pajek
from .formats.parts import about, choose
from .formats.unpacking import Member, unpack
from .formats.workbook import sheets
from .formats.xml_graphs import read_xml
from .merging import build_graph
from .options import Column, Limits, Options
from .tables.attributes import Key, add_attributes, match_people
from .tables.delimited import SEPARATORS, read_delimited
from .tables.doubts import unknown_codes
from .tables.headings import take_headings, trim
from .tables.labels import note_lookalikes
from .tables.matrices import read_matrix
from .tables.nominations import find_nominations, read_nominations
from .tables.pairs import read_pairs
from .tables.records import Records
from .tables.spare_columns import unused_columns
from .tables.table import Table

_XML = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf)\b)")
_OTHER_FORMATS = {
    "a web page, perhaps saved in place of the download": r"<(!doctype html|html)",
    "Graphviz DOT": r"(strict\s+)?(di)?graph\b[^\n,;]*\{",
    "UCINET DL": r"dl[\s,]+n[rcm]?\s*=",
    "NetDraw VNA": r"\*(node|tie) (data|properties)",
    "GUESS GDF": r"nodedef>",
}
_TABLE_OPTIONS = ("columns", "layout", "header", "missing", "separator")


def read_network(
    path: str | PathLike[str],
    *,
    columns: str | Sequence[Column] | None = None,
    weight: Column | bool | None = None,
    min_records: int | None = None,
    min_weight: float | None = None,
    at_most: Mapping[Column, float] | None = None,
    at_least: Mapping[Column, float] | None = None,
    drop_isolated: bool = False,
    attributes: str | PathLike[str] | None = None,
    join_on: Column | None = None,
    layout: str | None = None,
    header: bool | None = None,
    missing: str | Sequence[str] | None = None,
    sheet: str | None = None,
    member: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    limits: Limits | None = None,
) -> nx.Graph:
    r"""Read a contact network from a table or a graph file, which may be compressed.

    The format is recognised from the contents. The graph is undirected and has no self-loops.
    Its labels are always text, as written, in order of first appearance. People's attributes are
    node attributes, and ``graph.graph["reading"]`` says how the file was read.

    Args:
        path: An edge list, timed contact list, survey, adjacency matrix, .xlsx workbook, or
            GraphML, GEXF, GML, Pajek, Matrix Market or node-link JSON file.
        columns: The two columns of people, by heading or by position counted from 1.
        weight: The column or edge attribute of weights, or False for none. A record of weight 0
            is no contact.
        min_records: Keep the contacts that are recorded at least this many times.
        min_weight: Keep the contacts whose weights add up to at least this.
        at_most: Keep the records within a limit on a column, such as ``{"distance": 10}``.
        at_least: The same for a lower limit.
        drop_isolated: Leave out people with no contacts, who otherwise stay in the population.
        attributes: A second table, with one row for each person.
        join_on: The column of `attributes` that holds the people's labels.
        layout: What a table is: "pairs", "matrix" or "nominations".
        header: Whether a table's first row is headings.
        missing: Labels that stand for nobody, such as ``["NA", "-1"]``.
        sheet: The sheet to read in a workbook.
        member: The file to read in an archive.
        separator: The character between cells, or "tab" or "space".
        decimal: The decimal mark, "." or ",".
        encoding: The encoding of text that has no byte-order mark.
        limits: The largest file to accept.

    Returns:
        The graph, which a model takes as its `network`.

    Raises:
        NetworkFileError: The file is damaged, too large, or can be read in more than one way.

    Warns:
        UserWarning: The reading is possible but doubtful. The message names the option to give.

    Example:
        >>> with open("contacts.csv", "w") as file:
        ...     print("from,to", "Ann,Bo", "Bo,Cy", "Bo,Ann", sep="\n", file=file)
        >>> list(read_network("contacts.csv").edges)
        [('Ann', 'Bo'), ('Bo', 'Cy')]
    """
    given = dict(locals())
    del given["path"]
    options = Options.of(given)
    records = read_records(path, options)
    with about(records.file):
        graph = build_graph(records, options)
    graph.graph["reading"] |= unused_columns(records)
    graph.graph["reading"]["source"] = source("read_network", path, given)
    warn_of_doubts(records)
    return graph


def read_records(path: str | PathLike[str], options: Options) -> Records:
    """A file's people, with their attributes, and its records of contact."""
    path = Path(expanduser(path))
    with about(path.name):
        members = unpack(path, options.limits)
        readers = {each.name: functools.partial(_read_member, each, options) for each in members}
        sizes = {each.name: len(each.data) for each in members}
        records = choose(readers, "member", options.member, sizes)
    if options.attributes is not None:
        attributes = Path(expanduser(options.attributes))
        with about(attributes.name):
            own = records.part if attributes.resolve() == path.resolve() else None
            _join_attributes(records, attributes, own, options)
    note_lookalikes(records.labels, records.notes)
    if records.columns and options.missing is None:
        records.doubts += unknown_codes(records)
    records.file = path.name
    return records


def warn_of_doubts(records: Records, stacklevel: int = 3) -> None:
    """Warn whoever called the reader."""
    for doubt in records.doubts:
        warnings.warn(f"{records.file}: {doubt}.", stacklevel=stacklevel)


def source(function: str, path: Any, given: Mapping[str, Any]) -> dict[str, Any]:
    """A call of a reader, as plain data from which it can be made again."""

    def plain(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {str(key): plain(each) for key, each in value.items()}
        if isinstance(value, PathLike):
            return fspath(value)
        if isinstance(value, Iterable) and not isinstance(value, str):
            return list(map(plain, value))
        value = value.item() if isinstance(value, np.generic) else value
        return value if isinstance(value, str | int | float) else str(value)

    options = {
        name: value
        for name, value in given.items()
        if value is not None and name != "limits" and (name != "drop_isolated" or value)
    }
    return {"function": function, "path": plain(path), "options": plain(options)}


def _read_member(member: Member, options: Options) -> Records:
    if member.is_workbook:
        readers = {
            name: functools.partial(_read_sheet, name, read, options)
            for name, read in sheets(member.data, options).items()
        }
        records = choose(readers, "sheet", options.sheet)
    elif options.sheet is not None:
        raise NotANetworkError("It is not a workbook, so it has no sheets to choose from.")
    else:
        text, notes = decode(member.data, options.encoding)
        records = _read_text(text, options)
        records.notes[:0] = notes
    if member.name:
        records.part = records.part or member.name
        records.format += f", {shown(member.name, 80)}"
    if member.wrappers:
        records.format += f" in {' in '.join(reversed(member.wrappers))}"
    return records


def _read_sheet(name: str, read: Callable[[], Table], options: Options) -> Records:
    records = _read_table(read(), options)
    records.part = name
    records.format += f", sheet {shown(name)} of a workbook"
    return records


def _read_text(text: str, options: Options) -> Records:
    for name, opening in _OTHER_FORMATS.items():
        if re.match(opening, text[:1000].lstrip(), re.IGNORECASE):
            raise NotANetworkError(f"It is {name}. Use an edge list (CSV), GraphML, GEXF or GML.")
    above, edges, _ = text.partition("\n#EDGES")
    if edges and above.startswith("#") and re.search(r"\n\w", above):
        raise NetworkFileError("It is multinet MPX. Save its #EDGES section as a file of its own.")
    for recognises, read in (
        (_XML.match, read_xml),
        (is_matrix_market, read_matrix_market),
        (is_pajek, read_pajek),
        (is_gml, read_gml),
        (is_json, read_node_link),
        (is_multiline, read_multiline),
    ):
        if recognises(text):
            records = read(text, options)
            if given := [name for name in _TABLE_OPTIONS if getattr(options, name) is not None]:
                raise NetworkFileError(f"It is {records.format}, and {given[0]} is for tables.")
            return records
    table = read_delimited(text, options)
    records = _read_table(table, options)
    records.format += f", {SEPARATORS.get(str(table.separator), repr(table.separator))}-separated"
    return records


def _read_table(table: Table, options: Options) -> Records:
    table = trim(table, options)
    may_be_matrix = options.layout is None and options.columns is None and not options.reserved
    if (may_be_matrix or options.layout == "matrix") and (records := read_matrix(table, options)):
        return records
    table = take_headings(table, options)
    for column in (*(options.columns or ()), *options.reserved):
        table = table.with_joined(str(column))
    if options.layout != "pairs" and (columns := find_nominations(table, options)):
        return read_nominations(table, columns, options)
    return read_pairs(table, options)


def _join_attributes(records: Records, path: Path, own: str | None, options: Options) -> None:
    """The table may be any sheet of a workbook, even of the one that holds the contacts."""
    options = replace(options, separator=None, sheet=None)
    tables: dict[str, Callable[[], Table]] = {}
    for member in unpack(path, options.limits):
        if member.is_workbook:
            tables |= sheets(member.data, options)
        else:
            tables[member.name] = functools.partial(_decoded_table, member, options)
    if own is not None:
        tables.pop(own, None)

    def matched(read: Callable[[], Table]) -> tuple[Table, Key]:
        return match_people(read(), records, options.join_on)

    readers = {name: functools.partial(matched, read) for name, read in tables.items()}
    add_attributes(records, *choose(readers, "table", None))


def _decoded_table(member: Member, options: Options) -> Table:
    text, notes = decode(member.data, options.encoding)
    table = read_delimited(text, options)
    table.notes.extend(notes)
    return table
