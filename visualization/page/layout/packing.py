"""Fill the frame, a rounded shape a little wider than it is tall, with points, discs or boxes."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]

ASPECT = 1.25
WIDEST = 1.5  # rows of boxes may have this aspect, so that two equal ones lie side by side
SQUARENESS = 3.5  # the frame is a superellipse with this exponent
AREA = 3.64 * ASPECT  # of a frame of half-height 1
DENSITY = 0.76  # the share of the frame that packed discs cover
CELL = 0.4  # the step between the places that a disc may take


def sunflower(rank: NDArray[np.int64]) -> Points:
    """Seeds of a sunflower head, each with an area of 1 (Vogel 1979)."""
    angle, radius = rank * np.pi * (3 - np.sqrt(5)), np.sqrt((rank + 0.5) / np.pi)
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])


def fill_frame(points: Points, angle: float) -> Points:
    """Move points to evenly spaced slots, keeping their order along and across `angle`."""
    slots = _slots(len(points))
    filled = np.empty_like(slots)
    filled[_in_strips(points, angle)] = slots[_in_strips(slots, angle)]
    return filled


def pack_discs(wanted: Points, radii: NDArray[np.float64]) -> Points:
    """Centres at which no discs overlap, arranged as `wanted` is. The largest choose first."""
    height = np.sqrt(np.pi * (radii**2).sum() / DENSITY / AREA)
    owner = np.repeat(np.arange(len(radii)), np.ceil(radii**2).astype(int))
    shares = fill_frame(wanted[owner], 0) * height / np.sqrt(len(owner) / AREA)
    wanted = shares[np.searchsorted(owner, np.arange(len(radii)))]  # now with room for its area
    largest = radii.max()
    reach = 1.2 * ASPECT * height + 3 * largest
    axis = np.arange(-reach, reach, CELL)
    cells = np.stack(np.meshgrid(axis, axis, indexing="ij"), axis=-1)
    outside = _reach(cells) - height
    room = np.full(outside.shape, np.inf)  # from each cell to the nearest disc

    def around(point: Points, distance: float) -> tuple[slice, ...]:
        low, high = (np.searchsorted(axis, point + side * distance) for side in (-1, 1))
        return tuple(map(slice, low, high))

    def distances(point: Points, window: tuple[slice, ...]) -> NDArray[np.float64]:
        return np.asarray(np.hypot(axis[window[0], None] - point[0], axis[window[1]] - point[1]))

    centres: Points = np.empty_like(wanted)
    for i in np.argsort(-radii, kind="stable"):
        radius, distance = radii[i], 2 * radii[i]
        while True:
            window = around(wanted[i], distance)
            cost = distances(wanted[i], window) + 20 * np.maximum(outside[window] + radius, 0)
            cost[room[window] < radius] = np.inf
            if cost.min() <= 2 * distance or distance > 2 * reach:
                break
            distance *= 2
        centres[i] = cells[window][np.unravel_index(cost.argmin(), cost.shape)]
        window = around(centres[i], 2 * radius + CELL)
        np.minimum(room[window], distances(centres[i], window) - radius, out=room[window])
    return centres


def pack_boxes(sizes: Points) -> Points:
    """Centres at which no boxes overlap, in rows that start with the tallest.

    `sizes` has the width and height of each box.
    """
    order = np.argsort(-sizes[:, 1], kind="stable")
    boxes = sizes[order]
    ideal = np.sqrt(ASPECT * boxes.prod(axis=1).sum())
    widths = np.maximum(ideal * np.array([1.5, 1.25, 1.1, 1]), boxes[:, 0].max())
    corners = min(
        (_in_rows(boxes, width) for width in widths),
        key=lambda corners: ((corners + boxes) / [WIDEST, 1]).max(),
    )
    centres = np.empty_like(sizes)
    centres[order] = corners + boxes / 2 - (corners + boxes).max(axis=0) / 2
    return centres


def _in_rows(boxes: Points, width: float) -> Points:
    """The corner of each box. Short boxes form rows of their own beside a tall one."""
    corners = []
    spaces = [(0.0, 0.0, width, np.inf)]  # each is left, top, right and bottom
    for across, down in boxes.tolist():
        left, top, right, bottom = spaces.pop()
        while left + across > right or top + down > bottom:
            left, top, right, bottom = spaces.pop()
        corners.append((left, top))
        spaces += (left, top + down, right, bottom), (left + across, top, right, top + down)
    return np.array(corners)


def _reach(points: Points) -> NDArray[np.float64]:
    """The half-height of the smallest frame that holds each point."""
    return np.asarray(np.linalg.norm(points / [ASPECT, 1], ord=SQUARENESS, axis=-1))


@lru_cache(maxsize=2)
def _slots(count: int) -> Points:
    seeds = sunflower(np.arange(2 * count))
    return seeds[np.argsort(_reach(seeds))[:count]]


def _in_strips(points: Points, angle: float) -> NDArray[np.intp]:
    """The order of points when they are cut into equal strips and each strip is sorted."""
    cos, sin = np.cos(angle), np.sin(angle)
    along, across = (points @ np.array([[cos, -sin], [sin, cos]])).T
    order = np.argsort(along)
    strip = np.arange(len(points)) // int(np.sqrt(len(points)))
    return order[np.argsort(strip * (np.ptp(across) + 1) + across[order])]
