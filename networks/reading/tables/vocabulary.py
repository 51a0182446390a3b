"""What the headings of a table say about its columns."""

import re
import unicodedata
from collections.abc import Sequence


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


#: Words that mark the two ends of a contact, as in source/target or id1/id2.
_SIDES = _set(
    "source/target src/dst src/dest src/tgt src/trg source/destination source/dest from/to "
    "ego/alter sender/receiver sender/recipient caller/callee infector/infectee nominator/nominee "
    "i/j u/v a/b x/y 1/2 first/second one/two von/nach von/zu quelle/ziel origen/destino "
    "source/cible van/naar tail/head"
)
RESPONDENT = _set(
    "name student pupil child respondent participant ego who nom nombre nome naam eleve alumno "
    "schuler leerling"
)
NOMINEE = _set(
    "friend friends contact contacts alter partner nominee nomination choice neighbour neighbor "
    "neighbours neighbors peer classmate colleague whom with knows met named freund freundin "
    "kontakt ami amie amigo amiga amico vriend"
)
PERSON = RESPONDENT | NOMINEE
PERSON |= _set(
    "id ids node vertex person persona personne user individual ind indiv actor agent member "
    "employee patient subject author character animal tag pid uid userid nodeid label v p n"
)
#: Weights that cannot be negative.
AMOUNT = _set(
    "count counts duration frequency freq times minutes mins seconds hours days dauer anzahl duree"
)
WEIGHT = AMOUNT | _set("weight weights w wt value strength gewicht poids peso")
#: Numbers that name a sort of contact, or its place in a list, and do not measure it.
CATEGORY = _set("relation relationship rel code category context channel mode rank order")
#: Neither people nor weights.
CIRCUMSTANCE = _set(
    "t ts time timestamp datetime date day hour week month year step timestep start end begin "
    "onset terminus wave period round distance dist metres meters rssi age class classname grade "
    "group sex gender role status type kind room place location setting layer floor department "
    "household school index row unnamed key zeit datum jour fecha"
)
#: The units of time that a heading may name.
UNITS = {
    "days": _set("day days jour tag dia"),
    "hours": _set("hour hours hr hrs"),
    "minutes": _set("minute minutes min mins"),
    "seconds": _set("second seconds sec secs s"),
    "milliseconds": _set("millisecond milliseconds millis ms"),
}
START = _set("start started begin beginning onset from")
END = _set("end ended stop finish terminus until to")
TIME = _set(
    "t ts time timestamp datetime date day hour minute step timestep start begin onset unix epoch "
    "zeit datum jour fecha"
)
LAYER = _set("layer setting context location place relation relationship type")
#: Parts of a study, within each of which people may be numbered afresh.
STUDY_UNIT = _set("ego respondent participant interview household village school classroom")
_ORDINALS = _set("st nd rd th first second third fourth fifth best other another")


def words(heading: str) -> list[str]:
    """``FromNodeId`` -> from, node, id; ``EGOID`` -> ego, id; ``Élève_2`` -> eleve, 2."""
    plain = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", heading))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).lower()
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(source|target|ego)(uuid|id)$", r" \1 \2", spaced))


def stem(heading: str) -> tuple[str, ...]:
    """What ``Friend 1`` and ``2nd friend`` have in common."""
    return tuple(word for word in words(heading) if not word.isdecimal() and word not in _ORDINALS)


def twins(headings: Sequence[str]) -> dict[tuple[int, int], tuple[str, ...]]:
    """Pairs of columns that are one thing for either side, with the words that they share."""
    columns = {tuple(words(heading)): column for column, heading in enumerate(headings)}
    found = {}
    for parts, column in columns.items():
        for one, other in sorted(side.split("/") for side in _SIDES):
            if one in parts:
                before, after = parts[: parts.index(one)], parts[parts.index(one) + 1 :]
                twin = columns.get((*before, other, *after))
                if twin is not None and (before or after or one != "1"):
                    found[column, twin] = before + after
    return found


def named_pairs(headings: Sequence[str]) -> list[tuple[int, int]]:
    """The pairs of columns whose headings say that they are the two people."""
    return [
        pair
        for pair, shared in twins(headings).items()
        if (PERSON.issuperset(shared) or shared[-1] in ("uuid", "guid"))
        and words(headings[pair[0]]) != ["x"]  # coordinates
    ]


def is_about_people(heading: str) -> bool:
    """Whether a heading is like ``Student name`` or ``Friend 2``, and unlike a label ``P2``."""
    parts = [word for word in stem(heading) if word not in ("your", "s", "of", "full", "the")]
    return PERSON.issuperset(parts) and any(len(word) > 1 for word in parts)


def is_about(heading: str, subject: frozenset[str]) -> bool:
    return not subject.isdisjoint(words(heading))
