"""Through a real sshd of its own on loopback, alone and inside tmux: start an exercise, lose the client, rejoin.

    python -m tests.benchmarks.over_ssh

Needs OpenSSH's server and client, and tmux. Run as root, sshd also needs its folder /run/sshd.
"""

import os
import re
import shlex
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from core.session.reader import Session
from tests.support.shell import eventually, heatlab
from tests.support.terminal import HEATLAB, Terminal

WAIT = "Wait for the aluminium"


@contextmanager
def server(folder):
    """Gives the options with which ssh and scp reach it, and its port."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    for key in ("host", "client"):
        subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", folder / key], check=True)
    (folder / "known").write_text(f"[127.0.0.1]:{port} {(folder / 'host.pub').read_text()}")
    (folder / "sshd_config").write_text(
        f"ListenAddress 127.0.0.1:{port}\nHostKey {folder}/host\nAuthorizedKeysFile {folder}/client.pub\n"
        f"PidFile none\nStrictModes no\nAuthenticationMethods publickey\nSubsystem sftp internal-sftp\n"
        f"SetEnv HEATLAB_RUNTIME={folder} HEATLAB_SETTINGS={folder}/none LANG=C.UTF-8\n"
    )
    command = [shutil.which("sshd") or "/usr/sbin/sshd", "-D", "-e", "-f", folder / "sshd_config"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as daemon:
        try:
            assert "listening" in (first_words := daemon.stderr.readline()), first_words
            yield ["-F", "none", "-i", f"{folder}/client", "-o", f"UserKnownHostsFile={folder}/known"], port
        finally:
            daemon.terminate()


def trial(login, session, *, loss, tmux=()):
    """`loss` is what befalls the client: SIGKILL closes the connection, and SIGSTOP leaves it hanging."""
    demo = [*HEATLAB, "demo", "--session", str(session), "--speed", "10"]
    with login([*tmux, "new-session", shlex.join(demo)] if tmux else demo) as first:
        first.go_on_until(WAIT)
        os.kill(first.process.pid, loss)
        lost_at = Session(session).samples
        eventually(lambda: Session(session).samples > lost_at + 50)
        with login([*tmux, "attach"] if tmux else [*HEATLAB, "attach"]) as second:
            rejoining = second.wait_for("q Quit")
            assert WAIT in second.text and re.search("[│┤][⠁-⣿]", second.text), second.text
            if taken_over := "WATCHING" in second.text:
                second.press("t", "Take over")
                second.press("y", "s Read early")
            second.press("q", "Stop recording")
            second.type("s")
            second.finish()
    times, raw = Session(session).raw()
    assert times.tolist() == list(range(1, len(times) + 1)) and np.isfinite(raw).all()
    return f"rejoined in {rejoining:.1f} s{', taking control' * taken_over}; {len(times)} rows, none missing"


def fetch_report(login, session, options):
    with login([*HEATLAB, "demo", "--session", str(session), "--speed", "5000"]) as terminal:
        terminal.go_on_until("The exercise is complete")
        terminal.type("q")
        terminal.finish()
    offered = re.findall(r"scp -P [^\x1b\r]*", terminal.received.decode())[-1]
    with tempfile.TemporaryDirectory() as home:
        subprocess.run(["scp", "-q", *options, *shlex.split(offered)[1:]], cwd=home, check=True)
        assert Path(home, f"{session.stem}.html").read_bytes() == session.with_suffix(".html").read_bytes()
    return "fetched the report"


def main():
    with tempfile.TemporaryDirectory(prefix="hl") as name, server(folder := Path(name)) as (options, port):
        os.environ["HEATLAB_RUNTIME"] = name
        tmux = ["tmux", "-u", "-f", os.devnull, "-S", f"{name}/tmux"]

        def login(command):
            return Terminal(["ssh", "-t", *options, "-p", port, "127.0.0.1", shlex.join(command)])

        trials = {
            "the client is killed": lambda session: trial(login, session, loss=signal.SIGKILL),
            "the client hangs": lambda session: trial(login, session, loss=signal.SIGSTOP),
            "killed, inside tmux": lambda session: trial(login, session, loss=signal.SIGKILL, tmux=tmux),
            "the scp line": lambda session: fetch_report(login, session, options),
        }
        for number, (label, attempt) in enumerate(trials.items()):
            session = folder / f"skupina č. {number}.heatlab"
            try:
                print(f"{label:22}{attempt(session)}", flush=True)
            finally:
                heatlab("stop", session)


if __name__ == "__main__":
    main()
