"""What the user has chosen. A change makes a new setup, so a bad one leaves the old in place."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

SIDES = "AB"
Kind = Literal["set", "add", "remove", "infect", "vaccinate", "isolate", "fork"]
ON_A_PERSON = ("infect", "vaccinate", "isolate")


@dataclass(frozen=True)
class Act:
    """Something that the user does on the evening of a day.

    The subject is a parameter that is set to `value`, a policy that is added with the values in
    `value` or is removed, or a person's position. Where a removed policy is one of several of its
    class, `value` is its place among them. A fork only marks where two runs part.
    """

    day: int
    kind: Kind
    subject: Any = ""
    value: Any = field(default=None, hash=False)


@dataclass(frozen=True)
class Variant:
    """What may differ between two compared runs. None means the model's own."""

    behaviours: tuple[str, ...] | None = None
    scheduler: str | None = None
    values: Mapping[str, Any] = field(default_factory=dict)
    policies: tuple[str, ...] = ()
    acts: tuple[Act, ...] = ()

    @property
    def unacted(self) -> "Variant":
        """The same, with no acts."""
        return replace(self, acts=())


@dataclass(frozen=True)
class Setup:
    """A model, its seed and its network, with one variant, or two to compare."""

    model: str = "outbreak"
    seed: int = 1
    network: str | None = None
    sizes: Mapping[str, Any] = field(default_factory=dict)
    variants: tuple[Variant, ...] = (Variant(),)
    colour: str = ""  # the quality by which people are coloured, if not their health

    def with_variant(self, side: int, variant: Variant) -> "Setup":
        """The same, with one side replaced."""
        return replace(self, variants=(*self.variants[:side], variant, *self.variants[side + 1 :]))
