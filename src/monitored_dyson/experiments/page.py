"""A figure that keeps the shared style wherever it is saved or shown."""

import io
from typing import Any

from matplotlib.figure import Figure

from monitored_dyson.experiments.style import style


class Page(Figure):
    def savefig(self, *arguments: Any, **options: Any) -> None:
        with style():
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        """A notebook shows this, even if pyplot was never imported."""
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=120)
        return image.getvalue()
