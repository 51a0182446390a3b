from epichoice.agents import Health, Person
from epichoice.behaviours import Behaviour, Memory
from epichoice.models import Disease, Scheduler, durations, stages
from epichoice.models.stages import END_OF_DAY, PROTECTION, VACCINE
from epichoice.policies import Policy


class Pox(Disease):
    immunity_days = 9

    def infectious_period(self):
        return durations.fixed(4)

    def susceptibility(self, person):
        return 2 * person.trait("frail")


class Tired(Behaviour):
    days = Memory(0, combine="max")

    def end_of_day(self, person):
        self.days[person] += person.health is Health.INFECTIOUS

    def avoidance(self, person, layer):
        return 0.5 if self.days[person] else 0


class Sceptic(Person):
    share = 0.3

    def wants_vaccine(self):
        return self.trait("doubts") > self.share and super().wants_vaccine()


class Curfew(Policy):
    def begin_day(self, model):
        model.layers["contacts"].strength = 0.5 if model.day % 2 else 1


class SpreadFirst(Scheduler):
    def step(self, model):
        stages.spread(model)
        stages.together(model, PROTECTION, VACCINE, END_OF_DAY)
