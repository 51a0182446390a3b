"""What a user writes either works or says why not."""

import copy
import warnings
from contextlib import suppress

import mesa
import networkx as nx
import pytest

from epichoice.agents import Health, Person
from epichoice.behaviours import Behaviour, Memory, PerceptionImitationNPI, ThresholdVaccinator
from epichoice.experiments import replicate
from epichoice.models import SCHEDULERS, Disease, EpidemicModel, OutbreakModel, SeasonalFluModel

pytestmark = pytest.mark.filterwarnings("error", "ignore:.* changes self.alarms")

GRAPH = nx.karate_club_graph()
SMALL = {"people": 300, "mean_degree": 10, "initial_infected": 5, "r0": 3, "rng": 1}


def cases(model):
    return model.run().ever_infected.iloc[-1]


class Keen(Behaviour):
    def wants_vaccine(self, person):
        return True


class Scared(Behaviour):
    alarms = 0

    def __init__(self):
        self.scared = set()

    def protection(self, person):
        was_scared = person.pos in self.scared or self.alarms > 400
        if person.ever_infected_neighbours > 3:
            self.scared.add(person.pos)
            self.alarms += 1
        return was_scared


class Tiring(Disease):
    def __init__(self):
        self.days = set()

    def begin_day(self, model):
        self.days.add(model.day)

    def transmission_on(self, day):
        return self.transmission_probability * (len(self.days) < 20)


@pytest.mark.parametrize("more", [{}, {"vaccine_efficacy": 0.5}])
@pytest.mark.parametrize(
    "part", [lambda: {"behaviours": [Scared()]}, lambda: {"disease": Tiring()}]
)
def test_state_in_self_does_not_pass_from_one_model_to_the_next(part, more):
    alone, shared = cases(OutbreakModel(**SMALL, **part(), **more)), part()
    with pytest.warns(UserWarning, match="An earlier model changed"):
        assert [cases(OutbreakModel(**SMALL, **shared, **more)) for _ in range(3)] == [alone] * 3
    assert alone > 20

    shared = part()
    with warnings.catch_warnings(action="ignore"):
        side_by_side = [OutbreakModel(**SMALL, **shared, **more) for _ in range(3)]
    for model in side_by_side * 8:
        model.step()
    assert [cases(model) for model in (copy.deepcopy(side_by_side[0]), *side_by_side)] == [
        alone
    ] * 4


def test_its_owner_can_read_that_state_and_an_experiment_does_not_inherit_it():
    used, options = Scared(), {"runs": 2, "seed": 1, "workers": 1}
    OutbreakModel(**SMALL, behaviours=[used]).run()
    assert used.scared and used.alarms
    fixed = {name: value for name, value in SMALL.items() if name != "rng"}
    old, new = (
        replicate("outbreak", fixed=fixed | {"behaviours": [b]}, **options)
        for b in (used, Scared())
    )
    assert old.runs.equals(new.runs)


def test_the_owners_edits_between_runs_take_effect():
    class Chosen(Behaviour):
        def wants_vaccine(self, person):
            return person.pos in self.chosen

    rule = Chosen()
    rule.chosen = [1]
    for doses in (1, 2):
        model = OutbreakModel(network=GRAPH, behaviours=[rule], initial_infected=0)
        assert model.run(1).vaccinated[1] == doses
        rule.chosen.append(2)


def test_state_in_a_class_warns():
    class Shared(Behaviour):
        seen = set()  # noqa: RUF012

        def end_of_day(self, person):
            self.seen.add(person.pos)

    OutbreakModel(network=GRAPH, behaviours=[Shared()]).run(1)
    with pytest.warns(UserWarning, match="Shared.seen, which belongs to the class"):
        OutbreakModel(network=GRAPH, behaviours=[Shared()])


