"""What earlier releases chose. It serves only to read those of their jobs that have no record.

Such results are named by a digest of the plan, so the plan must be made again, choice for choice. Nothing
here may change, and nothing else may use it.
"""

import warnings
from collections.abc import Iterator, Sequence

from ..errors import VtaaError, VtaaWarning
from ..planning.choice import Choice
from ..planning.knowledge import Sampled
from ..planning.options import Call
from ..progress import working
from . import v0_1, v0_2
from .digests import digest_of_0_1, digest_of_0_2

RELEASES = {"0.2": (v0_2.choices, digest_of_0_2), "0.1": (v0_1.choices, digest_of_0_1)}


def earlier_choices(calls: Sequence[Call]) -> Iterator[tuple[Choice, str]]:
    """Each plan that a release may have made for a call and its later `with_b`s, and its digest."""
    knowledge = calls[0].options.knowledge
    if isinstance(knowledge, Sampled) and not knowledge.sampling.is_local:
        return  # Planning again would submit jobs.
    for version, (choices, digest) in RELEASES.items():
        quiet = warnings.catch_warnings(action="ignore", category=VtaaWarning)
        try:
            with working(f"Planning as version {version} did"), quiet:
                found = [(choice, digest(choice.solver)) for choice in choices(calls)]
        except VtaaError:  # Then that release refused the call, and the job is none of its.
            continue
        yield from found
