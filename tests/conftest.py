import tempfile

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.configuration import set_hypothesis_home_dir

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_configure(config):
    """Keep caches out of the user's folder and the checkout. A fixture would come too late for collection."""
    cache, patch = tempfile.TemporaryDirectory(prefix="mathprog-tests-"), pytest.MonkeyPatch()
    config.add_cleanup(cache.cleanup)
    config.add_cleanup(patch.undo)
    patch.setenv("XDG_CACHE_HOME", cache.name)
    set_hypothesis_home_dir(cache.name)
