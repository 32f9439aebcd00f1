"""Whole missions, each node in a process of its own."""

import itertools
import math
import subprocess
from pathlib import Path

import pytest
from builtin_interfaces.msg import Time
from geometry_msgs.msg import Point32, Polygon, Twist, TwistStamped
from nav_msgs.msg import OccupancyGrid
from rosgraph_msgs.msg import Clock
from stalc_msgs.msg import (
    ClosedCells,
    Edit,
    Goal,
    Graph,
    MissionStatus,
    Observation,
    Orders,
    RobotStatus,
    Sortie,
)
from stalc_msgs.srv import Accept, SolveProblem
from std_srvs.srv import SetBool
from visualization_msgs.msg import MarkerArray

from harness import BEST_EFFORT, LATCHED, PATIENCE_S, refusal, seconds, stamp
from missions import ROBOTS, SPEED, Operator, distance, point, simulation, write_mission
from stalc_bringup import processes

DEMO = Path(__file__).parents[2] / "scripts" / "ros-demo"
MOVED_OBSERVER = Edit(kind=Edit.MOVE_OBSERVER, index=0, at=point(60, 112))


def marker_groups(client, topic, qos):
    arrays = client.listen(MarkerArray, f"/stalc/markers/{topic}", qos)
    return lambda: {marker.ns for array in arrays[-1:] for marker in array.markers}


def test_the_demo_runs_three_robots_to_their_goal(client, stack, tmp_path):
    mission = write_mission(tmp_path)
    demo = stack.run(DEMO, mission.path, "--speed", str(SPEED), "--console", "127.0.0.1:0")
    operator = Operator(client)
    commands = client.listen(TwistStamped, "/w200_0001/cmd_vel")
    operator.wait_until_ready()
    operator.wait(lambda _: commands, "a command", slowly=True)
    operator.let_pass(5.0)
    assert all(command.twist == Twist() for command in commands), "it moved before /stalc/start"

    graphs = client.listen(Graph, "/stalc/graph", LATCHED)
    request = SolveProblem.Request(problem=client.wait(lambda: graphs, "the graph")[-1].problem)
    plan = client.call(SolveProblem, "/stalc/plan", request).plan
    assert sorted(route.robot for route in plan.routes) == ROBOTS

    del commands[:]
    operator.start()
    operator.wait_for_motion()
    answer = operator.replan()
    assert answer.success, answer.message
    assert answer.course.number > 1
    assert len(answer.course.plan[0].routes) == 3
    operator.see_it_finish()

    stamps_s = [seconds(command.header.stamp) for command in commands]
    periods_s = [later - earlier for earlier, later in itertools.pairwise(stamps_s)]
    assert len(periods_s) > 800
    assert periods_s == pytest.approx([0.1] * len(periods_s), abs=0.051)
    nodes = [f"/stalc/{name}" for name in ("graph_generator", "graph_planner", "route_manager")]
    client.wait(lambda: all(map(client.has_diagnostic, [*nodes, "/stalc/console"])), "diagnostics")

    children = subprocess.check_output(["pgrep", "-P", str(demo.pid)], text=True).split()
    assert len(children) == 8
    demo.terminate()
    demo.wait(PATIENCE_S)
    assert not any(Path("/proc", child).exists() for child in children)


