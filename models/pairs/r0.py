"""The basic reproduction number of Ringa & Bauch 2018: equation 17, and its special cases."""

from math import sqrt
from typing import Any

from ...behaviours.parameters import parameter
from .equations import LearningRates


class StartingCorrelations(LearningRates):
    protective_share: float = parameter(0.0, "s_p", "Share of people who protect", ge=0, le=1)
    mixed_correlation: float = parameter(0.0, "C_SpS", "Correlation of S_p with S", ge=0)
    protective_correlation: float = parameter(0.0, "C_SpSp", "Correlation of S_p with S_p", ge=0)


class SizedRates(LearningRates):
    people: int = parameter(40_000, "N", "Number of people", ge=2)


class StartingConfiguration(SizedRates):
    protective: float = parameter(0.0, "[S_p]", "Number of protective people", ge=0)
    mixed_pairs: float = parameter(0.0, "[SS_p]", "Number of S-S_p pairs", ge=0)
    protective_pairs: float = parameter(0.0, "[S_pS_p]", "Number of S_p-S_p pairs", ge=0)


def r0_from_configuration(
    *, protective: float, mixed_pairs: float, protective_pairs: float = 0, **parameters: Any
) -> float:
    """R₀ by equation 17, from the protective people about the first case, as in Fig 1.

    Args:
        protective: The number of protective people, [S_p].
        mixed_pairs: The pairs of a protective and an unprotected person, [SS_p].
        protective_pairs: The pairs of two protective people, [S_pS_p].
        **parameters: `people`, `degree` and the six rates of `PairApproximation`, with its
            defaults.
    """
    given = StartingConfiguration(
        protective=protective,
        mixed_pairs=mixed_pairs,
        protective_pairs=protective_pairs,
        **parameters,
    )
    links = given.degree * given.protective
    if given.mixed_pairs + given.protective_pairs > links * (1 + 1e-9):
        raise ValueError(
            f"mixed_pairs and protective_pairs add up to more than the {links:g} links that the "
            "protective people have. Lower them, or raise protective or degree."
        )
    return r0_of_counts(
        given, given.people, given.protective, given.mixed_pairs, given.protective_pairs
    )


def r0_from_correlations(
    *,
    protective_share: float,
    mixed_correlation: float,
    protective_correlation: float = 0,
    **parameters: Any,
) -> float:
    """R₀ by equation 17, from s_p, C_SpS and C_SpSp, as in Fig 2.

    Args:
        protective_share: The share of people who are protective, s_p. It is above 0 and below 1.
        mixed_correlation: The correlation of the protective with the unprotected, C_SpS.
        protective_correlation: The correlation of the protective with each other, C_SpSp.
        **parameters: `degree` and the six rates of `PairApproximation`, with its defaults.
    """
    given = StartingCorrelations(
        protective_share=protective_share,
        mixed_correlation=mixed_correlation,
        protective_correlation=protective_correlation,
        **parameters,
    )
    return _equation_17(
        given, given.protective_share, given.mixed_correlation, given.protective_correlation
    )


def r0_special_case(equation: int, **parameters: Any) -> float:
    """R₀ by one of equations 18 to 23, as printed. Equations 11 and 12 are 20 and 23.

    Nobody forgets, and two people are protective.

    Args:
        equation: Its number in the paper. 18 to 20 have social learning only, and 21 to 23 exposure
            learning only.
        **parameters: `people`, `degree` and the rates of `PairApproximation`, with its defaults.

    Example:
        >>> r0_special_case(11) == r0_special_case(20)
        True
    """
    number = {11: 20, 12: 23}.get(equation, equation)
    if number not in range(18, 24):
        raise ValueError(f"equation must be 11, 12 or one of 18 to 23, not {equation!r}.")
    social = number <= 20
    given = SizedRates(**parameters)
    for absent in (
        "exposure_learning_rate" if social else "social_learning_rate",
        "forgetting_rate",
    ):
        if parameters.get(absent):
            raise ValueError(
                f"Equation {equation} assumes that {absent} is 0. Leave it out, or use "
                "r0_from_configuration, which is equation 17."
            )
    _require_an_infection(given)
    formula = _social_learning_only if social else _exposure_learning_only
    return formula(number, given)


def r0_of_counts(rates: LearningRates, people: int, Sp: float, SSp: float, SpSp: float) -> float:
    """Equation 17, with the correlations of equation 5 taken at [S] ≈ N, as in the appendix."""
    _require_a_mixture(Sp / people)
    links = rates.degree * Sp
    return _equation_17(rates, Sp / people, SSp / links, people * SpSp / (links * Sp))


