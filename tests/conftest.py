import os

# The suite runs one process on each core, where the libraries' own threads would only get in the way.
os.environ.setdefault("OMP_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def leaves_no_record(request):
    """`vtaa run` writes a job's record to the current folder, which must then be the test's own."""
    folder = request.config.invocation_params.dir
    before = set(folder.glob("vtaa-job-*"))
    yield
    assert set(folder.glob("vtaa-job-*")) <= before
