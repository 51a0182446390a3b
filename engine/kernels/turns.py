"""The loops that put a hook to many people: together, in turn, and in continuous time.

A loop calls each person's translated hook through its address. Where there is none, or it hands
the person back, the loop returns that person. Python then calls `undo`, asks them, gives the
answer to `Turns.resume_with`, and calls the loop again, which goes on from where it stopped.
"""

import numpy as np

from ...networks.contacts import ContactNetwork
from ..compiled import call, formula, kernel, prefetch, signed
from ..state.columns import DEAD, IMMUNISED, INFECTIOUS, NOBODY, SUSCEPTIBLE, Columns
from ..state.rules import KernelRules
from ..state.stores import EMPTY, store_at
from ..state.structs import Counts, Flags, Integers, Numbers, Positions, Struct
from .events import Events, next_event
from .rewiring import set_link
from .transitions import advance, infect, maybe_switch, set_precautions, set_protection, vaccinate
from .transmission import is_concerned, todays_source

# What is done with an answer. ALONE tells a hook to give one answer and not to `carry_on`.
ALONE, RECORD, NOTHING, PROTECT, TAKE_CARE, VACCINATE, SWITCH = range(7)
# A loop has one or two questions of its own, and then those for someone whose health has changed.
FIRST, SECOND = range(2)
PRECAUTIONS, INFECTIOUSNESS, DEATH_PROBABILITY, SUSCEPTIBILITY, ALL_ANSWERED = range(2, 7)

NOT_COMPILED = -1.0  # in place of an answer. A hook that hands someone back gives less
EXP_BITS = 12
HELD_CHANGE = 0  # in the log of writes, in place of a store
LARGE = 30_000  # people, whose columns no longer fit in the processor's cache


class Frame(Struct):
    """All that one translated hook reads, apart from the columns."""

    values: Numbers  # parameters and constants
    stores: Integers  # the addresses of its memories, and of what differs from person to person
    heap: Numbers  # lists, each as its length and then its items
    free: int  # where the hook's own lists start
    room: int  # the most items in one of them


class Question(Struct):
    """One hook, for everyone. People are in groups, and group 0 has nothing to answer with."""

    group: Counts
    groups: int
    states: int  # a bit for each state of health in which people are asked
    code: Integers  # each group's translated hook, or 0
    frame: Integers


class Turns(Struct):
    """A loop's settings, and how far it has come."""

    rules: KernelRules
    holding: int  # whether writes to memories and changes of contacts are held back
    in_events: int  # whether a day in continuous time is under way
    order: Positions
    length: int  # how much of `order` is in use
    place: int
    asked: Flags  # with the disease in the same turns, everyone is in line but only these are asked
    with_disease: int
    answers: Numbers
    scores: Numbers  # answers that may be negative, which a translated hook cannot return
    fetches_ahead: int
    questions: Integers  # their addresses
    question: int  # the one at which the loop stopped
    reason: float  # why Python must answer it
    has_reply: int
    reply: float
    # For each write by the hook under way: the store, the slot, and its key and value before.
    # A change of contacts starts with HELD_CHANGE, or is as `change_contact` writes it.
    undo: Numbers
    written: int
    used_day: int  # whether a hook has looked at the day or made a draw
    exps: Numbers  # see `known_exp`

    @classmethod
    def on(cls, network: ContactNetwork, rules: KernelRules) -> "Turns":
        """The turns of a population."""
        undo = np.empty(4 * (1024 + 8 * int(network.degree.max())))
        exps = np.full(2 << EXP_BITS, np.nan)
        order = np.empty(len(network), np.uint32)
        return cls(
            rules=rules,
            order=order,
            undo=undo,
            exps=exps,
            asked=(),
            answers=(),
            scores=(),
            questions=np.zeros(ALL_ANSWERED),
        )

    def resume_with(self, answer: float) -> None:
        """Give the loop the answer that it stopped for."""
        self.reply, self.has_reply = answer, True


frame_at, question_at = Frame.finder(), Question.finder()


@kernel
def line_up(turns: Turns, order: Positions, asked: Flags) -> None:
    """Begin a pass through those in `order` who are `asked`."""
    kept, line = np.uint64(0), turns.order
    for i in order:  # no branch here, so none to mispredict
        line[kept] = i
        kept += np.uint64(asked[i])
    turns.length, turns.place, turns.question = signed(kept), 0, FIRST
    turns.has_reply = turns.with_disease = turns.fetches_ahead = turns.in_events = 0


