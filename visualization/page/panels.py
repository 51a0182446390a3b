"""The panels that are written in Python. slots.js puts each in its place on the page."""

import threading
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import reacton
import reacton.ipyvuetify as vuetify
import solara
from reacton.core import Element
from reacton.ipyvue import use_event

from ...models import EpidemicModel
from ..errors import describe_error
from .export import seeds
from .state.setups import SIDES, Setup
from .state.stepping_in import described
from .state.uploads import suiting
from .state.workbench import Workbench

Ask = Callable[..., None]  # has the page ask for a change, by its name and its details
_markup: Callable[..., Any] = solara.HTML
COUNTS = (20, 50, 200)
_FIGURE = {"role": "img", "aria-label": "Bands and final sizes"}


def element(tag: str, *children: Any, style: str = "", **attributes: Any) -> Element[Any]:
    """An element of the page, whose text stays text. `style` names its CSS classes."""
    named = {name.replace("_", "-"): value for name, value in attributes.items()}
    kept = [child for child in children if child is not None and child != ""]
    return vuetify.Html(tag=tag, children=kept, class_=style, attributes=named)


@reacton.component
def Button(
    label: str, on_click: Callable[[], Any], name: str = "", pressed: bool = False
) -> Element[Any]:
    """A button like the page's own. `name` is what a screen reader says, if not the label."""
    button = element("button", label, aria_label=name or label, aria_pressed=str(pressed).lower())
    use_event(button, "click", lambda *_: on_click())
    return button


@reacton.component
def Acts(bench: Workbench, setup: Setup, ask: Ask) -> Element[Any]:
    """What the user has done during the run, each with a way to undo it."""

    def when(side: int, day: int) -> str:
        return f"{SIDES[side]}, day {day}" if len(bench.runs) > 1 else f"day {day}"

    rows = [
        element(
            "li",
            element("span", when(side, day), style="ec-hint"),
            element("span", words),
            Button("Undo", partial(ask, "undo", side=side, place=place), f"Undo: {words}"),
        )
        for side in range(len(setup.variants))
        for place, (day, words) in enumerate(described(bench, side))
    ]
    listed = element("ol", *rows, style="ec-acts", aria_label="Your acts")
    return element("div", *([element("h3", "Your acts"), listed] if rows else []))


@reacton.component
def Offer(bench: Workbench, setup: Setup, ask: Ask) -> Element[Any]:
    """On a user's own network, the settings under which an outbreak is likely, until chosen."""
    controls = bench.runs[0].first_controls
    is_new = setup.network != bench.opening.network or controls.r0 <= 1
    suited = suiting(bench.runs[0].model) if bench.source and is_new else {}
    values = {name: value for name, value in suited.items() if name in controls.declared}
    if not values or all(controls.values[name] == value for name, value in values.items()):
        return element("div")
    said = f"R₀ is about {controls.r0:.2g} on this network"
    said += ", so an outbreak cannot take off." if controls.r0 <= 1 else "."
    if "r0" not in suited:
        said += " People here have too few contacts for R₀ to go much above 1."
    wording = {
        "r0": "R₀ = {}",
        "initial_infected": "{} first cases" if suited["initial_infected"] > 1 else "{} first case",
    }
    offer = " and ".join(
        text.format(values[name]) for name, text in wording.items() if name in values
    )
    button = Button(f"Use {offer}", lambda: ask("set_values", values=values))
    return element("div", element("p", said), button, style="ec-offer")


class _Progress(NamedTuple):
    outcomes: Sequence[list[seeds.Outcome]] = ()
    figure: str = ""
    is_going: bool = True
    problem: str = ""


