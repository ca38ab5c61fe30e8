"""Where everything goes on the console's screen."""

from tui.console.desk import Desk
from tui.layout.keys import Key, key_lines
from tui.layout.lines import Line, filled, line, paragraph, ruled, shortened, spread, width_of
from tui.panes import status, wizard

_FEWEST_MIDDLE_ROWS, _MOST_FIELD_ROWS, _WIDEST_DIALOGUE = 6, 5, 100


def arrange(desk: Desk, width: int, height: int) -> list[Line]:
    """An alarm, a call to switch and the heater's key stay in sight whatever else is open."""
    now, follower = desk.scene.now, desk.follower
    top = [status.title_line(follower.link.listing.title, now, width, simulated=follower.rig.simulated)]
    top += [] if desk.view.full else status.bench_lines(now)
    top += status.alarm_lines(now, width)
    foot = status.call_lines(now) + paragraph(desk.message, width, "bold magenta")[:3]
    room = height - len(top) - len(foot) - 2
    task = _task(desk, width, room - min(_FEWEST_MIDDLE_ROWS, room // 3))
    middle = filled(desk.view.lines(desk.scene, width, room - len(task)), width, room - len(task))
    body = middle + task
    if desk.dialogues:
        box = desk.dialogues[0].boxed(min(width, _WIDEST_DIALOGUE), room)
        body[max(0, room - len(box)) :] = box
    return top + body + foot + _keys(desk, width)


def _task(desk: Desk, width: int, most_rows: int) -> list[Line]:
    """The step, and whatever is to be typed. Its text scrolls if need be; its fields and its problem stay."""
    now, typing = desk.scene.now, desk.typing
    fixed = wizard.problem_lines(now.step, width)[: most_rows // 3 + 1] if now.step else []
    if now.hand and typing.hand_form and not typing.step_form:
        last = line(("last: " + status.moment_words(*now.hand.recent[0]), "dim")) if now.hand.recent else ()
        fixed.append(ruled(line(status.countdown(now.hand, desk.scene.rig_time())), width, shortened(last, width // 2)))
    if typing.form:
        active = now.steering and not typing.paused and not desk.dialogues
        fixed += typing.form.lines(width, max(1, min(_MOST_FIELD_ROWS, most_rows - len(fixed) - 3)), active=active)
    if not now.step:
        return fixed
    text = [] if desk.view.full else wizard.step_lines(now.step, width)
    visible = desk.step_scroll.visible(text, width, max(2, most_rows - len(fixed) - 1))
    return [wizard.step_heading(now.step, width), *visible, *fixed]


def _keys(desk: Desk, width: int) -> list[Line]:
    """What steers the rig, then what changes the view. The keys that must be found in a hurry keep their place."""
    now = desk.scene.now
    off = [("Ctrl+O", "Heater off")] * bool(now.heater)
    if desk.dialogues:
        return [_key_row([], off, width), ()]
    if now.steering and desk.typing.takes_letters:
        second = _key_row([], [("F1", "Help"), ("Ctrl+C", "Quit")], width)
    else:
        second = _key_row(_viewing_keys(desk), [("?", "Help"), ("q", "Quit")], width)
    return [_key_row(_steering_keys(desk), off, width), second]


def _key_row(keys: list[Key], fixed: list[Key], width: int) -> Line:
    right = sum(key_lines(fixed, width), ())
    return spread(sum(key_lines(keys, width - width_of(right) - 2), ()), right, width)


def _steering_keys(desk: Desk) -> list[Key]:
    now, typing = desk.scene.now, desk.typing
    if not now.steering:
        return [] if desk.follower.watch else [("t", "Take control")]
    step, keys = now.step, list[Key]()
    if typing.paused:
        keys = [("Enter", "Type on")]
    elif typing.form and typing.takes_letters:
        keys = [*typing.form.keys(step.confirm if step and typing.step_form else "Store it"), ("Esc", "and then:")]
    elif step and step.confirm:
        keys = [("Enter", step.confirm)]
    keys += [("x", "Reset alarm")] * bool(now.alarms or (now.heater and now.heater.locked))
    keys += [("e", "Correct")] * bool(now.hand and now.hand.recent)
    if step:
        return [*keys, *wizard.step_keys(step), ("i", "Interval")]
    return [*keys, *[("h", "Heater on")] * bool(now.heater), ("m", "Mark a change"), ("n", "Note"), ("i", "Interval")]


def _viewing_keys(desk: Desk) -> list[Key]:
    view, scene = desk.view, desk.scene
    results = "Details" if view.page == "results" else "Result" if view.page != "details" else "Less"
    details = [("d", results)] * desk.follower.may_show_results(scene)
    if view.page != "live":
        return [("p", "Plots"), *details, ("v", "Less" if view.page == "sensors" else "Raw")]
    other = "Time plot" if view.second_plot and not view.shows_both else view.second_plot_name(scene)
    return [
        *[("p", other.removesuffix(" plot"))] * bool(view.second_plot_name(scene)),
        ("f", "All panes" if view.full else "Full"),
        ("z", "Zoom"),
        ("v", "Raw"),
        *[("u", "Unit")] * view.timeline.has_several_units,
        *details,
        ("a", "Smooth"),
        ("c", "Clear"),
        *[("o", "One")] * view.timeline.has_several_traces,
    ]
