"""The app follows contacts that change, forwards and backwards."""

import re
import runpy

from epichoice.models import EpidemicModel

APP = """
from epichoice.behaviours import Behaviour
from epichoice.models import EpidemicModel
from epichoice.visualization import EpidemicApp

class Moves(Behaviour):
    def end_of_day(self, person):
        for other in person.neighbours:
            if person.draw("drops", other) < 0.2:
                person.drop_contact(other)
        if person.draw("adds") < 0.1:
            person.add_contact(person.random_person("friend"))

KEYWORDS = dict(network="poisson", people=60, mean_degree=8, infectious_days=30, initial_infected=5)
page = EpidemicApp(EpidemicModel, behaviours=[Moves()], **KEYWORDS)
"""


def test_a_persons_contacts_are_those_of_the_day_shown(open_tab, serve, tmp_path):
    (tmp_path / "moves.py").write_text(APP)
    mine = runpy.run_path(str(tmp_path / "moves.py"))
    model = EpidemicModel(behaviours=[mine["Moves"]()], rng=1, **mine["KEYWORDS"])
    options = ["--production", "--host", "127.0.0.1", "--no-check-version"]
    with serve("solara", "run", "moves.py", *options, folder=tmp_path) as url:
        tab = open_tab(url).settle()
        person, first_picture = model.person(int(tab.pick())), tab.picture()
        expected, edges = [], []
        for _ in range(9):
            expected.append((person.degree, person.infectious_neighbours))
            edges.append(set(map(frozenset, model.layers["contacts"].graph.edges)))
            model.step()
        assert len(set(expected)) > 2
        tab.play_past(8)
        for day in (8, 2, 5, 0):
            tab.scrub(day)
            degree, infectious = expected[day]
            shown = re.compile(rf"Contacts{degree}\D.*Infectious contacts{infectious}\D")
            assert tab.person.filter(has_text=shown).wait_for(timeout=10_000) is None
            if day:
                lost, made = len(edges[day - 1] - edges[day]), len(edges[day] - edges[day - 1])
                assert f"Contacts lost {lost} Contacts made {made}" in tab.legend
        assert tab.settle().picture() == first_picture
