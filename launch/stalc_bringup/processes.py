"""The one list of processes, which the launch files, scripts/ros-demo and the tests all start."""

import json
import os
import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ament_index_python import get_package_prefix, get_package_share_path

Value = bool | int | float | str | Sequence[float] | Sequence[str]
DDS_PROFILES = "FASTRTPS_DEFAULT_PROFILES_FILE"


@dataclass(frozen=True)
class Process:
    """A ROS node in a process of its own. Later parameter files win, and `parameters` over all."""

    package: str
    executable: str
    namespace: str = "/stalc"
    name: str | None = None
    parameter_files: Sequence[Path] = ()
    parameters: Mapping[str, Value] = field(default_factory=dict)
    remappings: Mapping[str, str] = field(default_factory=dict)
    arguments: Sequence[str] = ()
    prefix: Sequence[str] = ()

    def with_parameters(self, parameters: Mapping[str, Value]) -> "Process":
        return replace(self, parameters={**self.parameters, **parameters})


@dataclass(frozen=True)
class Mission:
    """What has to be known of a mission before its nodes start."""

    path: Path
    robots: Sequence[str]

    @staticmethod
    def load(path: str | Path) -> "Mission":
        """Checks the whole mission with the nodes' own reader. Raises ValueError if it is bad."""
        path = Path(path).expanduser().resolve()
        command = [executable_path("stalc_base", "describe_mission"), path]
        answer = subprocess.run(command, capture_output=True, text=True, check=False)
        if answer.returncode != 0:
            raise ValueError(answer.stderr.strip())
        return Mission(path, json.loads(answer.stdout)["robots"])


def executable_path(package: str, executable: str) -> Path:
    return Path(get_package_prefix(package), "lib", package, executable)


def config(name: str) -> Path:
    return Path(get_package_share_path("stalc_bringup"), "config", name)


def base(mission: Mission, state_folder: str = "") -> list[Process]:
    """The base station. Without a `state_folder`, a restarted manager begins the mission anew."""
    on_mission = {"mission": str(mission.path)}
    manager = {**on_mission, "state_folder": state_folder} if state_folder else on_mission
    return [
        Process("stalc_base", "graph_generator", parameters=on_mission),
        Process("stalc_base", "graph_planner"),
        Process("stalc_base", "route_manager", parameters=manager),
    ]


def controller(robot: str, mission: Path | None = None, overrides: Sequence[Path] = ()) -> Process:
    files = [config("warthog.yaml"), config("terrain_classes.yaml"), *overrides]
    parameters = {"mission": str(mission)} if mission else {}
    return Process(
        "stalc_robot", "mppi_controller", f"/{robot}", parameter_files=files, parameters=parameters
    )


def console(address: str = "") -> Process:
    process = Process("stalc_base", "console")
    return process.with_parameters({"address": address}) if address else process


def swarm_planner() -> Process:
    return Process("stalc_base", "swarm_planner")


def rviz() -> Process:
    return Process("rviz2", "rviz2", arguments=["-d", str(config("stalc.rviz"))])


def simulator(mission: Mission, real_time_factor: float = 1.0) -> Process:
    parameters: dict[str, Value] = {
        "mission": str(mission.path),
        "real_time_factor": real_time_factor,
    }
    return Process("stalc_base", "simulator", parameters=parameters)


def team(mission: Mission, state_folder: str = "") -> list[Process]:
    """The base and every robot's controller, on one machine. A simulator must go with them."""
    controllers = [controller(robot, mission.path) for robot in mission.robots]
    return [*base(mission, state_folder), *controllers]


def on_sim_time(processes: Sequence[Process]) -> list[Process]:
    return [process.with_parameters({"use_sim_time": True}) for process in processes]


def on_radio(interface: str, processes: Sequence[Process]) -> list[Process]:
    """If an interface is named, processes wait for it, and keep DDS discovery on it quiet."""
    if not interface:
        return list(processes)
    profiles = os.environ.get(DDS_PROFILES) or config("radio_dds.xml")
    wait = executable_path("stalc_bringup", "wait-for-link")
    prefix = ["env", f"{DDS_PROFILES}={profiles}", str(wait), interface]
    return [replace(process, prefix=[*process.prefix, *prefix]) for process in processes]
