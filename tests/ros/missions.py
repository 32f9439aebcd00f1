"""A small site, and an operator's view of a mission on it."""

import json
import math

import numpy as np
from geometry_msgs.msg import Point, PoseStamped
from stalc_msgs.msg import Course, EventLog, MissionStatus, RobotReport
from stalc_msgs.srv import Replan
from std_srvs.srv import Trigger

from harness import LATCHED, seconds
from stalc_bringup import processes

# The most times real time. Any faster, and a mission would be over before a busy test could act.
SPEED = 25.0
ROBOTS = ["w200_0001", "w200_0002", "w200_0003"]
GOAL = (185.0, 25.0)
# West, east, south and north sides. Their shadows from the observer are the cover.
WALLS = [(5, 45, 38, 42), (80, 120, 44, 48), (155, 195, 38, 42)]


def write_mission(folder, size_m=(200, 120), **sections):
    """Level ground at 1 m, with its origin at zero. A section of None is left out."""
    columns, rows = size_m
    ground = np.zeros((rows, columns))
    surface = ground.copy()
    for west, east, south, north in WALLS:
        surface[south:north, west:east] = 6.0
    head = f"ncols {columns}\nnrows {rows}\nxllcorner 0\nyllcorner 0\ncellsize 1"
    for name, heights in {"ground.asc": ground, "surface.asc": surface}.items():
        np.savetxt(folder / name, heights[::-1], fmt="%.1f", header=head, comments="")
    mission = {
        "version": 1,
        "terrain": {"ground": "ground.asc", "surface": "surface.asc"},
        "observers": [{"at": [100, 110], "sigma": 3, "height": 2, "range": 300, "draws": 16}],
        "robots": [{"name": name, "at": [12, 20 + 5 * i]} for i, name in enumerate(ROBOTS)],
        "goal": {"at": GOAL},
        **sections,
    }
    path = folder / "mission.yaml"
    path.write_text(json.dumps({key: value for key, value in mission.items() if value is not None}))
    return processes.Mission.load(path)


def simulation(mission, state_folder=""):
    wanted = [*processes.team(mission, str(state_folder)), processes.simulator(mission, SPEED)]
    return processes.on_sim_time(wanted)


def point(x, y):
    return Point(x=float(x), y=float(y))


def distance(place, to):
    return math.dist((place.x, place.y), to)


class Operator:
    def __init__(self, client):
        self.client = client
        self.statuses = client.listen(MissionStatus, "/stalc/mission_status", LATCHED)
        self.courses = client.listen(Course, "/stalc/course", LATCHED)
        self.logs = client.listen(EventLog, "/stalc/events", LATCHED)

    @property
    def status(self):
        return self.statuses[-1]

    def report(self, robot):
        return next(report for report in self.status.robots if report.name == robot)

    def has_logged(self, words):
        return self.logs and any(words in event.text for event in self.logs[-1].events)

    def wait(self, condition, what):
        self.client.wait(lambda: self.statuses and condition(self.status), what)

    def wait_until_ready(self):
        def is_ready(status):
            heard = all(robot.presence == RobotReport.PRESENT for robot in status.robots)
            return status.plan and heard and not any(robot.stop_reason for robot in status.robots)

        self.wait(is_ready, "a plan and every robot")

    def wait_for_motion(self, robot=ROBOTS[0]):
        self.wait(lambda _: self.report(robot).speed_mps > 1.0, f"{robot} to drive")

    def let_pass(self, duration_s):
        until_s = seconds(self.status.header.stamp) + duration_s
        self.wait(lambda status: seconds(status.header.stamp) >= until_s, "time to pass")

    def command(self, name):
        answer = self.client.call(Trigger, f"/stalc/{name}")
        assert answer.success, answer.message

    def start(self):
        self.wait_until_ready()
        self.command("start")

    def replan(self, *edits, preview=False):
        request = Replan.Request(edits=edits, preview=preview)
        return self.client.call(Replan, "/stalc/replan", request)

    def true_place(self, robot):
        poses = self.client.listen(PoseStamped, f"/{robot}/simulator/true_pose")
        return self.client.wait(lambda: poses, f"the true pose of {robot}")[-1].pose.position

    def see_it_finish(self, goal=GOAL):
        """Judged by the simulator's truth, not by the manager's word alone."""
        self.wait(lambda status: status.phase == MissionStatus.FINISHED, "the mission to finish")
        for robot in ROBOTS if goal else []:
            away_m = distance(self.true_place(robot), goal)
            assert away_m < 12.0, f"{robot} ended {away_m:.1f} m from the goal"
        assert float(self.client.figure("/stalc/simulator", "least_gap_m")) > 0.0, "a collision"
