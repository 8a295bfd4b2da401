"""Runs across three hosts, which are network namespaces, with Open MPI over TCP.

The bridge has a namespace too, so the machine's own network is neither changed nor reached.
"""

import os
import shutil
import signal
import subprocess
import sys
import unittest
from contextlib import suppress

from program import MPIEXEC, PROGRAM, SOURCE, ProgramTest

HOSTS = {"host1": "192.0.2.1", "host2": "192.0.2.2", "host3": "192.0.2.3"}
NETWORK = SOURCE / "inputs/benchmarks/network_small_fast.yaml"
REPORT = "output={report: report.json}"
SAVED = "run.checkpoint=saved"
# Its batches are small, so that a stop is heeded soon.
LONG_WALK = ("run.method=classic", "run.plan={batch_paths: 256}")

MPI_PARAMETERS = {
    "pml": "ob1",
    "btl": "tcp,self",
    "btl_tcp_if_include": "eth0",
    "oob_tcp_if_include": "eth0",
    # The hosts share this machine's cores.
    "mpi_yield_when_idle": 1,
    # Otherwise mpirun waits for seconds after the ranks have exited with status 3.
    "odls_base_sigkill_timeout": 0,
}

# Stands in for ssh. MPI tells hosts apart by name, so each also gets its own.
REMOTE_SHELL = """#!/bin/sh
host=host${{1##*.}}
shift
exec ip netns exec {prefix}$host unshare --uts sh -c "hostname $host && $*"
"""

# Nothing listens on the other host, so the refusal comes after one round trip.
ROUND_TRIP = """import socket, sys, time
for _ in range(2):
    start = time.monotonic()
    socket.socket().connect_ex((sys.argv[1], 9))
print(time.monotonic() - start)
"""


def has_open_mpi():
    return MPIEXEC and any(name in subprocess.getoutput(f"'{MPIEXEC[0]}' --version")
                           for name in ("Open MPI", "OpenRTE"))


