"""A figure that a notebook can show without pyplot. Importing this module needs matplotlib."""

import io

from matplotlib.figure import Figure


class Picture(Figure):
    """pyplot never hears of it, so it opens no window and is not shown again when the cell ends."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()
