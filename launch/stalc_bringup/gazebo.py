"""Gazebo in place of the simulator node."""

import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from ament_index_python import get_packages_with_prefixes

from stalc_bringup.processes import Mission, Process, executable_path


def is_installed() -> bool:
    return shutil.which("gz") is not None and "ros_gz_bridge" in get_packages_with_prefixes()


@dataclass(frozen=True)
class World:
    """A mission, and the folder that `stalc world` has written it to."""

    mission: Mission
    folder: Path

    @staticmethod
    def export(mission: Mission, folder: Path, speed: float = 1.0) -> "World":
        """Raises ValueError if the mission cannot become a world."""
        command = [str(executable_path("stalc_base", "stalc")), "world", str(mission.path)]
        command += [f"--out={folder}", f"--speed={speed}"]
        answer = subprocess.run(command, stdout=subprocess.DEVNULL, check=False)
        if answer.returncode != 0:
            raise ValueError(f"{mission.path} could not be made into a world")
        return World(mission, folder)

    def gazebo_command(self, headless: bool) -> list[str]:
        """Gazebo is no ROS node, so it is not a `Process`."""
        return ["gz", "sim", "-r", *(["-s"] if headless else []), str(self.folder / "world.sdf")]

    def bridge(self) -> Process:
        parameters = {"config_file": str(self.folder / "bridge.yaml")}
        return Process("ros_gz_bridge", "parameter_bridge", parameters=parameters)

    def adapter(self) -> Process:
        return Process(
            "stalc_base", "gazebo_adapter", parameters={"mission": str(self.mission.path)}
        )