@reacton.component
def ManySeeds(bench: Workbench, on_close: Callable[[], None]) -> Element[Any]:
    """Runs the setup under many seeds for as long as it is open, and shows what comes out."""
    (count, attempt), choose = reacton.use_state((COUNTS[1], 0))
    progress, report = reacton.use_state(_Progress(), eq=lambda one, other: one is other)
    stop = reacton.use_memo(threading.Event, [attempt])
    plans, days = reacton.use_memo(
        lambda: ([r.plan for r in bench.runs], seeds.horizon(bench.runs)), []
    )

    def start() -> Callable[[], None]:
        closed = threading.Event()

        def tell(news: _Progress) -> None:
            if not closed.is_set():
                report(news)

        def close() -> None:
            closed.set()
            stop.set()

        report(_Progress())
        threading.Thread(target=_work, args=(plans, count, days, stop, tell), daemon=True).start()
        return close

    reacton.use_effect(start, [attempt])
    done, first = len(progress.outcomes), bench.setup.seed
    sides = list(zip(*progress.outcomes, strict=True))
    sentences = [
        element(
            "p",
            element("b", f"{name}: " if len(sides) > 1 else "Final size: "),
            seeds.summary(side),
        )
        for name, side in zip(SIDES, sides, strict=False)
    ]
    method = "A line is the median of the runs, and a band holds nine in ten of them."
    if done > 0:
        method = f"Seeds {first} to {first + done - 1}, with your settings and acts. {method}"
    if bench.runs[0].model.disease.has_seasons:
        method += f" The runs stop on day {days}, and a final size is that season's."
    elif unended := sum(not each.has_ended for side in sides for each in side):
        method += f" {unended} had not ended by day {days}, so theirs are the cases so far."
    choices = [
        Button(f"{each} seeds", partial(choose, (each, attempt + 1)), pressed=each == count)
        for each in COUNTS
    ]
    head = element(
        "div",
        element("h2", "Many seeds"),
        *choices,
        element("progress", max=count, value=done, aria_label="Seeds run"),
        element("span", f"{done} of {count}"),
        Button("Stop", stop.set) if progress.is_going else None,
        Button("Close", on_close, "Close many seeds"),
        style="ec-seeds-head",
    )
    return element(
        "section",
        head,
        element("p", progress.problem, style="ec-problem") if progress.problem else None,
        _markup("div", progress.figure, class_="ec-figure", attributes=_FIGURE),
        *sentences,
        element("p", method, style="ec-hint"),
        style="ec-seeds ec-card",
        aria_label="Many seeds",
    )


def _work(
    plans: list[Any],
    count: int,
    days: int,
    stop: threading.Event,
    tell: Callable[[_Progress], None],
) -> None:
    """Run the seeds. Drawing is slow, so it takes at most a fifth of the time."""
    progress, told_at, draw_at = _Progress(), 0.0, 0.0

    def drawn() -> _Progress:
        sides = list(zip(*progress.outcomes, strict=True))
        return progress._replace(figure=seeds.as_svg(seeds.plot(sides))) if sides else progress

    try:
        for outcomes in seeds.run_seeds(plans, count, days, stop):
            progress, now = (
                progress._replace(outcomes=[*progress.outcomes, outcomes]),
                time.monotonic(),
            )
            if now >= draw_at and len(progress.outcomes) > 4:
                progress = drawn()
                draw_at = now + 5 * (time.monotonic() - now)
            if now >= told_at + 0.2:
                told_at = now
                tell(progress)
    except Exception as error:
        progress = progress._replace(problem=f"The next seed failed. {describe_error(error)}")
    tell(drawn()._replace(is_going=False))


@reacton.component
def Components(
    components: Sequence[Any], models: Sequence[EpidemicModel], showing: int
) -> Element[Any]:
    """A user's own components, for the model of each side. `showing` rises with each new day."""
    children = []
    for name, model in zip(SIDES, models, strict=False):
        if len(models) > 1:
            children.append(element("h3", name))
        children += [element("div", _Guarded(each, model, showing)) for each in components]
    return element("div", *children)


@reacton.component
def _Guarded(component: Any, model: EpidemicModel, showing: int) -> Element[Any]:
    """An exception in one component becomes a message, and it is tried again on the next day."""
    error, clear = reacton.use_exception()
    reacton.use_effect(clear, [showing])
    if isinstance(error, Exception):
        return element("p", describe_error(error), style="ec-problem")
    return _Fresh(component, model, showing)


@reacton.component
def _Fresh(component: Any, model: EpidemicModel, showing: int) -> Element[Any]:
    """A component's own function, which Solara would not call again for the same model."""
    drawn: Element[Any] = getattr(component, "f", component)(model)
    return drawn
