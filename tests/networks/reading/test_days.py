import datetime
import json

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epichoice import networks
from epichoice.networks import ContactNetwork, Layer, NetworkFileError, read_days


@pytest.fixture(scope="session")
def days(save, pairs):
    """Each day's contacts as a text."""
    return lambda content, **options: [pairs(day) for day in read_days(save(content), **options)]


def log(*times, heading="time"):
    """Ann meets Bob at the first time, Cat at the second, and so on."""
    rows = (f'Ann,{other},"{time}"\n' for other, time in zip("BCDE", times, strict=False))
    return f"source,target,{heading}\n" + "".join(rows)


@pytest.mark.parametrize(
    ("first", "second", "options"),
    [
        ("2024-03-13", "2024-03-15", {}),
        ("2024-03-13 23:59:59", "2024-03-15 00:00", {}),
        ("2024-03-13T23:59:59.5Z", "2024-03-14T20:00:00-05:00", {}),
        ("2024-03-14 01:00 GMT+2", "2024-03-15 09:00:00 UTC", {}),
        ("2024-03-14T01:00+0200", "2024-03-15 00:30", {}),
        ("2024/3/13 9:05", "2024/3/15 9:05", {}),
        ("13/03/2024 23:00", "15/03/2024", {}),
        ("13.03.2024", "15.3.2024", {}),
        ("3/13/2024 11:59 PM", "3/15/2024 12:01 AM", {}),
        ("13/03/24", "15/03/24", {"date_order": "dmy"}),
        ("13 March 2024", "Friday, 15th March 2024 9am", {}),
        ("Mar 13, 2024", "15-Mar-24", {}),
        ("Wed, 13 Mar 2024 10:00:00 +0000", "Fri Mar 15 10:00:00 2024", {}),
        ("20240313", "20240315", {}),
        ("20240313235959", "20240315T000000Z", {}),
        (1710374399, 1710460800, {}),
        (1710374399000, 1710460800000, {}),
        (1710374399.5, 1710460800, {"time_unit": "seconds"}),
        (1710388799, 1710475200, {"timezone": "America/New_York"}),  # 4 hours behind in summer
        ("2024-03-12T15:00Z", "2024-03-15 23:00", {"timezone": "Asia/Tokyo"}),
    ],
)
def test_spellings_of_the_13th_and_the_15th_of_march(save, pairs, first, second, options):
    found = read_days(save(log(first, second)), **options)
    assert list(map(pairs, found)) == ["Ann-B", "", "Ann-C"]
    assert found[0].graph["reading"]["first_date"] == "2024-03-13"


@pytest.mark.parametrize(
    ("heading", "times", "options"),
    [
        ("day", (5, 5, 7), {}),
        ("day", (-1, -0.5, 1), {"day_starts": 0}),
        ("hour", (0, 23.9, 48), {}),
        ("time_min", (0, 1439, 2880), {}),
        ("t", (86360, 86380, 172800), {}),
        ("t", (3, 86399, 172800), {"time_unit": "seconds"}),
        ("t", (6, 29, 54), {"time_unit": "hours", "day_starts": 6}),
        ("step", (1, 10, 21), {"steps_per_day": 10}),
        ("step", (0, 9, 20), {"steps_per_day": 10}),
        ("minutes", (0, 1439, 2880), {"time": "minutes"}),
    ],
)
def test_numbers_are_cut_into_days(days, heading, times, options):
    assert days(log(*times, heading=heading), **options) == ["Ann-B Ann-C", "", "Ann-D"]


def test_a_timestamp_from_the_start_is_read_as_seconds_with_a_warning(days):
    with pytest.warns(UserWarning, match="--time-unit seconds"):
        assert days(log(7, 86401, heading="timestamp")) == ["Ann-B", "Ann-C"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("i,j,start,end\nA,B,2024-03-01 23:00,2024-03-02 01:00", ["A-B", "A-B"]),
        ("i,j,start,end\nA,B,2024-03-01 23:00,2024-03-02 00:00", ["A-B"]),
        ("i,j,start,end\nA,B,2024-03-01,2024-03-03", ["A-B"] * 3),
        ("i,j,start_day,end_day\nA,B,1,2\nB,C,2,2", ["A-B", "A-B B-C"]),
        ("i,j,date,start,end\nA,B,2024-03-01,23:00,01:00", ["A-B", "A-B"]),
        (
            "id1,id2,from,to\nA,B,2024-03-01,2024-03-02\nB,C,2024-03-01,2024-03-01",
            ["A-B B-C", "A-B"],
        ),
        ("2024-03-01 23:00:00 A B\n2024-03-02 01:00:00 B C", ["A-B", "B-C"]),
    ],
)
def test_spells_and_times_in_two_columns(days, text, expected):
    assert days(text) == expected


def test_each_day_has_its_own_records_and_its_share_of_a_spells_weight(save):
    text = "i,j,start_hour,end_hour,duration\nA,B,23,27,240\nB,A,30,31,60\n"
    first, second = read_days(save(text))
    assert first["A"]["B"] == {"records": 1, "weight": 60}
    assert second["A"]["B"] == {"records": 2, "weight": 180 + 60}
    network = ContactNetwork.of(Layer("visits", [first, second], weight="records"))
    assert network.layers.weights.tolist() == [1, 2, 1, 2]


def test_only_the_first_day_holds_those_who_meet_nobody(save):
    ages = save("name,age\nAnn,9\nB,8\nC,7\n", "ages")
    found = read_days(save(log(1, 3, heading="day") + "Zed,,\n"), attributes=ages)
    assert [list(day) for day in found] == [["Ann", "B", "C", "Zed"], [], ["Ann", "C"]]
    assert found[2].nodes["C"] == {"age": 7}


