import pytest

from epichoice.networks import ContactNetwork, NetworkFileError, describe_network, read_layers

DIARY = """from,to,setting,day,minutes
Ann,Bob,home,1,60
Ann,Bob,home,3,30
Cat,Dan,work,2,10
Dan,Cat,work,2,5
"""


def test_a_column_gives_layers_that_may_share_nobody(save, pairs):
    layers = read_layers(save(DIARY), "setting")
    found = [(layer.name, pairs(layer.graph), layer.weight) for layer in layers]
    assert found == [("home", "Ann-Bob", None), ("work", "Cat-Dan", None)]
    assert len(ContactNetwork.of(layers[::-1])) == 4


def test_layers_with_weights_and_days(save):
    layers = read_layers(save(DIARY), "setting", weight="minutes", by_day=True)
    weights = [[day.size(layer.weight) for day in layer.days] for layer in layers]
    assert weights == [[60, 0, 30], [0, 15, 0]]
    summary = describe_network(layers)
    assert (summary.people, summary.contacts) == (4, 2)
    assert [layer.contacts_by_day for layer in summary.layers] == [(1, 0, 1), (0, 1, 0)]
    assert "'home': 1 contact, over 3 days, mean weight 45.00" in summary.line()
    assert "not used" not in str(summary)


def test_a_named_column_is_not_taken_for_people(save, pairs):
    layers = read_layers(save("1 1 2\n1 2 3\n2 1 3\n2 2 1\n"), 1)
    assert [pairs(layer.graph) for layer in layers] == ["1-2 2-3", "1-2 1-3"]


def test_files_are_lined_up_by_their_dates(save, pairs):
    files = {
        "late": save("i,j,date\nA,B,2024-03-03\nB,C,2024-03-04", "late"),
        "early": save("i,j,date\nA,C,2024-03-02", "early"),
        "home": save("from,to\nA,D", "home"),
    }
    layers = read_layers(files, by_day=True)
    found = [list(map(pairs, layer.days)) for layer in layers]
    assert found == [["", "A-B", "B-C"], ["A-C", "", ""], ["A-D"]]
    files["numbered"] = save("i,j,day\nA,C,1", "numbered")
    with pytest.raises(NetworkFileError, match="cannot be lined up"):
        read_layers(files, by_day=True)


def test_records_are_weights_but_listing_both_ways_does_not_double_them(save):
    files = {
        "log": save("from,to\nA,B\nA,B\nB,C", "log"),
        "home": save("from,to\nA,C\nC,A\nB,C\nC,B"),
    }
    layers = read_layers(files, weighted=True)
    assert [layer.graph.size(layer.weight) for layer in layers] == [3, 2]


def test_names_that_look_alike_get_a_warning(save):
    with pytest.warns(UserWarning, match="'home' and 'Home' are read as different layers"):
        read_layers(save(DIARY + "Ann,Cat,Home,1,1\n"), "setting")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (DIARY, {}, "Give a file and its column"),
        (DIARY, {"column": "seting"}, "Did you mean 'setting'"),
        (DIARY + "Ann,Cat,,1,1", {"column": 3}, "Line 6.* names no layer"),
        (DIARY, {"column": 3, "time": "day"}, "needs by_day=True"),
        ("i,j,layer\nA,B,x", {"column": 3, "by_day": True}, "No column seems to hold times"),
        ("i,j,layer\nA,B,x", {"column": 3, "weighted": True}, "no weights"),
        ("i,j,n\n" + "".join(f"A,B,{n}\n" for n in range(101)), {"column": 3}, "most layers"),
    ],
)
def test_mistakes_are_explained(save, text, options, message):
    with pytest.raises(NetworkFileError, match=message):
        read_layers(save(text), **options)
