"""Wall time of `epichoice fit` and `epichoice sensitivity`: one parameter, 2,000 people, two cores.

python benchmarks/fit_speed.py
"""

import subprocess
import tempfile
import time
from pathlib import Path

from epichoice.models import OutbreakModel

SHARED = "outbreak --set people=2000 --sample transmission_probability=0.001,0.03 --seed 1"
COMMANDS = {"fit": "--data cases.csv --observe new_cases", "sensitivity": ""}


def main() -> None:
    data = OutbreakModel(people=2000, transmission_probability=0.006, rng=1).run(60)
    with tempfile.TemporaryDirectory() as folder:
        data.to_csv(Path(folder, "cases.csv"))
        for name, options in COMMANDS.items():
            words = f"epichoice {name} {SHARED} {options} --workers 2".split()
            started = time.perf_counter()
            subprocess.run(words, cwd=folder, check=True, capture_output=True)
            print(f"{name}: {time.perf_counter() - started:.0f} s")


if __name__ == "__main__":
    main()
