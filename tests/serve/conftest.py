import sys
from pathlib import Path

import pytest

sys.path.append(str(Path(__file__).parents[1] / "sources"))

from service import Service


@pytest.fixture
def serve(tmp_path):
    """Starts servers, and stops them after the test."""
    started = []

    def start(estate=None, *options, **settings):
        started.append(Service(tmp_path, estate or {}, *options, **settings))
        return started[-1]

    yield start
    for service in started:
        service.stop()