def test_setting_r0_sets_the_transmission_and_the_reverse_clears_it():
    model = OutbreakModel(**SMALL)
    model.r0 = 1.5
    assert model.estimate_r0() == pytest.approx(1.5)
    assert model.run().equals(OutbreakModel(**SMALL | {"r0": 1.5}).run())
    model.transmission_probability = 0.01
    assert model.parameters["r0"] is None


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("initial_infected", 9),
        ("prior_immunity", 0.5),
        ("mean_degree", 3),
        ("network", GRAPH),
        ("people", 50),
    ],
)
def test_what_a_model_was_built_from_cannot_be_assigned(name, value):
    model = OutbreakModel(**SMALL)
    before = model.parameters
    with pytest.raises(ValueError, match=f"Make a new model with {name}="):
        setattr(model, name, value)
    assert model.parameters == before


def test_first_cases_that_are_still_to_come_can_be_changed():
    model = OutbreakModel(**SMALL, introduction_day=2)
    model.initial_infected = 9
    assert model.run(2).ever_infected[2] == 9


@pytest.mark.parametrize(
    ("name", "message"), [("treshold", "Did you mean 'threshold'"), ("seed", "changes nothing")]
)
def test_an_assignment_that_may_be_a_mistake_warns(name, message):
    with pytest.warns(UserWarning, match=message):
        setattr(OutbreakModel(**SMALL), name, 7)


def test_the_grid_refuses_what_it_cannot_do():
    model = OutbreakModel(network=GRAPH)
    grid, person, visitor = model.grid, model.person(0), mesa.Agent(model)
    with pytest.raises(AttributeError, match="make a new model"):
        grid.G = nx.path_graph(34)
    for change in (lambda: grid.move_agent(person, 5), lambda: grid.remove_agent(person)):
        with pytest.raises(TypeError, match=r"person.remove\(\)"):
            change()
    grid.place_agent(visitor, 1)
    grid.move_agent(visitor, 0)
    assert grid.get_cell_list_contents([0]) == [person, visitor]


@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_a_change_in_begin_day_counts_for_that_day(scheduler):
    class Lockdown(Disease):
        def begin_day(self, model):
            self.transmission_probability = 0 if model.day == 1 else 1

    days = EpidemicModel(
        network=GRAPH,
        disease=Lockdown(transmission_probability=1),
        first_cases=[0],
        scheduler=scheduler,
        rng=1,
    ).run(2)
    assert days.ever_infected[1] == 1 < days.ever_infected[2]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ({"end_day": lambda self, model: None}, "does not call super"),
        ({"transmision_probability": 0.1}, "Did you mean 'transmission_probability'"),
        ({"beta": 0.1}, "Did you mean 'transmission_probability'"),
    ],
)
def test_a_disease_that_would_be_ignored_warns(body, message):
    with pytest.warns(UserWarning, match=message):
        OutbreakModel(**SMALL, disease=type("Mine", (Disease,), body)())


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("start_day", "begin_day"),
        ("infectous_period", "infectious_period"),
        ("end_of_day", "end_day"),
    ],
)
def test_a_diseases_misspelt_hook_is_refused(name, meant):
    with pytest.raises(TypeError, match=f"Did you mean '{meant}'"):
        OutbreakModel(**SMALL, disease=type("Mine", (Disease,), {name: lambda *_: None})())


def test_misspelt_settings_of_a_behaviour_or_a_model_warn():
    with pytest.warns(UserWarning, match="Did you mean 'threshold'"):
        OutbreakModel(
            **SMALL, behaviours=[type("Mine", (ThresholdVaccinator,), {"treshold": 0.1})()]
        )
    with pytest.warns(UserWarning, match="Did you mean 'default_behaviours'"):
        type("Mine", (OutbreakModel,), {"default_behaviors": ()})(**SMALL)
    with pytest.warns(UserWarning, match="does not reach"):
        type("Mine", (OutbreakModel,), {"infectious_days": 3})(**SMALL)


def test_a_case_added_by_hand_starts_the_run():
    model = OutbreakModel(**SMALL | {"initial_infected": 0})
    assert not model.running
    model.population.infect(model.person(0))
    assert model.running and len(model.run()) > 2
    assert model.run().infectious.iloc[-1] == 0


