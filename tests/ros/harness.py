"""An rclpy client, and the processes that it talks to."""

import subprocess
import time
from collections import defaultdict

import rclpy
from builtin_interfaces.msg import Time
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from stalc_bringup import running

# Nothing should take nearly this long; a loaded machine may.
PATIENCE_S = 120.0

RELIABLE = QoSProfile(depth=10_000)
BEST_EFFORT = QoSProfile(depth=10_000, reliability=ReliabilityPolicy.BEST_EFFORT)
LATCHED = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)

# The processes of the open Stack. A wait ends as soon as one of them fails.
CHILDREN = []


def seconds(stamp):
    return stamp.sec + stamp.nanosec / 1e9


def stamp(time_s):
    sec, nanosec = divmod(round(time_s * 1e9), 10**9)
    return Time(sec=sec, nanosec=nanosec)


class Client:
    """A node that spins only while a test waits.

    Discovery may join two ends seconds late, and what is published before that is lost. It does
    tell a node of another's publishers in the order they were made, and likewise of subscriptions.
    """

    def __init__(self):
        self.context = rclpy.Context()
        rclpy.init(context=self.context)
        self.node = rclpy.create_node("test", context=self.context, start_parameter_services=False)
        self.executor = SingleThreadedExecutor(context=self.context)
        self.executor.add_node(self.node)
        self.clients = {}
        self.heard = 0
        self.next_roll_call = 0.0
        self.diagnostics = defaultdict(list)
        self._subscribe(DiagnosticArray, "/diagnostics", self._diagnose, RELIABLE)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.node.destroy_node()
        self.context.shutdown()

    def _subscribe(self, kind, topic, take, qos):
        def hear(message):
            self.heard += 1
            take(message)

        self.node.create_subscription(kind, topic, hear, qos)

    def _spin(self):
        """Takes in the backlog too, so that no topic is judged long before another."""
        for timeout_s in [0.02, *[0.0] * 200]:
            heard = self.heard
            self.executor.spin_once(timeout_sec=timeout_s)
            if self.heard == heard:
                return

    def _diagnose(self, array):
        for status in array.status:
            self.diagnostics[status.name].append(status)

    def has_diagnostic(self, name, words=""):
        return any(words in status.message for status in self.diagnostics[name])

    def figure(self, node, key):
        """The next value that a node publishes of a figure."""
        self.diagnostics[node].clear()

        def values():
            return [v.value for s in self.diagnostics[node] for v in s.values if v.key == key]

        return self.wait(values, f"{key} from {node}")[-1]

    def wait_for_figure(self, node, key, value):
        self.wait(lambda: self.figure(node, key) == value, f"{key} of {node} to be {value}")

    def listen(self, kind, topic, qos=RELIABLE):
        """A list to which each message is added."""
        messages = []
        self._subscribe(kind, topic, messages.append, qos)
        return messages

    def publisher(self, kind, topic, qos=RELIABLE):
        """A publisher that someone listens to."""
        publisher = self.node.create_publisher(kind, topic, qos)
        self.wait(publisher.get_subscription_count, f"a subscriber to {topic}")
        return publisher

    def holds_within(self, condition, patience_s):
        deadline = time.monotonic() + patience_s
        while not (value := condition()) and time.monotonic() < deadline:
            self._spin()
            if time.monotonic() > self.next_roll_call:
                self.next_roll_call = time.monotonic() + 1.0
                assert not any(child.poll() for child in CHILDREN), "a node has failed"
        return value

    def wait(self, condition, what):
        value = self.holds_within(condition, PATIENCE_S)
        assert value, f"waited in vain for {what}"
        return value

    def send(self, kind, service, request=None):
        if service not in self.clients:
            self.clients[service] = self.node.create_client(kind, service)
        self.wait(self.clients[service].service_is_ready, service)
        return self.clients[service].call_async(request or kind.Request())

    def answer(self, future):
        self.wait(future.done, "an answer")
        return future.result()

    def call(self, kind, service, request=None):
        return self.answer(self.send(kind, service, request))


class Stack:
    """Processes that must all end cleanly. Their log is shown when a test fails."""

    def __init__(self, folder):
        self.log_path = folder / "nodes.log"
        self.log = self.log_path.open("a")
        self.children = CHILDREN

    def __enter__(self):
        return self

    def __exit__(self, *_):
        running.stop(self.children)
        self.log.close()
        print(self.log_path.read_text()[-20_000:])
        failed = [(child.returncode, child.args) for child in self.children if child.returncode]
        self.children.clear()
        assert not failed, failed

    def start(self, *processes):
        """Returns the last one's child."""
        self.children += [running.start(process, self.log) for process in processes]
        return self.children[-1]

    def run(self, *command):
        self.children.append(subprocess.Popen(command, stdout=self.log, stderr=self.log))
        return self.children[-1]

    def kill(self, child):
        child.kill()
        child.wait()
        self.children.remove(child)


def refusal(process):
    """What a node says when it does not accept its parameters."""
    command = running.command_line(process)
    ended = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE_S, check=False)
    assert ended.returncode == 2, ended.stderr
    return ended.stderr
