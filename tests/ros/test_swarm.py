"""The /stalc/plan_swarm service."""

import itertools
import math

import numpy as np
import pytest
from geometry_msgs.msg import Point32, Polygon
from nav_msgs.msg import OccupancyGrid
from stalc_msgs.msg import SwarmComponent
from stalc_msgs.srv import PlanSwarm
from visualization_msgs.msg import MarkerArray

from harness import LATCHED, seconds
from missions import distance, point
from stalc_bringup import processes

# It stands on the southern edge of a field of 100 x 60 m, in the way of the straight line.
WEST, EAST, NORTH = 45.0, 55.0, 40.0
POSITIONS = [(10 + 2 * i, 10 + 2 * j) for i in range(6) for j in range(5)]


def request_with(wall):
    target = SwarmComponent(mean=point(85, 15), covariance_m2=[9.0, 0.0, 0.0, 9.0])
    request = PlanSwarm.Request(positions=[point(*at) for at in POSITIONS], target=[target])
    if wall == "polygon":
        corners = [(WEST, 0.0), (EAST, 0.0), (EAST, NORTH), (WEST, NORTH)]
        request.obstacles = [Polygon(points=[Point32(x=x, y=y) for x, y in corners])]
        request.area_high = point(100, 60)
    else:
        y, x = np.indices((60, 100)) + 0.5
        grid = OccupancyGrid(data=(100 * ((x > WEST) & (x < EAST) & (y < NORTH))).ravel().tolist())
        grid.header.frame_id = "map"
        grid.info.resolution, grid.info.width, grid.info.height = 1.0, 100, 60
        request.map = [grid]
    return request


@pytest.mark.parametrize("wall", ["polygon", "map"])
def test_gives_each_robot_a_timed_path_round_the_wall(client, stack, wall):
    stack.start(processes.swarm_planner())
    request = request_with(wall)
    answer = client.call(PlanSwarm, "/stalc/plan_swarm", request)
    assert answer.success, answer.message
    for start, path in zip(POSITIONS, answer.paths, strict=True):
        assert distance(path.poses[0].pose.position, start) < 1e-6
        assert distance(path.poses[-1].pose.position, (85, 15)) < 3.5 * 3
        for one, other in itertools.pairwise(path.poses):
            ends = [(pose.pose.position.x, pose.pose.position.y) for pose in (one, other)]
            took_s = seconds(other.header.stamp) - seconds(one.header.stamp)
            assert math.dist(*ends) <= 1.5 * took_s + 1e-6
            assert not any(WEST < x < EAST and y < NORTH for x, y in np.linspace(*ends))

    pictures = client.listen(MarkerArray, "/stalc/markers/swarm", LATCHED)
    groups = {marker.ns for marker in client.wait(lambda: pictures, "markers")[-1].markers}
    assert {"gaussians", "paths"} <= groups

    request.target[0].weight = 0.5
    answer = client.call(PlanSwarm, "/stalc/plan_swarm", request)
    assert not answer.success
    assert "weight" in answer.message


def test_callers_are_told_when_the_queue_is_full_and_when_the_node_ends(client, stack):
    planner = stack.start(processes.swarm_planner())
    # It takes long to find that there is no way past these pillars and through the wall.
    request = request_with("map")
    y, x = np.indices((60, 100))
    blocked = (x == 50) | ((x > 25) & (x < 75) & (x % 2 == 0) & (y % 2 == 0))
    request.map[0].data = (100 * blocked).ravel().tolist()
    assert "cut off" in client.call(PlanSwarm, "/stalc/plan_swarm", request).message
    calls = []

    def was_told(words):
        return any(call.done() and words in call.result().message for call in calls)

    def one_more_is_too_many():
        calls.append(client.send(PlanSwarm, "/stalc/plan_swarm", request))
        return was_told("too many")

    client.wait(one_more_is_too_many, "the queue to fill")
    planner.terminate()
    client.wait(lambda: was_told("shutting down"), "a farewell")
