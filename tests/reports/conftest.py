import shutil

import pytest

from rbc_core.line.load import bundled_line_path
from tests.browser import MARKUP
from tests.commands import campaign

FEATURE = f"""Feature: Lab
  @clause:6.4.2 @id:given-twice
  Scenario: {MARKUP}
    Given a train standing on open line with 4 free block sections ahead
    And the second train stands 100 m before the end of the 3rd block section ahead
    And the second train is brought into full supervision
    And the train is brought into full supervision
    When the track circuits fail to detect the second train
    And the train asks for a movement authority
    Then the train is given no movement authority beyond the start of the section of the second train for 10 s

  @clause:6.8 @id:neutral
  Scenario: A neutral section
    分相区
    Given a train standing before a neutral section
    When the train is brought into full supervision
    Then the train holds every neutral section within its authority

  @clause:6.2.2 @id:calls
  Scenario: A call
    Given a train standing on open line
    When the train calls the RBC
    Then the RBC accepts the call of the train
"""


@pytest.fixture(scope="session")
def failed_run(tmp_path_factory):
    """Two scenarios fail and one passes. A title, the line's name and those of its tracks hold markup."""
    folder = tmp_path_factory.mktemp("failed")
    line = bundled_line_path().read_text(encoding="utf-8")
    for name in ("Qinglan-Hewan line", "Qinglan", "Yunting", "Songxi", "down main", "up main"):
        line = line.replace(f'name = "{name}"', f'name = "{MARKUP} {name}"')
    (folder / "line.toml").write_text(line, encoding="utf-8")
    (folder / "own.feature").write_text(FEATURE, encoding="utf-8")
    defects = ("--defect=section-given-twice", "--defect=neutral-section-begins-late")
    return campaign(folder, "own.feature", "--line=line.toml", *defects, status=1)


@pytest.fixture
def own_copy(failed_run, tmp_path):
    return shutil.copytree(failed_run, tmp_path / "reports")
