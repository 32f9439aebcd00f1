"""Each reason to stop and each malformed message, met at speed by one and the same process."""

import math

import pytest
from geometry_msgs.msg import Quaternion, Twist
from stalc_msgs.msg import LegId, RobotStatus, Trajectory

from bench import NODE, Bench
from harness import BEST_EFFORT, Client, Stack
from missions import point

ODOMETRY = "platform/odom/filtered"


@pytest.fixture(scope="module")
def shared_bench(tmp_path_factory):
    with Client() as client, Stack(tmp_path_factory.mktemp("stops")) as stack:
        yield Bench(client, stack)


@pytest.fixture
def bench(shared_bench):
    """At speed before the test, and at speed again once the test's fault is gone."""
    bench = shared_bench
    sound = bench.map_topic, bench.is_obstacle
    bench.drive()
    bench.client.diagnostics.clear()
    yield bench
    bench.faults.clear()
    bench.map_topic, bench.is_obstacle = sound
    bench.drive()


def see_stop(bench, reason, words, within_s):
    bench.run_until(lambda: bench.status.stop_reason == reason, within_s)
    assert bench.status.activity == RobotStatus.STOPPED
    bench.client.wait(lambda: bench.client.has_diagnostic(NODE, words), f"the words {words!r}")
    # From 2 m/s at 2.5 m/s2.
    bench.run_until(lambda: bench.command == Twist(), 1.2)


def see_refusal(bench, topic, words, send=lambda: None):
    def is_refused():
        send()
        return bench.client.has_diagnostic(f"{NODE}: {topic}", words)

    bench.step()
    bench.client.wait(is_refused, f"{topic} to be refused for {words!r}")


def setting(path, value):
    """A fault that sets a field, such as `header.frame_id`."""
    *parents, field = path.split(".")

    def fault(message):
        for parent in parents:
            message = message[int(parent)] if parent.isdigit() else getattr(message, parent)
        setattr(message, field, value)

    return fault


def test_emergency_stop_holds_until_the_operator_starts_again(bench):
    bench.emergency_stop = True
    see_stop(bench, RobotStatus.EMERGENCY_STOP, "emergency stop is pressed", 0.5)
    bench.emergency_stop = False
    see_stop(bench, RobotStatus.AWAITING_OPERATOR, "waiting for the operator", 0.5)
    for _ in range(50):
        bench.step()
        assert bench.command == Twist()
    bench.started_s = bench.now_s


@pytest.mark.parametrize(
    ("topic", "reason", "words", "within_s"),
    [
        (ODOMETRY, RobotStatus.STALE_ODOMETRY, "odometry is stale", 0.8),
        ("tf", RobotStatus.NOT_LOCALISED, "not localised", 2.3),
        ("costmap", RobotStatus.STALE_COSTMAP, "costmap is stale", 2.3),
        ("stalc/permit", RobotStatus.MANAGER_SILENT, "manager is silent", 3.3),
    ],
)
def test_stops_for_silence(bench, topic, reason, words, within_s):
    bench.faults[topic] = lambda _: False
    see_stop(bench, reason, words, within_s)


@pytest.mark.parametrize("field", ["pose.pose.position.x", "twist.twist.angular.z"])
def test_stops_for_odometry_that_is_not_finite(bench, field):
    bench.faults[ODOMETRY] = setting(field, math.nan)
    see_stop(bench, RobotStatus.NON_FINITE_ODOMETRY, "not finite", 0.4)


def test_stops_for_a_jump_in_pose(bench):
    bench.place += 4
    see_stop(bench, RobotStatus.POSE_JUMP, "pose jumped", 0.4)


@pytest.mark.parametrize("jump_s", [30.0, -20.0])
def test_stops_for_a_jump_in_time(bench, jump_s):
    bench.now_s += jump_s
    see_stop(bench, RobotStatus.TIME_JUMP, "clock jumped", 0.2)


