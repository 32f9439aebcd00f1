"""Solves the cases that the benchmark exported with PyVRP 0.14, and compares the distances.

Usage: compare_pyvrp.py ITERATIONS FILE...
"""

import importlib
import json
import sys
from pathlib import Path
from statistics import mean

PER_UNIT = 1000
NO_WAY = 10**8


def solve(lengths: list[list[float | None]], robots: int, iterations: int) -> float:
    """Return the distance of open routes through every task that a robot can reach."""
    # Imported by name, so that checking this file's types does not need PyVRP.
    pyvrp = importlib.import_module("pyvrp")
    stop = importlib.import_module("pyvrp.stop").MaxIterations(iterations)
    kept = [
        place
        for place in range(len(lengths))
        if any(row[place] is not None for row in lengths[:robots])
    ]

    def cost(start: int, end: int) -> int:
        length = 0.0 if end < robots else lengths[start][end]
        return NO_WAY if length is None else round(length * PER_UNIT)

    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in kept],
        [pyvrp.Client(place) for place in range(robots, len(kept))],
        [pyvrp.Depot(robot) for robot in range(robots)],
        [pyvrp.VehicleType(1, start_depot=robot, end_depot=robot) for robot in range(robots)],
        [[[cost(start, end) for end in kept] for start in kept]],
        [[[0] * len(kept) for _ in kept]],
    )
    return float(pyvrp.solve(data, stop, seed=1, collect_stats=False).cost()) / PER_UNIT


def main() -> None:
    """Print both mean distances, and how far ours is above PyVRP's."""
    cases = [json.loads(Path(name).read_text(encoding="utf-8")) for name in sys.argv[2:]]
    ours = mean(case["distance"] for case in cases)
    theirs = mean(solve(case["lengths"], case["robots"], int(sys.argv[1])) for case in cases)
    print(f"stalc {ours:.1f}, PyVRP {theirs:.1f}: {ours / theirs - 1:+.2%}")


if __name__ == "__main__":
    main()
