"""The --plot option."""


def check_plot(path: str | None) -> None:
    """Refuse a picture that cannot be saved, before any work is done."""
    if path is not None:
        from ..plots.saving import check_path

        check_path(path)


def save_picture(name: str, subject: object, path: str | None) -> None:
    """`name` is that of a function of `plots`."""
    if path is not None:
        from .. import plots
        from ..plots.saving import save

        save(getattr(plots, name)(subject), path)
