"""How often a fit's 95% interval holds the truth, over data sets simulated from its own prior.

python benchmarks/fit_coverage.py [DATA_SETS]    default: 40
"""

import sys
import warnings

import numpy as np
import pandas as pd

from epichoice.experiments import FitWarning, fit
from epichoice.models import OutbreakModel

PARAMETER, RANGE = "transmission_probability", (0.001, 0.03)
FIXED = {"people": 500, "behaviours": []}
DAYS = 30


def main(count: int) -> None:
    warnings.simplefilter("ignore", FitWarning)
    rows = []
    for seed, truth in enumerate(np.random.default_rng(0).uniform(*RANGE, count)):
        data = OutbreakModel(rng=1000 + seed, **FIXED, **{PARAMETER: truth}).run(DAYS)
        found = fit("outbreak", data, "new_cases", {PARAMETER: RANGE}, fixed=FIXED, seed=seed)
        low, high = found.estimates.loc[0, ["low", "high"]]
        below = found.posterior["weight"][found.posterior[PARAMETER] < truth].sum()
        rows.append(
            {
                "in the 95% interval": low <= truth <= high,
                "in the 50% interval": 0.25 <= below <= 0.75,
                "told that no setting comes near": "comes near" in " ".join(found.cautions),
                "width": (high - low) / (RANGE[1] - RANGE[0]),
            }
        )
        print(f"{truth:.4f}: {low:.4f} to {high:.4f}", *found.cautions, flush=True)
    table = pd.DataFrame(rows)
    print(f"The median interval spans {table.pop('width').median():.0%} of the range.")
    for name, times in table.sum().items():
        print(f"{name}: {times} of {count}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 40)
