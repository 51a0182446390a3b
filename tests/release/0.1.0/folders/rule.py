from epichoice.behaviours import Behaviour, Memory, parameter


class Wary(Behaviour):
    patience: float = parameter(3, "p", "Days beside a case before taking a dose", ge=0)
    worry = Memory(0.0)

    def wants_vaccine(self, person):
        self.worry[person] += person.infectious_neighbours > 0
        return self.worry[person] > self.patience
