"""Graphs written by networkx, SciPy, openpyxl and csv must come back the same."""

import contextlib
import csv
import gzip
import io
import json
from random import Random

import networkx as nx
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st

from epichoice.networks import NetworkFileError

quick = settings(derandomize=True, max_examples=25, deadline=None, database=None)
awkward = st.sampled_from(["007", "7", "NA", "Zoë Lee", "Lee, Ann", "a;b", "=1+1", "O'Neil", "R&D"])
labels = awkward | st.text("abcXYZé019_", min_size=1, max_size=6)
encodings = st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"])


@st.composite
def graphs(draw):
    people = draw(st.lists(labels, min_size=3, max_size=9, unique=True))
    graph = nx.empty_graph(people)
    for pair in draw(st.lists(st.sampled_from(list(nx.complete_graph(people).edges)), min_size=1)):
        graph.add_edge(*pair, weight=draw(st.integers(1, 40)) / 4)
    return graph


def assert_same(graph, expected):
    assert set(graph) == set(expected)
    assert nx.utils.edges_equal(
        graph.edges(data="weight", default=1), expected.edges(data="weight")
    )


def edge_rows(graph):
    loners = [(person, person, 0) for person in nx.isolates(graph)]
    return [("Source", "TARGET", "weight"), *graph.edges(data="weight"), *loners]


def matrix_rows(graph):
    cells = nx.to_numpy_array(graph).tolist()
    return [("", *graph), *((label, *row) for label, row in zip(graph, cells, strict=True))]


@pytest.mark.parametrize("rows_of", [edge_rows, matrix_rows])
@settings(quick, max_examples=60)
@given(
    graph=graphs(),
    separator=st.sampled_from(",;\t|"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ending=st.sampled_from(["\n", "\r\n", "\r\n\r\n"]),
    title=st.booleans(),
    encoding=encodings,
    pack=st.sampled_from([bytes, gzip.compress]),
)
def test_tables(read, rows_of, graph, separator, quoting, ending, title, encoding, pack):
    rows = rows_of(graph)
    if title:
        rows = [["Contacts in March"], *rows]
    if separator == ";":
        rows = [[str(c).replace(".", ",") if type(c) is float else c for c in row] for row in rows]
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=ending).writerows(rows)
    assert_same(read(pack(text.getvalue().encode(encoding))), graph)


@pytest.mark.parametrize("rows_of", [edge_rows, matrix_rows])
@settings(quick, max_examples=10)
@given(graph=graphs().filter(lambda graph: "=1+1" not in graph))  # it would be a formula
def test_workbooks(read, workbook, rows_of, graph):
    assert_same(read(workbook(Sheet=rows_of(graph))), graph)


def node_link_lines(graph):
    return json.dumps(nx.node_link_data(graph), indent=1).splitlines()


@pytest.mark.parametrize(
    "lines_of",
    [
        nx.generate_graphml,
        nx.generate_gexf,
        nx.generate_gml,
        nx.generate_pajek,
        nx.generate_multiline_adjlist,
        node_link_lines,
    ],
)
@quick
@given(graph=graphs(), encoding=encodings)
def test_graph_formats(read, lines_of, graph, encoding):
    assert_same(read("\r\n".join(lines_of(graph)).encode(encoding)), graph)


@pytest.mark.parametrize("separator", " ,\t")
def test_networkxs_edge_lists_keep_their_weights(read, separator):
    graph = nx.relabel_nodes(nx.karate_club_graph(), str)
    assert_same(read("\n".join(nx.generate_edgelist(graph, separator))), graph)


@pytest.mark.parametrize("matrix_of", [nx.to_scipy_sparse_array, nx.to_numpy_array])
@quick
@given(graph=graphs(), symmetry=st.sampled_from(["general", "symmetric"]))
def test_matrix_market(read, matrix_of, graph, symmetry):
    scipy.io.mmwrite(stream := io.BytesIO(), matrix_of(graph), symmetry=symmetry)
    numbers = {label: str(number) for number, label in enumerate(graph, start=1)}
    assert_same(read(stream.getvalue()), nx.relabel_nodes(graph, numbers))


@settings(quick, max_examples=100)
@given(
    layout=st.sampled_from(["ij", "ijw", "tij", "sij", "sijw", "ijt", "ijwt", "tijCD", "nij"]),
    people=st.integers(20, 60),
    first=st.sampled_from([0, 1, 1500]),
    random=st.integers(0, 1000).map(Random),
)
def test_unheaded_columns_are_never_misread(read, pairs, layout, people, first, random):
    graph = nx.gnm_random_graph(people, 2 * people, seed=random)
    graph = nx.relabel_nodes(graph, lambda person: str(person + first))
    log = list(graph.edges) + random.choices(list(graph.edges), k=random.choice([0, 300]))
    lines = []
    for n, (i, j) in enumerate(log):
        cells = {"i": i, "j": j, "n": n, "s": n // 5, "t": n // 3 * 20, "w": random.randint(1, 30)}
        cells |= {"C": int(i) % 4, "D": int(j) % 4}
        lines.append(" ".join(str(cells[column]) for column in layout))
    try:
        found = read("\n".join(lines))
    except NetworkFileError as error:
        columns = f"--columns {layout.index('i') + 1},{layout.index('j') + 1}"
        assert columns in str(error) or "--no-weight" in str(error)
    else:
        assert pairs(found) == pairs(graph)


@settings(quick, max_examples=150)
@given(
    opening=st.sampled_from(
        ["", "a,b\n", ",a,b\n", "*Vertices 2\n", "graph [", "%%MatrixMarket\n", "<graphml>"]
    ),
    pieces=st.lists(st.sampled_from([*'012ab,,; \t"#[]', "\n", "\n", "NA", "*Edges", "1.5"])),
)
def test_any_text_gives_a_graph_or_our_error(read, opening, pieces):
    with contextlib.suppress(NetworkFileError):
        assert nx.number_of_selfloops(read(opening + "".join(pieces))) == 0
