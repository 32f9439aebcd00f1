"""One robot, beside Clearpath's own stack."""

from dataclasses import replace
from pathlib import Path

from launch import LaunchDescription

from stalc_bringup import processes, warthog
from stalc_bringup.launching import Arguments, describe, flag, text


def datum(arguments: Arguments) -> warthog.Datum:
    try:
        latitude, longitude, convergence = map(float, arguments["datum"].split(","))
    except ValueError:
        cause = "localisation:=gnss needs datum:=LAT,LON,CONVERGENCE, as graph_generator logs it"
        raise ValueError(cause) from None
    return warthog.Datum(latitude, longitude, convergence)


def robot(arguments: Arguments) -> list[processes.Process]:
    name, others = arguments["name"], []
    mission = Path(arguments["mission"]).expanduser().resolve() if arguments["mission"] else None
    overrides = [Path(arguments["parameters"])] if arguments["parameters"] else []
    controller = processes.controller(name, mission, overrides)

    if arguments["localisation"] == "gnss":
        sensors = arguments["fix_topic"], arguments["imu_topic"]
        others += warthog.gnss_localiser(name, datum(arguments), *sensors)
    elif arguments["localisation"] != "tf":
        controller = controller.with_parameters({"localisation": arguments["localisation"]})

    if arguments["costmap"] == "lidar":
        others += warthog.lidar_costmap(name, arguments["points_topic"])
    elif arguments["costmap"] == "none":
        controller = controller.with_parameters({"controller.prior_map_only": True})
    else:
        controller = replace(controller, remappings={"costmap": arguments["costmap"]})

    wanted = [controller, *others]
    if arguments["use_sim_time"] == "true":
        wanted = processes.on_sim_time(wanted)
    return processes.on_radio(arguments["radio"], wanted)


def generate_launch_description() -> LaunchDescription:
    arguments = [
        text("name", None, "The robot's namespace, and its name in the mission"),
        text("mission", "", "The mission file, for its tuning; the rasters are not needed"),
        text("parameters", "", "A parameter file that wins over config/warthog.yaml"),
        text("radio", "", "The radio's network interface, which is waited for"),
        text("localisation", "tf", "tf (your own localiser), gnss, or start_pose"),
        text("datum", "", "For gnss: LAT,LON,CONVERGENCE of the map frame"),
        text("fix_topic", "sensors/gps_0/fix", "For gnss: the receiver's NavSatFix"),
        text("imu_topic", "sensors/imu_0/data", "For gnss: an Imu with a true heading"),
        text("costmap", "costmap", "The topic of your own mapper, or lidar, or none"),
        text("points_topic", "sensors/lidar3d_0/points", "For lidar: its PointCloud2"),
        flag("use_sim_time", False, "Take the time from /clock"),
    ]
    return describe(arguments, robot)
