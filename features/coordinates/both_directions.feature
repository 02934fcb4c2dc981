@clause:5.1.2
Feature: Open line is worked in both directions
  区间双方向运行

  @id:open-line-both-ways
  Scenario Outline: A train is given its authority and runs on, either way on either track
    上下行线均可正向和反向运行
    Given trains run in the <way> direction
    And a train standing <where> with 3 free block sections ahead
    And the 3rd block section ahead becomes occupied
    When the train tries to gain full supervision
    Then the train is in FS mode
    And the train holds a movement authority reaching the end of the 1st block section ahead
    When the train runs into the 1st block section ahead and keeps going
    And the train reports its position
    And 10 s pass
    And every fault is cleared
    And the train asks for a movement authority
    Then the train holds a full-supervision movement authority reaching the end of the 3rd block section ahead

    Examples:
      | case         | way  | where                                       |
      | down         | down | on open line                                |
      | up           | up   | on open line                                |
      | down-reverse | down | on open line, against the normal direction, |
      | up-reverse   | up   | on open line, against the normal direction, |
