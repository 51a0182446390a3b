"""`decisions()`, `explain()` and the app's panel leave a run as it was, or say that they cannot."""

import itertools
import queue
from collections import deque
from types import SimpleNamespace

import mesa
import networkx as nx
import numpy as np
import pandas as pd
import pytest

from epichoice.agents import Person
from epichoice.behaviours import Behaviour, Memory
from epichoice.models import Disease, EpidemicModel
from epichoice.policies import Policy
from epichoice.visualization.page.session import Session

pytestmark = pytest.mark.filterwarnings("error")

STOCK, TAKEN = [], 0


class Clinic(mesa.Agent):
    def __init__(self, model):
        super().__init__(model)
        self.shelf = list(range(9))


class Supply(Policy):
    def start(self, model):
        self.left = [9]

    def explain(self, person):
        self.left[0] -= 1
        return {}


class Town(EpidemicModel):
    def __init__(self, **keywords):
        self.stock = {"doses": [9]}
        self.same_stock = self.stock
        self.count, self.array = 9, np.full(1, 9)
        self.tickets, self.line = set(range(9)), deque(range(9))
        self.depot = SimpleNamespace(boxes=[SimpleNamespace(left=9)])
        self.global_stock = STOCK
        super().__init__(**keywords)
        self.clinic = Clinic(self)

    def take(self):
        self.count -= 1
        return self.count


class Resident(Person):
    def __init__(self, model):
        super().__init__(model)
        self.visits, self.diary = 0, []


def from_a_dictionary(self, person):
    person.model.stock["doses"][0] -= 1
    return person.model.same_stock["doses"][0]


def from_an_array(self, person):
    person.model.array[0] -= 1
    return person.model.array[0]


def from_an_object(self, person):
    person.model.depot.boxes[0].left -= 1
    return person.model.depot.boxes[0].left


def from_a_global(self, person):
    global TAKEN
    TAKEN += 1
    STOCK.append(1)
    return TAKEN + len(person.model.global_stock)


def from_the_class(self, person):
    type(self).asked += 1
    self.everyone.append(1)
    return self.asked + len(self.everyone)


def from_the_disease(self, person):
    person.disease.notes = getattr(person.disease, "notes", 0) + 1
    return person.disease.notes


def from_a_policy(self, person):
    person.model.policies[0].left[0] -= 1
    return person.model.policies[0].left[0]


def from_afar(self, person):
    far = person.neighbours[0].neighbours[-1].neighbours[-1]
    far.visits += 1
    person.random_person("x").diary.append(1)
    return person.visits + len(person.diary)


def from_everyone(self, person):
    for other in person.model.agents.select(agent_type=Resident):
        other.visits += 1
    return person.visits


def from_a_memory(self, person):
    self.boxes[person.neighbours[0]][0].left += 1
    self.numbers.column(person.population)[:] += 1
    return self.boxes[person][0].left + self.numbers[person]


def from_a_parameter(self, person):
    person.model.level += 1
    return person.model.level


def by_any_name(self, person):
    getattr(person.model, "".join(["li", "ne"])).rotate()
    return getattr(person.model, "".join(["li", "ne"]))[0]


def removes(self, person):
    if person.day == 0:
        person.remove()
    return len(person.model.agents)


def enclosing():
    taken, calls = [], 0

    def from_a_closure(self, person):
        nonlocal calls
        calls += 1
        taken.append(1)
        return calls + len(taken)

    return from_a_closure


WAYS = {
    **{
        each.__name__: lambda each=each: each
        for each in (
            *(from_a_dictionary, from_an_array, from_an_object, from_a_global, from_the_class),
            *(from_the_disease, from_a_policy, from_afar, from_everyone, from_a_memory),
            *(from_a_parameter, by_any_name, removes),
        )
    },
    "from_a_closure": enclosing,
    "from_a_method": lambda: lambda self, person: person.model.take(),
    "from_a_set": lambda: lambda self, person: (person.model.tickets or {0}).pop(),
    "from_an_agent": lambda: lambda self, person: (person.model.clinic.shelf or [0]).pop(),
    "at_random": lambda: lambda self, person: person.random.random() + person.model.rng.random(),
}


def run(way, look, monkeypatch):
    monkeypatch.setitem(globals(), "TAKEN", 0)
    STOCK.clear()
    seen = []

    class Takes(Behaviour):
        level, _take = 0, WAYS[way]()
        asked, everyone = 0, []
        boxes, numbers = Memory([SimpleNamespace(left=0)]), Memory(0.0)

        def protection(self, person):
            self.last[person] = float(self._take(person))
            return 0

        def explain(self, person):
            return {"next": self._take(person)}

        last = Memory(0.0)

    parts = {"behaviours": [Takes()], "policies": [Supply()], "person_class": Resident}
    model = Town(network=nx.cycle_graph(12), disease=Disease(initial_infected=0), **parts, rng=1)
    for _ in range(3):
        for label in (0, 5):
            look(model.person(label))
        model.step()
        seen.append(Takes.last.column(model.population).tolist())
    return seen


