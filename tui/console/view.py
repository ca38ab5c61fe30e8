"""The middle of the console: readings, timer and plots side by side, or one thing that fills it."""

from collections.abc import Callable
from typing import Any, Literal, TypeVar

from msgspec.structs import replace

from core.results import Analysis
from tui.console.following import Follower, Scene
from tui.layout.analysis import analysis_lines, detail_lines, measured_lines
from tui.layout.lines import BLANK, Line, as_many_as_fit, filled
from tui.layout.scrolling import Scroll
from tui.panes.profile import Profile
from tui.panes.readings import reading_lines, sensor_table
from tui.panes.so_far import result_so_far
from tui.panes.timeline import Timeline
from tui.panes.timer import timer_lines
from tui.plotting.figures import draw_figure

Page = Literal["live", "sensors", "results", "details", "measured"]
Kept = TypeVar("Kept")
_ROWS_FOR_BOTH, _MOST_ROWS_BENEATH, _TIMER_ROWS = 18, 3, 3


class View:
    def __init__(self, follower: Follower) -> None:
        self._follower = follower
        self.timeline, self._profile = Timeline(follower.rig), Profile(follower.rig)
        self.page: Page = "live"
        self.scroll = Scroll()
        # Which plot is shown where there is room for one, and whether it has the screen to itself.
        self.second_plot = self.full = False
        self.shows_both = False
        self._kept: dict[str, tuple[Analysis | None, object, Any]] = {}

    def turn_to(self, page: Page) -> None:
        self.page, self.scroll, self.full = page, Scroll(), False

    def second_plot_name(self, scene: Scene) -> str:
        """Empty while there is none."""
        return "Position plot" if self._profile.exists else "Fit" * bool(scene.analysis and scene.analysis.figures)

    def lines(self, scene: Scene, width: int, height: int) -> list[Line]:
        if self.page == "sensors":
            return self.scroll.visible(sensor_table(self._follower.rig, scene.now.channels, width), width, height)
        if self.page != "live" and (analysis := scene.analysis):
            text = self._keep(
                "page", scene, (self.page, width, height), lambda: self._page_lines(analysis, width, height)
            )
            return self.scroll.visible(text, width, height)
        return self._plots(scene, width, height) if self.full else self._side_by_side(scene, width, height)

    def _page_lines(self, analysis: Analysis, width: int, height: int) -> list[Line]:
        if self.page == "measured":
            return measured_lines(analysis, width, height)
        analysis = replace(analysis, simulated=False)  # the title line says so already
        return (detail_lines if self.page == "details" else analysis_lines)(analysis, width, page=height)

    def _side_by_side(self, scene: Scene, width: int, height: int) -> list[Line]:
        """The result stands under the timer, and takes rows from the plot only where it does not fit there."""
        now, rig, side = scene.now, self._follower.rig, 30 if width < 100 else 36
        result, beneath = self._result(scene, side), []
        if result and len(rig.channels) + 1 + _TIMER_ROWS + max(2, len(result[0])) > height:
            result, beneath = [], self._result(scene, width)[0][:_MOST_ROWS_BENEATH]
        height -= len(beneath)
        readings = reading_lines(rig, now.channels, side, height - _TIMER_ROWS)
        beside = as_many_as_fit(result, height - len(readings) - _TIMER_ROWS)
        blocks = [readings, timer_lines(now.timer, side, height - len(readings) - len(beside)), beside]
        gap = [BLANK] * (len(readings) + _TIMER_ROWS + 1 + len(beside) + 2 <= height)
        left = filled([each for block in blocks for each in (*block, *gap)], side, height)
        right = filled(self._plots(scene, width - side - 2, height), width - side - 2, height)
        rows = [(*a, ("  ", ""), *b) for a, b in zip(left, right, strict=True)]
        return rows + filled(beneath, width, len(beneath))

    def _result(self, scene: Scene, width: int) -> list[list[Line]]:
        problem, homework = scene.now.analysis_problem, self._follower.homework
        if scene.now.step and scene.now.step.shows:  # it is no result "so far"
            return []
        return self._keep(
            f"result {width}", scene, problem, lambda: result_so_far(scene.analysis, problem, homework, width)
        )

    def _plots(self, scene: Scene, width: int, height: int) -> list[Line]:
        has_second = bool(self.second_plot_name(scene))
        self.shows_both = has_second and not self.full and height >= _ROWS_FOR_BOTH
        second = has_second and self.second_plot
        with_strip = self._profile.exists and (second or not self.full) and height >= 9
        strip = self._profile.strip_lines(scene.now, width) if with_strip else []
        height -= len(strip)
        if self.shows_both:
            upper = (height + 1) // 2
            first = filled(self.timeline.lines(scene, width, upper), width, upper)
            return first + filled(self._second(scene, width, height - upper), width, height - upper) + strip
        return filled((self._second if second else self.timeline.lines)(scene, width, height), width, height) + strip

    def _second(self, scene: Scene, width: int, height: int) -> list[Line]:
        if self._profile.exists:
            return self._profile.plot_lines(scene.now, width, height)
        assert scene.analysis
        figure = scene.analysis.figures[0]
        return self._keep("figure", scene, (width, height), lambda: draw_figure(figure, width, height))

    def _keep(self, name: str, scene: Scene, state: object, make: Callable[[], Kept]) -> Kept:
        """What follows from an analysis is laid out once, not each second."""
        kept = self._kept.get(name)
        if kept is None or kept[0] is not scene.analysis or kept[1] != state:
            kept = self._kept[name] = (scene.analysis, state, make())
        made: Kept = kept[2]
        return made
