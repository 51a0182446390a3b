"""What three policies and a susceptibility by age cost a day, here and in Starsim.

Both run 60 days on the same 10,000 people and contacts. Building the model is not counted.
"""

import statistics
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from epichoice.models import Disease, OutbreakModel
from epichoice.networks import town
from epichoice.policies import Closure, TraceAndIsolate, VaccineRollout

DAYS, PEOPLE, BETA = 60, 10_000, 0.04
LAYERS = town(PEOPLE, 20)
AGES = np.array([age for _, age in LAYERS[0].graph.nodes(data="age")])


class ByAge(Disease):
    def susceptibility(self, person):
        return 0.5 if person.attributes["age"] < 18 else 1.2


def ours(seed: int, with_policies: bool) -> Callable[[], int]:
    more: dict[str, Any] = {}
    if with_policies:
        tracing = TraceAndIsolate(finding_probability=0.3, tracing_probability=0.3)
        rollout = VaccineRollout(50, priority=lambda person: person.attributes["age"])
        more = {"disease": ByAge(), "policies": [Closure("school", 0.01, 0.002), rollout, tracing]}
    model = OutbreakModel(
        network=LAYERS,
        transmission_probability=BETA,
        rng=seed,
        bulk="always",
        **more,
    )
    return lambda: int(model.run(DAYS).ever_infected.iloc[-1])


def starsim(seed: int, with_policies: bool) -> Callable[[], int]:
    """Starsim has no behaviours and no weekends here, and its three policies are ours in NumPy."""
    import starsim as ss

    class Layer(ss.Network):
        def step(self):
            pass

    class Policies(ss.Intervention):
        def init_post(self):
            super().init_post()
            self.rng = np.random.default_rng(seed)
            self.until, self.closed = np.zeros(PEOPLE), False
            self.dosed, self.seen = np.zeros((2, PEOPLE), bool)

        def step(self):
            sir, networks = self.sim.diseases.sir, self.sim.networks
            ill = np.asarray(sir.infected.values)
            self.closed = ill.mean() > 0.01 or (self.closed and ill.mean() >= 0.002)
            networks.school.edges.beta[:] = not self.closed
            queue = np.flatnonzero(sir.susceptible.values & ~self.dosed)
            self.dosed[queue[np.argsort(-AGES[queue])[:50]]] = True
            found = np.flatnonzero(ill & ~self.seen & (self.rng.random(PEOPLE) < 0.3))
            self.seen |= ill
            self.until[found] = self.ti + 10
            for network in networks.values():
                met = np.asarray(network.find_contacts(found), int)
                self.until[met[self.rng.random(len(met)) < 0.3]] = self.ti + 10
            free = self.until <= self.ti
            sir.rel_sus[:] = np.where(AGES < 18, 0.5, 1.2) * free * ~self.dosed
            sir.rel_trans[:] = free

    networks = []
    for layer in LAYERS:
        one, other = np.array(layer.days[0].edges).T
        edges = {"p1": ss.uids(one), "p2": ss.uids(other), "beta": np.ones(len(one))}
        networks.append(Layer(name=layer.name, **edges))
    sir = ss.SIR(beta=ss.perday(BETA), dur_inf=ss.days(7), init_prev=20 / PEOPLE, p_death=0)
    sim = ss.Sim(
        n_agents=PEOPLE,
        dt=ss.days(1),
        dur=ss.days(DAYS),
        verbose=0,
        networks=networks,
        diseases=sir,
        rand_seed=seed,
        interventions=[Policies()] if with_policies else [],
    ).init()
    return lambda: int(sim.run().results.sir.cum_infections[-1])


def a_day(run: Callable[[], int]) -> tuple[float, int]:
    start = time.process_time()
    cases = run()
    return (time.process_time() - start) / DAYS * 1000, cases


if __name__ == "__main__":
    for name, build in {"epichoice": ours, "Starsim": starsim}.items():
        timed = [[a_day(build(seed, on)) for on in (False, True)] for seed in range(8)][1:]
        (plain, cases), (more, fewer) = np.median(timed, axis=0)
        ratio = statistics.median(second[0] / first[0] for first, second in timed)
        print(
            f"{name}: {plain:.2f} ms a day without ({cases:,.0f} cases), "
            f"{more:.2f} ms with ({fewer:,.0f} cases), {ratio:.2f} times as long"
        )