@pytest.mark.parametrize("look", [Person.decisions, Person.explain])
@pytest.mark.parametrize("way", WAYS)
def test_looking_leaves_the_run_as_it_was(way, look, monkeypatch):
    assert run(way, look, monkeypatch) == run(way, lambda person: None, monkeypatch)


class TakesADose(Behaviour):
    def wants_vaccine(self, person):
        person.model.stock["doses"][0] -= 1
        return person.model.same_stock["doses"][0] >= 0


def test_the_answer_is_what_the_person_would_say_and_the_objects_stay_the_same():
    model = Town(people=50, behaviours=[TakesADose()], initial_infected=0)
    stock = model.stock
    assert all(person.decisions()["wants_vaccine"].answer for person in model.population.people)
    assert model.stock is stock is model.same_stock and stock == {"doses": [9]}
    assert model.run(1).vaccinated[1] == 9
    waiting = [each for each in model.population.people if not each.vaccinated]
    assert not any(each.decisions()["wants_vaccine"].answer for each in waiting)


def test_looking_at_one_model_uses_its_own_state_of_a_shared_behaviour():
    class Counts(Behaviour):
        def __init__(self):
            self.days = set()

        def end_of_day(self, person):
            self.days.add(person.day)

        def explain(self, person):
            return {"days": len(self.days)}

    shared = Counts()
    first, second = (EpidemicModel(people=50, behaviours=[shared]) for _ in range(2))
    first.run(5)
    second.run(2)
    assert [each.person(0).explain()["Counts"]["days"] for each in (first, second)] == [5, 2]


def in_the_app(model, behaviour, **more):
    session = Session(
        model, {"people": 50, "behaviours": [behaviour], "initial_infected": 0, **more}
    )
    assert session.answer("open", {})[0]["problem"] == ""
    return session


def test_clicking_on_people_leaves_the_run_as_it_was():
    session = in_the_app(Town, TakesADose(), introduction_day=2)
    for person in range(5):
        (told,) = session.answer("person", {"person": person, "day": 0})[0]["sides"]
        assert told["decisions"] and not {"error", "caution"} & told.keys()
    session.answer("day", {"day": 1})
    assert session.bench.runs[0].model.run(0).vaccinated[1] == 9


def filled_queue():
    waiting = queue.Queue()
    for item in range(99):
        waiting.put(item)
    return waiting


def writes_to_a_frame(frame):
    frame.loc[0, "left"] -= 1


@pytest.mark.parametrize(
    ("make", "use"),
    [
        (itertools.count, lambda numbers: next(numbers)),
        (lambda: (x for x in range(99)), lambda numbers: next(numbers)),
        (filled_queue, lambda waiting: waiting.get()),
        (lambda: pd.DataFrame({"left": [9]}), writes_to_a_frame),
        (nx.Graph, lambda graph: graph.add_node(len(graph))),
        (lambda: list(range(99)).pop, lambda take: take()),
    ],
)
def test_what_cannot_be_put_back_is_named_at_the_time(make, use):
    class Uses(Behaviour):
        def wants_vaccine(self, person):
            use(person.model.source)
            return False

    class Holds(EpidemicModel):
        def __init__(self, **keywords):
            self.source = make()
            super().__init__(**keywords)

    with pytest.warns(match="may have changed the .* in 'source'") as caught:
        Holds(people=50, behaviours=[Uses()], initial_infected=0).person(0).decisions()
    assert len(caught) == 1
    with pytest.warns(match="may have changed"):
        reply, _ = in_the_app(Holds, Uses()).answer("person", {"person": 0, "day": 0})
    assert "'source'" in reply["sides"][0]["caution"] and reply["sides"][0]["reasons"]


def test_what_is_only_read_or_is_not_the_hooks_gives_no_warning():
    class Reads(Behaviour):
        def protection(self, person):
            model = person.model
            return model.table.loc[0, "care"] * (model.graph.degree[0] == len(model.graph.adj[0]))

    class Holds(EpidemicModel):
        def __init__(self, **keywords):
            self.table, self.graph = pd.DataFrame({"care": [0.5]}), nx.path_graph(3)
            self.numbers = itertools.count()
            super().__init__(**keywords)

        def step(self):
            next(self.numbers)
            super().step()

    person = Holds(people=50, behaviours=[Reads()], initial_infected=0).person(0)
    assert person.decisions()["protection"].answer == 0.5 and person.explain() == {"Reads": {}}
