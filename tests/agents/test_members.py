"""A new member of `Person` compiles, and gives way to a user's own of the same name."""

import networkx as nx
import pytest

from epichoice.agents import Person
from epichoice.behaviours import Behaviour
from epichoice.engine.members import Computed
from epichoice.models import EpidemicModel


class Later(Person):
    shots = Computed.from_column("doses", "How many doses they have had.")

    @Computed
    def busy(self):
        return self.degree / 10


class Reads(Behaviour):
    def protection(self, person):
        return person.busy + person.shots / 100

    def wants_vaccine(self, person):
        return person.pos == 0


class InInit(Later):
    def __init__(self, model):
        super().__init__(model)
        self.busy, self.shots = 0.5, 3


class AsParameters(Later):
    busy, shots = 0.4, 3


class InAHook(Later):
    def step(self):
        self.busy = 0.5
        self.shots = 6 * self.busy


@pytest.mark.parametrize("bulk", [False, "always"])
@pytest.mark.parametrize(
    ("cls", "more", "expected"),
    [
        (Later, {}, [0.21, 0.2]),
        (InInit, {}, [0.53, 0.53]),
        (AsParameters, {"busy": 0.5}, [0.53, 0.53]),
        (InAHook, {}, [0.53, 0.53]),
    ],
)
def test_it_is_ours_until_the_user_has_their_own(cls, more, expected, bulk):
    settings = {"network": nx.cycle_graph(5), "initial_infected": 0, "bulk": bulk}
    model = EpidemicModel(**settings, **more, person_class=cls, behaviours=[Reads()])
    model.run(2)
    assert [model.person(i).current_protection for i in (0, 1)] == pytest.approx(expected)
    assert not bulk or "protection" not in model.why_in_python
