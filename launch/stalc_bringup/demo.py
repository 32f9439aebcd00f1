"""Runs a mission on simulated robots, each node in a process of its own, until Ctrl-C."""

import argparse
import os
import signal
import subprocess
import sys
import threading

from stalc_bringup import processes, running


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/ros-demo", description=__doc__)
    parser.add_argument("mission", help="the mission file")
    parser.add_argument("--speed", type=float, default=1.0, help="the most times real time")
    parser.add_argument("--state", default="", metavar="FOLDER", help="keep the mission's state")
    parser.add_argument(
        "--console", default="", metavar="ADDRESS", help="where the console listens"
    )
    parser.add_argument("--no-console", action="store_true", help="leave the console out")
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    try:
        mission = processes.Mission.load(arguments.mission)
    except ValueError as error:
        print(error, file=sys.stderr)
        return 2
    wanted = [
        *processes.team(mission, arguments.state),
        processes.simulator(mission, arguments.speed),
    ]
    if not arguments.no_console:
        wanted.append(processes.console(arguments.console))

    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: stopping.set())
    domain = os.environ.get("ROS_DOMAIN_ID", "0")
    print(f"ROS_DOMAIN_ID={domain}. Nothing moves before /stalc/start.", file=sys.stderr)

    children: list[subprocess.Popen[bytes]] = []
    try:
        children.extend(map(running.start, processes.on_sim_time(wanted)))
        # One node may be killed to try a restart; only a refusal of the input ends them all.
        while not stopping.wait(0.2):
            if any(child.poll() == 2 for child in children):
                return 2
            if all(child.poll() is not None for child in children):
                return 1
        return 0
    finally:
        running.stop(children)


if __name__ == "__main__":
    sys.exit(main())
