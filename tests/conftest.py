import os

import pytest

from mabsolve._support.processes import START_METHOD


@pytest.fixture(scope="module", params=["fork", "spawn"] if hasattr(os, "fork") else ["spawn"])
def start_method(request):
    """Run a module's tests with forked processes, and again with fresh interpreters."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(START_METHOD, request.param)
        yield request.param
