"""Requests past the limits are refused by name, in little memory and time, and harm nothing."""

import math
from dataclasses import replace

from geometry_msgs.msg import Point32, Polygon
from stalc_msgs.msg import Edit, Goal, Observer, ProblemNode, RobotPlace, Scouts, SwarmComponent
from stalc_msgs.srv import GenerateGraph, PlanSwarm, Replan, SolveProblem

from missions import GOAL, point, write_mission
from stalc_bringup import processes
from test_planner import ask, watched_crossing
from test_swarm import request_with

MOST = 2**32 - 1


def capped(process):
    """It is killed past 1 GB, or 20 s of CPU time, which load does not change."""
    return replace(process, prefix=["prlimit", f"--data={10**9}", "--cpu=20"])


def changed(message, **fields):
    for name, value in fields.items():
        setattr(message, name, value)
    return message


def expect_refusal(answer, words):
    assert not answer.success, words
    assert words in answer.message
    assert len(answer.message) < 500


def ring(corners):
    turns = [math.tau * corner / corners for corner in range(corners)]
    return Polygon(points=[Point32(x=9 + math.cos(a), y=99 + math.sin(a)) for a in turns])


def observer(draws=1):
    return Observer(at=point(100, 110), draws=draws)


def test_problems(client, stack):
    stack.start(capped(processes.Process("stalc_base", "graph_planner")))
    sound = watched_crossing()
    for fields, words in [
        ({"nodes": [*sound.nodes, *(ProblemNode(id=str(i)) for i in range(2_000))]}, "nodes"),
        ({"nodes": [ProblemNode(id="a", unnamed=MOST), sound.nodes[1]]}, "robots"),
        ({"nodes": [sound.nodes[0], ProblemNode(id="b", goal=MOST)]}, "goal"),
        ({"nodes": [*sound.nodes, ProblemNode(id="n" * 100_000)]}, "id"),
        ({"edges": sound.edges * 20_001}, "edges"),
        ({"overwatch": sound.overwatch * 501}, "overwatch"),
        ({"steps": [MOST]}, "steps"),
        ({"steps": [2], "scouts": [Scouts(steps=MOST)]}, "steps"),
        ({"steps": [2], "scouts": [Scouts(count=MOST)]}, "count"),
        ({"steps": [2], "scouts": [Scouts(memory=MOST)]}, "memory"),
    ]:
        expect_refusal(client.answer(ask(client, changed(watched_crossing(), **fields))), words)
    endless = client.answer(ask(client, sound, math.inf))
    expect_refusal(endless, "time_limit_s")
    assert endless.outcome == SolveProblem.Response.INVALID
    assert client.answer(ask(client, sound)).success


def test_swarms(client, stack):
    stack.start(capped(processes.swarm_planner()))
    blob = SwarmComponent(mean=point(15, 15), covariance_m2=[9.0, 0.0, 0.0, 9.0])
    vast = request_with("map")
    vast.map[0].info.width = vast.map[0].info.height = MOST
    for request, words in [
        (changed(request_with("polygon"), positions=[], start=[blob], robots=MOST), "robots"),
        (changed(request_with("polygon"), target=[blob] * 33), "target"),
        (changed(request_with("polygon"), area_high=point(1e300, 1e300)), "area"),
        (changed(request_with("polygon"), max_speed_mps=1e-300), "max_speed"),
        (vast, "cells"),
    ]:
        expect_refusal(client.call(PlanSwarm, "/stalc/plan_swarm", request), words)
    assert client.call(PlanSwarm, "/stalc/plan_swarm", request_with("polygon")).success


def test_graphs_and_edits(client, stack, tmp_path):
    stack.start(*map(capped, processes.base(write_mission(tmp_path))))

    def generate(**fields):
        team = {
            "robots": [RobotPlace(name="a", at=point(12, 20))],
            "goals": [Goal(at=point(*GOAL))],
        }
        request = GenerateGraph.Request(**{**team, **fields})
        return client.call(GenerateGraph, "/stalc/generate_graph", request)

    for fields, words in [
        ({"observers": [observer(MOST)]}, "draws"),
        ({"observers": [observer()] * 300}, "observers"),
        ({"robots": [RobotPlace(name=f"r{i}") for i in range(2_000)]}, "robots"),
        ({"goals": [Goal()] * 200}, "goals"),
        ({"keep_outs": [ring(3)] * 5_000}, "keep_outs"),
        ({"keep_outs": [ring(20_000)]}, "corners"),
        ({"closures": [point(9, 99)] * 5_000}, "closures"),
    ]:
        expect_refusal(generate(**fields), words)
    assert generate().success

    def replan(edits):
        return client.call(Replan, "/stalc/replan", Replan.Request(edits=edits))

    for edits, words in [
        ([Edit(kind=Edit.SET_HASTE)] * 1_001, "edits"),
        ([Edit(kind=Edit.ADD_OBSERVER, observer=observer(MOST))], "draws"),
        ([Edit(kind=Edit.ADD_OBSERVER, observer=observer())] * 300, "observers"),
        ([Edit(kind=Edit.ADD_KEEP_OUT, area=ring(20_000))], "corners"),
        ([Edit(kind=Edit.SET_GOALS, goals=[Goal(at=point(*GOAL))] * 200)], "goals"),
        ([Edit(kind=Edit.SET_GOALS, goals=[Goal(at=point(*GOAL), robots=MOST)])], "robots"),
        ([Edit(kind=Edit.MOVE_OBSERVER, index=MOST)], "index"),
    ]:
        expect_refusal(replan(edits), words)