def test_weights_that_hold_codes_matter_only_when_asked_for(days):
    text = "day,i,j,duration\n1,A,B,-1\n1,B,C,0\n2,A,C,5\n"
    assert days(text) == ["A-B B-C", "A-C"]
    assert days(text, at_least={"weight": 0}) == ["A-C"]
    with pytest.raises(NetworkFileError, match="must be a code"):
        days(text, weight="duration")


def test_workbooks_surveys_and_graph_files_have_days_too(days, workbook):
    dates = [datetime.datetime(2024, 3, 1), datetime.datetime(2024, 3, 2, 9)]
    rows = [["from", "to", "when"], ["A", "B", dates[0]], ["B", "C", dates[1]]]
    assert days(workbook(contacts=rows)) == ["A-B", "B-C"]
    assert days("Name,Friend 1,Friend 2,Day\nA,B,C,1\nB,C,,2\nC,A,,2\n") == ["A-B A-C", "A-C B-C"]
    graph = nx.Graph([("A", "B", {"day": 1}), ("B", "C", {"day": 2})])
    assert days("\n".join(nx.generate_graphml(graph))) == ["A-B", "B-C"]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (log(1, 2, 500), {}, "--time-unit seconds(.|\n)*--steps-per-day"),
        (log(1, 2, heading="time_of_day"), {}, "unit of the times"),
        (log("01/02/2024", "03/02/2024"), {}, "dmy\\): 2024-02-01\n.*mdy\\): 2024-01-02"),
        (log("13/02/2024", "02/14/2024"), {}, "order of day and month"),
        (log("13/02/2024", "02/14/2024"), {"date_order": "dmy"}, "Line 3: '02/14/2024'"),
        (log("2024-02-28", "2024-02-30", "2024-03-01"), {}, "Line 3: '2024-02-30'"),
        (log("2024-03-01", "March 2024", "2024-03-02"), {}, "Line 3.* is not a date"),
        (log("2024-03-01", "2024-03-01 10:00 CEST"), {}, "Line 3.* is not a date"),
        (log("2024-03-01", "1970-01-01", "2024-03-02"), {}, "Line 3: '1970-01-01'.*3,660 days"),
        (log(1710374399, 0, 1710374400), {}, "Line 3: '0'.*3,660 days"),
        (log(1, 1e300, 2, heading="day"), {}, "Line 3.*3,660 days"),
        (log("2024-03-01", "2025-03-01", "2024-03-02"), {}, "Line 3.*--longest-gap 363"),
        (log("2024-03-01", "2024-03-01 - 05"), {}, "Line 3.* is not a date"),
        (log("1.71037E+09"), {}, "Line 2.* rounded by a spreadsheet"),
        (log(1, "", 2, heading="day"), {}, "Line 3.* gives no time"),
        (log(1, -1, 2, heading="day"), {}, "Line 3: '-1'.* is negative"),
        (log(30, 31, 1, heading="day"), {}, "Line 4.*days of the month"),
        (log("09:00", "10:00"), {}, "times of day"),
        (log("2024-03-01"), {"time_unit": "days"}, "are dates, so leave out time_unit"),
        (log(1, heading="day"), {"timezone": "UTC"}, "leave out timezone"),
        (log(1710374399), {"timezone": "Paris"}, "no time zone 'Paris'"),
        (log(1), {"time_unit": "weeks"}, "time_unit is one of"),
        (log(1), {"steps_per_day": 0}, "steps_per_day must be a number, 1 or more"),
        (log(1), {"time": "tiem"}, "Did you mean 'time'"),
        (log(1), {"time": 1, "columns": (1, 2)}, "holds people"),
        ("i,j,start_day,end_day\nA,B,2,1", {}, "Line 2.* before the start"),
        ("i,j,day,time\nA,B,1,20", {}, "--time day(.|\n)*--time time"),
        ("i,j\nA,B", {}, "No column seems to hold times"),
    ],
)
def test_what_is_unclear_or_wrong_is_refused(days, text, options, message):
    with pytest.raises(NetworkFileError, match=message):
        days(text, **options)


def test_a_long_gap_can_be_allowed_up_to_the_limit_on_days(days):
    assert len(days(log(1, 3660, heading="day"), longest_gap=4000)) == 3660
    with pytest.raises(NetworkFileError, match="at most 3,660 days"):
        days(log(1, 3661, heading="day"), longest_gap=4000)


def test_a_reading_says_how_to_repeat_it(save, pairs):
    found = read_days(save(log(1, 10, 11)), steps_per_day=10, at_least={3: 2})
    source = json.loads(json.dumps(found[0].graph["reading"]["source"]))
    again = getattr(networks, source["function"])(source["path"], **source["options"])
    assert list(map(pairs, again)) == ["Ann-C", "Ann-D"]


PERSON = st.sampled_from(["Ann", "Bob", "Cat", "Dan"])


@given(st.lists(st.tuples(PERSON, PERSON, st.integers(0, 200)), max_size=30), st.integers(1, 2))
def test_the_days_add_up_to_the_whole_network(save, read, rows, least):
    rows += [("Ann", "Bob", 100)] * 2
    text = "source,target,hour\n" + "".join(f"{a},{b},{hour}\n" for a, b, hour in rows)
    whole, found = read(text, min_records=least), read_days(save(text), min_records=least)
    met = [(a, b, hour // 24) for a, b, hour in rows if whole.has_edge(a, b)]
    first = min(day for *_, day in met)
    assert list(found[0]) == list(whole)
    assert all(found[day - first].has_edge(a, b) for a, b, day in met)
    assert sum(day.size("records") for day in found) == len(met)
    for a, b, records in whole.edges(data="records", default=1):
        assert sum(day[a][b]["records"] for day in found if day.has_edge(a, b)) == records
