"""The whole team on one machine, with the simulator node in place of the Warthogs."""

from launch import LaunchDescription

from stalc_bringup import processes
from stalc_bringup.launching import Arguments, describe, flag, text


def simulation(arguments: Arguments) -> list[processes.Process]:
    mission = processes.Mission.load(arguments["mission"])
    wanted = processes.team(mission, arguments["state_folder"])
    wanted.append(processes.simulator(mission, float(arguments["speed"])))
    if arguments["console"] == "true":
        wanted.append(processes.console(arguments["console_address"]))
    if arguments["rviz"] == "true":
        wanted.append(processes.rviz())
    return processes.on_sim_time(wanted)


def generate_launch_description() -> LaunchDescription:
    arguments = [
        text("mission", None, "The mission file"),
        text("speed", "1.0", "The most times real time"),
        text("state_folder", "", "Where state and event log are kept; by default nowhere"),
        flag("console", True, "Serve the operator's console"),
        text("console_address", "", "Where it listens; off loopback, set STALC_CONSOLE_TOKEN"),
        flag("rviz", False, "Open RViz"),
    ]
    return describe(arguments, simulation)
