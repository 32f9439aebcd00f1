"""What a stock Warthog lacks, from other packages: a `map` frame and a costmap."""

from dataclasses import dataclass

from stalc_bringup.processes import Process, config

# Clearpath keeps each robot's tf tree in its namespace.
OWN_TF = {"/tf": "tf", "/tf_static": "tf_static"}


@dataclass(frozen=True)
class Datum:
    """Where the `map` frame lies on the globe."""

    latitude_deg: float
    longitude_deg: float
    # Added to a heading from true east, this gives the heading in `map`.
    convergence_rad: float


def gnss_localiser(robot: str, datum: Datum, fix_topic: str, imu_topic: str) -> list[Process]:
    """map -> enu -> odom. The filter works against true north, as the IMU does; `map` is turned."""
    namespace, files = f"/{robot}", [config("gnss_localisation.yaml")]
    topics = {**OWN_TF, "gps/fix": fix_topic, "imu": imu_topic, "odometry/filtered": "odometry/enu"}
    turn = ["--frame-id", "map", "--child-frame-id", "enu", "--yaw", f"{datum.convergence_rad:.9f}"]
    return [
        Process("robot_localization", "ekf_node", namespace, "gnss_filter", files, {}, topics),
        Process(
            "robot_localization",
            "navsat_transform_node",
            namespace,
            "navsat_transform",
            files,
            {"datum": [datum.latitude_deg, datum.longitude_deg, 0.0]},
            topics,
        ),
        Process(
            "tf2_ros",
            "static_transform_publisher",
            namespace,
            "map_from_enu",
            remappings=OWN_TF,
            arguments=turn,
        ),
    ]


def lidar_costmap(robot: str, points_topic: str) -> list[Process]:
    """Nav2's costmap on its own. It publishes on `costmap`, where the controller listens."""
    namespace = f"/{robot}"
    tf = {"/tf": f"{namespace}/tf", "/tf_static": f"{namespace}/tf_static"}
    topic = points_topic if points_topic.startswith("/") else f"{namespace}/{points_topic}"
    return [
        Process(
            "nav2_costmap_2d",
            "nav2_costmap_2d",
            namespace,
            parameter_files=[config("lidar_costmap.yaml")],
            parameters={"obstacles.lidar.topic": topic},
            remappings=tf,
        ),
        Process(
            "nav2_lifecycle_manager",
            "lifecycle_manager",
            namespace,
            "costmap_starter",
            parameters={"autostart": True, "node_names": ["costmap"], "bond_timeout": 0.0},
        ),
    ]
