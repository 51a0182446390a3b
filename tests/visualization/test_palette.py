"""The marks stay apart for colour-blind eyes, as in Machado, Oliveira & Fernandes 2009."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.colors import to_rgb

from epichoice.visualization.palette import COLOURS, COLOURS_ON_DARK

EYES = {
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
XYZ = np.array([[0.434, 0.376, 0.190], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]])  # white is 1


def lab(colour, eye):
    values = np.array(to_rgb(colour))
    linear = np.where(values < 0.04045, values / 12.92, ((values + 0.055) / 1.055) ** 2.4)
    x, y, z = np.cbrt(XYZ @ np.clip(np.dot(EYES[eye], linear), 0, 1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("colours", [COLOURS, COLOURS | COLOURS_ON_DARK])
@pytest.mark.parametrize("eye", EYES)
def test_the_states_that_fill_a_network_differ_by_ten_times_what_can_just_be_seen(colours, eye):
    states = ["susceptible", "infectious", "recovered", "immunised", "protection"]
    for one, other in combinations(states, 2):
        assert np.linalg.norm(lab(colours[one], eye) - lab(colours[other], eye)) > 23, (one, other)
