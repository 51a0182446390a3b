"""Random hooks in the supported language give the same run compiled and in Python, errors too.

For a longer search: FUZZ_EXAMPLES=500 FUZZ_SEED=2 pytest tests/engine/compiler/test_random_hooks.py
"""

import os
import runpy
import traceback
import warnings

import networkx as nx
import pytest
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st

from epichoice.models import SCHEDULERS, EpidemicModel

TEMPLATE = """
import math
from epichoice.agents import Health, Person
from epichoice.behaviours import Behaviour, Memory

LEVELS, SCALE = [0.5, 2, -1.25], 3

def helper(x, y=2):
    if x > y:
        return x - y
    for k in range(3):
        if k > x:
            return k
    return 0.25

class Someone(Person):
    def __init__(self, model):
        super().__init__(model)
        self.mood, self.count = self.trait("mood"), self.pos % 4

class Random(Behaviour):
    rate, days = 0.3, 2
    level = Memory(0.0, combine={combine!r})
    flag = Memory(False)

    def {hook}(self, person):
        a, b, items = 1, 0.5, [person.degree]
{body}
        self.level[person] = {result}
        return {answer}
"""
OF_ANYONE = (
    *("{}.degree", "{}.infectious_neighbours", "{}.vaccinated_neighbours", "{}.mood", "{}.count"),
    *("{}.current_protection", "self.level[{}]", "self.flag[{}]", "{}.draw('x')", "{}.vaccinated"),
    *("{}.attributes['age']", "({}.infection_day or 0)", "{}.health", "person.draw('y', {})"),
)
ATOMS = ("a", "b", "0", "1", "2", "0.1", "-2.5", "self.rate", "self.days", "SCALE", "person.day")
SAFE = (
    *("({} + {})", "({} - {})", "({} * {})", "min({}, {})", "max({}, {})", "abs({})", "(-{})"),
    *("helper({})", "helper({}, y={})", "({} or {})", "({} and {})", "round({})", "int({})"),
    *("math.floor({})", "math.exp(-abs({}))", "math.tanh({})", "({} / (1 + abs({})))", "({} % 3)"),
    *("({} // 0.7)", "(0.5 ** abs({}))", "({} ** 2)", "({}, {})[a > 1]", "sum(items, {})"),
    *("len(items)", "items[-1]", "max(items)", "LEVELS[person.count - 1]", "float({})"),
)
RISKY = (
    *("({} / {})", "({} // {})", "({} % {})", "({} ** ({} % 5 - 1))", "math.log({})"),
    *("math.sqrt({})", "items[{}]", "person.infection_day", "({} * 10 ** 15 + 1) % 7", "math.nan"),
    *(
        "math.exp({} * 300)",
        "c",
        "person.infected_by.degree",
        "min(n.mood for n in person.neighbours)",
    ),
)
OVER_NEIGHBOURS = (
    *("sum({0} for n in person.neighbours)", "sum([{0} for n in person.neighbours if {1}])"),
    *("any({1} for n in person.neighbours)", "all({1} for n in person.neighbours)"),
    *(
        "max(({0} for n in person.neighbours), default=0)",
        "len([n for n in person.neighbours if {1}])",
    ),
)
TESTS = (
    *("{} < {}", "{} >= {}", "{} == {}", "{} != {}", "0 <= {} < {}", "not {}", "{} in (1, 2, {})"),
    *("person.health is Health.SUSCEPTIBLE", "person.infection_day is None", "{} in items"),
)


def number(rng, depth, people):
    chance = rng.random()
    if depth == 0 or chance < 0.15:
        return rng.choice([rng.choice(ATOMS), rng.choice(OF_ANYONE).format(rng.choice(people))])
    if chance < 0.27:
        near = [*people, "n", "n"]
        parts = number(rng, depth - 1, near), condition(rng, depth - 1, near)
        return rng.choice(OVER_NEIGHBOURS).format(*parts)
    parts = [number(rng, depth - 1, people) for _ in range(2)]
    if chance < 0.37:
        return f"({parts[0]} if {condition(rng, depth - 1, people)} else {parts[1]})"
    return rng.choice(RISKY if chance > 0.94 else SAFE).format(*parts)


