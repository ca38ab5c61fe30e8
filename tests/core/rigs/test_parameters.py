import pytest

from core.errors import InputError
from core.rigs.loading import load_rig, shipped_rigs
from core.rigs.parameters import check_rig_parameters
from tests.support.desk import write
from tests.support.shell import invoke

RIG = 'title = "Bars"\n[instruments.eye]\ndriver = "hand"\n[[channels]]\nname = "t1"\ninstrument = "eye"\n'


@pytest.mark.parametrize("name", shipped_rigs())
def test_a_shipped_rig_gives_only_what_a_method_takes(name):
    rig = load_rig(name).rig
    check_rig_parameters(rig, name)
    rig.parameters["diamter"] = "30 mm"
    with pytest.raises(InputError, match="Did you mean 'diameter'"):
        check_rig_parameters(rig, name)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ('[parameters]\ndiameter = "30 kg"', "in parameters: diameter: 'kg' cannot be converted"),
        ('[parameters]\nmaterial = "coper"', "copper"),
        ('[live]\nmethod = "setling"', "in live.method: 'setling' is not a method. Did you mean 'settling'"),
    ],
)
def test_rig_check_names_the_file_and_the_key(more, words):
    finished = invoke("rig", "check", write("bars.toml", RIG + more))
    assert (finished.returncode, "bars.toml" in finished.stderr, words in finished.stderr) == (2, True, True)


def test_a_result_says_that_a_misspelt_value_was_not_used(published):
    rig = write("bars.toml", RIG + '[parameters]\ndiamter = "20 mm"')
    finished = invoke("analyze", "comparative", published / "cutbar-exercise.csv", "--rig", rig, "--json")
    assert "'diamter', which was not used. Did you mean 'diameter'?" in finished.stdout