def test_the_operator_steers_and_one_robots_trouble_is_its_own(client, stack, tmp_path):
    # Last to first, with the manager waiting for the others.
    stack.start(*reversed(simulation(write_mission(tmp_path))))
    operator = Operator(client)
    priors = client.listen(OccupancyGrid, "/stalc/prior_map", LATCHED)
    visibilities = client.listen(OccupancyGrid, "/stalc/visibility", LATCHED)
    closed = client.listen(ClosedCells, "/stalc/closed_cells", LATCHED)
    operator.wait_until_ready()
    client.wait(lambda: priors and visibilities, "the maps")
    assert (priors[-1].data[40 * 200 + 20], priors[-1].data[20 * 200 + 20]) == (100, 0)
    assert visibilities[-1].data[35 * 200 + 20] == 0
    assert visibilities[-1].data[80 * 200 + 100] > 50

    for edit, words in [
        (Edit(), "unknown kind"),
        (Edit(kind=Edit.MOVE_OBSERVER, at=point(math.nan, 0)), "not finite"),
        (Edit(kind=Edit.TAKE_OUT, robot="nobody"), "nobody"),
        (Edit(kind=Edit.SET_GOALS, goals=[Goal(at=point(100, 46))]), "obstacle"),
    ]:
        answer = operator.replan(edit)
        assert not answer.success
        assert words in answer.message

    corners = [Point32(x=x, y=y) for x, y in [(60.0, 0.0), (70.0, 0.0), (70.0, 25.0), (60.0, 25.0)]]
    keep_out = Edit(kind=Edit.ADD_KEEP_OUT, area=Polygon(points=corners))
    preview = operator.replan(MOVED_OBSERVER, keep_out, preview=True)
    number = preview.course.number
    assert preview.comparison[0].plan == number, preview.message
    operator.wait(lambda status: status.preview, "the preview")
    assert operator.status.plan == 1
    assert not client.call(Accept, "/stalc/accept", Accept.Request(plan=number + 1)).success
    assert client.call(Accept, "/stalc/accept", Accept.Request(plan=number)).success
    client.wait(lambda: closed and sum(closed[-1].count) >= 250, "the keep-out's cells")
    assert len(priors) == 1, "the prior map crossed the radio again"

    groups = [marker_groups(client, name, LATCHED) for name in ("graph", "plan")]
    groups.append(marker_groups(client, "robots", BEST_EFFORT))
    operator.wait(lambda _: all(group() for group in groups), "each kind of marker", slowly=True)
    operator.start()
    wanted = {"edges", "nodes", "routes", "keep-outs", "robots", "trajectories"}
    operator.wait(lambda _: wanted <= set().union(*(g() for g in groups)), "markers", slowly=True)

    forged = RobotStatus(activity=200)
    forged.header.frame_id = "map"
    status_topic = client.publisher(RobotStatus, "/w200_0002/stalc/status", BEST_EFFORT)

    def is_refused():
        status_topic.publish(forged)
        return client.has_diagnostic("/stalc/route_manager: /w200_0002/stalc/status", words)

    words = "activity"
    client.wait(is_refused, "the manager to refuse a status")
    forged.activity, forged.obstacles, words = RobotStatus.BLOCKED, [point(0, 0)] * 65, "obstacles"
    client.wait(is_refused, "the manager to refuse too many obstacles")

    switch = "/w200_0002/simulator/emergency_stop"
    client.call(SetBool, switch, SetBool.Request(data=True))
    operator.wait(lambda _: "emergency stop" in operator.report(ROBOTS[1]).note, "the stop")
    assert [robot.stop_reason for robot in operator.status.robots] == [0, 1, 0]
    client.call(SetBool, switch, SetBool.Request(data=False))
    operator.wait(lambda _: "operator" in operator.report(ROBOTS[1]).note, "the release")
    operator.command("start")
    operator.wait_for_motion(ROBOTS[1])

    for command, phase in [("pause", MissionStatus.PAUSED), ("abort", MissionStatus.ABORTED)]:
        operator.command(command)
        operator.wait(lambda status, phase=phase: status.phase == phase, f"the {command}")
        operator.wait(lambda status: not any(r.speed_mps for r in status.robots), "a standstill")


def test_a_killed_manager_and_a_killed_controller_come_back(client, stack, tmp_path):
    wanted = simulation(write_mission(tmp_path), tmp_path / "state")
    manager, controller = wanted[2:4]
    children = [stack.start(process) for process in wanted]
    operator = Operator(client)
    commands = client.listen(TwistStamped, "/w200_0003/cmd_vel")
    operator.wait(lambda _: commands, "a command", slowly=True)
    operator.start()
    operator.wait(lambda _: commands[-1].twist.linear.x > 1.0, "the last robot to drive")
    assert "another route_manager" in refusal(manager)
    assert operator.replan(MOVED_OBSERVER).success
    stack.kill(children[2])
    operator.run_until(operator.now_s + 6.0)
    silent = "/w200_0003/mppi_controller", "manager is silent"
    client.wait(lambda: client.has_diagnostic(*silent), "a robot to miss the manager")
    client.wait(lambda: commands[-1].twist == Twist(), "it to stop")

    stack.kill(children[3])
    stack.start(manager, controller)
    client.wait(lambda: operator.has_logged("restarted"), "the manager")
    operator.wait(lambda status: status.phase == MissionStatus.PAUSED, "it to be paused")
    assert operator.has_logged("move observer 1")
    orders = client.listen(Orders, "/stalc/orders", LATCHED)
    assert client.wait(lambda: orders, "the orders")[-1].observers[0].at == MOVED_OBSERVER.at
    operator.start()
    operator.see_it_finish()


