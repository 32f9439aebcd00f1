"""Hosts in network namespaces, joined by a radio.

The simulator is on a host of its own, the world, which has a wire to each of the others and lets
nothing through between them. So sensor data stays off the radio, as it does on a vehicle.
"""

import ctypes
import json
import multiprocessing
import os
import shutil
import subprocess
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

from stalc_bringup import processes

CLONE_NEWNET = 0x40000000
WORLD_ADDRESS = "10.78.0.254"


def namespaces_can_be_made():
    if not shutil.which("ip"):
        return False
    name = f"stalc{os.getpid()}-probe"
    if subprocess.run(["ip", "netns", "add", name], capture_output=True, check=False).returncode:
        return False
    subprocess.run(["ip", "netns", "delete", name], check=True)
    return True


class Network:
    def __init__(self, robots):
        self.prefix = f"stalc{os.getpid()}-"
        self.hosts = ["base", *robots]

    def ip(self, host, command):
        return subprocess.check_output(["ip", "-n", self.prefix + host, *command.split()])

    def __enter__(self):
        try:
            self._build()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        for host in ["air", "world", *self.hosts]:
            subprocess.run(["ip", "netns", "delete", self.prefix + host], check=False)

    def _build(self):
        for host in ["air", "world", *self.hosts]:
            subprocess.run(["ip", "netns", "add", self.prefix + host], check=True)
            self.ip(host, "link set lo up")
        for hub in ["air", "world"]:
            self.ip(hub, "link add hub up type bridge mcast_snooping 0")
        self.ip("world", f"address add {WORLD_ADDRESS}/24 dev hub")
        for number, host in enumerate(self.hosts, start=1):
            for hub, link in [("air", "radio"), ("world", "wire")]:
                far_end = f"peer name {link} netns {self.prefix}{host}"
                self.ip(hub, f"link add port{number} up master hub type veth {far_end}")
                self.ip(host, f"link set {link} up")
            self.ip("world", f"link set port{number} type bridge_slave isolated on")
            self.ip(host, f"address add 10.77.0.{number}/24 dev radio")
            self.ip(host, f"address add 10.78.0.{number} peer {WORLD_ADDRESS} dev wire")

    def put_in_range(self, host, is_in_range):
        """Out of range, the host's interface stays up and every packet is lost."""
        port = f"port{self.hosts.index(host) + 1}"
        self.ip("air", f"link set {port} {'master hub' if is_in_range else 'nomaster'}")

    def radio_bytes(self, host):
        """Sent and received so far, with all headers."""
        [link] = json.loads(self.ip(host, "-json -stats link show radio"))
        return link["stats64"]["tx"]["bytes"], link["stats64"]["rx"]["bytes"]

    def spread(self, wanted):
        """Each process on the host where it belongs, once that host's radio is up."""

        def placed(process):
            if process.executable == "simulator":
                host = "world"
            else:
                host = "base" if process.package == "stalc_base" else process.namespace[1:]
                [process] = processes.on_radio("radio", [process])
            return replace(
                process, prefix=["ip", "netns", "exec", self.prefix + host, *process.prefix]
            )

        return [placed(process) for process in wanted]

    def run_in_world(self, function, *arguments):
        """In a new process, because DDS looks at the network only once in each."""
        context = multiprocessing.get_context("spawn")
        with ProcessPoolExecutor(1, context, self._enter_world) as pool:
            return pool.submit(function, self, *arguments).result()

    def _enter_world(self):
        with open(f"/run/netns/{self.prefix}world") as namespace:
            if ctypes.CDLL(None).setns(namespace.fileno(), CLONE_NEWNET) != 0:
                raise OSError("cannot enter the network namespace")
        # Shared memory would reach across namespaces.
        os.environ.update(
            ROS_AUTOMATIC_DISCOVERY_RANGE="SUBNET", FASTDDS_BUILTIN_TRANSPORTS="UDPv4"
        )
