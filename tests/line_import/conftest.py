import pytest

from tests.line_import.tables import imported, line_text


@pytest.fixture(scope="session")
def clean(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    done = imported(folder)
    return done, line_text(done, folder), folder
