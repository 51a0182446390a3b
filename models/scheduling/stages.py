"""The stages from which a scheduler builds a day."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from ...agents import Population, hooks
from ...agents.simulation import Simulation
from ...engine.answers import Hook
from ...engine.kernels import events, population_kernels, transmission, turns
from ...engine.state.columns import INFECTIOUS
from ...engine.state.structs import Flags, Numbers
from . import disease_step
from .passes import HookPass, ask_in_turn, pass_of


class Stage(NamedTuple):
    """A question: who is asked, how answers are acted on, and what acting changes for others.

    Attributes:
        hook: The hook that is asked.
        eligible: Gives a flag for each person, which is True for those who are asked.
        act_on_all: Acts on everyone's answers at once.
        act_in_turn: The engine's code for acting on one answer.
        changes: The columns that acting changes.
    """

    hook: Hook
    eligible: Callable[[Population], Flags]
    act_on_all: Callable[[Population, Numbers], None]
    act_in_turn: int
    changes: frozenset[str] = frozenset()


def _protect_all(population: Population, answers: Numbers) -> None:
    columns = population.columns
    columns.protection[:] = answers
    columns.protection_sum[0] = answers.sum()


def _take_precautions_all(population: Population, answers: Numbers) -> None:
    columns = population.columns
    columns.precautions[:] = answers
    columns.took_precautions[:] |= answers > 0


def _stage(
    hook: Hook,
    act_on_all: Callable[[Population, Numbers], None] = lambda population, answers: None,
    act_in_turn: int = turns.NOTHING,
    changes: Iterable[str] = (),
) -> Stage:
    def eligible(population: Population) -> Flags:
        asked: Flags = hook.is_asked(population.columns)
        return asked

    return Stage(hook, eligible, act_on_all, act_in_turn, frozenset(changes))


PROTECTION = _stage(hooks.PROTECTION, _protect_all, turns.PROTECT, ["protection"])
PRECAUTIONS = _stage(hooks.PRECAUTIONS, _take_precautions_all, turns.TAKE_CARE, ["precautions"])
VACCINE = _stage(
    hooks.WANTS_VACCINE,
    lambda p, answers: population_kernels.vaccinate_all(p.columns, p.rules, answers),
    turns.VACCINATE,
    ["vaccinated_neighbours", "vaccinated_case_neighbours", "protective_neighbours"],
)
HABIT = _stage(
    hooks.SWITCH_RATE,
    lambda p, rates: population_kernels.switch_all(p.columns, p.rules, rates),
    turns.SWITCH,
    ["protective_neighbours"],
)
START, END_OF_DAY, END_OF_SEASON = map(_stage, (hooks.START, hooks.END_OF_DAY, hooks.END_OF_SEASON))
_ABOUT_HEALTH = (hooks.PRECAUTIONS, *hooks.DISEASE_HOOKS)


def _is_open(model: Simulation, stage: Stage) -> bool:
    """Whether anyone is asked this question today."""
    model.plan_rounds()  # the stage before may have changed people's behaviours
    if not pass_of(model, stage.hook).groups:
        return False
    if stage is PRECAUTIONS:
        return bool(model.population.cells.counts[INFECTIOUS])
    return stage is not VACCINE or model.disease.vaccine_on_offer(model.day)


def _is_rationed(model: Simulation) -> bool:
    """Whether a policy must hear from everyone before anyone gets a dose."""
    policies = model.population.policies
    return bool(policies) and any(policy._limits_supply for policy in policies)


def together(model: Simulation, *stages: Stage) -> None:
    """Everyone answers these questions from one state, and then all the answers are acted on.

    The stages are any of `PROTECTION`, `PRECAUTIONS`, `VACCINE`, `HABIT` and `END_OF_DAY`.
    """
    population = model.population
    answered = []
    if not (stages := tuple(stage for stage in stages if _is_open(model, stage))):
        return
    with population.together():
        for stage in stages:
            answers = pass_of(model, stage.hook).ask(stage.eligible(population))
            if stage is VACCINE and (vetoes := pass_of(model, hooks.REFUSES_VACCINE)):
                answers = answers * (1 - vetoes.ask(answers > 0))
            answered.append((stage, answers))
        for stage, answers in answered:
            if stage is VACCINE:
                for policy in population.policies:
                    answers = policy._ration(model, answers > 0) * 1.0
            stage.act_on_all(population, answers)


def avoid(model: Simulation) -> None:
    """Everyone says together what share of their contacts they give up today, layer by layer."""
    model.plan_rounds()
    population, asking = model.population, pass_of(model, hooks.AVOIDANCE)
    if asking.groups:
        contacts, asked = population.contacts, hooks.AVOIDANCE.is_asked(population.columns)
        with population.together():
            for layer in contacts.transmitting:
                contacts.asked = layer
                contacts.give_up(layer, asking.ask(asked))


def in_turn(model: Simulation, stage: Stage) -> None:
    """People answer in the day's random order, and each answer is acted on before the next."""
    if stage is VACCINE and _is_rationed(model):
        together(model, VACCINE)
        return
    if not _is_open(model, stage):
        return
    population, asking = model.population, pass_of(model, stage.hook)
    if asking.is_settled():
        return
    asked = asking.among(stage.eligible(population))
    if stage is not VACCINE or not pass_of(model, hooks.REFUSES_VACCINE):
        answers = asking.ask_if_order_is_free(asked, stage.changes)
        if answers is not None:
            stage.act_on_all(population, answers)
            return
    if stage is VACCINE:
        _vaccinate_in_turn(model, asked, with_disease=False)
        return
    columns, progress = population.columns, population.turns
    turns.line_up(progress, population.todays_order(), asked)
    progress.used_day = False
    ask_in_turn(
        model,
        [asking],
        lambda: turns.take_turns(columns, progress, asking.question, stage.act_in_turn),
    )
    if stage is PROTECTION:  # shed the rounding of the running sum
        columns.protection_sum[0] = columns.protection.sum()
        if not progress.used_day:
            asking.settle()