def _equation_17(rates: LearningRates, sp: float, C_SpS: float, C_SpSp: float) -> float:
    """The general R₀, in which χ stands for the lowest value of C_SI (equation 15)."""
    _require_an_infection(rates)
    _require_a_mixture(sp)
    n, τ, τp, σ, ξ, ρ, κ = rates.symbols()
    R = τ * (n - 1) * (1 - sp) - τ - ρ - κ * sp + ξ * sp * C_SpS
    T = τp * (n - 1) * sp * C_SpSp - τp - ξ * n * (1 - sp) * C_SpS
    root = sqrt((R - τp * n) ** 2 + 4 * τ * n * (1 - sp) * (τp * (n - 1) * C_SpS + κ))
    χ = (R - τp * n + root) / (2 * τ * n * (1 - sp))
    root = sqrt(
        (T - τ * n * (1 - sp) * χ) ** 2
        + 4 * τp * n * sp * (1 - sp) * ((n - 1) * (τ + ξ) * C_SpS + ρ / sp) * χ
    )
    return (T + n * τ * (1 - sp) * χ + root) / (2 * σ)


def _social_learning_only(equation: int, given: SizedRates) -> float:
    """Equation 18; 19, for high efficacy; and 20, without the terms that are then small."""
    n, τ, τp, σ, ξ, _, _ = given.symbols()
    sp = 2 / given.people
    T = τp * (n - 2) - ξ
    if equation == 18:
        root = sqrt((τ * (n - 2) - τp * n) ** 2 + 4 * τ * τp * (n - 1))
        χ = (τ * (n - 2) - τp * n + root) / (2 * τ * n)
        root = sqrt((T - τ * n * χ) ** 2 + 4 * τp * sp * (n - 1) * (τ + ξ) * χ)
        return (T + τ * n * χ + root) / (2 * σ)
    if equation == 19:
        root = _high_efficacy_root(τ * (n - 2) * (τ * (n - 2) - 2 * τp * n) + 4 * τ * τp * (n - 1))
        χ = _not_negative((τ * (n - 2) - τp * n + root) / (2 * τ * n))
        root = _high_efficacy_root(
            (τ * n * χ) ** 2
            - 2 * τp * (n - 2) * (ξ + τ * n * χ)
            + ξ * (ξ + 2 * τ * n * χ)
            + 4 * τp * sp * (n - 1) * (τ + ξ) * χ
        )
        return (T + τ * n * χ + root) / (2 * σ)
    χ = (τ * (n - 2) + sqrt((τ * (n - 2)) ** 2 + 4 * τ * τp * (n - 1))) / (2 * τ * n)
    return (τ * n * χ - ξ + sqrt((τ * n * χ) ** 2 + ξ * (ξ + 2 * τ * n * χ))) / (2 * σ)


def _exposure_learning_only(equation: int, given: SizedRates) -> float:
    """Equation 21; 22, for high efficacy; and 23, without the terms that are then small."""
    n, τ, τp, σ, _, ρ, _ = given.symbols()
    sp, C_SpS = 2 / given.people, 5 / (2 * n)
    R, T = τ * (n - 2) - ρ, τp * (n - 2)
    if equation == 21:
        χ = (R - τp * n + sqrt((R - τp * n) ** 2 + 4 * τ * τp * (n - 1))) / (2 * τ * n)
        root = sqrt((T - τ * n * χ) ** 2 + 4 * τp * n * sp * (τ * (n - 1) * C_SpS + ρ / sp) * χ)
        return (T + τ * n * χ + root) / (2 * σ)
    if equation == 22:
        root = _high_efficacy_root(
            (τ * (n - 2)) ** 2
            - 2 * τ * (n - 2) * (ρ + τp * n)
            + ρ * (ρ + 2 * τp * n)
            + 4 * τ * τp * (n - 1)
        )
        χ = _not_negative((R - τp * n + root) / (2 * τ * n))
        root = _high_efficacy_root(
            (
                τ**2 * n**2 * χ
                - 2 * τ * τp * n * (n - 2)
                + 4 * τ * τp * sp * (n - 1)
                + 4 * τp * ρ * n
            )
            * χ
        )
        return (T + τ * n * χ + root) / (2 * σ)
    χ = (R + sqrt(R**2 + 4 * τ * τp * (n - 1))) / (2 * τ * n)
    return (τ * n * χ + sqrt((τ**2 * n**2 * χ + 4 * τp * ρ * n) * χ)) / (2 * σ)


def _high_efficacy_root(value: float) -> float:
    return sqrt(_not_negative(value))


def _not_negative(value: float) -> float:
    """Check a quantity from which τ_p² was dropped, so that a large τ_p can turn it negative."""
    if value < 0:
        raise ValueError(
            "Equations 19 and 22 assume that protection is nearly perfect, and have no meaning "
            "here. Lower protected_transmission_rate, or use equation 18 or 21."
        )
    return value


def _require_an_infection(rates: LearningRates) -> None:
    for name in ("transmission_rate", "recovery_rate"):
        if getattr(rates, name) == 0:
            raise ValueError(f"The formulas for R0 divide by {name}. Give it a value above 0.")


def _require_a_mixture(protective_share: float) -> None:
    if not 0 < protective_share < 1:
        raise ValueError(
            "Equation 17 assumes that a few people are protective, but here "
            f"{'nobody' if protective_share <= 0 else 'everyone'} is. "
            "Start with at least one protective person and many who are not."
        )