def condition(rng, depth, people):
    return "(" + rng.choice(TESTS).format(*(number(rng, depth, people) for _ in range(2))) + ")"


def statements(rng, depth, people, in_loop):
    for _ in range(rng.randint(1, 3)):
        value, test, who = number(rng, 2, people), condition(rng, 1, people), rng.choice(people)
        simple = [
            *(f"a = {value}", f"b += {value}", f"a, b = b, {value}", f"c = {value}"),
            *(f"items.append({value})", f"items[0] = {value}", f"self.flag[{who}] = {test}"),
            *(f"self.level[{who}] += math.tanh({value})", f"person.mood = math.tanh({value})"),
            *[f"if {test}: break", f"if {test}: continue"] * in_loop,
            f"if {test} and person.day == 3: return 0",
        ]
        kind = rng.choice(["simple"] * 4 + ["if", "neighbours", "range", "while"] * bool(depth))
        if kind == "simple":
            yield rng.choice(simple)
            continue
        yield {
            "if": f"if {test}:",
            "neighbours": f"for other{depth} in person.neighbours:",
            "range": "for a in range(person.count, -1, -1):",
            "while": f"k{depth} = 0\nwhile k{depth} < 3:\n    k{depth} += 1",
        }[kind]
        inner = people + [f"other{depth}"] * (kind == "neighbours")
        yield from indented(statements(rng, depth - 1, inner, in_loop or kind != "if"))
        if rng.random() < 0.3:
            yield "else:"
            yield from indented(statements(rng, depth - 1, people, in_loop))


def indented(lines, by=4):
    return [" " * by + part for line in lines for part in line.split("\n")]


def source(rng):
    hook = rng.choice(["protection", "wants_vaccine", "end_of_day", "precautions", "switch_rate"])
    share = f"abs(math.tanh({number(rng, 2, ['person'])}))"
    answer = condition(rng, 1, ["person"]) if hook == "wants_vaccine" else share
    return TEMPLATE.format(
        combine=rng.choice([None, "sum", "max"]),
        hook=hook,
        body="\n".join(indented(statements(rng, 2, ["person"], False), 8)),
        result=f"math.tanh(a - b + {number(rng, 2, ['person'])})",
        answer=answer if rng.random() < 0.95 else rng.choice(["None", "a", "math.nan"]),
    )


def outcome(names, scheduler, bulk):
    graph = nx.gnm_random_graph(24, 50, seed=3)
    graph.add_node(24)
    nx.set_node_attributes(graph, {node: (7 * node) % 40 for node in graph}, "age")
    rule = names["Random"]
    model = EpidemicModel(
        network=graph,
        behaviours=[rule()],
        person_class=names["Someone"],
        scheduler=scheduler,
        transmission_probability=0.2,
        initial_infected=5,
        bulk=bulk,
        rng=1,
    )
    error = None
    try:
        model.run(5)
    except Exception as raised:
        lines = [
            f.lineno for f in traceback.extract_tb(raised.__traceback__) if "rule.py" in f.filename
        ]
        error = type(raised), str(raised), lines
    people = [
        (rule.level[p] + 0.0, rule.flag[p], p.mood + 0.0, p.current_protection + 0.0)
        for p in model.agents
    ]
    return model, (error, repr(people), model.run(0).to_csv())


@pytest.mark.slow
@seed(int(os.environ.get("FUZZ_SEED", 1)))
@settings(
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", 20)),
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
@given(rng=st.randoms(use_true_random=True), scheduler=st.sampled_from(list(SCHEDULERS)))
def test_both_paths_agree(tmp_path_factory, rng, scheduler):
    path = tmp_path_factory.mktemp("hook") / "rule.py"
    path.write_text(text := source(rng))
    names = runpy.run_path(str(path))
    with warnings.catch_warnings(action="ignore"):
        (model, compiled), (_, python) = (outcome(names, scheduler, b) for b in ("always", False))
    assert compiled == python, text
    assert "could not be" not in str(model.why_in_python), text
    if os.environ.get("FUZZ_EXAMPLES"):
        print("\nFUZZ", compiled[0] and compiled[0][0].__name__, *model.why_in_python.values())
