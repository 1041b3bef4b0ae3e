import itertools

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text


def new_axes(width=7, height=4):
    figure = Figure((width, height), layout="constrained")
    FigureCanvasAgg(figure)
    return figure.add_subplot()


def labels(ax):
    """The texts of a drawn Axes, which must not overlap."""
    ax.figure.draw_without_rendering()
    texts = [text for text in (*ax.texts, ax.title) if text.get_text()]
    boxes = {text: Text.get_window_extent(text) for text in texts}
    for one, other in itertools.combinations(texts, 2):
        assert not boxes[one].overlaps(boxes[other]), (one, other)
    return [text.get_text() for text in texts]
