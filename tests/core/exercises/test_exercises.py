from pathlib import Path

import pytest

from core.errors import InputError
from core.exercises.checking import check_against_rig, left_heating
from core.exercises.definition import Evaluate, Question
from core.exercises.loading import load_exercise, shipped_exercises
from core.exercises.own_value import judge
from core.exercises.parameters import check_parameters
from core.rigs.loading import load_rig, shipped_rigs
from core.session import events as ev
from core.session.reader import Session
from tests.support.desk import write
from tests.support.playing import play_exercise
from tests.support.shell import invoke


@pytest.mark.parametrize("name", shipped_exercises())
def test_every_shipped_exercise_finds_an_unknown_sample_and_reports(name):
    loaded = load_exercise(name)
    check_parameters(loaded)
    for rig in (each for each in shipped_rigs() if each.startswith(name)):
        check_against_rig(loaded, load_rig(rig))
    assert left_heating(loaded.exercise) is None
    assert any(isinstance(step, Question) and step.conclusion for step in loaded.exercise.steps)
    assert any(isinstance(step, Evaluate) and step.own_value for step in loaded.exercise.steps)

    played = play_exercise(name, "s.heatlab", rig=f"{name}-sim", seed=1, report=True)
    assert not played.problems
    recommended = [each for each in played.analysis(name).results if each.recommended]
    by_kind = {(each.run, each.quantity): each.estimate for each in recommended}
    assert len(by_kind) == len(recommended)
    assert played.truth
    for truth in played.truth:
        estimate = by_kind[truth.run, truth.quantity]
        assert abs(estimate.value - truth.value) < 4 * estimate.u
    assert not any(each.on for each in Session(Path("s.heatlab")).ledger.all(ev.Switched)[-1:])
    assert "SIMULATED" in Path(played.report).read_text(encoding="utf-8").upper()


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ('minimum = "20 min"', 'minimun = "20 min"', r"steps\[\d+\]: the key 'minimun'.*Did you mean 'minimum'"),
        ('type = "zero"', 'type = "zeroo"', r"steps\[4\].type.*Did you mean 'zero'"),
        ('until = "forecast"', 'until = "forcast"', "Did you mean 'forecast'"),
        ('minimum = "20 min"', 'minimum = "20 kg"', r"steps\[\d+\].minimum: 'kg' cannot be converted"),
        ('method = "absolute"', 'method = "absolut"', "Did you mean 'absolute'"),
        ('channels = ["t1"', 'channels = ["t11"', "Did you mean 't1'"),
        ('label = "Voltage", unit = "V"', 'label = "Voltage", unit = "A"', "cannot be in 'A'"),
        ('reference = "aluminium"', 'reference = "aluminum"', "Did you mean 'aluminium'"),
        ('heater = "on"', 'heater = "zap"', "Choose from: off, on"),
        ('minimum = "20 min"', 'minimum = "20 minut"', "Did you mean 'min'"),
        ('name = "current"', 'name = "curent"', "Did you mean 'current'"),
        ("set = { material", "set = { Material", "Did you mean 'material'"),
        ('title = "Check the rig"', "title = Check the rig", "not valid TOML.*line"),
    ],
)
def test_a_mistake_gets_the_file_the_key_and_the_nearest_spelling(right, wrong, message):
    text = load_exercise("cutbar").text
    assert right in text
    with pytest.raises(InputError, match=f"mine.toml.*{message}"):
        loaded = load_exercise(write("mine.toml", text.replace(right, wrong, 1)))
        check_against_rig(loaded, load_rig("cutbar-sim"))
        check_parameters(loaded)


@pytest.mark.parametrize(
    ("own", "agrees", "words"),
    [
        (53.0, True, "agrees"),
        (13.4, False, "radius"),
        (0.0535, False, "millimetres"),
        (-53.4, False, "sign"),
        (70, False, "too high"),
    ],
)
def test_a_students_slip_is_named_without_giving_the_answer_away(own, agrees, words):
    found, verdict = judge(own, 53.45, [("was the diameter taken for a radius?", 53.45 / 4)])
    assert (found, words in verdict, "53" in verdict) == (agrees, True, False)


def test_check_warns_of_an_exercise_that_leaves_the_heater_on():
    text = 'title = "Hot"\nsimulated_rig = "plate-sim"\n[[steps]]\ntype = "instruct"\ntitle = "Heat"\nheater = "on"\n'
    assert "No step after 'Heat'" in invoke("exercise", "check", write("hot.toml", text)).stderr
