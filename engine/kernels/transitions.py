"""Every change to one person's state, each keeping the neighbour and pair counts up to date."""

import math

from ..compiled import formula, keep_apart, kernel, signed
from ..state.columns import (
    CASES,
    CHANGES,
    DEAD,
    DOSES_PENDING,
    EXPOSED,
    IMMUNISED,
    INFECTIOUS,
    KNOWN_CASES,
    LOOKS_AHEAD,
    NEW_CASES,
    NEW_DOSES,
    NOBODY,
    PROTECTIVE,
    RECOVERED,
    SEEM_INFECTIOUS,
    STATES,
    SUSCEPTIBLE,
    VACCINATED,
    Columns,
    neighbours,
)
from ..state.layers import NO_LAYER, add_load, pick_layer
from ..state.rules import KernelRules, Period
from ..state.structs import Counts
from .draws import purpose_key, uniform

# These draws are keyed by a person's count of infections or doses in place of the day, so an
# illness runs the same course in two scenarios even if it starts on different days.
LATENCY = purpose_key("epichoice latency")
ILLNESS = purpose_key("epichoice illness")
SYMPTOMS = purpose_key("epichoice symptoms")
DEATH = purpose_key("epichoice death")
DOSE_HARMS = purpose_key("epichoice dose harms")
DOSE_WORKS = purpose_key("epichoice dose works")
DOSE_DELAY = purpose_key("epichoice dose delay")
WANING = purpose_key("epichoice waning")
DOSE_WANING = purpose_key("epichoice dose waning")
LAYER = purpose_key("epichoice layer")

SWITCH = purpose_key("epichoice switch")  # keyed by the day


@formula
def is_vulnerable(columns: Columns, i: int) -> bool:
    """Whether someone is susceptible or immunised, and so has a level of protection."""
    return bool(columns.health[i] == SUSCEPTIBLE or columns.health[i] == IMMUNISED)


@formula
def set_protection(columns: Columns, i: int, protection: float) -> None:
    """Change the share by which someone's own risk falls."""
    columns.protection_sum[0] += protection - columns.protection[i]
    columns.protection[i] = protection


@formula
def set_precautions(columns: Columns, i: int, precautions: float) -> None:
    """Change the share by which an infectious person's risk to others falls."""
    columns.precautions[i] = precautions
    if precautions > 0:
        columns.took_precautions[i] = True


@formula
def _tell_neighbours(columns: Columns, i: int, counts: Counts, step: int) -> None:
    for j in neighbours(columns, i):
        counts[j] += step


@formula
def set_protective(columns: Columns, i: int, protective: bool) -> None:
    """Take up or drop the protective habit."""
    if columns.protective[i] != protective:
        columns.protective[i] = protective
        step = 1 if protective else -1
        columns.totals[PROTECTIVE] += step
        columns.totals[CHANGES] += 1
        _tell_neighbours(columns, i, columns.protective_neighbours, step)


@formula
def maybe_switch(columns: Columns, rules: KernelRules, i: int, rate: float) -> None:
    """Take up or drop the protective habit, with the day's chance at this rate: 1 − e^(−rate)."""
    if rate > 0 and uniform(rules.seed, SWITCH, rules.day, i) < -math.expm1(-rate):
        set_protective(columns, i, not columns.protective[i])


@kernel
def tell_two_away(columns: Columns, i: int, step: int) -> int:
    """Add `step` once to the count of each person at distance exactly 2 from `i`.

    Returns how many of them are noticeably infectious.
    """
    keep_apart()
    marks, seen = columns.marks, 0
    marks[i] = True
    for j in neighbours(columns, i):
        marks[j] = True
    for j in neighbours(columns, i):
        for k in neighbours(columns, j):
            if not marks[k]:
                marks[k] = True
                columns.infectious_two_away[k] += step
                seen += (columns.health[k] == INFECTIOUS) & (not columns.asymptomatic[k])
    marks[i] = False
    for j in neighbours(columns, i):
        marks[j] = False
        for k in neighbours(columns, j):
            marks[k] = False
    return seen


@formula
def _show_illness(columns: Columns, i: int, step: int) -> None:
    """Count someone as noticeably infectious (1), or no longer (−1)."""
    columns.totals[SEEM_INFECTIOUS] += step
    _tell_neighbours(columns, i, columns.infectious_neighbours, step)
    if columns.totals[LOOKS_AHEAD]:
        tell_two_away(columns, signed(i), signed(step))


@formula
def _become_known(columns: Columns, i: int) -> None:
    """Count someone among the cases that people know of this season."""
    if columns.ever_infected[i] and not columns.known_case[i]:
        columns.known_case[i] = True
        columns.totals[KNOWN_CASES] += 1
        _tell_neighbours(columns, i, columns.ever_infected_neighbours, 1)
        if columns.vaccinated[i]:
            _tell_neighbours(columns, i, columns.vaccinated_case_neighbours, 1)


