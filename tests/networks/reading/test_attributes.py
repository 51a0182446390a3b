import pytest

from epichoice.networks import NetworkFileError, read_network

pytestmark = pytest.mark.filterwarnings("error")

NUMBERED = ["1 2\n2 3\n", "*Vertices 3\n*Edges\n1 2\n2 3\n", "0 1 0\n1 0 1\n0 1 0\n"]
NUMBERED.append("graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 ] ]")


@pytest.fixture
def join(read, save):
    return lambda network, table, **more: read(network, attributes=save(table, "people"), **more)


@pytest.mark.parametrize("network", NUMBERED)
def test_numbered_people_join_in_every_format(join, network):
    graph = join(network, "Our class\nage,ID\n3,1\n1,2\n2,3\n")
    assert dict(graph.nodes(data="age")) == {"1": 3, "2": 1, "3": 2}


def test_each_column_has_one_type(join):
    table = "Name;age;height;class;code;ill\nAnn;9;1,35;3B;007;TRUE\nBob;NA;1,4;4;12;false\n"
    graph = join("Ann,Bob\n", table)
    assert graph.nodes["Ann"] == {
        "age": 9,
        "height": 1.35,
        "class": "3B",
        "code": "007",
        "ill": True,
    }
    assert graph.nodes["Bob"] == {"height": 1.4, "class": "4", "code": "12", "ill": False}
    assert type(graph.nodes["Ann"]["age"]) is int


def test_leading_zeros_tell_people_apart(join):
    graph = join("007,7\n", "id,role\n7,pupil\n007,spy\n")
    assert dict(graph.nodes(data="role")) == {"007": "spy", "7": "pupil"}


def test_a_table_without_headings_that_only_partly_matches(join):
    graph = join(NUMBERED[0], "9\t5B\tF\n1\t3A\tM\n2\t3A\tF\n")
    assert dict(graph.nodes(data="column_2")) == {"1": "3A", "2": "3A", "3": None}
    assert graph.graph["reading"]["notes"] == [
        "attributes for 2 of 3 people by column 1, and 1 row(s) for nobody in the network ('9')"
    ]


def test_a_table_may_know_people_by_their_labels(join):
    network = '<gexf><graph><nodes><node id="0" label="Ann"/></nodes></graph></gexf>'
    assert join(network, "name,age\nAnn,9\n").nodes["0"] == {"label": "Ann", "age": 9}


def test_columns_that_describe_both_people_become_attributes(read):
    graph = read("id1,id2,age1,age2\n1,2,30,9\n2,3,9,8\n")
    assert dict(graph.nodes(data="age")) == {"1": 30, "2": 9, "3": 8}
    graph = read("20 1 2 3A 3A\n40 2 3 3A 5B\n")
    assert dict(graph.nodes(data="group")) == {"1": "3A", "2": "3A", "3": "5B"}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("id,age\nAnn,9\n", "No column holds the network's people"),
        ("id,age\n1,9\n2,9\n1,10\n", "Line 2 and line 4 both describe '1'"),
        ("id,age,age\n1,9,9\n", "2 columns are headed 'age'"),
        ("id,age\n1,9\n2\n3,9\n", "Line 3 has 1 cell"),
    ],
)
def test_faults_are_named(join, table, message):
    with pytest.raises(NetworkFileError, match=f"^people: .*{message}"):
        join(NUMBERED[0], table)


def ages(graph):
    return [age for _, age in graph.nodes(data="age")]


@pytest.mark.parametrize("ids", ["124", "312", "xyz"])
@pytest.mark.parametrize("index", ["# index", "# INDEX", '"# index"'])
def test_graph_tools_table_is_joined_on_its_index(join, index, ids):
    table = index + ", id, age\n1,{},10\n2,{},20\n3,{},30\n4,9,40\n".format(*ids)
    assert ages(join(NUMBERED[0], table)) == [10, 20, 30]


@pytest.mark.parametrize(
    ("headings", "expected"),
    [("index,id", [10, 20, 30]), ("node,id", [10, 20, 30]), ("row,id", [10, None, 20])],
)
def test_a_second_column_that_could_be_the_people_is_pointed_out(join, headings, expected):
    table = headings + ",age\n1,1,10\n2,3,20\n3,4,30\n"
    with pytest.warns(UserWarning, match="attributes joined on .*--join-on id"):
        assert ages(join(NUMBERED[0], table)) == expected
    assert ages(join(NUMBERED[0], table, join_on=1)) == [10, 20, 30]
    assert ages(join(NUMBERED[0], table, join_on="ID")) == [10, None, 20]


def test_row_numbers_lose_to_ids_that_match_as_well(join):
    assert ages(join(NUMBERED[0], ",id,age\n1,3,10\n2,1,20\n3,2,30\n")) == [20, 30, 10]


@pytest.mark.parametrize(
    ("column", "message"), [("age", "'age' holds none of"), ("idd", "Did you mean 'id'")]
)
def test_a_column_that_cannot_be_joined_on(join, column, message):
    with pytest.raises(NetworkFileError, match=message):
        join(NUMBERED[0], "id,age\n1,10\n2,20\n", join_on=column)


def test_paths_may_start_from_the_home_folder(save, monkeypatch):
    home = save(NUMBERED[0]).parent
    save("id,age\n2,20\n", "people")
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(home))
    assert ages(read_network("~/contacts", attributes="~/people")) == [None, 20, None]
