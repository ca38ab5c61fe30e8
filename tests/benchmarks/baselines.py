"""What heatlab's lightness is measured against: `python baselines.py empty` or `python baselines.py plain`."""

import sys

from textual.app import App

CHANNELS, HISTORY = 8, 3600
COLOURS = ("red", "green", "yellow", "blue", "magenta", "cyan", "white", "orange")


def empty():
    from textual.widgets import Static

    class Empty(App):
        def compose(self):
            yield Static("ready")

    return Empty()


def plain():
    """The obvious way to plot an hour of eight channels with Textual, once a second."""
    import numpy as np
    from textual.widgets import DataTable
    from textual_plotext import PlotextPlot

    noise = np.random.default_rng(0)

    def sample(seconds):
        channel = np.arange(CHANNELS)[:, None]
        wave = 20 + 8 * channel + 5 * np.sin(seconds / 600 + channel)
        return wave + noise.normal(0, 0.1, wave.shape)

    class Plain(App):
        CSS = "DataTable {height: 9} PlotextPlot {height: 1fr}"

        def compose(self):
            yield DataTable()
            yield PlotextPlot()

        def on_mount(self):
            self.now, self.readings = HISTORY, sample(np.arange(HISTORY))
            table = self.query_one(DataTable)
            table.add_column("Channel")
            table.add_column("°C", key="value", width=10)
            for channel in range(CHANNELS):
                table.add_row(f"CH{channel + 1}", "", key=str(channel))
            self.call_after_refresh(self.tick)
            self.set_interval(1, self.tick)

        def tick(self):
            self.now += 1
            self.readings = np.hstack([self.readings[:, 1:], sample(np.array([self.now]))])
            table, plot = self.query_one(DataTable), self.query_one(PlotextPlot)
            plot.plt.clear_data()
            for channel, (trace, colour) in enumerate(zip(self.readings, COLOURS, strict=True)):
                table.update_cell(str(channel), "value", f"{trace[-1]:.3f}")
                plot.plt.plot(list(range(-HISTORY, 0)), trace.tolist(), marker="braille", color=colour)
            plot.refresh()

    return Plain()


if __name__ == "__main__":
    {"empty": empty, "plain": plain}[sys.argv[1]]().run()
