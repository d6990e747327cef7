"""Run a command beside a Slurm cluster of one node: slurm_node.py COMMAND…

Start this as root in `unshare --net --mount`, so that nothing leaves loopback or touches the host.
"""

import os
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

CONFIGURATION = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0
MinJobAge=3600
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/controller.pid
SlurmdPidFile={folder}/node.pid
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=main Nodes=ALL Default=YES State=UP
"""


def wait_for(condition, what):
    for _ in range(300):
        if condition():
            return
        time.sleep(0.2)
    sys.exit(f"{what} did not come up")


def main(stack):
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm-", dir="/tmp")))
    host = socket.gethostname().split(".")[0]
    (folder / "etc").mkdir()
    (folder / "etc/slurm.conf").write_text(CONFIGURATION.format(host=host, folder=folder))
    (folder / "munge.key").write_bytes(os.urandom(128))
    (folder / "munge.key").chmod(0o600)
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    subprocess.run(["ip", "address", "add", "127.0.0.2/8", "dev", "lo"], check=True)
    # The executor plugin drops SLURM_CONF inside jobs, so the file must be in its usual place.
    subprocess.run(["mount", "--bind", folder / "etc", "/etc/slurm"], check=True)

    def start(*command):
        daemon = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        stack.callback(daemon.wait)
        stack.callback(daemon.terminate)

    files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]
    start("munged", "-F", "-f", f"--socket={folder}/munge.socket", *files)
    wait_for((folder / "munge.socket").exists, "munged")
    start("slurmctld", "-D")
    start("slurmd", "-D")
    wait_for(lambda: b"idle" in subprocess.run(["sinfo"], capture_output=True).stdout, "the node")
    status = subprocess.run(sys.argv[1:]).returncode
    subprocess.run(["squeue", "--states=all", "--noheader", "--format=submitted: %T %m %l"])
    return status


if __name__ == "__main__":
    with ExitStack() as stack:
        sys.exit(main(stack))
