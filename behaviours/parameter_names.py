"""Finding the parameter that a user meant, by its spelling or by its symbol."""

import re
import unicodedata
from collections.abc import Iterable, Mapping

from ..spelling import nearest

# The words that people bring from Mesa, NetLogo and Starsim, and from textbooks.
_ALSO_CALLED = {
    "rng": "seed random_seed rand_seed random_state",
    "people": "n population population_size pop_size n_agents num_agents n_people num_nodes "
    "number_of_nodes",
    "mean_degree": "k degree n_contacts avg_degree avg_node_degree average_node_degree",
    "network": "g graph networks",
    "initial_infected": "i0 init_prev pop_infected initial_outbreak_size",
    "transmission_probability": "beta virus_spread_chance",
    "transmission_rate": "beta",
    "recovery_rate": "gamma",
    "infectious_days": "gamma dur_inf recovery_chance",
    "latent_days": "dur_exp incubation_period",
    "infection_death_probability": "p_death",
    "policies": "interventions",
    "disease": "diseases",
}


def meant_by(name: str, known: Iterable[str], closeness: float = 0.75) -> list[str]:
    """The known names that `name` may stand for. Parameters by name are also known by symbol."""
    if by_symbol := _with_symbol(name, known):
        return by_symbol
    meant = nearest(name, known, closeness)
    return [meant] if meant else []


def _with_symbol(name: str, known: Iterable[str]) -> list[str]:
    declared = known if isinstance(known, Mapping) else {}
    symbols = {each: getattr(found, "symbol", "") for each, found in declared.items()}
    return [each for each in symbols if name.lower() in _spellings(symbols[each])]


def _spellings(symbol: str) -> set[str]:
    """What people type for a symbol: β₀ gives beta, beta0 and beta_0."""
    symbol = unicodedata.normalize("NFKC", symbol)
    letter = re.fullmatch(r"GREEK SMALL LETTER (\w+)", unicodedata.name(symbol[:1] or " "))
    if not letter:
        return {symbol.lower()} if len(symbol) > 1 or symbol == "N" else set()
    word, rest = letter[1].lower().replace("lamda", "lambda"), symbol[1:].lower().lstrip("_")
    spellings = {symbol.lower(), word + rest, f"{word}_{rest}"}
    return spellings | {word} if rest == "0" else spellings


def unknown_name(name: str, known: Iterable[str], owner: str) -> str:
    """The message for a parameter that `owner` does not have, with the nearest that it has."""
    foreign = [each for each in known if name.lower() in _ALSO_CALLED.get(each, "").split()]
    longer = [each for each in sorted(known) if f"_{name.lower()}_" in f"_{each}_"]
    if meant := sorted({*_with_symbol(name, known), *foreign}) or meant_by(name, known) or longer:
        return f"{owner} has no parameter {name!r}. Did you mean {' or '.join(map(repr, meant))}?"
    return f"{owner} has no parameter {name!r}. It has: {', '.join(sorted(known)) or 'none'}."