def undo(columns: Columns, turns: Turns) -> None:
    """Take back what a translated hook did before it handed its person back."""
    if turns.written:
        _undo_writes(turns)
        for first, i, j, weight in turns.undo[: turns.written].reshape(-1, 4)[::-1].tolist():
            if first == HELD_CHANGE:
                columns.layers.queued -= 1
            elif first < 0:
                set_link(columns, int(-1 - first), int(i), int(j), weight)
        turns.written = 0


@kernel
def _undo_writes(turns: Turns) -> None:
    log = turns.undo
    for k in range(turns.written - 4, -1, -4):
        store, slot, key = store_at(signed(log[k])), signed(log[k + 1]), signed(log[k + 2])
        if log[k] <= HELD_CHANGE:
            continue
        if key >= EMPTY:
            store.for_others -= (slot >= store.size) & (key == EMPTY)
            store.keys[slot], store.drafts[slot] = key, log[k + 3]
        elif len(store.flags):
            store.flags[slot] = log[k + 3] != 0
        else:
            store.numbers[slot] = log[k + 3]


@formula
def _fetch_ahead(columns: Columns, turns: Turns, place: int) -> None:
    """Random order defeats the processor's cache, so ask early for what comes next."""
    far = turns.order[np.uint32(min(place + 16, turns.length - 1))]
    near = turns.order[np.uint32(min(place + 8, turns.length - 1))]
    prefetch(columns.starts, far)
    for offset in range(0, 64, 16):
        prefetch(columns.contacts, columns.starts[near] + offset)
    if len(columns.health) > LARGE:
        prefetch(columns.degree, far)
        prefetch(columns.health, far)
        prefetch(columns.ever_infected_neighbours, far)
        prefetch(columns.around[SUSCEPTIBLE], far)
        prefetch(columns.around[IMMUNISED], far)
        for offset in range(-16, 24, 8):
            prefetch(columns.protection, near + offset)


@formula
def carry_on(columns: Columns, turns: Turns, action: int, i: int, answer: float) -> int:
    """The next person for a translated hook, if this answer can be dealt with on the spot.

    It saves a call for each person. At NOBODY, the hook returns the answer to its loop.
    """
    place = turns.place + 1
    if action == ALONE or place == turns.length:
        return NOBODY
    j = turns.order[np.uint32(place)]
    if action == RECORD:
        turns.answers[i] = answer
    elif action == PROTECT:
        set_protection(columns, i, answer)
    elif answer > 0 or action == TAKE_CARE:
        return NOBODY
    elif turns.with_disease:
        if is_concerned(columns, turns.rules, i):
            return NOBODY
        while not turns.asked[j]:
            place += 1
            if place == turns.length or is_concerned(columns, turns.rules, j):
                return NOBODY
            j = turns.order[np.uint32(place)]
    if turns.fetches_ahead:
        _fetch_ahead(columns, turns, place)
    turns.place, turns.written = place, 0
    return signed(j)


@formula
def _run(columns: Columns, turns: Turns, code: int, frame: int, action: int, i: int) -> float:
    """The answer of whoever is then at `turns.place`. If negative, Python must ask them."""
    if turns.has_reply:
        turns.has_reply = 0
        return turns.reply
    turns.written = 0
    answer = call(code, columns, turns, frame_at(frame), action, i) if code else NOT_COMPILED
    if answer < 0:
        turns.reason = answer
    return answer


@formula
def _ask(columns: Columns, turns: Turns, question: Question, action: int, i: int) -> float:
    group = np.uint32(question.group[i])
    if group == 0 and not turns.has_reply:
        return 0.0
    action = action if question.groups == 1 else ALONE
    return _run(columns, turns, question.code[group], question.frame[group], action, i)


@formula
def _current(turns: Turns) -> int:
    return turns.order[np.uint32(turns.place)]  # type: ignore[no-any-return]


@formula
def _stop(turns: Turns, question: int, i: int) -> int:
    turns.question = question
    return signed(i)


@kernel
def collect(columns: Columns, turns: Turns, code: int, frame: int) -> int:
    """Record the answers of those lined up, and act on none."""
    while turns.place < turns.length:
        answer = _run(columns, turns, code, frame, signed(RECORD), _current(turns))
        if answer < 0:
            return _stop(turns, signed(FIRST), _current(turns))
        turns.answers[_current(turns)] = answer
        turns.place += 1
    return NOBODY