@kernel
def change_health(columns: Columns, i: int, new: int) -> None:
    """Move someone to another state."""
    keep_apart()
    old = columns.health[i]
    columns.health[i] = new
    columns.totals[CHANGES] += 1
    columns.stage_ends[i] = math.inf
    columns.counts[old] -= 1
    columns.counts[new] += 1
    for other in range(STATES):
        links = columns.around[other, i]
        columns.pairs[old, other] -= links
        columns.pairs[other, old] -= links
        columns.pairs[new, other] += links
        columns.pairs[other, new] += links
    for j in neighbours(columns, i):
        columns.around[old, j] -= 1
        columns.around[new, j] += 1

    step = int(new == INFECTIOUS) - int(old == INFECTIOUS)
    if step != 0 and not columns.asymptomatic[i]:
        _show_illness(columns, i, step)
    if step > 0 and columns.layers.in_use:
        add_load(columns.layers, signed(i))
    if new == DEAD or (new == INFECTIOUS and not columns.asymptomatic[i]):
        columns.feels_susceptible[i] = False
    if not is_vulnerable(columns, i):
        set_protection(columns, i, 0.0)
    columns.precautions[i] = 0.0
    set_protective(columns, i, False)


@formula
def _exponential(mean: float, draw: float) -> float:
    return -mean * math.log1p(-draw) if mean < math.inf else math.inf


@formula
def _days(duration: Period, draw: float) -> float:
    if duration.exponential_mean > 0:
        return _exponential(duration.exponential_mean, draw)
    days = 0
    while duration.cumulative[days] <= draw:
        days += 1
    return float(duration.shortest + days)


@formula
def _dose_lasts(rules: KernelRules, draw: float) -> float:
    """More than no time, so that a dose never wears off before it has taken effect."""
    return max(_exponential(rules.vaccine_immunity_days, draw), 1e-9)


@kernel
def follow_dose(columns: Columns, i: int, now: float) -> None:
    """Let someone's dose wear off if it is due. Otherwise that is their next event, unless ill."""
    keep_apart()
    if columns.dose_wanes[i] <= now:
        columns.dose_wanes[i], columns.leak[i] = math.inf, 1.0
        columns.has_dose[i] = columns.dose_works[i] = False
        if columns.health[i] == IMMUNISED:
            change_health(columns, i, signed(SUSCEPTIBLE))
    if is_vulnerable(columns, i):
        columns.stage_ends[i] = columns.dose_wanes[i]


@kernel
def start_waning(columns: Columns, rules: KernelRules) -> None:
    """In the morning, give a time to any immunity that came about in another way, or too early."""
    now = rules.day - 1.0
    for i in range(len(columns.health)):
        if columns.health[i] == RECOVERED and columns.stage_ends[i] == math.inf:
            draw = uniform(rules.seed, WANING, -rules.day, i)
            columns.stage_ends[i] = now + _exponential(rules.immunity_days, draw)
        is_dosed = columns.has_dose[i] or columns.dose_works[i] or columns.leak[i] < 1
        if is_dosed or columns.health[i] == IMMUNISED:
            if columns.dose_wanes[i] == math.inf and columns.dose_acts[i] == math.inf:
                draw = uniform(rules.seed, DOSE_WANING, -rules.day, i)
                columns.dose_wanes[i] = now + _dose_lasts(rules, draw)
            follow_dose(columns, i, now)


@kernel
def _turn_infectious(columns: Columns, rules: KernelRules, i: int, now: float) -> None:
    keep_apart()
    change_health(columns, i, signed(INFECTIOUS))
    days = _days(rules.infectious_period, uniform(rules.seed, ILLNESS, columns.infections[i], i))
    columns.illness_ends[i] = columns.stage_ends[i] = now + days
    columns.awaits_symptoms[i] &= rules.symptom_delay_days < days
    if columns.awaits_symptoms[i]:
        columns.stage_ends[i] = now + rules.symptom_delay_days


@formula
def _show_symptoms(columns: Columns, i: int) -> None:
    columns.awaits_symptoms[i] = columns.asymptomatic[i] = columns.feels_susceptible[i] = False
    columns.stage_ends[i] = columns.illness_ends[i]
    columns.totals[CHANGES] += 1
    _show_illness(columns, i, signed(1))
    _become_known(columns, i)


@formula
def _lose_immunity(columns: Columns, i: int, now: float) -> None:
    change_health(columns, i, signed(IMMUNISED if columns.dose_works[i] else SUSCEPTIBLE))
    columns.feels_susceptible[i] = True
    follow_dose(columns, i, now)