def test_a_hook_that_cures_someone_in_continuous_time_does_not_infect_them():
    class Shielding(Behaviour):
        def precautions(self, person):
            for other in person.neighbours:
                if other.health is Health.SUSCEPTIBLE and person.infected_by:
                    other.health = Health.IMMUNISED
            return 0

    model = EpidemicModel(
        network=nx.complete_graph(30),
        behaviours=[Shielding()],
        scheduler="continuous",
        first_cases=[0],
        transmission_probability=0.9,
        rng=1,
    )
    last = model.run(1).iloc[-1]
    assert (last.ever_infected, last.immunised) == (2, 28)


def test_reporters_take_memories_and_copy_lists():
    class Diary(Behaviour):
        days = Memory(0)
        pages = Memory([])

        def end_of_day(self, person):
            self.days[person] += 1
            self.pages[person].append(person.day)

    reporters = {"by name": "days", "itself": Diary.days, "pages": lambda p: Diary.pages[p]}
    model = OutbreakModel(network=GRAPH, behaviours=[Diary()], agent_reporters=reporters)
    model.run(2)
    rows = model.datacollector.get_agent_vars_dataframe().xs(1, level="AgentID")
    assert rows.to_numpy().tolist() == [[0, 0, []], [1, 1, [1]], [2, 2, [1, 2]]]
    warned = pytest.warns(UserWarning, match="Nobody has an attribute or a Memory named 'daze'")
    with warned, suppress(AttributeError):  # Mesa 3.5 then stops, where 3.3 reports None
        OutbreakModel(network=GRAPH, agent_reporters={"days": "daze"})


def test_another_agent_gets_an_id_of_its_own():
    model = OutbreakModel(network=GRAPH)
    mesa.Agent(model)
    twin = copy.deepcopy(model)
    mesa.Agent(twin)
    assert twin.agents.get("unique_id") == list(range(1, 37))


@pytest.mark.parametrize(
    ("misuse", "hint"),
    [
        (lambda p: p.health == "infectious", "Health.INFECTIOUS"),
        (lambda p: p.health != "S", "Health.SUSCEPTIBLE"),
        (lambda p: p.health in ("exposed", "infectious"), "Health.EXPOSED"),
        (lambda p: setattr(p, "health", "dead"), "Health.DEAD"),
        (lambda p: p.neighbors, "neighbours, with a u"),
        (lambda p: Health.INFECTED, "Health.INFECTIOUS or"),
        (lambda p: setattr(p, "vaccinated", True), "population.vaccinate"),
        (lambda p: OutbreakModel(beta=0.1), "Did you mean 'transmission_probability'"),
        (lambda p: Person.create_agents(p.model, 5), "person_class=Person"),
        (lambda p: p.draw(7), "named by text"),
        (lambda p: OutbreakModel(people=1_000_000_000), "at most 50,000,000 people"),
        (lambda p: OutbreakModel(bulk="yes"), "always"),
    ],
)
def test_a_common_slip_gets_a_hint(misuse, hint):
    model = OutbreakModel(network=GRAPH)
    with pytest.raises((AttributeError, TypeError, ValueError), match=hint):
        misuse(model.person(0))
    assert len(model.agents) == 34


def test_a_size_may_be_written_with_an_exponent():
    assert OutbreakModel(people="1e2").people == OutbreakModel(people=1e2).people == 100


def test_a_misspelt_hook_is_blamed_and_not_its_helper():
    class Mine(Behaviour):
        def assess(self, person):
            return 1

        def get_jab(self, person):
            return self.assess(person) > 0

    with pytest.raises(TypeError, match="'get_jab' is not a hook"):
        OutbreakModel(network=GRAPH, behaviours=[Mine()])


def test_a_trait_lasts_and_a_draw_for_a_pair_is_the_pairs_own():
    model = OutbreakModel(network=GRAPH, rng=1)
    one, two, three = map(model.person, range(3))
    trait, draw = one.trait("age"), one.draw("age")
    model.step()
    assert one.trait("age") == trait != two.trait("age") and one.draw("age") != draw
    assert len({one.draw("x"), one.draw("x", two), one.draw("x", three), two.draw("x", one)}) == 4


def test_a_subclass_keeps_its_own_use_of_a_newer_name():
    class Old(Person):
        trait = 0.25

        def __init__(self, model):
            super().__init__(model)
            self.decisions, self.neighbors, self.state = [], 2, 1

        def protection(self):
            return self.trait * self.state / self.neighbors

    model = EpidemicModel(network=GRAPH, person_class=Old, trait=0.5, bulk="always")
    assert model.run(1).protection[1] == 0.25 and not model.asked_in_python


