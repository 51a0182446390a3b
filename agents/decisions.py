"""What a person would answer to each hook now, found without changing anything."""

from typing import TYPE_CHECKING, Any, NamedTuple

from ..engine import hooks
from ..engine.rehearsal import rehearsal
from .health import Health

if TYPE_CHECKING:
    from .person import Person


class Decision(NamedTuple):
    """A person's final answer to a hook, and how it came about.

    Attributes:
        answer: The final answer.
        given: The answer of each behaviour that has this hook, by name.
        changed_by: The `Person` subclass that changed their joint answer, and whoever vetoed it.
    """

    answer: float
    given: dict[str, float]
    changed_by: list[str]


def by_name(person: "Person") -> dict[str, Any]:
    """Their behaviours by the name of the class. A repeated name has its place added."""
    named: dict[str, Any] = {}
    for place, behaviour in enumerate(person.behaviours, start=1):
        name = type(behaviour).__name__
        named[f"{name} ({place})" if name in named else name] = behaviour
    return named


def concerns(person: "Person") -> list[hooks.Hook]:
    """The hooks that someone in this state is asked."""
    cells, i = person.population.cells, person.index
    health, unaware = person.health, cells.feels_susceptible[i]
    return [
        *[hooks.WANTS_VACCINE, hooks.REFUSES_VACCINE] * (unaware and not cells.has_dose[i]),
        *[hooks.PROTECTION] * (health in (Health.SUSCEPTIBLE, Health.IMMUNISED)),
        *[hooks.PRECAUTIONS] * (health is Health.INFECTIOUS),
        *[hooks.REFUSES_ISOLATION] * bool(person.population.asked_to_isolate[i]),
        *[hooks.SWITCH_RATE] * (health is Health.SUSCEPTIBLE),
    ]


def decide(person: "Person", hook: hooks.Hook, is_plain: bool, *layer: str) -> Decision:
    """Rehearse one hook. A person `is_plain` if only their behaviours can answer for them."""
    kind = bool if isinstance(hook, hooks.YesOrNo) else float
    given: dict[str, float] = {}
    joint = 0.0
    if is_plain and not any(hooks.answers(each, hook.name) for each in person.behaviours):
        return Decision(kind(joint), given, [])
    with rehearsal(person.model, [person, *person.neighbours], person.index):
        for name, behaviour in by_name(person).items():
            if hooks.answers(behaviour, hook.name):
                answer = getattr(behaviour, hook.name)(person, *layer)
                given[name] = kind(hook.check(answer, behaviour))
                joint = hook.combine(joint, given[name])
    with rehearsal(person.model, [person, *person.neighbours], person.index):
        answer = hook.check(hooks.final_answer(person, hook, *layer), person)
    return Decision(kind(answer), given, [type(person).__name__] * (answer != joint))
