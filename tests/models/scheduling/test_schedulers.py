import networkx as nx
import numpy as np
import pytest

from epichoice.agents import Person
from epichoice.behaviours import Behaviour, Memory, SocialLearningNPI
from epichoice.models import (
    EpidemicModel,
    OutbreakModel,
    Scheduler,
    SeasonalFluModel,
    SocialLearningModel,
    stages,
)


class Domino(Behaviour):
    def wants_vaccine(self, person):
        return person.pos == 0 or person.vaccinated_neighbours > 0


class Mimic(Behaviour):
    def protection(self, person):
        return person.pos == 0 or any(other.current_protection for other in person.neighbours)


class Listener(Behaviour):
    heard = Memory(False)

    def end_of_day(self, person):
        self.heard[person] = person.pos == 0 or any(self.heard[n] for n in person.neighbours)


class Teller(Listener):
    def end_of_day(self, person):
        if person.pos == 0 or self.heard[person]:
            self.heard[person] = True
            for other in person.neighbours:
                self.heard[other] = True


def reach(behaviour, scheduler, days=300):
    model = OutbreakModel(
        network=nx.path_graph(900),
        behaviours=[behaviour()],
        scheduler=scheduler,
        initial_infected=0,
        rng=1,
    )
    model.run(days)
    return sum(p.vaccinated or p.current_protection or Listener.heard[p] for p in model.agents)


@pytest.mark.parametrize("behaviour", [Domino, Mimic, Listener])
def test_news_moves_one_link_a_day_together_and_faster_in_turn(behaviour):
    assert reach(behaviour, "synchronous", 30) == 30
    # k people in a row come in rising order with chance 1/k!, and those add up to e − 1.
    assert reach(behaviour, "random_order") / 300 == pytest.approx(np.e - 1, abs=0.15)


def test_writes_to_others_wait_when_people_act_together():
    assert reach(Teller, "synchronous", 30) == 31


def test_the_outbreak_papers_day_has_npis_in_turn_and_the_vaccine_together():
    assert reach(Domino, None, 30) == 30
    assert reach(Mimic, None, 30) == reach(Mimic, "random_order", 30) > 30


@pytest.mark.parametrize(
    ("model", "scheduler", "leaps"),
    [
        (OutbreakModel, "random_order", False),
        (SeasonalFluModel, "synchronous", False),
        (SeasonalFluModel, "random_order", True),
    ],
)
def test_only_influenza_in_random_order_spreads_within_a_day(model, scheduler, leaps):
    forcing = {"seasonal_amplitude": 0} if model is SeasonalFluModel else {}
    days = model(
        network=nx.path_graph(200),
        behaviours=[],
        scheduler=scheduler,
        first_cases=[0],
        transmission_probability=1,
        rng=1,
        **forcing,
    ).run(30)
    assert days.ever_infected[30] > 31 if leaps else days.ever_infected[30] == 31


@pytest.mark.parametrize("scheduler", ["random_order", "synchronous", "continuous"])
def test_a_veto_and_precautions_work_under_every_scheduler(scheduler):
    class Stubborn(Behaviour):
        def refuses_vaccine(self, person):
            return person.pos == 5

        def precautions(self, person):
            return 1

    days = EpidemicModel(
        network=nx.path_graph(20),
        behaviours=[Domino(), Stubborn()],
        scheduler=scheduler,
        first_cases=[19],
        transmission_probability=1,
    ).run(15)
    assert (days.vaccinated[15], days.ever_infected[15]) == (5, 1)


def test_continuous_time_is_a_race_between_exponential_clocks():
    pairs = nx.Graph((i, i + 1) for i in range(0, 20_000, 2))
    days = SocialLearningModel(
        network=pairs, first_cases=range(0, 20_000, 2), protective_neighbours=0, rng=1
    ).run()
    # Infected outright, or first protective and then infected before the case recovers.
    chance = 0.8 / 1.3 + 0.25 / 1.3 * 0.1 / 0.35
    assert days.ever_infected.iloc[-1] / 10_000 - 1 == pytest.approx(chance, abs=0.015)
    plain = (days.susceptible - days.protective)[1] / 10_000
    assert plain == pytest.approx(np.exp(-1.3) + 0.25 / 1.3 * (1 - np.exp(-1.3)), abs=0.015)


@pytest.mark.parametrize("scheduler", ["random_order", "synchronous", "continuous"])
def test_a_rate_has_the_same_daily_chance_under_every_scheduler(scheduler):
    days = EpidemicModel(
        network=nx.empty_graph(10_000),
        behaviours=[SocialLearningNPI(initial_protective=10_000, forgetting_rate=0.5)],
        scheduler=scheduler,
        initial_infected=0,
        rng=1,
    ).run(2)
    assert list(days.protective / 10_000) == pytest.approx(np.exp([0, -0.5, -1]), abs=0.015)


def test_a_scheduler_of_ones_own_and_mesas_step():
    class Weekly(Scheduler):
        def step(self, model):
            if model.day % 7 == 0:
                stages.together(model, stages.VACCINE, stages.END_OF_DAY)
            stages.spread(model)

    class Counting(Person):
        evenings = 0

        def step(self):
            self.evenings += 1

    model = EpidemicModel(
        network=nx.path_graph(9),
        behaviours=[Domino()],
        scheduler=Weekly(),
        person_class=Counting,
        initial_infected=0,
    )
    assert model.run(21).vaccinated[21] == 3
    assert model.agents.get("evenings") == [3] * 9


@pytest.mark.parametrize("scheduler", ["random_order", "synchronous", "continuous"])
def test_people_can_change_their_behaviours_as_they_go(scheduler):
    class Convert(Behaviour):
        def protection(self, person):
            if person.day == 3:
                person.behaviours = [Domino()]
            return 0.5

        def wants_vaccine(self, person):
            return False

    days = EpidemicModel(
        network=nx.empty_graph(2), behaviours=[Convert()], scheduler=scheduler, initial_infected=0
    ).run(4)
    assert list(days.protection[[2, 4]]) == [0.5, 0]
    assert list(days.vaccinated[[2, 4]]) == [0, 1]