def test_a_named_first_case_is_never_among_the_immune():
    for seed in range(12):
        model = OutbreakModel(
            network=GRAPH, first_cases=[0], prior_immunity=0.5, introduction_day=1, rng=seed
        )
        assert list(model.run(1).loc[1, ["infectious", "recovered"]]) == [1, 17]


@pytest.mark.parametrize("scheduler", SCHEDULERS)
@pytest.mark.parametrize("model", [OutbreakModel, SeasonalFluModel])
def test_asymptomatic_cases_take_a_dose_that_everyone_wants(model, scheduler):
    setting = {"behaviours": [Keen()], "vaccine_available_day": 12, "scheduler": scheduler}
    hidden, noticed = (
        model(**SMALL, **setting, asymptomatic_share=share).run(12) for share in (1, 0)
    )
    assert hidden.vaccinated[12] == 300 and hidden.ever_infected[11] > 10
    assert noticed.vaccinated[12] <= 300 - noticed.ever_infected[11]


def test_the_final_answers_say_who_changed_them_and_asking_changes_nothing():
    class Child(Person):
        def protection(self):
            return super().protection() / 2

    class Sceptic(Behaviour):
        asked = Memory(0)

        def refuses_vaccine(self, person):
            self.asked[person] += 1
            return person.random.random() < 2

    behaviours = [PerceptionImitationNPI(), Keen(), Sceptic()]
    model = OutbreakModel(network=GRAPH, behaviours=behaviours, person_class=Child, first_cases=[1])
    person, state = model.person(0), model.random.getstate()
    explained, decisions = person.explain(), person.decisions()
    own = explained["PerceptionImitationNPI"]["protection"]
    assert decisions["protection"] == (own / 2, {"PerceptionImitationNPI": own}, ["Child"])
    assert decisions["wants_vaccine"] == (False, {"Keen": True}, ["Sceptic"])
    assert explained["Final answers"]["protection"] == own / 2 > 0
    assert Sceptic.asked[person] == 0 and model.random.getstate() == state


class Logger(Behaviour):
    def __init__(self, log):
        self.log = log

    def first_case(self, person):
        self.log.append(person.pos)


def test_a_list_that_its_owner_holds_too_is_never_swapped():
    log = []
    rule = Logger(log)
    for case in (0, 1):  # emptied by its owner, so there is nothing to warn of
        log.clear()
        OutbreakModel(network=GRAPH, behaviours=[rule], first_cases=[case])
        assert log == [case]
    with pytest.warns(UserWarning, match="This run goes on from there"):
        OutbreakModel(network=GRAPH, behaviours=[rule], first_cases=[2])
    assert log == [1, 2]


def test_state_that_its_owner_or_prepare_sets_again_is_kept_without_a_warning():
    class Prepared(Scared):
        def prepare(self, model):
            self.scared, self.alarms = set(), 0

    rule = Prepared()
    assert len({cases(OutbreakModel(**SMALL, behaviours=[rule])) for _ in range(2)}) == 1
    rule = Scared()
    OutbreakModel(**SMALL, behaviours=[rule]).run()
    rule.alarms = rule.alarms
    rule.scared.update(range(300))
    assert cases(OutbreakModel(**SMALL, behaviours=[rule])) == 5


def test_a_misspelt_parameter_on_a_built_in_part_warns():
    model = OutbreakModel(**SMALL)
    model.disease.beta = 0
    with pytest.warns(UserWarning, match="Disease.beta is never used"):
        model.step()


def test_first_cases_cannot_be_moved_into_the_past():
    model = OutbreakModel(**SMALL, introduction_day=5)
    model.run(2)
    with pytest.raises(ValueError, match="Day 2 is over"):
        model.introduction_day = 1


def test_first_cases_set_too_late_on_the_disease_itself_warn():
    model = OutbreakModel(**SMALL)
    model.disease.initial_infected = 9
    with pytest.warns(UserWarning, match="initial_infected can no longer be used"):
        model.step()
