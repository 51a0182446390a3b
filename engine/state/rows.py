"""A sorted row of keys for each person, with a value for each key, that can grow and shrink."""

import numpy as np
from numpy.typing import NDArray

from ..compiled import formula, keep_apart, kernel, signed
from .structs import Counts, Numbers, Positions, Struct

ABSENT = -1.0  # the value of a key that is not in a row


class Rows(Struct):
    """Row `i` is the `lengths[i]` entries from `starts[i]` on, and has `room[i]` places."""

    starts: Positions
    lengths: Counts
    room: Counts
    keys: Positions
    values: Numbers
    used: int  # the places after this belong to no row
    varies: int  # 0 while every place of `values` holds 1, so that they need not be moved

    @classmethod
    def borrowing(cls, starts: Positions, keys: Positions, values: Numbers) -> "Rows":
        """Rows on someone else's arrays. Call `spread_out` before any change."""
        lengths = np.diff(starts)
        return cls(
            starts=starts,
            lengths=lengths,
            room=lengths,
            keys=keys,
            values=values,
            varies=bool((values != 1).any()),
        )

    def packed(self) -> tuple[Positions, Positions, Numbers]:
        """New starts, keys and values, with no gap between one row and the next."""
        places = places_in(self.starts[:-1], self.lengths)
        return _starts(self.lengths), self.keys[places], self.values[places]

    def spread_out(self, spare: int) -> None:
        """Move to new arrays, in which each row has room to grow and `spare` places are free."""
        _, keys, values = self.packed()
        self.lengths = self.lengths.copy()
        self.room = self.lengths + self.lengths // 4 + 4
        self.starts = _starts(self.room)
        self.used = used = int(self.starts[-1])
        self.keys = np.empty(used + used // 2 + spare, np.uint32)
        self.values = np.ones(len(self.keys))
        places = places_in(self.starts[:-1], self.lengths)
        self.keys[places], self.values[places] = keys, values


def _starts(lengths: Counts) -> Positions:
    return np.concatenate([[0], np.cumsum(lengths)]).astype(np.uint32)


def places_in(starts: Positions, lengths: Counts) -> NDArray[np.int64]:
    """Where each entry of these rows is, row by row."""
    shifts = starts.astype(np.int64) - _starts(lengths)[:-1]
    return np.repeat(shifts, lengths) + np.arange(lengths.sum())


@formula
def place_of(rows: Rows, i: int, key: int) -> int:
    """The place of the first key in row `i` that is `key` or more."""
    keys, low, count = rows.keys, signed(rows.starts[i]), signed(rows.lengths[i])
    while count > 1:  # no branch here, so none to mispredict
        half = count >> 1
        low += half * (keys[np.uint64(low + half - 1)] < key)
        count -= half
    return low + 1 if count == 1 and keys[np.uint64(low)] < key else low


@formula
def _holds(rows: Rows, i: int, place: int, key: int) -> bool:
    return bool(place < rows.starts[i] + rows.lengths[i] and rows.keys[np.uint64(place)] == key)


@formula
def value_of(rows: Rows, i: int, key: int) -> float:
    """The value of a key in row `i`, or ABSENT."""
    place = place_of(rows, i, key)
    if not _holds(rows, i, place, key):
        return ABSENT
    return float(rows.values[np.uint64(place)]) if rows.varies else 1.0


@formula
def reserve(rows: Rows, i: int, more: int) -> bool:
    """Make room for `more` keys in row `i`. Returns False if the arrays are full."""
    length = rows.lengths[i]
    if length + more > rows.room[i]:
        old, new, room = rows.starts[i], rows.used, 2 * (length + more)
        if new + room > len(rows.keys):
            return False
        for k in range(length):
            rows.keys[new + k], rows.values[new + k] = rows.keys[old + k], rows.values[old + k]
        rows.starts[i], rows.room[i], rows.used = new, room, new + room
    return True


@formula
def _shift(entries: Positions | Numbers, place: int, end: int, opens: bool) -> None:
    """Open a gap at `place`, or close the one that is there."""
    if opens:
        for k in range(end, place, -1):
            entries[np.uint64(k)] = entries[np.uint64(k - 1)]
    else:
        for k in range(place, end - 1):
            entries[np.uint64(k)] = entries[np.uint64(k + 1)]


@kernel
def put(rows: Rows, i: int, key: int, value: float) -> None:
    """Give a key a value, for which there must be room, or remove it with ABSENT."""
    keep_apart()
    place, end, stays = (
        place_of(rows, i, key),
        signed(rows.starts[i] + rows.lengths[i]),
        value != ABSENT,
    )
    if _holds(rows, i, place, key) != stays:
        rows.lengths[i] += 1 if stays else -1
        _shift(rows.keys, place, end, stays)
        if rows.varies:
            _shift(rows.values, place, end, stays)
    if stays:
        rows.keys[np.uint64(place)] = key
        rows.varies |= value != 1
        if rows.varies:
            rows.values[np.uint64(place)] = value
