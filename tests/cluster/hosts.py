"""Hosts on one machine. Each has its own network, processes, name and files, and no route out."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from time import monotonic, sleep

import psutil

ROOT = Path(__file__).parents[2]
NAMES = ("outside", "services", "head", "worker1", "worker2")
ADDRESSES = {name: f"10.77.0.{number}" for number, name in enumerate(NAMES, 1)}
_INSIDE = "AE4BV_CLUSTER_TEST_INSIDE"
_OWN = ["--net", "--mount", "--uts", "--ipc", "--pid", "--fork", "--kill-child", "--mount-proc"]
# All that it can write to is its own. The repository stands for the image, even from under /tmp.
_BOOT = """
mount -t tmpfs tmpfs /tmp && mount -t tmpfs tmpfs /dev/shm && mkdir -p /tmp/home "$PWD"
mount --no-canonicalize --bind . "$PWD"
printf '%s' "$2" > /tmp/hosts && mount --bind /tmp/hosts /etc/hosts
mount -o remount,bind,ro "$PWD" && mount -o remount,bind,ro /
hostname "$1" && ip link set lo up && echo {} > /tmp/home/ray_bootstrap_config.yaml
echo ready
while :; do sleep 1000 & wait; done
"""


def run_in_own_network():
    """Start this program again where it reaches nothing, and all that it starts ends with it."""
    if os.getenv(_INSIDE):
        _ip("link set lo up", "link add lan type bridge", f"link set lan {_card('outside')} up")
        _ip(f"address add {ADDRESSES['outside']}/24 dev lan")
        return
    unshare = ["unshare", *["--map-root-user"] * (os.geteuid() != 0), *_OWN]
    probe = "ip link add one type veth peer name two && ip link add three type bridge"
    if not all(map(shutil.which, ("unshare", "nsenter", "ip"))) or subprocess.call(
        [*unshare, "sh", "-c", probe]
    ):
        sys.exit(
            "This needs Linux with unshare, nsenter and ip (util-linux and iproute2), veth pairs "
            "and bridges, and either root or unprivileged user namespaces."
        )
    os.execvpe("unshare", [*unshare, sys.executable, *sys.argv], os.environ | {_INSIDE: "1"})


def _card(name):
    """The same through every restart, so that no neighbour remembers a wrong one."""
    return f"address 02:00:00:00:00:{NAMES.index(name):02}"


def _ip(*commands, under=()):
    for command in commands:
        subprocess.run([*under, "ip", *command.split()], check=True)


class Host:
    def __init__(self, name, environment, logs):
        self.name, self.address, self._logs = name, ADDRESSES[name], logs
        self._environment = environment | {"HOME": "/tmp/home", "TMPDIR": "/tmp"}
        hosts = "127.0.0.1 localhost\n" + "".join(f"{a} {n}\n" for n, a in ADDRESSES.items())
        self._unshare = subprocess.Popen(
            ["unshare", *_OWN, "sh", "-ec", _BOOT, "-", name, hosts],
            cwd=ROOT,
            stdout=subprocess.PIPE,
        )
        assert self._unshare.stdout.readline(), f"{name} did not start"
        (self._init,) = psutil.Process(self._unshare.pid).children()
        pid = self._init.pid
        self.files, self._link = Path(f"/proc/{pid}/root"), f"to{pid}"
        self._enter = ["nsenter", f"--target={pid}", "--net", "--mount", "--uts", "--ipc", "--pid"]
        _ip(f"link add {self._link} master lan type veth peer name eth0 netns {pid}")
        card = f"link set eth0 {_card(name)} up"
        _ip(card, f"address add {self.address}/24 dev eth0", under=self._enter)
        self.set_link("up")

    def start(self, job, script):
        with (self._logs / f"{self.name}-{job}.log").open("a") as log:
            return subprocess.Popen(
                [*self._enter, "sh", "-ec", f"cd; {script}"],
                env=self._environment,
                stdout=log,
                stderr=log,
            )

    def set_link(self, state):
        _ip(f"link set {self._link} {state}")

    def power_off(self):
        """Its processes die without a word, and its files are gone."""
        _ip(f"link delete {self._link}")
        self._unshare.kill()
        self._unshare.wait()


def wait_for(what, condition, seconds=600):
    deadline = monotonic() + seconds
    while not condition():
        if monotonic() > deadline:
            raise TimeoutError(f"waited {seconds} s for {what}")
        sleep(0.25)
