"""The first screen, and the lists that lead from it to a Choice."""

from collections.abc import Sequence
from pathlib import Path

from core.errors import HeatlabError
from core.version import VERSION
from tui.app import HeatlabApp
from tui.layout.keys import Key
from tui.layout.lines import BLANK, Line, line, paragraph
from tui.screens.home import choices
from tui.screens.home.choices import Choice, Offer
from tui.screens.home.files import FilePicker
from tui.screens.home.sessions import HEADER, past_sessions
from tui.screens.page import Page
from tui.screens.picker import Cursor, Picker

_OPEN = Offer("open", ("Open a file",), "Evaluate a logger's file, a spreadsheet, or a session from elsewhere.")
_TYPE = Offer("type", ("Type or paste a table",), "Evaluate readings from a notebook or a spreadsheet.")
_VALUES = Offer("values", ("Calculate from values",), "Fill in a method's form, with no table of readings.")
_FROM_FILE = Offer("", ("another…",), "Choose a TOML file of your own.")
_HELP = "New here? The demo leads you through an exercise. `heatlab --help` lists the commands that do all this too."


class HomeApp(HeatlabApp[Choice]):
    def __init__(self, start_file: Path | None = None) -> None:
        super().__init__()
        self._start_file = start_file

    def on_mount(self) -> None:
        self.push_screen(home := Home())
        if self._start_file:
            try:
                home.open_file(self._start_file)
            except HeatlabError as error:
                home.complain(error)


class Home(Page):
    def __init__(self) -> None:
        super().__init__(f"heatlab {VERSION}", _HELP)
        self._cursor = Cursor()
        self._offers = self._on_offer()

    @staticmethod
    def _on_offer() -> list[Offer]:
        usual = [choices.START, choices.DEMO, choices.MONITOR, choices.PAST, _OPEN, _TYPE, _VALUES]
        return [*choices.rejoinable(), *usual]

    def on_screen_resume(self) -> None:
        self._offers = self._on_offer()

    def keys(self) -> Sequence[Key]:
        numbers = f"1-{min(9, len(self._offers))}"
        return [("↑↓", "Move"), ("Enter", "Choose"), (numbers, "Choose by number"), ("?", "Help"), ("q", "Quit")]

    def draw(self, width: int, height: int) -> list[Line]:
        rows = [
            line((f" {number if number < 10 else ' '}  ", "bold bright_blue"), each.cells[0])
            for number, each in enumerate(self._offers, 1)
        ]
        menu = self._cursor.shown(rows, min(width, 76), min(len(rows), height - 7))
        about = paragraph(self._offers[self._cursor.place].about, width)
        return [
            line(("Measure how heat is conducted, from the sensors to the report.", "dim")),
            BLANK,
            *menu,
            BLANK,
            *about,
        ]

    def press(self, key: str, character: str) -> None:
        numbered = {str(place + 1): place for place in range(len(self._offers))}
        if character == "q":
            self.app.exit()
        elif key == "enter" or character in numbered:
            self._cursor.place = numbered.get(character, self._cursor.place)
            self._follow(self._offers[self._cursor.place].key)
        else:
            self._cursor.move(key, len(self._offers))

    def _follow(self, key: str) -> None:
        actions = {
            choices.START.key: self._choose_exercise,
            choices.DEMO.key: lambda: self.app.exit(Choice("demo")),
            choices.MONITOR.key: lambda: self._choose_rig(None),
            choices.PAST.key: self._list_sessions,
            _OPEN.key: lambda: self.app.push_screen(FilePicker("Open a file", self.open_file)),
            _TYPE.key: self._type_table,
            _VALUES.key: self._calculate,
        }
        actions.get(key, lambda: self.app.exit(Choice("attach", session=Path(key))))()

    def _choose_exercise(self) -> None:
        def chosen(key: str) -> None:
            if key:
                self._choose_rig(key)
            else:
                self.app.push_screen(FilePicker("Which exercise file?", lambda path: chosen(str(path)), ".toml"))

        self.app.push_screen(Picker("Which exercise?", [*choices.exercises(), _FROM_FILE], chosen))

    def _choose_rig(self, exercise: str | None) -> None:
        def chosen(key: str) -> None:
            if key:
                choices.check_rig(key, exercise)
                self.app.exit(Choice("run" if exercise else "monitor", exercise, key))
            else:
                self.app.push_screen(FilePicker("Which rig file?", lambda path: chosen(str(path)), ".toml"))

        title = f"{Path(exercise).stem}: on which rig?" if exercise else "Which rig?"
        self.app.push_screen(Picker(title, [*choices.rigs(exercise), _FROM_FILE], chosen))

    def _list_sessions(self) -> None:
        offers, place = past_sessions()
        picker = Picker("Past sessions", offers, lambda key: self.open_file(Path(key)), HEADER if offers else ())
        picker.lead = place
        picker.help_text += " Titles, headings, rigs, runs and notes are searched too. Open a file finds any other."
        self.app.push_screen(picker)

    def open_file(self, path: Path) -> None:
        from tui.screens.workbench import workbench_for

        self.app.push_screen(workbench_for(path))

    def _type_table(self) -> None:
        from tui.screens.workbench.typed import TypingScreen

        self.app.push_screen(TypingScreen())

    def _calculate(self) -> None:
        from tui.screens.workbench.file import FileWorkbench

        self.app.push_screen(FileWorkbench("Values", None))
