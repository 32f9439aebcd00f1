"""The base station: graph generator, planner, route manager and console."""

from launch import LaunchDescription

from stalc_bringup import processes
from stalc_bringup.launching import Arguments, describe, display_arguments, displays, flag, text


def base_station(arguments: Arguments) -> list[processes.Process]:
    mission = processes.Mission.load(arguments["mission"])
    wanted = processes.base(mission, arguments["state_folder"] or f"{mission.path}.state")
    wanted += displays(arguments)
    if arguments["swarm"] == "true":
        wanted.append(processes.swarm_planner())
    if arguments["use_sim_time"] == "true":
        wanted = processes.on_sim_time(wanted)
    return processes.on_radio(arguments["radio"], wanted)


def generate_launch_description() -> LaunchDescription:
    arguments = [
        text("mission", None, "The mission file"),
        text("state_folder", "", "Where state and event log are kept; by default MISSION.state"),
        text("radio", "", "The radio's network interface, which is waited for"),
        *display_arguments(),
        flag("swarm", False, "Offer /stalc/plan_swarm"),
        flag("use_sim_time", False, "Take the time from /clock"),
    ]
    return describe(arguments, base_station)
