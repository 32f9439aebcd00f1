"""Starts processes with `launch_ros`."""

import shlex
from collections.abc import Callable, Mapping, Sequence

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from stalc_bringup.processes import Process, console, rviz

Arguments = Mapping[str, str]
BAD_INPUT = 2


def node(process: Process) -> Node:
    """A node that refuses its parameters ends the whole launch, so that the error stays in view."""
    # launch_ros would read text such as "0123" or "a: b" as YAML.
    parameters = {
        name: ParameterValue(value, value_type=str) if isinstance(value, str) else value
        for name, value in process.parameters.items()
    }
    return Node(
        package=process.package,
        executable=process.executable,
        namespace=process.namespace,
        name=process.name,
        exec_name=process.name or process.executable,
        parameters=[*map(str, process.parameter_files), *([parameters] if parameters else [])],
        remappings=list(process.remappings.items()),
        arguments=list(process.arguments),
        prefix=shlex.join(process.prefix) or None,
        output="screen",
        on_exit=lambda event, _: Shutdown() if event.returncode == BAD_INPUT else None,
    )


def flag(name: str, default: bool, description: str) -> DeclareLaunchArgument:
    return DeclareLaunchArgument(
        name, default_value=str(default).lower(), choices=["true", "false"], description=description
    )


def text(name: str, default: str | None, description: str) -> DeclareLaunchArgument:
    """An argument that is required if it has no default."""
    return DeclareLaunchArgument(name, default_value=default, description=description)


def display_arguments() -> list[DeclareLaunchArgument]:
    return [
        flag("console", True, "Serve the operator's console"),
        text("console_address", "", "Where it listens; off loopback, set STALC_CONSOLE_TOKEN"),
        flag("rviz", False, "Open RViz"),
    ]


def displays(arguments: Arguments) -> list[Process]:
    """The processes that `display_arguments` ask for."""
    offered = {"console": console(arguments["console_address"]), "rviz": rviz()}
    return [process for name, process in offered.items() if arguments[name] == "true"]


def describe(
    arguments: Sequence[DeclareLaunchArgument], processes: Callable[[Arguments], Sequence[Process]]
) -> LaunchDescription:
    """A launch file whose processes depend on the values of its arguments."""

    def nodes(context: LaunchContext) -> list[Node]:
        return [node(process) for process in processes(context.launch_configurations)]

    return LaunchDescription([*arguments, OpaqueFunction(function=nodes)])
