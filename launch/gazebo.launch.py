"""The whole team on one machine, with Gazebo Harmonic in place of the Warthogs."""

import atexit
import shutil
import tempfile
from pathlib import Path

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import ExecuteProcess, OpaqueFunction, Shutdown

from stalc_bringup import gazebo, processes
from stalc_bringup.launching import display_arguments, displays, flag, node, text


def simulation(context: LaunchContext) -> list[Action]:
    arguments = context.launch_configurations
    if not gazebo.is_installed():
        raise RuntimeError("Gazebo or its bridge is missing: apt install ros-jazzy-ros-gz")
    mission = processes.Mission.load(arguments["mission"])
    folder = Path(tempfile.mkdtemp(prefix="stalc-world-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    world = gazebo.World.export(mission, folder, float(arguments["speed"]))

    wanted = [*processes.team(mission), world.adapter()]
    wanted += displays(arguments)
    command = world.gazebo_command(headless=arguments["headless"] == "true")
    return [
        ExecuteProcess(cmd=command, name="gazebo", output="screen", on_exit=Shutdown()),
        *map(node, [world.bridge(), *processes.on_sim_time(wanted)]),
    ]


def generate_launch_description() -> LaunchDescription:
    arguments = [
        text("mission", None, "The mission file"),
        flag("headless", False, "Run Gazebo without its window"),
        text("speed", "1.0", "The most times real time; Gazebo does not wait for the controllers"),
        *display_arguments(),
    ]
    return LaunchDescription([*arguments, OpaqueFunction(function=simulation)])
