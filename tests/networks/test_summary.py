import subprocess
import sys

import networkx as nx
import pytest

from epichoice.networks import describe_network, summary


def test_a_triangle_with_a_tail_and_a_loner():
    graph = nx.Graph([(0, 1), (1, 2), (2, 0), (2, 3)])
    graph.add_node("alone")
    found = describe_network(graph)
    assert (found.min_degree, found.median_degree, found.max_degree) == (0, 2, 3)
    assert found.largest_component == 4
    assert found.line() == (  # clustering is (1 + 1 + 1/3) / 5
        "5 people (1 with no contacts), 4 contacts, mean degree 1.6, clustering 0.467, 2 components"
    )


def test_direction_repeats_and_loops_are_ignored():
    graph = nx.MultiDiGraph([((0, 0), "b"), ("b", (0, 0)), ("b", 3), ("b", 3), (3, 3)])
    assert describe_network(graph) == describe_network(nx.path_graph(3))


def test_an_empty_graph():
    assert describe_network(nx.Graph()).line().startswith("0 people, 0 contacts")


def test_clustering_agrees_with_networkx_exactly_or_by_sampling(monkeypatch):
    graph = nx.powerlaw_cluster_graph(300, 3, 0.6, seed=1)
    graph.add_nodes_from(range(300, 400))
    expected = nx.average_clustering(graph)
    assert describe_network(graph).clustering == pytest.approx(expected)
    monkeypatch.setattr(summary, "EXACT_PATHS", 0)
    sampled = describe_network(graph)
    assert sampled.clustering == pytest.approx(expected, abs=3 * 0.0011)
    assert "(sampled)" in sampled.line()


def test_the_line_says_how_the_file_was_read(read):
    assert describe_network(read("t,i,j\n0,1,2\n20,2,1\n40,3,3\n")).line() == (
        "contacts: 3 people (1 with no contacts), 1 contact, mean degree 0.7, clustering 0.000, "
        "2 components (edge list, comma-separated; people in 'i' and 'j'; "
        "1 repeated record merged; 1 self-loop dropped; not used: 't')"
    )


def test_slow_libraries_are_not_imported():
    code = "import sys, epichoice.networks; print({'matplotlib', 'openpyxl'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_a_network_that_differs_by_day_says_which_neighbours_a_rule_sees():
    days = [nx.Graph([(0, 1), (2, 3)]), nx.Graph([(0, 2), (1, 3)]), nx.Graph([(0, 3), (1, 2)])]
    summary = describe_network(days)
    assert "a person has 1.00 contacts, but a rule's degree and neighbours hold all 3.00" in str(
        summary
    )
    assert "mean degree 3.0 over all days (which rules see)" in summary.line()
    assert "rule" not in str(describe_network(days[:1] * 3))
