"""Checks of what a plot is given, with errors that say what to give in its place."""

from collections.abc import Sequence

# By the class's name, so that a plot of one run need not import the experiments.
_CURES = {
    "EpidemicModel": "the model itself: model.run(), and then {plot}(model)",
    "Results": "what replicate, sweep or load_results returns, or a comparison's .results",
    "DataFrame": "a comparison's .differences, or what results.differences() returns",
    "Calibration": "what calibrate returns",
    "Fit": "what fit returns",
    "Sensitivity": "what sensitivity returns",
}


def check_kind(plot: str, given: object, wanted: type) -> None:
    """Raise an error unless a plot is given the kind of thing that it draws."""
    if isinstance(given, wanted):
        return
    cure = _CURES[wanted.__name__].format(plot=plot)
    raise TypeError(f"{plot} cannot draw {kind_of(given)}. Give it {cure}.")


def kind_of(given: object) -> str:
    """What a user has given, in a few words."""
    if isinstance(given, type):
        return f"the class {given.__name__}"
    if given is None:
        return "None"
    return f"this {type(given).__name__}"


def as_names(names: Sequence[str] | None) -> list[str]:
    """The panels that were asked for. One name needs no list."""
    if names is None:
        return []
    return [names] if isinstance(names, str) else list(names)
