"""Names and values, in words for the page."""

import re

_PLAIN_NAMES = {
    "PerceptionImitationNPI": "Take care as others fall ill or take care",
    "ThresholdVaccinator": "Vaccinate on seeing enough cases and doses",
    "LifeYearPayoff": "Vaccinate when it pays in years of life",
    "SEUDecider": "Weigh it all up, and remember past winters",
    "SocialLearningNPI": "Learn the habit of care from contacts",
    "Closure": "Shut a layer while cases are many",
    "VaccineRollout": "Limit the daily doses",
}


def in_words(name: str) -> str:
    """A name from the code as a label: `npi_only` is "NPI only"."""
    words = name.replace("_", " ").split()
    text = " ".join({"npi": "NPI", "npis": "NPIs"}.get(word, word) for word in words)
    return text[:1].upper() + text[1:]


def plain_name(name: str) -> str:
    """A class's name in plain words: `CopyMyFriends` is "Copy my friends"."""
    words = re.sub(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", name).split()
    spoken = " ".join(word if word.isupper() and word != "A" else word.lower() for word in words)
    return _PLAIN_NAMES.get(name) or in_words(spoken)


def figure(value: object) -> str:
    """A value as it is shown: numbers to three significant figures, and truth as yes or no."""
    if hasattr(value, "item") and getattr(value, "size", 0) == 1:
        value = value.item()
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"
    return str(value)
