"""The figure that a page is drawn on. A picture renders it, and a report translates it."""
from __future__ import annotations

import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from . import style


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class HeldAxis:
    """An axis of a study of which the page shows one value."""
    key: str
    label: str
    values: Sequence[str]  # in rising order
    place: int


class Sheet(Figure):
    """Beside the drawing it keeps what a report shows as text or as a control."""

    def __init__(self) -> None:
        super().__init__(figsize=(11, 7.5), layout="constrained")
        self.facts: list[str] = []
        self.tables: list[Table] = []
        self.held_axes: list[HeldAxis] = []
        self.notes: dict[Artist, Sequence[str]] = {}  # what the pointer shows at each point
        self.cell_names: dict[Artist, Sequence[Sequence[str]]] = {}  # the same for a mesh's columns and rows

    def savefig(self, *arguments: Any, **options: Any) -> None:
        """Some of the style is read only now."""
        with matplotlib.style.context(style.SETTINGS):
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        """Jupyter shows a plain figure only once pyplot has been imported."""
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=90)
        return picture.getvalue()
