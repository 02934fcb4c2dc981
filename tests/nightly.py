"""What is too long for .ci/run."""

import os

import pytest

NIGHTLY = bool(os.environ.get("RBCLAB_NIGHTLY"))
nightly = pytest.mark.skipif(not NIGHTLY, reason="runs in .ci/nightly")
