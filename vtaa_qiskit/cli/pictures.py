"""The --plot option."""

from ..plans.plan import Plan, Solution


def check_plot(path: str | None) -> None:
    """Refuse a picture that cannot be saved, before any work is done."""
    if path is not None:
        from ..plots.saving import check_path

        check_path(path)


def save_solution(solution: Solution, path: str | None) -> None:
    if path is not None:
        from .. import plots
        from ..plots.saving import save

        save(plots.solution(solution), path)


def save_plan(plan: Plan, path: str | None) -> None:
    if path is not None:
        from .. import plots
        from ..plots.saving import save

        save(plots.overview(plan), path)
