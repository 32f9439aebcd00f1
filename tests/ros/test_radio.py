"""The base and each robot on a host of its own."""

import pytest
from geometry_msgs.msg import Twist, TwistStamped
from stalc_msgs.msg import RobotReport

from harness import Client, Stack
from missions import ROBOTS, Operator, simulation, write_mission
from network import Network, namespaces_can_be_made


def run_mission(network, folder):
    mission, late, cut = write_mission(folder), ROBOTS[2], ROBOTS[1]
    wanted = simulation(mission)
    network.ip(late, "link set radio down")
    with Client() as client, Stack(folder) as stack:
        stack.start(*network.spread(wanted))
        operator = Operator(client)
        operator.wait(lambda status: status.plan and status.robots[0].age_s, "the first robot")
        assert not operator.report(late).age_s, "a robot is heard without its radio"
        network.ip(late, "link set radio up")
        commands = client.listen(TwistStamped, f"/{cut}/cmd_vel")
        operator.wait(lambda _: commands, "a command", slowly=True)
        operator.start()
        operator.wait_for_motion(cut)

        network.put_in_range(cut, False)
        operator.wait(lambda _: operator.report(cut).presence == RobotReport.LOST, "its loss")
        assert commands[-1].twist == Twist(), "it drives on without the manager"
        network.put_in_range(cut, True)
        operator.wait(lambda _: operator.report(cut).age_s[0] < 1.0, "its return", slowly=True)
        operator.wait_for_motion(cut)

        began_s, bytes_before = operator.now_s, sum(network.radio_bytes(cut))
        operator.see_it_finish()
        carried = sum(network.radio_bytes(cut)) - bytes_before
        return carried / (operator.now_s - began_s)


def test_the_mission_survives_a_late_radio_and_a_cut_link(tmp_path):
    if not namespaces_can_be_made():
        pytest.skip("network namespaces cannot be made here; this needs root and iproute2")
    with Network(ROBOTS) as network:
        bytes_per_s = network.run_in_world(run_mission, tmp_path)
    # One robot's costmaps alone would be 41 kB/s.
    assert 1_000 < bytes_per_s < 20_000
