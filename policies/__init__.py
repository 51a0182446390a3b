"""Policies: what an authority offers and asks. People's behaviours decide what comes of it."""

from .closure import Closure
from .isolate_people import IsolatePeople
from .policy import Policy
from .trace_and_isolate import TraceAndIsolate
from .vaccine_rollout import VaccineRollout

POLICIES: dict[str, type[Policy]] = {
    policy.__name__: policy for policy in (Closure, VaccineRollout, TraceAndIsolate)
}

__all__ = ["POLICIES", "Closure", "IsolatePeople", "Policy", "TraceAndIsolate", "VaccineRollout"]
