"""The figure that `plot` makes. Importing this module imports matplotlib."""

import io

from matplotlib.figure import Figure

from splinefit.render.output import show_figure


class StandaloneFigure(Figure):
    """A figure that needs no help from pyplot to appear in a notebook or a window."""

    def _repr_png_(self) -> bytes:
        content = io.BytesIO()
        self.savefig(content, format="png")
        return content.getvalue()

    def show(self, warn: bool = True) -> None:
        if self.canvas.manager is None:
            show_figure(self)
        else:
            super().show(warn)
