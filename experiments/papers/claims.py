"""A paper's claims, our estimates, and the verdicts that follow from them.

One rule gives every verdict. A claim differs if our mean is outside the allowed range. It is
reproduced if our whole 95% interval is inside, and otherwise it is unsettled, so that noise can
confirm nothing. A value that could not be measured is NaN, and its claim is unsettled.
"""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtri, stdtr

from ..storage.intervals import interval

Verdict = Literal["reproduced", "unsettled", "differs"]
VERDICTS: tuple[Verdict, ...] = ("reproduced", "unsettled", "differs")
UNEXPLAINED = "unexplained"
CAUSES = ("error in the paper", "settings not given", UNEXPLAINED)


class Estimate(NamedTuple):
    """Our value, with its 95% interval. The interval is NaN if one run cannot give it."""

    value: float
    low: float
    high: float


def mean_of(values: ArrayLike) -> Estimate:
    """The mean of one value a run, by Student's t. For a difference, subtract run by run first."""
    known = np.asarray(values, dtype=float)
    known = known[np.isfinite(known)]
    if len(known) < 2:
        return Estimate(float(known[0]) if len(known) else math.nan, math.nan, math.nan)
    found = interval(known.mean(), known.std(ddof=1), len(known))
    return Estimate(float(found["mean"]), float(found["low"]), float(found["high"]))


def welch_p_value(values: ArrayLike, mean: float, sd: float, runs: int) -> float:
    """The two-sided p of Welch's test of our runs against a published mean and deviation."""
    ours = np.asarray(values, dtype=float)
    if len(ours) < 2:
        return math.nan
    mine, theirs = ours.var(ddof=1) / len(ours), sd**2 / runs
    freedom = (mine + theirs) ** 2 / (mine**2 / (len(ours) - 1) + theirs**2 / (runs - 1))
    return float(2 * stdtr(freedom, -abs(ours.mean() - mean) / math.sqrt(mine + theirs)))


def sd_of(values: ArrayLike) -> Estimate:
    """The standard deviation of single runs. Its chi-squared interval assumes normal runs."""
    known = np.asarray(values, dtype=float)
    if (freedom := len(known) - 1) < 1:
        return Estimate(math.nan, math.nan, math.nan)
    sd = float(known.std(ddof=1))
    return Estimate(sd, *(sd * math.sqrt(freedom / chdtri(freedom, p)) for p in (0.025, 0.975)))


def crossing(x: Sequence[float], estimates: Sequence[Estimate], level: float) -> Estimate:
    """Where a curve first rises to `level`, by straight lines between its points.

    The interval runs from where the top of the curve's own interval does, to where the bottom does.
    """

    def first(curve: Sequence[float]) -> float:
        for (x0, y0), (x1, y1) in itertools.pairwise(zip(x, curve, strict=True)):
            if y0 < level <= y1:
                return x0 + (x1 - x0) * (level - y0) / (y1 - y0)
        return math.nan

    middle, bottom, top = zip(*estimates, strict=True)
    return Estimate(first(middle), first(top), first(bottom))


def exact(value: float) -> Estimate:
    """A value that owes nothing to chance, such as the solution of an equation."""
    return Estimate(float(value), float(value), float(value))


