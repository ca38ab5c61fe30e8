"""The command line's promises: formats, exit statuses and messages."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx

from tests.support.shell import heatlab, invoke


def results(finished, evaluation, quantity="conductivity"):
    assert finished.returncode == 0, finished.stderr
    found = json.loads(finished.stdout)["results"]
    return {each["run"]: each for each in found if (each["evaluation"], each["quantity"]) == (evaluation, quantity)}


def test_analyze_prints_the_result_format(published):
    linear = results(invoke("analyze", "comparative", published / "cutbar-steel.csv", "--json"), "linear")
    assert [linear[run]["value"] for run in ("1", "16", "17")] == approx([109.64, 53.89, 49.45], abs=0.01)
    assert linear["17"]["u"] == approx(1.9, abs=0.05)
    assert linear["17"].keys() >= {"run", "evaluation", "quantity", "unit", "value", "u", "low", "high", "recommended"}


def test_a_played_exercise_is_repeatable_and_its_session_gives_the_same_again():
    played = [invoke("run", "two-rods", "--auto", "--seed", 4, "--session", name, "--json") for name in "ab"]
    assert results(played[0], "model") == results(played[1], "model")
    assert results(invoke("analyze", "two-rods", "a", "--json"), "model") == results(played[0], "model")
    truth = json.loads(played[0].stdout)["truth"][0]
    assert truth.keys() == {"run", "quantity", "value"}
    assert repr(truth["value"])[:8].encode() not in Path("a").read_bytes()


def test_a_warning_that_several_runs_share_is_given_once():
    warnings = json.loads(invoke("run", "cutbar", "--auto", "--json").stdout)["warnings"]
    assert [each.partition(":")[0] for each in warnings if "not settled" in each] == ["Runs aluminium, steel, bronze"]


def test_with_no_terminal_the_demo_plays_itself():
    finished = invoke("demo")
    assert finished.returncode == 0
    assert all(word in finished.stdout for word in ("aluminium", "steel", "bronze", "SIMULATED"))
    report = Path(finished.stdout.rpartition("Report: ")[2].strip()).read_text(encoding="utf-8")
    assert ("bronze" in report, "not been closed" in report) == (True, False)
    assert "finished, simulated" in invoke("list", "sessions", "--json").stdout


def test_record_then_status_then_never_overwritten():
    arguments = ("record", "--rig", "cutbar-sim", "--speed", 1e5, "--duration", 30_000, "--session", "s.heatlab")
    assert "30000 rows" in invoke(*arguments).stdout
    state = json.loads(invoke("status", "s.heatlab", "--json").stdout)
    assert (state["recording"], state["recorder_pid"], state["samples"]) == (False, None, 30_000)
    before, again = Path("s.heatlab").read_bytes(), invoke(*arguments)
    assert (again.returncode, Path("s.heatlab").read_bytes()) == (2, before)


def test_a_rig_converts_a_log_of_its_raw_volts():
    # Pt1000 at 50 and 20 °C (IEC 60751), below 2870 Ω from 5 V.
    hot, cold = (5 * ohms / (ohms + 2870) for ohms in (1194.0, 1077.9))
    rows = (f"{second},{hot + (cold - hot) * 0.98**second:.6f}" for second in range(600))
    Path("volts.csv").write_text("time (s),ai0 (V)\n" + "\n".join(rows) + "\n")
    finished = invoke("analyze", "settling", "volts.csv", "--rig", "cutbar-usb6001", "--json")
    assert results(finished, "model", "final_temperature")["t1"]["value"] == approx(50, abs=0.05)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("analyze comparativ", "Did you mean 'comparative'"),
        ("analyze comparative missing.csv", "missing.csv"),
        ("analyze plate --set powr=3", "Did you mean 'power'"),
        ("analyze plate --set power", "NAME=VALUE"),
        ("analyze comparative --set diameter=30", "A bare number is in m"),
        ("run cutbar --rig cutbar-usb6001 --auto", "only simulated"),
        ("run cutbar --rig disc-sim --auto", "not a channel"),
        ("run cutbar --rig cutbar-sim", "needs a terminal"),
        ("record --rig cutbar-sim --speed 0", "above 0"),
        ("record --rig cutbar-sim --duration -1", "above 0"),
        ("record --rig cutbar-sim --heat fast", "square wave"),
        ("record --rig cutbar-usb6001 --seed 1", "real rig"),
        ("record --rig cutbar", "Did you mean 'cutbar-sim'"),
        ("attach", "Nothing is recording"),
        ("status nowhere.heatlab", "does not exist"),
    ],
)
def test_bad_input_gets_status_2_with_cause_and_remedy(arguments, words):
    finished = invoke(*arguments.split())
    assert (finished.returncode, finished.stdout) == (2, "")
    assert words in finished.stderr
    assert not list(Path().rglob("*.heatlab"))


def test_a_file_in_the_methods_place_is_pointed_out(published):
    assert "The method comes before the file" in invoke("analyze", published / "cutbar-steel.csv").stderr


def test_with_no_ni_driver_one_message_names_the_demo():
    finished = heatlab("record", "--rig", "cutbar-usb6001")
    assert (finished.returncode, "heatlab demo" in finished.stderr, "Traceback" in finished.stderr) == (1, True, False)
    assert not list(Path().rglob("*.heatlab"))


def test_an_unforeseen_error_goes_to_the_log_and_not_to_the_user(monkeypatch):
    monkeypatch.setattr("core.recorder.directory.running", lambda: 1 / 0)
    finished = invoke("status")
    log = Path(finished.stderr.partition("are in ")[2].partition(";")[0])
    assert (finished.returncode, "Traceback" in finished.stderr) == (1, False)
    assert "Traceback" in log.read_text(encoding="utf-8")


def test_the_settings_give_the_default_rig_and_folder(monkeypatch):
    Path("lab.toml").write_text('rig = "plate-sim"\nsessions = "class/2B"\n')
    monkeypatch.setenv("HEATLAB_SETTINGS", "lab.toml")
    assert invoke("record", "--speed", 1e4, "--duration", 20).returncode == 0
    assert [path.name[:9] for path in Path("class/2B").iterdir()] == ["plate-sim"]


def test_the_shell_completes_names():
    request = {
        "_HEATLAB_COMPLETE": "complete_bash",
        "COMP_WORDS": "heatlab run cutbar --rig cutbar-",
        "COMP_CWORD": "4",
    }
    assert heatlab(env=os.environ | request).stdout.split() == ["cutbar-sim", "cutbar-usb6001"]


@pytest.mark.parametrize(
    ("module", "forbidden"),
    [
        ("tui.cli, core.recorder.link, core.session.summary", "numpy rich textual"),
        ("core.recorder.service", "scipy GTC textual rich matplotlib"),
    ],
)
def test_light_processes_load_nothing_heavy(module, forbidden):
    code = f"import sys, {module}; print(*sorted(set(sys.modules) & set({forbidden.split()})))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "\n"
