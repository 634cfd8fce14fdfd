from tests.hardware.conftest import service  # noqa: F401
