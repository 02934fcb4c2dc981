"""Third-party vectors that may lie beside the checkout. They cannot be shipped with it."""

from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"
ABSENT = "the third-party vectors are not in ../shared"

needs_shared = pytest.mark.skipif(not (SHARED / "vectors").is_dir(), reason=ABSENT)
