"""Ringa & Bauch 2018: NPIs learnt from neighbours, as agents in exact continuous time."""

import math
from typing import ClassVar

from ..behaviours import SocialLearningNPI
from .diseases.markov import MarkovDisease
from .epidemic import EpidemicModel
from .pairs.approximation import PairApproximation
from .settings import Preset


class SocialLearningModel(EpidemicModel):
    """NPIs learnt from neighbours, in exact continuous time (Ringa & Bauch 2018).

    It takes the keywords of `EpidemicModel`.
    """

    default_network = "regular"
    people = 40_000
    mean_degree = 4
    default_disease = MarkovDisease
    default_behaviours = (SocialLearningNPI,)
    default_scheduler = "continuous"
    always_records_protective = True
    presets: ClassVar = {
        "both": Preset("Learning from protective and from infectious neighbours"),
        "social_learning": Preset(
            "Learning only from protective neighbours, around 100 first cases (Fig 3d)",
            {"exposure_learning_rate": 0, "initial_infected": 100, "protective_neighbours": 4},
        ),
        "exposure_learning": Preset(
            "Learning only from infectious neighbours, around 100 first cases (Fig 3j)",
            {"social_learning_rate": 0, "initial_infected": 100, "protective_neighbours": 4},
        ),
        "head_start": Preset(
            "Social learning has ten days before the infection arrives (section 3.2.2)",
            {
                "exposure_learning_rate": 0,
                "initial_protective": 100,
                "introduction_day": 10,
                "initial_infected": 20,
            },
        ),
    }

    def pair_approximation(self, equations: str = "consistent") -> PairApproximation:
        """The pair equations at this model's size, mean degree and parameters.

        Args:
            equations: "published" for equation 1 as printed, or "consistent" to add the term that
                it lacks.

        Raises:
            ValueError: The model has something that the equations leave out, such as a policy.

        Example:
            >>> SocialLearningModel(people=200, recovery_rate=0.5).pair_approximation()
            PairApproximation(recovery_rate=0.5, people=200)
        """
        if not any(isinstance(behaviour, SocialLearningNPI) for behaviour in self.behaviours):
            raise ValueError("The pair equations describe SocialLearningNPI, which nobody has.")
        self.plan_rounds()
        rules, layers = self.population.rules, self.population.network.layers
        left_out = {
            "waning": rules.immunity_days < math.inf,
            "a delay before symptoms": rules.symptom_delay_days > 0,
            "risks that differ by person": rules.risk_varies,
            "layers or avoidance": layers is not None or bool(self.rounds["avoidance"]),
            "changing contacts": self.population.columns.layers.can_change,
            "policies": bool(self.population.policies),
        }
        if used := [what for what, is_used in left_out.items() if is_used]:
            raise ValueError(f"The pair equations do not allow for {used[0]}.")
        shared = {k: v for k, v in self.parameters.items() if k in PairApproximation.declared}
        if self.population.first_cases is not None:
            shared["initial_infected"] = len(self.population.first_cases)
        return PairApproximation(degree=self.mean_degree, equations=equations, **shared)
