"""Prints the figures of docs/ros.md. Every host is a network namespace, and the clock is real."""

import argparse
import contextlib
import io
import re
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from geometry_msgs.msg import TwistStamped

from harness import Client, Stack, seconds
from missions import Operator, write_mission
from network import Network, namespaces_can_be_made
from stalc_bringup import processes
from test_planner import ask, hard_problem, watched_crossing

COALITION = 3


@contextlib.contextmanager
def quiet_stack():
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.redirect_stdout(io.StringIO()),
        Stack(Path(folder)) as stack,
    ):
        yield stack, Path(folder)


def coalitions(folder, robots):
    """Groups of three, 60 m apart on a square kilometre, each with a goal 250 m to its east."""
    rows = [200 + 60 * group for group in range(len(robots) // COALITION)]
    places = [[40 - 5 * i, row] for row in rows for i in range(COALITION)]
    return write_mission(
        folder,
        size_m=(1000, 1000),
        robots=[{"name": name, "at": at} for name, at in zip(robots, places, strict=True)],
        goal=[{"at": [290, row], "robots": COALITION} for row in rows],
    )


def measure_robot(network, duration_s):
    """The middle robot of the first coalition, while it drives."""
    robots = network.hosts[1:]
    robot = robots[1]
    with Client() as client, quiet_stack() as (stack, folder):
        mission = coalitions(folder, robots)
        wanted = [*processes.team(mission), processes.simulator(mission)]
        children = {p.namespace: stack.start(p) for p in network.spread(wanted)}
        operator = Operator(client, holds_the_clock=False)
        operator.start()
        operator.wait_for_motion(robot)
        # Past the announcements that each node makes as it starts.
        operator.let_pass(10.0)

        commands = client.listen(TwistStamped, f"/{robot}/cmd_vel")
        before = np.array(network.radio_bytes(robot))
        client.holds_within(lambda: False, duration_s)
        sent, received = (network.radio_bytes(robot) - before) / duration_s / 1e3
        node = f"/{robot}/mppi_controller"
        cycle_ms = [client.figure(node, f"cycle_{key}_ms") for key in ("mean", "max")]
        status = Path(f"/proc/{children[f'/{robot}'].pid}/status").read_text()

    memory_mb = int(re.search(r"VmHWM:\s*(\d+)", status)[1]) * 1.024e-3
    jitter_ms = 1e3 * abs(np.diff([seconds(command.header.stamp) for command in commands]) - 0.1)
    speed_mps = np.mean([command.twist.linear.x for command in commands])
    return (
        f"| {len(robots)} | {speed_mps:.1f} | {' / '.join(cycle_ms)} "
        f"| {jitter_ms.mean():.2f} / {jitter_ms.max():.2f} | {memory_mb:.0f} "
        f"| {sent:.1f} + {received:.1f} = {sent + received:.1f} |"
    )


def measure_deadlines():
    with Client() as client, quiet_stack() as (stack, _):
        stack.start(processes.Process("stalc_base", "graph_planner"))
        client.answer(ask(client, watched_crossing()))
        problem, rows = hard_problem(), []
        for limit_s in (0.05, 0.2, 1.0):
            took_s = []
            for _ in range(5):
                began = time.monotonic()
                assert not client.answer(ask(client, problem, limit_s)).plan.optimal
                took_s.append(time.monotonic() - began)
            rows.append(f"| {limit_s:.2f} | {1.1 * limit_s + 0.05:.3f} | {max(took_s):.3f} |")
        return rows


def main():
    parser = argparse.ArgumentParser(prog="scripts/ros-bench", description=__doc__)
    parser.add_argument("--coalitions", type=int, nargs="*", default=[1, 4], help="of three each")
    parser.add_argument("--seconds", type=float, default=30.0, help="how long to measure each team")
    arguments = parser.parse_args()
    if not namespaces_can_be_made():
        sys.exit("network namespaces cannot be made here; this needs root and iproute2")

    print(
        "| Team | Speed, m/s | Cycle, mean / max ms | Jitter, mean / max ms | Peak memory, MB ",
        end="",
    )
    print("| Radio, sent + received kB/s |\n" + "| --- " * 6 + "|", flush=True)
    for count in arguments.coalitions:
        with Network([f"w200_{i + 1:04}" for i in range(COALITION * count)]) as network:
            print(network.run_in_world(measure_robot, arguments.seconds), flush=True)
    print("\n| `time_limit_s` | Allowed, s | Slowest of five round trips, s |\n| --- | --- | --- |")
    print(*measure_deadlines(), sep="\n")


if __name__ == "__main__":
    main()
