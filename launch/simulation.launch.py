"""The whole team on one machine, with the simulator node in place of the Warthogs."""

from launch import LaunchDescription

from stalc_bringup import processes
from stalc_bringup.launching import Arguments, describe, display_arguments, displays, text


def simulation(arguments: Arguments) -> list[processes.Process]:
    mission = processes.Mission.load(arguments["mission"])
    wanted = processes.team(mission, arguments["state_folder"])
    wanted.append(processes.simulator(mission, float(arguments["speed"])))
    wanted += displays(arguments)
    return processes.on_sim_time(wanted)


def generate_launch_description() -> LaunchDescription:
    arguments = [
        text("mission", None, "The mission file"),
        text("speed", "1.0", "The most times real time"),
        text("state_folder", "", "Where state and event log are kept; by default nowhere"),
        *display_arguments(),
    ]
    return describe(arguments, simulation)
