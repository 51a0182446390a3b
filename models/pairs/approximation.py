"""The pair approximation of Ringa & Bauch 2018, solved with SciPy."""

from math import ceil
from numbers import Integral
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from scipy.optimize import minimize_scalar

from ...behaviours.parameters import parameter
from .equations import (
    EMPTY,
    Counts,
    LearningRates,
    Symbols,
    consistent_equations,
    published_equations,
)
from .r0 import r0_of_counts
from .start import guard, infect, protective_at_random

_EQUATIONS = {"consistent": consistent_equations, "published": published_equations}
_PAIRS = Counts._fields[4:]

# Above this many events a person in one solve, the equations are too stiff for an explicit method.
_STIFF = 20_000


class Peak(NamedTuple):
    """The moment at which most people are infectious, and how many are."""

    day: float
    infectious: float


class SusceptiblesExhaustedError(ValueError):
    """The published equations took [S] to zero, beyond which they have no meaning.

    Args:
        day: The moment at which they did.
        frame: The whole days before it, as from `PairApproximation.solve`.
        peak: The highest prevalence until then.
    """

    def __init__(self, day: float, frame: pd.DataFrame, peak: Peak) -> None:
        super().__init__(day, frame, peak)
        self.day, self.frame, self.peak = day, frame, peak

    def __str__(self) -> str:
        return (
            f"The published equations take [S] to zero at day {self.day:.2f}, because equation 1 "
            'lacks a term. Use equations="consistent", or solve for fewer days.'
        )


class PairApproximation(LearningRates):
    """The equations that the agents of `SocialLearningModel` follow on average.

    `equations="published"` is equation 1 as printed. `"consistent"` adds the term that it lacks.

    Example:
        >>> daily = PairApproximation(people=1000, initial_infected=10).solve(days=30)
        >>> len(daily), round(daily.infectious[0])
        (31, 10)
    """

    people: int = parameter(40_000, "N", "Number of people", ge=2)
    equations: Literal["consistent", "published"] = parameter(
        "consistent", "", "Equation 1 with its missing term, or as printed"
    )
    initial_infected: int = parameter(1, "", "Number of first cases", ge=0)
    protective_neighbours: int = parameter(
        1, "", "Neighbours of each first case who are made protective", ge=0
    )
    initial_protective: int = parameter(0, "", "Protective people placed at random on day 0", ge=0)
    introduction_day: int = parameter(0, "", "Day at whose end the first cases appear", ge=0)

    def solve(self, days: int = 60) -> pd.DataFrame:
        """Solve the equations, with a row for each day from 0 to `days`.

        The columns are those of the agents, and every pair count, such as `[SI]`.

        Raises:
            SusceptiblesExhaustedError: The published equations take [S] to zero.
        """
        return self._frame(self._stretches(days), days)

    def peak(self, days: int = 60) -> Peak:
        """The `day` of the highest prevalence up to `days`, and the number `infectious` then.

        It usually falls between two rows of `solve`.
        """
        return _peak(self._stretches(days))

    def r0(self) -> float:
        """R₀ by equation 17, for the configuration at the moment that the first cases appear."""
        start = Counts(*self._stretches(self.introduction_day)[-1].y[:, 0].tolist())
        return r0_of_counts(self, self.people, start.Sp, start.SSp, start.SpSp)

    def _check_together(self) -> None:
        super()._check_together()
        for name, most, reason in (
            ("degree", self.people - 1, "the number of other people"),
            ("initial_infected", self.people, "the number of people"),
            ("initial_protective", self.people, "the number of people"),
            ("protective_neighbours", ceil(self.degree), "the degree"),
        ):
            if (value := getattr(self, name)) > most:
                raise ValueError(f"{name} is {value:g}, but can be at most {most}, {reason}.")
        if self.introduction_day == 0:
            self._introduce(self._day_zero())  # fails now, not later, if the first cases do not fit

    def _day_zero(self) -> Counts:
        return protective_at_random(self.people, self.degree, self.initial_protective)

    def _introduce(self, counts: Counts) -> Counts:
        """Add the first cases and their protective neighbours."""
        cases = self.initial_infected
        if self.introduction_day == 0:
            unprotected = min(cases, counts.S)
        else:
            unprotected = cases * (counts.S / (counts.S + counts.Sp))
        counts = infect(counts, unprotected, cases - unprotected)
        return guard(counts, self.degree, self.protective_neighbours)

    def _stretches(self, days: int) -> list[Any]:
        """SciPy's solutions before the infection arrives, if it is late, and after."""
        if isinstance(days, bool) or not isinstance(days, Integral) or days < 0:
            raise ValueError(f"days must be a whole number, 0 or more, not {days!r}.")
        self._check_together()  # a parameter may have been assigned since
        stretches: list[Any] = []

        def advance(counts: Counts, symbols: Symbols, start: int, end: int) -> Counts:
            stretch = _integrate(self.equations, counts, symbols, start, end)
            stretches.append(stretch)
            if stretch.status == 1:
                day = float(stretch.t[-1])
                frame = self._frame(stretches, int(day))
                raise SusceptiblesExhaustedError(day, frame, _peak(stretches))
            return Counts(*np.maximum(stretch.y[:, -1], 0).tolist())

        counts, symbols, arrival = self._day_zero(), self.symbols(), self.introduction_day
        if arrival > 0:
            counts = advance(counts, symbols, 0, min(arrival, days))
        if arrival <= days:
            advance(self._introduce(counts), symbols, arrival, days)
        return stretches

    def _frame(self, stretches: list[Any], days: int) -> pd.DataFrame:
        rows = np.empty((days + 1, len(Counts._fields)))
        for stretch in stretches:  # the later one takes the day that they share
            whole_days = np.arange(int(stretch.t[0]), int(stretch.t[-1]) + 1)
            rows[whole_days] = stretch.sol(whole_days).T
        count = dict(zip(Counts._fields, np.maximum(rows, 0).T, strict=True))

        susceptible, infectious = count["S"] + count["Sp"], count["I"]
        nobody = np.zeros(days + 1)
        τ, τp = self.transmission_rate, self.protected_transmission_rate
        efficacy = 1 - τp / τ if τ else 0.0
        columns = {
            "susceptible": susceptible,
            "protective": count["Sp"],
            "exposed": nobody,
            "infectious": infectious,
            "recovered": count["R"],
            "immunised": nobody,
            "dead": nobody,
            "ever_infected": infectious + count["R"],
            "vaccinated": nobody,
            "protection": efficacy * count["Sp"] / _unless_empty(susceptible),
            "C_SS": self._correlation(
                count["SS"] + 2 * count["SSp"] + count["SpSp"], susceptible, susceptible
            ),
            "C_SI": self._correlation(count["SI"] + count["SpI"], susceptible, infectious),
        }
        columns |= {f"[{pair.replace('p', '_p')}]": count[pair] for pair in _PAIRS}
        return pd.DataFrame(columns, index=pd.RangeIndex(days + 1, name="day"))

    def _correlation(
        self, pairs: NDArray[np.float64], first: NDArray[np.float64], second: NDArray[np.float64]
    ) -> NDArray[np.float64]:
        """C_XY, equation 5."""
        return self.people / self.degree * pairs / (_unless_empty(first) * _unless_empty(second))


