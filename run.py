#!/usr/bin/env python3
"""Set heatlab up in .venv beside this file, then run it.

python3 run.py demo      the cut-bar exercise on the simulated rig
python3 run.py test      the test suite
python3 run.py ...       any other heatlab command
"""

import hashlib
import os
import platform
import signal
import struct
import subprocess
import sys

ROOT = os.path.dirname(os.path.abspath(__file__))
VENV = os.path.join(ROOT, ".venv")
PYTHON = os.path.join(VENV, "Scripts", "python.exe") if os.name == "nt" else os.path.join(VENV, "bin", "python")
STAMP = os.path.join(VENV, "heatlab-installed")


def refuse(message):
    sys.stderr.write("heatlab cannot be set up: " + message + "\n")
    sys.exit(1)


def check_machine():
    if sys.version_info < (3, 11):
        refuse("it needs Python 3.11 or later, and this is %s. Install a newer Python." % platform.python_version())
    if struct.calcsize("P") < 8:
        refuse("this Python is 32-bit, and scipy is built for 64-bit systems only. Install a 64-bit Python.")


def succeeds(*command):
    """Run a set-up command, keeping standard output free for heatlab's own."""
    try:
        return subprocess.call(command, stdout=sys.stderr) == 0
    except OSError:
        return False


def works(code):
    try:
        return subprocess.call([PYTHON, "-c", code], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) == 0
    except OSError:
        return False


def create_environment():
    if works("import pip") or succeeds(sys.executable, "-m", "venv", "--clear", VENV):
        return
    refuse(
        "Python could not create %s. Check that the folder is writable; "
        "on Debian and Ubuntu, install the package python3-venv." % VENV
    )


def install(*requirements):
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--prefer-binary"]
    if not succeeds(*pip, *requirements):
        refuse("pip failed, for the reason above. For a PC with no network, see docs/installing.md.")


def suit_processor():
    """numpy 2.4 refuses processors older than x86-64-v2 (about 2009); earlier releases accept them."""
    if not works("import numpy"):
        install("numpy<2.4")
        if not works("import numpy"):
            refuse("numpy does not run on this processor. heatlab needs a 64-bit x86 or ARM machine.")


def installed_extras(fingerprint):
    """The extras that an up-to-date environment has, or None if it is missing or stale."""
    if not (os.path.exists(STAMP) and os.path.exists(PYTHON)):
        return None
    with open(STAMP, encoding="ascii") as file:
        stamped, _, extras = file.read().partition(" ")
    return extras if stamped == fingerprint else None


def set_up(extras):
    with open(os.path.join(ROOT, "pyproject.toml"), "rb") as file:
        fingerprint = hashlib.sha256(file.read() + os.fsencode(ROOT)).hexdigest()
    if installed_extras(fingerprint) in (extras, "[test]"):
        return
    sys.stderr.write("Setting heatlab up in %s. This takes a minute or two, once.\n" % VENV)
    create_environment()
    install("--editable", ROOT + extras)
    suit_processor()
    # pip compiles nothing in an editable install, and Python may not be allowed to later.
    succeeds(PYTHON, "-m", "compileall", "-q", os.path.join(ROOT, "core"), os.path.join(ROOT, "tui"))
    with open(STAMP, "w", encoding="ascii") as file:
        file.write(fingerprint + " " + extras)


def main(arguments):
    check_machine()
    if arguments[:1] == ["test"]:
        set_up("[test]")
        workers = str(min(4, (os.cpu_count() or 1) + 1))
        return subprocess.call([PYTHON, "-m", "pytest", "-q", "-n", workers, *arguments[1:]], cwd=ROOT)
    set_up("")
    command = [PYTHON, "-P", "-m", "tui", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is heatlab's to handle
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
