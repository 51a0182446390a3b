"""Sending a plan to a process that may never have seen the user's code."""

import io
import pickle
from functools import lru_cache
from importlib.metadata import version
from types import CodeType
from typing import Any

import cloudpickle

from ...engine.compiler.translator import source
from ...models.compat.reuse import as_given
from ..design import global_random
from ..design.identity import Describer
from ..design.plan import Plan, Task
from ..design.records import Record


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    files: set[str]  # of the code that is sent

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):
            self.files.add(value.co_filename)
        for place, shared in enumerate(global_random.SHARED):
            if value is shared:
                return global_random.in_worker, (place,)
        if (given := as_given(value)) is not value:  # a worker knows nothing of earlier runs
            return given.__reduce_ex__(pickle.DEFAULT_PROTOCOL)
        return super().reducer_override(value)


def pack(plan: Plan) -> bytes:
    """The plan with the user's own classes and functions in it, not merely their names."""
    describe = Describer()
    describe(plan)
    already = cloudpickle.list_registry_pickle_by_value()
    modules = [module for module in describe.modules if module.__name__ not in already]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        parcel = io.BytesIO()
        pickler = _Pickler(parcel)
        pickler.files = set()
        pickler.dump(plan)
        # A hook is compiled from its source, which a worker may have no way to read.
        return pickle.dumps(
            (version("epichoice"), source.texts_of(pickler.files), parcel.getvalue())
        )
    except Exception as error:
        raise TypeError(
            f"The experiment cannot be sent to workers: {error}. Keep open files and locks out "
            "of behaviours and measures, or use one worker."
        ) from error
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


@lru_cache(maxsize=1)
def unpack(parcel: bytes) -> Plan:
    """The plan, with its networks: unpacked once in a process, for all its runs."""
    sender, texts, pickled = pickle.loads(parcel)
    if sender != version("epichoice"):
        raise ValueError(f"A worker has epichoice {version('epichoice')}. Install {sender} there.")
    source.receive(texts)
    plan: Plan = cloudpickle.loads(pickled)
    return plan


def run_packed(parcel: bytes, task: Task) -> Record:
    """Do one run of a packed plan."""
    return unpack(parcel).run(task)
