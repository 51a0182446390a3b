"""One person, for the panel: what has happened to them, and why they decide as they do."""

import inspect
import linecache
import textwrap
from collections.abc import Mapping
from functools import partial
from itertools import takewhile
from typing import Any

from ....agents import Health, Person
from ....agents.memory import memories_of
from ....agents.person import Decision
from ....behaviours import Behaviour
from ....engine.compiler.translator.source import definition_of
from ....engine.compiler.translator.values import Unsupported
from ....engine.state.columns import NOBODY
from ....engine.state.snapshots import by_class
from ....policies import Policy
from ...errors import describe_error
from ..state.film import Event
from ..state.messages import figure, in_words, plain_name
from ..state.recording import Recording

_BECOMES = {
    Health.SUSCEPTIBLE: "Became susceptible again",
    Health.INFECTIOUS: "Became infectious",
    Health.RECOVERED: "Recovered",
    Health.IMMUNISED: "The dose took effect",
    Health.DEAD: "Died",
}
# The two numbers that a vaccine decision weighs against each other.
_WEIGHED = (("preference", "threshold"), ("perceived_risk", "break_even_risk"))


def story(run: Recording, index: int, day: int, hurried: bool) -> dict[str, Any]:
    """Someone's history and reasons on a day. `reasons` is None while the day is being rerun."""
    told: dict[str, Any] = {"history": history(run, index, day), "reasons": None}
    try:
        if model := run.model_on(day, hurried):
            told |= _reasons(model.population.people[index])
            if changed := model.population.planner.changed_by_looking:
                told["caution"] = changed[-1]
    except Exception as error:
        told |= {"reasons": [], "error": describe_error(error)}
    return told


def _reasons(person: Person) -> dict[str, Any]:
    """Their final decisions, and what each of their parts says, remembers and is written as."""
    explained, decisions = dict(person.explain()), Person.decisions(person)
    explained.pop("Final answers", None)
    vaccine = decisions.get("wants_vaccine")
    refusers = ", ".join(vaccine.changed_by) if vaccine and not vaccine.answer else ""
    parts = [*person.behaviours, *person.population.policies, person]
    classes = {type(part).__name__: type(part) for part in parts}
    if type(person) is not Person:
        explained.setdefault(type(person).__name__, {})
    reasons = []
    for name, numbers in explained.items():
        cls = classes.get(name.partition(" (")[0], object)
        own = {hook: each.given[name] for hook, each in decisions.items() if name in each.given}
        kept = [each for each in memories_of(cls) if not each.name.startswith("_")]
        reasons.append(
            {
                "behaviour": name,
                "title": plain_name(name),
                "verdict": _verdict(person, {**own, **numbers}, refusers),
                "numbers": _rows({**own, **numbers}, leaving="wants_vaccine"),
                "memories": _rows({each.name: each[person] for each in kept}),
                "source": source_of(cls),
            }
        )
    return {
        "reasons": reasons,
        "decisions": [
            [in_words(hook), _final(hook, decision)] for hook, decision in decisions.items()
        ],
    }


def _rows(values: Mapping[Any, Any], leaving: str = "") -> list[list[str]]:
    return [[in_words(str(name)), figure(x)[:80]] for name, x in values.items() if name != leaving]


def _final(hook: str, decision: Decision) -> str:
    how = "vetoed" if hook == "wants_vaccine" and not decision.answer else "changed"
    by = f", {how} by {', '.join(decision.changed_by)}" if decision.changed_by else ""
    return figure(decision.answer) + by


@by_class
def source_of(cls: type) -> str:
    """The methods of a behaviour, a policy or a person's class, as they were when they were run."""
    texts, seen = [], {"explain", "__init__", "__repr__"}
    for owner in takewhile(lambda base: base not in (Behaviour, Policy, Person), cls.__mro__[:-1]):
        for name, member in vars(owner).items():
            function = inspect.unwrap(getattr(member, "fget", getattr(member, "__func__", member)))
            if name in seen or not inspect.isfunction(function):
                continue
            seen.add(name)
            try:
                found = definition_of(function.__code__)
            except Unsupported as why:
                texts.append(f"# {name} {why}.\n")
                continue
            lines = linecache.getlines(function.__code__.co_filename)
            texts.append(textwrap.dedent("".join(lines[found.lineno - 1 : found.end_lineno])))
    return "\n".join(texts)