def test_stops_when_no_trajectory_is_safe(bench):
    bench.is_obstacle = lambda places: abs(places - bench.place) < 3.0
    see_stop(bench, RobotStatus.NO_SAFE_TRAJECTORY, "no safe trajectory", 0.4)


def test_stops_short_of_a_wall_and_says_where_it_is_blocked(bench):
    wall_m = bench.place.real + 6.0
    bench.is_obstacle = lambda places: places.real > wall_m

    def is_blocked():
        assert bench.place.real + 0.76 < wall_m
        return bench.status.activity == RobotStatus.BLOCKED and bench.command == Twist()

    bench.run_until(is_blocked, 40.0)
    assert bench.status.blocked_at.x == pytest.approx(wall_m, abs=2.0)


@pytest.mark.parametrize(
    ("topic", "field", "value", "words"),
    [
        ("costmap", "info.width", 91, "entries"),
        ("costmap", "info.resolution", math.nan, "resolution"),
        ("costmap", "info.origin.orientation", Quaternion(w=0.0), "quaternion"),
        ("costmap", "header.frame_id", "camera", "camera"),
        ("terrain_map", "data.1.data", [0.0], "semantic"),
        ("terrain_map", "layers", ["semantic"], "differ in length"),
        ("terrain_map", "layers", ["a", "b"], "terrain_layers"),
        ("terrain_map", "outer_start_index", 90, "start index"),
        ("terrain_map", "info.length_x", 1e300, "cells"),
        ("terrain_map", "header.frame_id", "", "frame"),
    ],
)
def test_refuses_a_malformed_costmap_and_stops(bench, topic, field, value, words):
    bench.map_topic, bench.faults[topic] = topic, setting(field, value)
    see_stop(bench, RobotStatus.STALE_COSTMAP, "costmap is stale", 2.3)
    see_refusal(bench, topic, words)


@pytest.mark.parametrize(
    ("topic", "field", "value", "words", "reason"),
    [
        (ODOMETRY, "header.frame_id", "world", "world", RobotStatus.STALE_ODOMETRY),
        (ODOMETRY, "header.stamp.sec", 10**6, "future", RobotStatus.STALE_ODOMETRY),
        ("tf", "transforms.1.transform.translation.x", math.inf, "odom", RobotStatus.NOT_LOCALISED),
        ("stalc/permit", "speed_limit_mps", math.nan, "speed_limit", RobotStatus.MANAGER_SILENT),
    ],
)
def test_takes_a_malformed_message_for_silence(bench, topic, field, value, words, reason):
    bench.faults[topic] = setting(field, value)
    see_stop(bench, reason, "stopped", 3.3)
    see_refusal(bench, topic, words)


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        ("path", [], "empty"),
        ("path", [point(0, 0), point(math.nan, 0)], "not finite"),
        ("header.frame_id", "odom", "odom"),
    ],
)
def test_refuses_a_malformed_leg_and_keeps_the_last(bench, field, value, words):
    sound, bench.leg_id = bench.leg_id, LegId(plan=2, step=1, serial=2)
    bench.faults["stalc/leg"] = setting(field, value)
    see_refusal(bench, "stalc/leg", words)
    bench.step()
    assert bench.status.leg == [sound]
    bench.leg_id = sound


def test_drives_on_past_a_malformed_trajectory_or_neighbour(bench):
    bench.faults["stalc/permit"] = setting("neighbours", ["w200_0002", "not a name"])
    see_refusal(bench, "stalc/permit", "not a name")
    topic = bench.client.publisher(Trajectory, "/w200_0002/stalc/trajectory", BEST_EFFORT)
    ragged = Trajectory(header=bench.header("map"), interval_s=0.1, x_m=[1.0, 2.0], y_m=[1.0])
    see_refusal(bench, "stalc/trajectory", "differ in length", lambda: topic.publish(ragged))
    bench.step()
    assert bench.status.activity == RobotStatus.DRIVING
