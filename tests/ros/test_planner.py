"""The /stalc/plan service."""

import itertools
import math
import random
import time
from pathlib import Path

import pytest
from stalc_msgs.msg import Overwatch, Problem, ProblemEdge, ProblemNode, Scouts
from stalc_msgs.srv import SolveProblem

from stalc_bringup.processes import Process

Outcome = SolveProblem.Response


@pytest.fixture
def planner(stack):
    return stack.start(Process("stalc_base", "graph_planner"))


def ask(client, problem, time_limit_s=0.0):
    request = SolveProblem.Request(problem=problem, time_limit_s=time_limit_s)
    return client.send(SolveProblem, "/stalc/plan", request)


def watched_crossing():
    """One crosses for 20 - 15 while the other watches, in a step that costs 1."""
    return Problem(
        nodes=[ProblemNode(id="a", robots=["x", "y"]), ProblemNode(id="b", goal=1)],
        edges=[ProblemEdge(from_node="a", to_node="b", cost=20.0)],
        overwatch=[Overwatch(node="a", from_node="a", to_node="b", benefit=15.0)],
    )


def hard_problem():
    """A lattice with overwatch everywhere and several goals, which takes far too long to prove."""
    draw, side = random.Random(1), 12
    cells = list(itertools.product(range(side), repeat=2))
    problem = Problem(nodes=[ProblemNode(id=str(cell)) for cell in cells], time_weight=0.1)
    problem.nodes[0].unnamed = 12
    for corner in (side - 1, -side, -1):
        problem.nodes[corner].goal = 3
    for a, b in itertools.combinations(cells, 2):
        if math.dist(a, b) < 1.5:
            ends, cost = {"from_node": str(a), "to_node": str(b)}, draw.uniform(20, 60)
            problem.edges.append(ProblemEdge(**ends, cost=cost, teaming_reward=0.5))
            for watcher in draw.sample([cell for cell in cells if math.dist(cell, a) < 3], 2):
                problem.overwatch.append(Overwatch(**ends, node=str(watcher), benefit=cost / 2.5))
    return problem


def cpu_time_s(process):
    fields = Path(f"/proc/{process.pid}/stat").read_text().split()
    return (int(fields[13]) + int(fields[14])) / 100


def wait_until_at_work(client, planner):
    client.wait_for_figure("/stalc/graph_planner", "unanswered", "1")
    before_s = cpu_time_s(planner)
    client.wait(lambda: cpu_time_s(planner) > before_s + 0.2, "the planner to be at work")


def test_solves_a_problem_or_says_why_not(client, planner):
    answer = client.answer(ask(client, watched_crossing()))
    assert (answer.success, answer.plan.optimal, answer.plan.cost) == (True, True, 6.0)
    [step] = answer.plan.steps
    assert sorted(step.moves[0].robots + step.watches[0].robots) == ["x", "y"]
    assert step.watches[0].saves == 15.0

    scouted = Problem(
        nodes=[ProblemNode(id="a", unnamed=1), ProblemNode(id="b", goal=1)],
        edges=[ProblemEdge(from_node="a", to_node="b", cost=10.0, uncertainty_high=100.0)],
        steps=[2],
        scouts=[Scouts(steps=2)],
    )
    plan = client.answer(ask(client, scouted)).plan
    assert (plan.cost, plan.steps[0].sorties[0].nodes) == (43.0, ["a", "b", "a"])

    not_finite, dangling, cut_off = (watched_crossing() for _ in range(3))
    not_finite.edges[0].cost = math.nan
    dangling.edges[0].to_node = "nowhere"
    cut_off.edges, cut_off.overwatch = [], []
    for problem, limit_s, outcome, words in [
        (not_finite, 0.0, Outcome.INVALID, "cost"),
        (dangling, 0.0, Outcome.INVALID, "nowhere"),
        (Problem(), 0.0, Outcome.INVALID, "nodes"),
        (watched_crossing(), -1.0, Outcome.INVALID, "time_limit_s"),
        (cut_off, 0.0, Outcome.NO_PLAN, "cannot be reached"),
    ]:
        answer = client.answer(ask(client, problem, limit_s))
        assert (answer.success, answer.outcome) == (False, outcome)
        assert words in answer.message


def test_answers_at_the_deadline_with_the_best_plan_so_far(client, planner):
    """The benchmark says how exactly. When there is a bound depends on the machine."""
    for limit_s in (1e-6, 0.3, 3.0, 30.0):
        answer = client.answer(ask(client, hard_problem(), limit_s))
        assert answer.success
        assert not answer.plan.optimal
        assert answer.plan.lower_bound < answer.plan.cost
        if answer.plan.lower_bound > 0:
            return
    pytest.fail("there is no lower bound")


def test_a_newer_request_cancels_an_older_one_and_leaves_nothing_running(client, planner):
    older = ask(client, hard_problem(), 3600.0)
    wait_until_at_work(client, planner)
    newer = ask(client, watched_crossing())
    assert client.answer(older).outcome == Outcome.CANCELLED
    assert client.answer(newer).plan.cost == 6.0

    client.wait_for_figure("/stalc/graph_planner", "unanswered", "0")
    # A search that ran on would take a whole core. Load can only lessen the share.
    began, before_s = time.monotonic(), cpu_time_s(planner)
    time.sleep(1.0)
    assert cpu_time_s(planner) - before_s < 0.1 * (time.monotonic() - began)


def test_tells_its_caller_when_it_is_ended(client, planner):
    unanswered = ask(client, hard_problem(), 3600.0)
    wait_until_at_work(client, planner)
    planner.terminate()
    assert client.answer(unanswered).outcome == Outcome.CANCELLED