@unittest.skipUnless(os.geteuid() == 0 and shutil.which("ip"), "needs root and ip netns")
@unittest.skipUnless(has_open_mpi(), "needs Open MPI")
class Hosts(ProgramTest):
    delay_seconds = 0  # of each host's link, either way

    def setUp(self):
        super().setUp()
        self.prefix = f"fracwalk{os.getpid()}-"
        self.add_namespace("switch")
        self.add_bridge("network")
        for host, address in HOSTS.items():
            self.add_namespace(host)
            self.ip("switch", f"link add {host} type veth peer eth0 netns {self.prefix}{host}")
            self.ip(host, f"address add {address}/24 dev eth0", "link set eth0 up",
                    "link set lo up")
            self.connect(host)
        self.write("remote_shell", REMOTE_SHELL.format(prefix=self.prefix))
        (self.folder / "remote_shell").chmod(0o755)

    def add_namespace(self, name):
        made = subprocess.run(["ip", "netns", "add", self.prefix + name], capture_output=True)
        if made.returncode != 0:
            self.skipTest(f"ip netns is refused: {made.stderr.decode()}")
        self.addCleanup(self.remove_namespace, self.prefix + name)

    def remove_namespace(self, namespace):
        for process in self.call("ip", "netns", "pids", namespace).split():
            with suppress(ProcessLookupError):
                os.kill(int(process), signal.SIGKILL)
        self.call("ip", "netns", "delete", namespace)

    def inside(self, name):
        return ["ip", "netns", "exec", self.prefix + name]

    def ip(self, name, *commands):
        self.call("ip", "-netns", self.prefix + name, "-batch", "-", input="\n".join(commands))

    def add_bridge(self, name):
        self.ip("switch", f"link add {name} type bridge", f"link set {name} up")

    def connect(self, host):
        self.ip("switch", f"link set {host} master network up")

    def start_across(self, *settings, program=PROGRAM, deck="deck.yaml", options=()):
        parameters = {**MPI_PARAMETERS, "plm_rsh_agent": self.folder / "remote_shell"}
        command = [*self.inside("host1"), MPIEXEC[0], "--host", ",".join(HOSTS.values()),
                   "--bind-to", "none", "-x", "OMP_NUM_THREADS=1", "-n", "3"]
        for name, value in parameters.items():
            command += ["--mca", name, str(value)]
        command += [program, deck, *options]
        for setting in settings:
            command += ["--set", setting]
        process = subprocess.Popen(command, cwd=self.folder, stdin=subprocess.DEVNULL, text=True,
                                   stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.addCleanup(self.end, process)
        return process

    def run_across(self, *settings, **how):
        self.finish(self.start_across(*settings, **how))
        report = self.report()
        self.assertEqual((report["ranks"], report["machine"]["ranks_on_node"]), (3, 1))
        return report

    def rank_on(self, host):
        processes = self.call("ip", "netns", "pids", self.prefix + host).split()
        rank, = (int(process) for process in processes
                 if os.path.realpath(f"/proc/{process}/exe") == os.path.realpath(PROGRAM))
        return rank

    def stop_long_walk(self, send_signal):
        """Returns the paths that it saved."""
        (self.folder / "saved").unlink(missing_ok=True)
        process = self.start_across(*LONG_WALK, SAVED, "run.paths=1e12",
                                    "run.checkpoint_seconds=0.05")
        self.wait_until((self.folder / "saved").exists, process)
        send_signal(process)
        self.finish(process, status=3)
        self.assertEqual(self.report()["outcome"], "stopped")
        return self.report()["paths"]

    def test_both_programs_give_the_reference_checksum(self):
        seconds = self.call(*self.inside("host1"), sys.executable, "-c", ROUND_TRIP, HOSTS["host2"])
        self.assertGreater(float(seconds), 3.5 * self.delay_seconds)
        for program in (PROGRAM, f"{PROGRAM}-mini"):
            with self.subTest(program):
                report = self.run_across("run.paths=1e5", REPORT, program=program, deck=NETWORK)
                self.assertEqual(report["benchmark"]["reference"], "matches")
                self.assertEqual(report["verification"]["status"], "passed")

    def test_a_stopped_run_restarts_to_the_bits_of_an_unbroken_one(self):
        saved = self.stop_long_walk(lambda mpirun: mpirun.send_signal(signal.SIGUSR1))
        self.assertGreater(saved, 0)
        paths = f"run.paths={saved + 10000}"
        resumed = self.run_across(*LONG_WALK, SAVED, paths, options=["--resume"])
        self.assertEqual(resumed["resumed_paths"], saved)
        self.assertEqual(resumed["checksum"], self.checksum(*LONG_WALK, paths, threads=2))

    def test_a_signal_on_one_host_stops_all_three(self):
        saved = self.stop_long_walk(lambda _: os.kill(self.rank_on("host3"), signal.SIGTERM))
        self.assertGreater(saved, 0)


@unittest.skipUnless(shutil.which("vde_switch") and shutil.which("wirefilter"),
                     "needs vde-switch and vde-wirefilter")
@unittest.skipUnless(os.path.exists("/dev/net/tun"), "needs tap devices")
class DistantHosts(Hosts):
    """Not every kernel has netem, so each link goes through a wirefilter between two taps."""

    delay_seconds = 0.005

    def connect(self, host):
        bridge, near, far = (f"{host}-{part}" for part in ("bridge", "near", "far"))
        self.add_bridge(bridge)
        self.ip("switch", f"tuntap add {near} mode tap", f"tuntap add {far} mode tap",
                f"link set {host} master {bridge} up", f"link set {near} master {bridge} up",
                f"link set {far} master network up")
        hub = self.folder / f"{host}-hub"
        switch = self.start_on_switch("vde_switch", "--hub", "--tap", near, "--sock", hub)
        self.wait_until((hub / "ctl").exists, switch)
        wire = self.start_on_switch("wirefilter", "-v", f"{hub}:tap://{far}",
                                    "-d", f"{1000 * self.delay_seconds:g}")
        show = ("ip", "-netns", self.prefix + "switch", "link", "show", far)
        self.wait_until(lambda: "state UP" in self.call(*show), wire)

    def start_on_switch(self, *command):
        """Either tool ends when its input does, so that is held open."""
        process = subprocess.Popen([*self.inside("switch"), *command], stdin=subprocess.PIPE,
                                   stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.addCleanup(self.end, process)
        return process