@kernel
def take_turns(columns: Columns, turns: Turns, question: Question, action: int) -> int:
    """Ask those lined up, and act on each answer before the next. Not for the vaccine."""
    while turns.place < turns.length:
        answer = _ask(columns, turns, question, action, _current(turns))
        i = _current(turns)
        if answer < 0:
            return _stop(turns, signed(FIRST), i)
        if action == PROTECT:
            set_protection(columns, i, answer)
        elif action == TAKE_CARE:
            set_precautions(columns, i, answer)
        elif action == SWITCH:
            maybe_switch(columns, turns.rules, signed(i), answer)
        turns.place += 1
    return NOBODY


@formula
def _turns_infectious(columns: Columns, rules: KernelRules, i: int) -> bool:
    """One person's infection or recovery, at once. True if they have just turned infectious."""
    if not is_concerned(columns, rules, i):
        return False
    i = signed(i)
    source = todays_source(columns, rules, i)
    if source != NOBODY:
        infect(columns, rules, i, source, float(rules.day))
    elif columns.stage_ends[i] <= rules.day:
        advance(columns, rules, i, float(rules.day))
    else:
        return False
    return bool(columns.health[i] == INFECTIOUS)


@kernel
def _ask_about_health(columns: Columns, turns: Turns, i: int, first: int) -> int:
    """Put the questions that suit someone's health. Returns one that Python must answer."""
    for k in range(max(first, PRECAUTIONS), ALL_ANSWERED):
        question = question_at(turns.questions[k])
        suits = (question.states >> columns.health[i]) & 1
        if not (turns.has_reply or (suits and question.groups)):
            continue
        answer = _ask(columns, turns, question, signed(ALONE), i)
        if answer < 0:
            return k
        if k == PRECAUTIONS:
            set_precautions(columns, i, answer)
        elif k == INFECTIOUSNESS:
            columns.infectiousness[i] = answer
            turns.rules.most_infectious = max(turns.rules.most_infectious, answer)
        elif k == DEATH_PROBABILITY:
            columns.death_probability[i] = answer
        else:
            columns.susceptibility[i] = answer
    return ALL_ANSWERED


@kernel
def vaccinate_in_turn(columns: Columns, turns: Turns) -> int:
    """Each decides on the vaccine and, `with_disease`, is then infected or recovers at once."""
    rules, resumed, alone = turns.rules, turns.question, signed(ALONE)
    wants, refuses = question_at(turns.questions[FIRST]), question_at(turns.questions[SECOND])
    while turns.place < turns.length:
        i = _current(turns)
        if turns.asked[i] and resumed <= SECOND:
            answer = 1.0 if resumed == SECOND else _ask(columns, turns, wants, signed(VACCINATE), i)
            i = _current(turns)
            if answer < 0:
                return _stop(turns, signed(FIRST), i)
            if answer > 0:
                refusal = _ask(columns, turns, refuses, alone, i)
                if refusal < 0:
                    return _stop(turns, signed(SECOND), i)
                if refusal == 0 and columns.health[i] != DEAD and not columns.has_dose[i]:
                    vaccinate(columns, rules, signed(i))
        if turns.with_disease and (resumed > SECOND or _turns_infectious(columns, rules, i)):
            resumed = _ask_about_health(columns, turns, signed(i), resumed)
            if resumed != ALL_ANSWERED:
                return _stop(turns, resumed, i)
        resumed = FIRST
        turns.place += 1
    return NOBODY


@kernel
def run_events(columns: Columns, turns: Turns, events: Events) -> int:
    """Carry out the day's events. After each, those whom it affected are asked again."""
    start, resumed, alone = turns.place, turns.question, signed(ALONE)
    habit, protection = question_at(turns.questions[FIRST]), question_at(turns.questions[SECOND])
    while True:
        for place in range(start, events.affected_count):
            i, turns.place = signed(events.affected[place]), place
            if not turns.has_reply:
                learns = columns.health[i] == SUSCEPTIBLE and (place == 0 or habit.group[i] != 0)
                if not learns and columns.health[i] != INFECTIOUS:
                    continue
                resumed = FIRST if learns else PRECAUTIONS
            if resumed == FIRST:
                rate = _ask(columns, turns, habit, alone, i)
                if rate < 0:
                    return _stop(turns, signed(FIRST), i)
                events.switch_rates[i], resumed = rate, SECOND
            if resumed == SECOND:
                answer = _ask(columns, turns, protection, alone, i)
                if answer < 0:
                    return _stop(turns, signed(SECOND), i)
                set_protection(columns, i, answer)
            if place == 0 or resumed > SECOND:
                resumed = _ask_about_health(columns, turns, i, resumed)
                if resumed != ALL_ANSWERED:
                    return _stop(turns, resumed, i)
        if next_event(columns, turns.rules, events) == 0:
            return NOBODY
        start = 0