def _unless_empty(people: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.where(people > EMPTY, people, np.nan)


def _integrate(form: str, counts: Counts, symbols: Symbols, start: int, end: int) -> Any:
    """Solve from `start` to `end`, or until the published equations run out of S."""
    equations = _EQUATIONS[form]
    stiff = symbols.n * max(symbols[1:]) * (end - start) > _STIFF
    solution = solve_ivp(
        lambda _, y: equations(Counts(*y.tolist()), symbols),
        (start, end),
        np.array(counts, dtype=float),
        method="BDF" if stiff else "DOP853",
        dense_output=True,
        events=_SusceptiblesLeft() if form == "published" else None,
        rtol=1e-8,
        atol=EMPTY / 1000,
    )
    if not solution.success:
        raise ValueError(
            f"The pair equations could not be solved past day {solution.t[-1]:.2f}. "
            "Check that the rates are per day."
        )
    return solution


class _SusceptiblesLeft:
    """A SciPy event for the moment at which [S] reaches zero while [SS_p] does not.

    It fires an instant early, because [SS_p]/[S] is infinite at the moment itself. A class that
    empties together with its pairs does not fire it.
    """

    terminal = True

    def __call__(self, _: float, y: NDArray[np.float64]) -> float:
        counts = Counts(*y.tolist())
        return counts.S + EMPTY - 1e-6 * counts.SSp


def _peak(stretches: list[Any]) -> Peak:
    """Refine the solver's highest step, between the steps on either side of it."""
    stretch, column = stretches[-1], Counts._fields.index("I")
    times, infectious = stretch.t, stretch.y[column]
    step = int(infectious.argmax())
    refined = minimize_scalar(
        lambda day: -stretch.sol(day)[column],
        bounds=(times[max(step - 1, 0)], times[min(step + 1, len(times) - 1)]),
        method="bounded",
    )
    if -refined.fun > infectious[step]:
        return Peak(float(refined.x), float(-refined.fun))
    return Peak(float(times[step]), float(infectious[step]))