def _vaccinate_in_turn(model: Simulation, asked: Flags, with_disease: bool) -> None:
    population = model.population
    passes = _passes(model, hooks.WANTS_VACCINE, hooks.REFUSES_VACCINE, *_ABOUT_HEALTH)
    columns, progress = population.columns, population.turns
    in_line = np.ones_like(asked) if with_disease else asked
    turns.line_up(progress, population.todays_order(), in_line)
    progress.asked, progress.with_disease = asked, with_disease
    ask_in_turn(
        model,
        passes if with_disease else passes[:2],
        lambda: turns.vaccinate_in_turn(columns, progress),
        lambda: disease_step.ask_about_changes(model),
    )


def _passes(model: Simulation, *asked: Hook) -> list[HookPass]:
    return [pass_of(model, hook) for hook in asked]


def spread(model: Simulation) -> None:
    """Those infectious this morning transmit, and then stages that are due end."""
    if disease_step.begin(model):
        population = model.population
        space = np.empty((2, population.size), np.int32)
        transmission.spread(population.columns, population.rules, *space)


def vaccinate_and_spread_in_turn(model: Simulation) -> None:
    """In the day's random order, each decides on the vaccine and then is infected or recovers."""
    if is_rationed := _is_rationed(model):
        together(model, VACCINE)
    population, deciding = model.population, _is_open(model, VACCINE) and not is_rationed
    if not disease_step.begin(model):
        if deciding:
            in_turn(model, VACCINE)
        return
    asked = np.zeros(population.size, bool)
    if deciding:
        asked = pass_of(model, VACCINE.hook).among(VACCINE.eligible(population))
    _vaccinate_in_turn(model, asked, with_disease=True)


def run_events(model: Simulation) -> None:
    """A day of infections, recoveries and changes of habit, in continuous time."""
    population = model.population
    columns, progress = population.columns, population.turns
    disease_step.begin(model)
    with population.together():
        rates = pass_of(model, HABIT.hook).ask(HABIT.eligible(population))
    model.plan_rounds()
    disease_step.ask_about_changes(model)
    passes = _passes(model, hooks.SWITCH_RATE, hooks.PROTECTION, *_ABOUT_HEALTH)
    queue = events.empty_queue(model.day, rates)
    events.schedule_all(columns, population.rules, queue)
    changes = population.risk_changes

    def follow_changes() -> None:
        """A hook that infects, cures or rewires someone changes the rates all around them."""
        nonlocal changes
        if changes != population.risk_changes:
            changes = population.risk_changes
            disease_step.ask_about_changes(model)
            events.schedule_all(columns, population.rules, queue)

    progress.place, progress.has_reply, progress.in_events = 0, False, True
    ask_in_turn(
        model,
        passes,
        lambda: turns.run_events(columns, progress, queue),
        follow_changes,
    )


def drop_unanswered(model: Simulation) -> None:
    """Clear the protection and precautions of those who no longer have a behaviour for them."""
    population = model.population
    for stage in (PROTECTION, PRECAUTIONS):
        current = getattr(population.columns, stage.hook.name)
        kept = current * pass_of(model, stage.hook).members
        if (kept != current).any():
            stage.act_on_all(population, kept)
