import csv
import re
import shutil
from pathlib import Path

import pytest

from core.evaluation.comparison import compare_sessions, outliers
from core.session import events as ev
from tests.support import sessions
from tests.support.playing import play_exercise
from tests.support.shell import invoke


def test_an_outlier_is_far_by_both_the_scatter_and_its_own_uncertainty():
    # The median is 50 and the MAD 1, so the limit is 3.5 × 1.4826 = 5.19.
    assert outliers([49, 50, 50, 51, 55.1], [0.1] * 5) == [False] * 5
    assert outliers([49, 50, 50, 51, 55.3], [0.1] * 5) == [False] * 4 + [True]
    assert outliers([49, 50, 50, 51, 55.3], [0.1] * 4 + [2]) == [False] * 5
    assert outliers([1, 100], [0, 0]) == [False, False]


def test_the_published_runs_pool_to_the_published_campaign(published):
    (group,) = compare_sessions(list(sessions.steel_class(published))).groups
    assert len(group.entries) == 17
    (pooled,) = group.pooled
    assert pooled.evaluation == "campaign" and 57 < pooled.estimate.value < 62


def test_unsettled_logs_are_pooled_by_their_forecasts_and_only_within_a_seed():
    paths = [sessions.cutbar("a.heatlab"), sessions.cutbar("b.heatlab"), sessions.cutbar("c.heatlab", seed=7)]
    aluminium, steel, _ = compare_sessions(paths).groups
    (pooled,) = steel.pooled
    assert pooled.run == "pooled, no seed (2 sessions)" and not aluminium.pooled
    assert pooled.estimate.low < 50 < pooled.estimate.high  # the handbook's steel, which the bench has with no seed
    assert pooled.estimate.value == pytest.approx(steel.entries[0].result.estimate.value, rel=0.02)
    assert "another unknown sample" in steel.notes[0]


def test_the_command_marks_a_slip_and_an_early_reading_and_goes_on_past_bad_files():
    for name, hot in (("ann", "70"), ("bob", "71"), ("cyd", "69")):
        sessions.sphere(f"{name}.heatlab", [ev.Entry(0.0, "name", "Name", f"={name} [/]", heading=True)], hot=hot)
    sessions.sphere("early.heatlab", hot="68", unsettled=True)
    sessions.sphere("slip.heatlab", inner_radius="40 mm", outer_radius="80 mm")
    sessions.sphere("home.heatlab", hot="120", simulated=True)
    shutil.copy("ann.heatlab", "twin.heatlab")
    Path("broken.heatlab").write_text("no")
    finished = invoke("compare", ".", "--output", "class.csv")
    assert finished.returncode == 0
    assert "broken.heatlab" in finished.stderr and "twin.heatlab is the same recording" in finished.stderr
    lines = {line.split()[0]: line for line in finished.stdout.splitlines() if "±" in line}
    assert "outlier" in lines["slip"] and "read early" in lines["early"] and "=ann [/]" in lines["ann"]
    assert "(sphere, simulated)" in finished.stdout
    places = {
        line.split()[0]: re.search("[●■▲]", line) for line in finished.stdout.splitlines() if re.search("[●■▲]", line)
    }
    assert (places["slip"][0], places["early"][0]) == ("▲", "■")
    assert places["slip"].start() < places["bob"].start() <= places["ann"].start() < places["early"].start()
    rows = {row["session"]: row for row in csv.DictReader(Path("class.csv").read_text("utf-8-sig").splitlines())}
    flagged = {
        flag: [name for name, row in rows.items() if row[flag] == "yes"]
        for flag in ("outlier", "read early", "simulated")
    }
    assert flagged == {"outlier": ["slip"], "read early": ["early"], "simulated": ["home"]}
    assert float(rows["ann"]["textbook"]) == pytest.approx(0.25) and rows["ann"]["student"] == "'=ann [/]"


def test_a_run_evaluated_alone_and_again_among_others_is_counted_once():
    play_exercise("plate", "plate.heatlab")
    groups = compare_sessions([Path("plate.heatlab")]).groups
    assert [len(group.entries) for group in groups] == [1, 1, 1, 1]
    invoke("report", "plate.heatlab", "--output", "plate.md")
    headings = re.findall("### (.*)", Path("plate.md").read_text("utf-8").partition("## Working")[2])
    assert headings == ["All runs", "Run 3 mm", "Run 6 mm", "Run 10 mm"]


def test_nothing_to_compare_is_bad_input():
    refused = invoke("compare", "missing.heatlab")
    assert refused.returncode == 2 and "does not exist" in refused.stderr
