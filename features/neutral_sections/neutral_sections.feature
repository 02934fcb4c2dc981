@clause:6.8
Feature: Neutral sections
  分相区

  @id:neutral-section-in-authority
  Scenario Outline: An authority over a neutral section carries it as a track condition
    行车许可覆盖分相区时发送线路条件
    Given trains run in the <way> direction
    And a train standing before a neutral section
    When the train is brought into full supervision
    Then the train holds every neutral section within its authority

    Examples:
      | way  |
      | down |
      | up   |

  @id:neutral-section-in-extension
  Scenario: The authority ends short of it, and is extended into it later
    行车许可延伸进入分相区时发送线路条件
    Given a train standing before a neutral section
    And the block section where the neutral section begins becomes occupied
    And the train is brought into full supervision
    And the train holds a movement authority ending at the start of the block section where the neutral section begins
    When every fault is cleared
    And the train asks for a movement authority
    Then the train holds every neutral section within its authority

  @id:neutral-section-holds-end-of-authority
  Scenario Outline: The authority ends inside it, and is then extended beyond
    行车许可终点位于分相区内
    Given trains run in the <way> direction
    And a train standing before a neutral section that spans two block sections
    And the block section where the neutral section ends becomes occupied
    When the train is brought into full supervision
    Then the train holds every neutral section within its authority
    When every fault is cleared
    And the train asks for a movement authority
    Then the train holds every neutral section within its authority

    Examples:
      | way  |
      | down |
      | up   |

  @id:neutral-section-from-later-group
  Scenario: It stays in place when the train has passed more balise groups
    LRBG更新后分相区位置不变
    Given a train in full supervision before a neutral section
    When the train runs over the next balise group
    And the train asks for a movement authority
    Then the train holds every neutral section within its authority

  @id:neutral-section-beyond-border
  Scenario: One in the neighbour's route information is passed on
    转发授权相关信息中的分相区
    Given a train being handed over towards a neutral section beyond a border
    And the train holds a movement authority that passes the start of the neutral section
    Then the train holds every neutral section within its authority

  @id:neutral-section-after-onboard-restart
  Scenario: A restarted on-board unit is told of it again
    车载设备重启后重新发送分相区
    Given a train in full supervision before a neutral section
    When the on-board unit of the train is restarted
    And the train is brought into full supervision
    Then the train holds every neutral section within its authority