@formula
def _end_illness(columns: Columns, rules: KernelRules, i: int, now: float) -> None:
    illness = columns.infections[i]
    risk = columns.death_probability[i] if rules.death_varies else rules.infection_death_probability
    if uniform(rules.seed, DEATH, illness, i) < risk:
        change_health(columns, i, signed(DEAD))
    elif rules.immunity_days == 0:
        _lose_immunity(columns, i, now)
    else:
        change_health(columns, i, signed(RECOVERED))
        draw = uniform(rules.seed, WANING, illness, i)
        columns.stage_ends[i] = now + _exponential(rules.immunity_days, draw)


@kernel
def advance(columns: Columns, rules: KernelRules, i: int, now: float) -> None:
    """End someone's stage: latency, the wait for symptoms, their illness or their immunity."""
    keep_apart()
    health = columns.health[i]
    if health == EXPOSED:
        _turn_infectious(columns, rules, i, now)
    elif health == INFECTIOUS:
        if columns.awaits_symptoms[i]:
            _show_symptoms(columns, i)
        if columns.stage_ends[i] <= now:
            _end_illness(columns, rules, i, now)
    elif health == RECOVERED:
        _lose_immunity(columns, i, now)
    else:
        follow_dose(columns, i, now)


@kernel
def infect(columns: Columns, rules: KernelRules, i: int, source: int, now: float) -> None:
    """Infect someone, who is latent first if the disease has that stage."""
    keep_apart()
    columns.infections[i] += 1
    columns.totals[NEW_CASES] += 1
    illness = columns.infections[i]
    columns.infection_day[i] = rules.day
    columns.infected_by[i], columns.infection_layer[i] = source, NO_LAYER
    if source != NOBODY:
        draw = uniform(rules.seed, LAYER, illness, i)
        columns.infection_layer[i] = pick_layer(columns.layers, i, source, draw)

    # Unless the disease itself reinfects or hides, a season's first infection speaks for the rest.
    hidden, is_delayed = columns.asymptomatic[i], rules.symptom_delay_days > 0
    if not columns.ever_infected[i] or rules.immunity_days < math.inf or is_delayed:
        hidden = uniform(rules.seed, SYMPTOMS, illness, i) < rules.asymptomatic_share
    columns.asymptomatic[i] = hidden or is_delayed
    columns.awaits_symptoms[i] = is_delayed and not hidden
    columns.totals[CASES] += not columns.ever_infected[i]
    columns.ever_infected[i] = True
    if not columns.asymptomatic[i]:
        _become_known(columns, i)

    latency = _days(rules.latent_period, uniform(rules.seed, LATENCY, illness, i))
    if latency > 0:
        change_health(columns, i, signed(EXPOSED))
        columns.stage_ends[i] = now + latency
    else:
        _turn_infectious(columns, rules, i, now)


@formula
def dose_takes_effect(columns: Columns, rules: KernelRules, i: int) -> None:
    """Lower someone's risk, or else immunise them: now, or when their own immunity ends."""
    columns.dose_acts[i] = math.inf
    columns.totals[DOSES_PENDING] -= 1
    if rules.leaky_vaccine:
        columns.leak[i], rules.risk_varies = 1 - rules.vaccine_efficacy, True
        return
    columns.dose_works[i] = True
    if columns.health[i] == SUSCEPTIBLE:
        change_health(columns, i, signed(IMMUNISED))
        columns.stage_ends[i] = columns.dose_wanes[i]


@kernel
def vaccinate(columns: Columns, rules: KernelRules, i: int) -> None:
    """Give someone a dose, which may kill, fail, or work after its delay."""
    keep_apart()
    columns.doses[i] += 1
    columns.totals[NEW_DOSES] += 1
    dose = columns.doses[i]
    columns.vaccination_day[i], columns.has_dose[i] = rules.day, True
    columns.totals[CHANGES] += 1
    if not columns.vaccinated[i]:
        columns.vaccinated[i] = True
        columns.totals[VACCINATED] += 1
        _tell_neighbours(columns, i, columns.vaccinated_neighbours, 1)
        if columns.known_case[i]:
            _tell_neighbours(columns, i, columns.vaccinated_case_neighbours, 1)

    # Nobody knows that their dose failed, so that one wears off too.
    delay = _days(rules.vaccine_delay, uniform(rules.seed, DOSE_DELAY, dose, i))
    lasts = _dose_lasts(rules, uniform(rules.seed, DOSE_WANING, dose, i))
    columns.dose_wanes[i] = rules.day + math.ceil(delay) - 1 + lasts if lasts < math.inf else lasts
    follow_dose(columns, i, float(-math.inf))
    if uniform(rules.seed, DOSE_HARMS, dose, i) < rules.vaccine_death_probability:
        change_health(columns, i, signed(DEAD))
    elif rules.leaky_vaccine or uniform(rules.seed, DOSE_WORKS, dose, i) < rules.vaccine_efficacy:
        columns.totals[DOSES_PENDING] += columns.dose_acts[i] == math.inf
        columns.dose_acts[i] = min(columns.dose_acts[i], rules.day + delay)
        if delay == 0:
            dose_takes_effect(columns, rules, i)