def history(run: Recording, index: int, day: int) -> list[dict[str, Any]]:
    """Someone's events up to a day. `others` are the people whom an event names."""
    labels = run.film.network.labels
    lines: list[dict[str, Any]] = []
    events = run.film.events_of(index, day)
    done = {(a.day, a.kind) for a in run.plan.acts if a.subject == index and a.day <= day}
    infected_on = {
        when for when, who, event, _ in events if (who, event) == (index, Event.INFECTED)
    }
    changed_on = {when for when, _, event, _ in events if event == Event.HEALTH}
    for when, who, event, detail in sorted(events, key=partial(_order, index)):
        other = None
        if who != index:
            text, other = "Passed it to", who
        elif event == Event.INFECTED and detail == NOBODY and (when, "infect") in done:
            text = "Infected by you"
        elif event == Event.INFECTED and detail == NOBODY:
            text = "Infected from outside" if when else "One of the first cases"
        elif event == Event.INFECTED:
            text, other = "Infected by", detail
        elif event == Event.DOSE:
            text = "Vaccinated by you" if (when, "vaccinate") in done else "Took the vaccine"
        elif event == Event.HABIT and (detail or when not in changed_on):
            text = "Took up NPIs" if detail else "Gave up NPIs"
        elif event == Event.HEALTH and detail == Health.RECOVERED and not infected_on:
            text = "Immune, without knowing it"
        elif event == Event.HEALTH and (when not in infected_on or detail > Health.INFECTIOUS):
            text = _BECOMES.get(Health(detail), "Exposed")
        else:
            continue
        if not lines or (lines[-1]["day"], lines[-1]["text"]) != (when, text):
            lines.append({"day": when, "text": text, "others": []})
        if other is not None:
            lines[-1]["others"].append({"index": other, "label": str(labels[other])})
    asked = (when for when, kind in done if kind == "isolate")
    lines += [{"day": when, "text": "Asked by you to isolate", "others": []} for when in asked]
    return sorted(lines, key=lambda line: line["day"])


def _order(index: int, row: list[int]) -> tuple[int, bool, bool]:
    """Within a day: what happened to them, whom they infected, and then the end of an illness."""
    when, who, event, detail = row
    ends = event == Event.HEALTH and detail in (Health.SUSCEPTIBLE, Health.RECOVERED, Health.DEAD)
    return when, ends, who != index


def _verdict(person: Person, numbers: Mapping[str, Any], refusers: str) -> str:
    """The vaccine decision in a line, such as "preference 0.31, threshold 0.35: not yet"."""
    if "wants_vaccine" not in numbers:
        return ""
    if person.health is Health.DEAD:
        answer = "too late"
    elif person.population.columns.has_dose[person.index]:
        answer = f"vaccinated on day {person.vaccination_day}"
    elif not person.population.columns.feels_susceptible[person.index]:
        answer = "fell ill first"
    elif numbers.get("preference", 0) <= -numbers.get("threshold", 1) < 0:
        answer = "has refused"
    elif refusers and numbers["wants_vaccine"]:
        answer = f"no, because of {refusers}"
    elif not numbers["wants_vaccine"]:
        answer = "not yet"
    elif person.disease.vaccine_on_offer(person.day + 1):
        answer = "wants the vaccine"
    else:
        answer = "wants the vaccine, which is not on offer"
    pair = next((pair for pair in _WEIGHED if numbers.keys() >= set(pair)), ())
    weighed = ", ".join(f"{in_words(name).lower()} {figure(numbers[name])}" for name in pair)
    return f"{weighed or 'vaccine'}: {answer}"
