"""Files whose plain reading is probably wrong get a warning, and their lookalikes get none."""

import networkx as nx
import pytest

pytestmark = pytest.mark.filterwarnings("error")


def ring(people, unknown):
    """Everyone names the next person, and every other person names someone unknown too."""
    rows = [
        *zip(people, people[1:] + people[:1], strict=True),
        *((p, unknown) for p in people[::2]),
    ]
    return "id,contact_id\n" + "".join(f"{one},{other}\n" for one, other in rows)


@pytest.mark.parametrize(
    ("people", "code"),
    [
        (range(301, 313), "99"),
        (range(301, 313), "0"),
        (range(1, 13), "0"),
        (range(1, 13), "998"),
        (range(1, 13), "8888"),
        (range(1, 7), "-1"),
        (range(90, 130, 2), "99"),
        ([f"P{n}" for n in range(12)], "999"),
        ([f"P{n}" for n in range(12)], "Unknown"),
        (range(1, 13), "don't know"),
    ],
)
def test_a_code_for_someone_unknown(read, people, code):
    text = ring(list(people), code)
    with pytest.warns(UserWarning, match=f"^contacts: .{code}. read as a person.*--missing"):
        graph = read(text)
    assert "may be a code" in graph.graph["reading"]["notes"][-1]
    assert nx.utils.graphs_equal(nx.Graph(graph.edges), nx.Graph(read(text, missing=[]).edges))
    mended = read(text, missing=[code])
    assert (len(mended), mended.number_of_edges()) == (len(people), len(people))


def test_a_code_in_a_survey(read, pairs):
    text = "Student,Friend 1,Friend 2\n1,2,99\n2,3,99\n3,4,99\n4,1,2\n"
    with pytest.warns(UserWarning, match="--missing 99"):
        read(text)
    assert pairs(read(text, missing="99")) == "1-2 1-4 2-3 2-4 3-4"


@pytest.mark.parametrize(
    "graph",
    [
        nx.gnm_random_graph(100, 600, seed=1),
        nx.barabasi_albert_graph(1000, 2, seed=1),
        nx.star_graph(20),
    ],
)
def test_people_who_are_numbered_like_codes(read, graph):
    found = read("a,b\n" + "".join(f"{one},{other}\n" for one, other in graph.edges))
    assert found.number_of_edges() == graph.number_of_edges()


def test_unique_ids_are_preferred_to_numbers_that_start_again(read, pairs):
    text = "from,to,studyEgoUUID,studySourceUUID,studyTargetUUID\n1,2,e,a,b\n2,3,e,b,c\n"
    assert pairs(read(text)) == "1-2 2-3"
    assert pairs(read(text + "1,2,f,x,y\n")) == "a-b b-c x-y"
    assert pairs(read(text.lower() + "1,2,f,x,y\n")) == "a-b b-c x-y"


@pytest.mark.parametrize(
    ("text", "plain", "cure", "expected"),
    [
        (
            ".egoID,.srcID,.tgtID\n7,1,2\n7,2,3\n8,1,2\n",
            "2,3",
            "1+2,1+3",
            "7 1-7 2 7 2-7 3 8 1-8 2",
        ),
        ("from,to,village\n0,1,A\n1,0,B\n", "1,2", "3+1,3+2", "A 0-A 1 B 0-B 1"),
        ("ego,alter\nA,1\nA,2\nB,1\nC,1\n", "1,2", "1,1+2", "A-A 1 A-A 2 B-B 1 C-C 1"),
    ],
)
def test_numbers_that_start_again(read, pairs, text, plain, cure, expected):
    with pytest.warns(UserWarning, match="start again") as caught:
        graph = read(text)
    assert cure in str(caught[0].message)
    assert pairs(read(text, columns=plain)) == pairs(graph)
    assert pairs(read(text, columns=cure)) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("household,from,to\nA,1,2\nA,2,3\nB,4,5\n", "1-2 2-3 4-5"),
        ("day,from,to\n1,1,2\n2,1,2\n2,2,3\n", "1-2 2-3"),
        ("from,to\n" + "".join(f"{i},{j}\n" for i in "123" for j in "123"), "1-2 1-3 2-3"),
        ("from,to\n2,1\n3,1\n3,2\n4,1\n4,2\n4,3\n", "1-2 1-3 1-4 2-3 2-4 3-4"),
    ],
)
def test_numbers_that_do_not_start_again(read, pairs, text, expected):
    assert pairs(read(text)) == expected
