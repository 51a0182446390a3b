"""The changes that keep the days so far: acts, undoing them, forking, and choosing a colour."""

from dataclasses import replace
from typing import Any

from ....agents import Health
from .film import DOSED
from .messages import figure, in_words, plain_name
from .setups import ON_A_PERSON, Act
from .workbench import Workbench

MOST_ACTS = 200  # on one side
FORKED = "Fork from A"


def set_from(bench: Workbench, side: int, name: str, value: Any, day: int) -> None:
    """Change a parameter after a day. One that only the start uses is changed there, as is said.

    Day 0 stands for the start. For a policy that an act brought in, the start is that act.
    """
    run = bench.runs[side]
    controls = run.controls_on(day)
    added = [
        act
        for act in run.plan.acts
        if act.kind == "add" and act.day <= day and name in run.plan.offered[act.subject].declared
    ]
    if day and name not in controls.fixed:
        _do(bench, side, Act(day, "set", name, controls.checked(name, value)))
    elif day and added:
        values = {**(added[-1].value or {}), name: controls.checked(name, value)}
        acts = [replace(act, value=values) if act is added[-1] else act for act in run.plan.acts]
        bench.rerun(side, tuple(acts), day)
    else:
        bench.set_values({name: value}, side)
        if day:
            bench.notice += f"{in_words(name)} is set only at the start, so the run starts again."


def switch_policy(bench: Workbench, side: int, name: str, on: bool, day: int) -> None:
    """Bring in a policy after a day, with the values that it last had, or end it.

    Day 0 stands for the start.
    """
    if not day:
        bench.choose_policy(side, name, on)
        return
    variant, declared = bench.setup.variants[side], bench.catalogue.policies[name].declared
    values = bench.opening_values(name) | dict(variant.values)
    for act in (act for act in variant.acts if act.day <= day):
        values |= {act.subject: act.value} if act.kind == "set" else {}
        values |= (act.value or {}) if (act.kind, act.subject) == ("add", name) else {}
    own = {key: value for key, value in values.items() if key in declared}
    _do(bench, side, Act(day, "add", name, own or None) if on else Act(day, "remove", name))


def act_on_person(bench: Workbench, side: int, kind: Any, person: int, day: int) -> None:
    """Infect, vaccinate or isolate someone on the evening of a day."""
    if kind not in ON_A_PERSON:
        raise ValueError(f"Someone can be told to {', '.join(ON_A_PERSON)}, but not {kind!r}.")
    run = bench.runs[side]
    code, label = run.film.picture(day)[person], run.model.population.people[person].pos
    health = Health(code & 7)
    if health is Health.DEAD or (kind == "infect" and health is not Health.SUSCEPTIBLE):
        raise ValueError(f"Person {label} is {health.name.lower()}. Choose someone susceptible.")
    if kind == "vaccinate" and code & DOSED:
        raise ValueError(f"Person {label} has had a dose already. Choose someone else.")
    _do(bench, side, Act(day, kind, person))


def _do(bench: Workbench, side: int, act: Act) -> None:
    run = bench.runs[side]
    earlier = [each for each in run.plan.acts if each.day <= act.day]
    later = run.plan.acts[len(earlier) :]
    if earlier and replace(earlier[-1], value=act.value) == act:  # a slider that is moved again
        earlier.pop()
        if act.kind == "isolate":
            raise ValueError("They have been asked to isolate already.")
    if len(acts := (*earlier, act, *later)) > MOST_ACTS:
        raise ValueError(f"A run may have {MOST_ACTS} acts. Undo some, or go on in Python.")
    plan = replace(run.plan, acts=acts).suited_to(run.first_controls)
    if act.day == run.last_day and not run.failure and not later and len(plan.acts) == len(acts):
        run.act_now(plan)
        bench.keep(side, run, act.day)
    else:
        bench.rerun(side, acts, act.day)


def undo(bench: Workbench, side: int, place: int, day: int) -> None:
    """Take back an act, and those that depend on it. The day shown stays."""
    acts = bench.runs[side].plan.acts
    if acts[place].kind == "fork":
        bench.compare(False, day)
    else:
        bench.rerun(side, acts[:place] + acts[place + 1 :], day)


def fork(bench: Workbench, day: int) -> None:
    """Add a second side that has the first one's past."""
    if len(bench.runs) > 1:
        raise ValueError("Two runs are shown already. Turn Compare off, and then fork.")
    run = bench.runs[0]
    acts = (*(act for act in run.plan.acts if act.day <= day), Act(day, "fork"))
    bench.keep(1, run.again(replace(run.plan, acts=acts), run.film.colouring, day), day)
    bench.notice = f"B is a copy of A up to day {day}. Change something in B, and press Play."


def choose_colour(bench: Workbench, name: str, day: int) -> None:
    """Colour people by a quality, or by their health if `name` is empty."""
    colouring = bench.colouring(name, [run.model for run in bench.runs], bench.setup)
    bench.runs = [run.again(run.plan, colouring, day) for run in bench.runs]
    bench.setup, bench.day = replace(bench.setup, colour=name), day


def described(bench: Workbench, side: int) -> list[tuple[int, str]]:
    """The day of each of a side's acts, and what it was."""
    labels = bench.runs[side].model.population.contacts.given.labels

    def words(act: Act) -> str:
        if act.kind == "set":
            return f"{in_words(act.subject)} = {figure(act.value)}"
        if act.kind in ON_A_PERSON:
            return f"{act.kind.title()} person {labels[act.subject]}"
        if act.kind == "fork":
            return FORKED
        return f"{'Start' if act.kind == 'add' else 'End'} “{plain_name(act.subject)}”"

    return [(act.day, words(act)) for act in bench.runs[side].plan.acts]
