"""Equation 1 of Ringa & Bauch 2018: how the numbers of people and of pairs change.

S is susceptible and unprotected, Sp (the paper's S_p) susceptible and protective, I infectious and
R recovered. The counts keep the paper's letters, so that each line can be read beside it.
"""

from typing import Any, NamedTuple

from ...behaviours.parameters import Parameterised, parameter

#: A class with fewer people than this is empty: what is left in it is the solver's rounding.
EMPTY = 1e-7

_FASTEST = 1e6  # events a day: as good as instant, and far from overflowing the solver


class Symbols(NamedTuple):
    """The values of `LearningRates` under the paper's letters."""

    n: float
    τ: float
    τp: float
    σ: float
    ξ: float
    ρ: float
    κ: float


class LearningRates(Parameterised):
    """The constants of equation 1. Rates are per day.

    Any of them can be given by name, in place of its default.
    """

    degree: float = parameter(4.0, "n", "Neighbours of each person", ge=1)
    transmission_rate: float = parameter(
        0.8, "τ", "Rate at which a case infects an unprotected neighbour", ge=0, le=_FASTEST
    )
    protected_transmission_rate: float = parameter(
        0.1, "τ_p", "Rate at which a case infects a protective neighbour", ge=0, le=_FASTEST
    )
    recovery_rate: float = parameter(0.25, "σ", "Rate at which a case recovers", ge=0, le=_FASTEST)
    social_learning_rate: float = parameter(
        0.25, "ξ", "Rate of learning from each protective neighbour", ge=0, le=_FASTEST
    )
    exposure_learning_rate: float = parameter(
        0.25, "ρ", "Rate of learning from each infectious neighbour", ge=0, le=_FASTEST
    )
    forgetting_rate: float = parameter(
        0.0, "κ", "Rate at which the habit is dropped", ge=0, le=_FASTEST
    )

    def __init__(self, *positional: Any, **values: Any) -> None:
        super().__init__(*positional, **values)
        self._check_together()

    def _check_together(self) -> None:
        """Refuse values that are each allowed, but contradict one another."""
        if self.protected_transmission_rate > self.transmission_rate:
            raise ValueError(
                f"protected_transmission_rate ({self.protected_transmission_rate:g}) is above "
                f"transmission_rate ({self.transmission_rate:g}). Protection cannot add to the "
                "risk: lower the first or raise the second."
            )

    def symbols(self) -> Symbols:
        """These constants under the paper's letters: (n, τ, τp, σ, ξ, ρ, κ)."""
        return Symbols(
            n=self.degree,
            τ=self.transmission_rate,
            τp=self.protected_transmission_rate,
            σ=self.recovery_rate,
            ξ=self.social_learning_rate,
            ρ=self.exposure_learning_rate,
            κ=self.forgetting_rate,
        )


class Counts(NamedTuple):
    """[X], the people in each class, and [XY], the ordered pairs: [SS] counts an edge twice."""

    S: float = 0.0
    Sp: float = 0.0
    I: float = 0.0  # noqa: E741
    R: float = 0.0
    SS: float = 0.0
    SSp: float = 0.0
    SpSp: float = 0.0
    SI: float = 0.0
    SpI: float = 0.0
    SR: float = 0.0
    SpR: float = 0.0
    II: float = 0.0
    IR: float = 0.0
    RR: float = 0.0


def published_equations(counts: Counts, symbols: Symbols) -> Counts:
    """The daily change in each count, by equation 1 as printed."""
    S, Sp, I, _, SS, SSp, SpSp, SI, SpI, SR, SpR, II, IR, _ = counts  # noqa: E741
    n, τ, τp, σ, ξ, ρ, κ = symbols

    # A triple [XYZ] is the pair [XY] times the other neighbours of Y that are in class Z.
    I_by_S = other_neighbours(SI, S, n)
    Sp_by_S = other_neighbours(SSp, S, n)
    I_by_Sp = other_neighbours(SpI, Sp, n)

    return Counts(
        S=-τ * SI - ξ * SSp + κ * Sp - ρ * SI,
        Sp=-τp * SpI + ξ * SSp - κ * Sp + ρ * SI,
        I=τ * SI + τp * SpI - σ * I,
        R=σ * I,
        SS=-2 * SS * ((τ + ρ) * I_by_S + ξ * Sp_by_S) + 2 * κ * SSp,
        SSp=(
            -((τ + ρ) * I_by_S * SSp + τp * I_by_Sp * SSp - ξ * Sp_by_S * SS - ρ * I_by_S * SS)
            - ξ * SSp
            + κ * (SpSp - SSp)
        ),
        SpSp=-2 * (τp * I_by_Sp * SpSp - ρ * I_by_S * SSp) + 2 * ξ * SSp - 2 * κ * SpSp,
        SI=(
            I_by_S * (τ * SS - (τ + ρ) * SI - ξ * SSp)
            + τp * I_by_Sp * SSp
            - (τ + σ + ρ) * SI
            + κ * SpI
        ),
        SpI=(
            I_by_S * ((τ + ξ) * SSp + ρ * SI)
            + τp * I_by_Sp * (SpSp - SpI)
            - (τp + σ + κ) * SpI
            + ρ * SI
        ),
        SR=-SR * ((τ + ρ) * I_by_S + ξ * Sp_by_S) + σ * SI + κ * SpR,
        SpR=-(τp * I_by_Sp * SpR - SR * (ρ * I_by_S + ξ * Sp_by_S)) + σ * SpI - κ * SpR,
        II=2 * (τ * I_by_S * SI + τp * I_by_Sp * SpI) + 2 * τ * SI + 2 * τp * SpI - 2 * σ * II,
        IR=τ * I_by_S * SR + τp * I_by_Sp * SpR + σ * (II - IR),
        RR=2 * σ * IR,
    )


def consistent_equations(counts: Counts, symbols: Symbols) -> Counts:
    """Equation 1 with the term that it lacks, which keeps Σ_Y [XY] = n[X].

    In the triple Sp-S-Sp, the person in the middle learns from one neighbour, and so their pair
    with the other turns from S-Sp to Sp-Sp.
    """
    change = published_equations(counts, symbols)
    triples = counts.SSp * other_neighbours(counts.SSp, counts.S, symbols.n)
    learning = symbols.ξ * triples
    return change._replace(SSp=change.SSp - learning, SpSp=change.SpSp + 2 * learning)


def other_neighbours(pairs: float, people: float, degree: float) -> float:
    """The closure of equation 14, (n − 1)/n · [YZ]/[Y].

    Of the n − 1 other neighbours of the Y in a pair, this many are in class Z.
    """
    return (degree - 1) / degree * max(pairs, 0.0) / max(people, EMPTY)
