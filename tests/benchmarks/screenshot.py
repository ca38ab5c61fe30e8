"""The README's picture: the demo in a pseudo-terminal, late in the steel's wait (POSIX only).

python -m tests.benchmarks.screenshot docs/images/console.svg
"""

import os
import subprocess
import sys
import tempfile
from html import escape
from itertools import groupby
from pathlib import Path

from tests.support.terminal import HEATLAB, Terminal

SIZE, WIDTH, HEIGHT, MARGIN = (104, 38), 9, 18, 12
PAPER = "#16181d"
INKS = {
    "default": "#d8dce3",
    "red": "#f0706a",
    "green": "#7fce7a",
    "brown": "#e6c25c",
    "magenta": "#cf8ae8",
    "cyan": "#5fcdd6",
    "brightblue": "#6aa8ff",
}
# Drawn as shapes, since a browser's font may lack them or give them another width.
BRAILLE_DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))
ARMS = {"─": "lr", "━": "lr", "┄": "lr", "│": "ud", "┊": "ud", "┤": "udl", "└": "ur", "┬": "lrd"}
SHADES = {"░": 0.35, "▒": 0.55, "▓": 0.78, "█": 1.0}


def shape(letter, x, y, ink):
    if "⠀" <= letter <= "⣿":
        places = [place for bit, place in enumerate(BRAILLE_DOTS) if ord(letter) >> bit & 1]
        dots = "".join(f"M{x + 2 + 4.5 * across:g} {y + 2 + 4.5 * down:g}h0" for across, down in places)
        return f'<path d="{dots}" stroke="{ink}" class="d"/>'
    if letter in SHADES:
        return f'<path d="M{x} {y}h{WIDTH}v{HEIGHT}h-{WIDTH}z" fill="{ink}" opacity="{SHADES[letter]}"/>'
    moves = {"l": f"h-{WIDTH / 2}", "r": f"h{WIDTH / 2}", "u": f"v-{HEIGHT / 2:g}", "d": f"v{HEIGHT / 2:g}"}
    arms = "".join(f"M{x + WIDTH / 2} {y + HEIGHT / 2:g}{moves[arm]}" for arm in ARMS[letter])
    return f'<path d="{arms}" stroke="{ink}" class="{ {"━": "w", "┄": "b", "┊": "b"}.get(letter, "l") }"/>'


def row_elements(cells, y):
    for (colour, bold, reverse), run in groupby(
        enumerate(cells), lambda each: (each[1].fg, each[1].bold, each[1].reverse)
    ):
        placed, ink = [(column * WIDTH, cell.data) for column, cell in run], INKS[colour]
        if reverse:
            yield f'<rect x="{placed[0][0]}" y="{y}" width="{len(placed) * WIDTH}" height="{HEIGHT}" fill="{ink}"/>'
        drawn = [(x, letter) for x, letter in placed if "⠀" <= letter <= "⣿" or letter in ARMS | SHADES]
        yield from (shape(letter, x, y, ink) for x, letter in drawn)
        for x, letter in (each for each in placed if each not in drawn and each[1] != " "):
            weight = ' class="s"' * bold
            yield f'<text x="{x}" y="{y + 14}" fill="{PAPER if reverse else ink}"{weight}>{escape(letter)}</text>'


def picture(screen):
    width, height = screen.columns * WIDTH + 2 * MARGIN, screen.lines * HEIGHT + 2 * MARGIN
    rows = (
        "".join(row_elements([screen.buffer[row][column] for column in range(screen.columns)], row * HEIGHT))
        for row in range(screen.lines)
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}">\n'
        "<title>heatlab's console during the cut-bar exercise</title>\n"
        "<style>text{font:15px 'DejaVu Sans Mono',Menlo,Consolas,monospace}.s{font-weight:bold}"
        ".d{stroke-width:2.6;stroke-linecap:round}.l{opacity:.6}.b{opacity:.5;stroke-dasharray:2}.w{stroke-width:4}"
        f'</style>\n<rect width="{width}" height="{height}" rx="6" fill="{PAPER}"/>\n'
        f'<g transform="translate({MARGIN} {MARGIN})">\n' + "\n".join(rows) + "\n</g></svg>\n"
    )


def main(target):
    with tempfile.TemporaryDirectory(prefix="hl") as folder:
        os.environ |= {"HEATLAB_RUNTIME": folder, "HEATLAB_SETTINGS": f"{folder}/none"}
        session = f"{folder}/demo.heatlab"
        try:
            with Terminal([*HEATLAB, "demo", "--session", session], SIZE) as terminal:
                terminal.go_on_until(r"Timer 1[7-9]:.*Wait for the steel")
                Path(target).write_text(picture(terminal.screen), encoding="utf-8")
        finally:
            subprocess.run([*HEATLAB, "stop", session], capture_output=True)


if __name__ == "__main__":
    main(sys.argv[1])