@dataclass(frozen=True)
class Claim:
    """One number or ordering that a paper states. Make it with the functions below.

    Attributes:
        where: The section, figure or table that states it.
        text: The claim, in our own words.
        paper: The paper's value, as text.
        ours: Our value. For an ordering, the difference that should be positive.
        allowed: The range in which the claim holds.
        tolerance: That range, in words.
        unit: Of the paper's value and ours.
        fitted: Whether something was tuned to this value, which then confirms nothing.
        note: What a reader needs besides, such as how an ambiguous sentence was read.
        chosen_after: The reading, range or definition, if any, that was chosen after results for
            this claim had been seen. The claim is then no fair test.
        cause, reason: One of `CAUSES`, and the evidence for it. They count only if it differs.
        p_value: Of a two-sample test against the paper's runs, where it gives their spread.
    """

    kind: Literal["number", "ordering"]
    where: str
    text: str
    paper: str
    ours: Estimate
    allowed: tuple[float, float]
    tolerance: str
    unit: str = ""
    fitted: bool = False
    note: str = ""
    chosen_after: str = ""
    cause: str = UNEXPLAINED
    reason: str = ""
    p_value: float = math.nan

    @property
    def verdict(self) -> Verdict:
        """Where our mean and its interval lie. An ordering needs more than a tie."""
        least, most = self.allowed
        value, low, high = self.ours
        if self.kind == "ordering":
            least = math.nextafter(least, math.inf)
        if value < least or value > most:
            return "differs"
        return "reproduced" if least <= low and high <= most else "unsettled"

    def row(self) -> dict[str, Any]:
        """Its row in `claims.csv`."""
        ours = (float(f"{value:.6g}") for value in self.ours)
        differs = self.verdict == "differs"
        return {
            "where": self.where,
            "claim": self.text,
            "kind": self.kind,
            "unit": self.unit,
            "paper_value": self.paper,
            **dict(zip(("ours", "low", "high"), ours, strict=True)),
            "tolerance": self.tolerance,
            "fitted": self.fitted,
            "verdict": self.verdict,
            "note": self.note,
            "chosen_after": self.chosen_after,
            "cause": self.cause if differs else "",
            "reason": self.reason if differs else "",
            "p_value": float(f"{self.p_value:.3g}"),
        }


@dataclass(frozen=True)
class MainFinding:
    """A finding of the paper's abstract, in our words, and the claims that test it."""

    text: str
    claims: Sequence[Claim]

    @property
    def verdict(self) -> Verdict:
        """That of its weakest claim."""
        return max((claim.verdict for claim in self.claims), key=VERDICTS.index)

    @property
    def basis(self) -> str:
        """What the verdict rests on, in words."""
        parts = [tally(self.claims)]
        if fitted := sum(claim.fitted for claim in self.claims):
            parts.append(f"{fitted} fitted")
        if chosen := sum(bool(claim.chosen_after) for claim in self.claims):
            parts.append(f"{chosen} chosen after seeing results")
        return "; ".join(parts)


def tally(claims: Iterable[Claim]) -> str:
    """The number of claims with each verdict, such as "3 reproduced, 1 differing"."""
    verdicts = [claim.verdict for claim in claims]
    counts = (f"{verdicts.count(each)} {each}" for each in VERDICTS if each in verdicts)
    return ", ".join(counts).replace("differs", "differing")


def number(
    where: str, text: str, paper: float, ours: Estimate, tolerance: float, **more: Any
) -> Claim:
    """The paper gives a number. For "the same" or "no effect", that is a difference of 0.

    `more` is `unit`, `fitted` and `note`, here and below.
    """
    allowed = (paper - tolerance, paper + tolerance)
    return Claim("number", where, text, f"{paper:g}", ours, allowed, f"±{tolerance:.4g}", **more)


def between(
    where: str,
    text: str,
    ours: Estimate,
    *,
    low: float = -math.inf,
    high: float = math.inf,
    word: str = "",
    **more: Any,
) -> Claim:
    """The paper gives a range, which is its own tolerance, or a `word` that we read as one."""
    if math.isinf(low) or math.isinf(high):
        bounds = f"at most {high:g}" if math.isinf(low) else f"at least {low:g}"
    else:
        bounds = f"{low:g} to {high:g}"
    paper, tolerance = (word, bounds) if word else (bounds, "that range")
    return Claim("number", where, text, paper, ours, (low, high), tolerance, **more)


def ordering(
    where: str, text: str, differences: Estimate | Iterable[Estimate], **more: Any
) -> Claim:
    """The paper says that one thing exceeds another: give the larger minus the smaller.

    Of several differences all must hold, and the least well supported is shown.
    """
    steps = [differences] if isinstance(differences, Estimate) else list(differences)
    weakest = min(steps, key=_support)
    allowed = (0, math.inf)
    return Claim("ordering", where, text, "above 0", weakest, allowed, "interval above 0", **more)


def _support(step: Estimate) -> tuple[bool, float, float]:
    return not step.value <= 0, float(np.nan_to_num(step.low, nan=-math.inf)), step.value