def test_tasks_change_while_the_robots_drive(client, stack, tmp_path):
    tasks = [(60, 10), (70, 30), (130, 20), (30, 70)]
    stack.start(*simulation(write_mission(tmp_path, goal=None, tasks=tasks)))
    operator = Operator(client)
    tracks = operator.tracks()
    operator.start()
    operator.wait(lambda status: any(r.speed_mps > 1 for r in status.robots), "a robot to drive")
    answer = operator.replan(
        Edit(kind=Edit.MOVE_TASK, task=2, at=point(140, 8)),
        Edit(kind=Edit.ADD_TASK, at=point(100, 30)),
        Edit(kind=Edit.REMOVE_TASK, task=3),
    )
    assert answer.success, answer.message
    assert not answer.course.plan
    operator.see_it_finish(goal=None)

    def nearest_m(place):
        return min(distance(pose.pose.position, place) for track in tracks for pose in track)

    assert all(nearest_m(place) < 3.5 for place in [(60, 10), (70, 30), (140, 8), (100, 30)])
    assert nearest_m((130, 20)) > 3.5


def scouted_mission(folder):
    unsure = [{"at": [100, 95], "sigma": 25, "height": 2, "range": 300, "draws": 32}]
    scouts = {"count": 1, "cost_factor": 0.01, "launch_scale": 0.0, "optimism": 0.0}
    return write_mission(folder, observers=unsure, scouts=scouts)


def test_sorties_go_out_as_paths_and_observations_come_back(client, stack, tmp_path):
    stack.start(*simulation(scouted_mission(tmp_path), fly_scouts=False))
    # First, so that the manager knows of it once the operator hears the manager.
    sorties = client.listen(Sortie, "/stalc/sorties")
    operator = Operator(client)
    reports = client.publisher(Observation, "/stalc/observations")
    operator.start()

    operator.wait(lambda _: operator.has_logged("launches a scout"), "a launch")
    sortie = client.wait(lambda: sorties, "a sortie")[0]
    graph = operator.course(sortie.plan).graph
    places = {
        named.id: node.at for named, node in zip(graph.problem.nodes, graph.nodes, strict=True)
    }
    line = [pose.pose.position for pose in sortie.path.poses]
    steps_m = [distance(one, (other.x, other.y)) for one, other in itertools.pairwise(line)]
    along_m = [0.0, *itertools.accumulate(steps_m)]
    for node, node_along_m in zip(sortie.nodes, sortie.nodes_along_m, strict=True):
        assert line[along_m.index(pytest.approx(node_along_m))] == places[node]

    for ends in itertools.pairwise(sortie.nodes):
        reports.publish(
            Observation(plan=sortie.plan, from_node=ends[0], to_node=ends[1], exposure=7.5)
        )
    reports.publish(Observation(plan=sortie.plan, from_node="no", to_node="where"))
    client.wait(
        lambda: client.has_diagnostic("/stalc/route_manager: /stalc/observations"), "a refusal"
    )
    operator.wait(lambda status: status.plan > sortie.plan, "a replan")
    assert operator.status.inspections[0].exposure == 7.5
    edges = operator.course(operator.status.plan).graph.problem.edges
    assert any(edge.inspected_ago for edge in edges)
    # Later scouts never report.
    operator.see_it_finish()


def test_the_simulator_flies_the_scouts(client, stack, tmp_path):
    stack.start(*simulation(scouted_mission(tmp_path)))
    operator = Operator(client)
    client.wait(lambda: client.has_diagnostic("/stalc/simulator", "and scouts"), "the scouts")
    operator.start()
    operator.wait(lambda status: status.inspections, "a scout's report")
    operator.see_it_finish()
    assert operator.has_logged("Replanning with what the scouts saw")
    assert not operator.has_logged("has not reported")


def test_the_clock_stands_where_it_is_told_to(client, stack, tmp_path):
    stack.start(*processes.on_sim_time([processes.simulator(write_mission(tmp_path), SPEED)]))
    ticks = client.listen(Clock, "/clock")
    limit = client.publisher(Time, "/stalc/simulator/run_until")
    limit.publish(stamp(0.0))

    def standing_s():
        """A clock that stands is repeated."""
        del ticks[:]
        client.wait(lambda: len(ticks) >= 5 and ticks[-5] == ticks[-1], "the clock to stand")
        return seconds(ticks[-1].clock)

    until_s = standing_s() + 7.0
    limit.publish(stamp(until_s))
    client.wait(lambda: seconds(ticks[-1].clock) > until_s - 1.0, "the clock to run")
    assert standing_s() == pytest.approx(until_s)


def test_a_bad_mission_is_refused_before_anything_starts(tmp_path):
    path = write_mission(tmp_path).path
    path.write_text(path.read_text().replace("observers", "obsevers"))
    ended = subprocess.run([DEMO, path], capture_output=True, text=True, check=False)
    assert ended.returncode == 2
    assert "observers" in ended.stderr
