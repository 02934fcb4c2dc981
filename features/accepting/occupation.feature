Feature: Track beyond the border becomes occupied
  移交边界后方的占用

  @clause:6.6.13 @id:occupation-beyond-first-section
  Scenario Outline: The <nth> section beyond the border is taken back at once
    非首个闭塞分区占用时立即缩短
    Given a train being handed over to the RBC, approaching the RBC's area <where>
    And the route information reaches the end of the 4th block section beyond the border
    And the neighbour stops asking for route information
    When the <nth> block section beyond the border becomes occupied
    Then the route information ends at the start of that section

    Examples:
      | case    | nth | where                                     |
      | second  | 2nd | on open line                              |
      | reverse | 4th | on open line against the normal direction |

  @clause:6.6.13 @id:occupation-of-last-offered-section
  Scenario: So is the last section that was offered
    授权范围内最后一个闭塞分区占用时立即缩短
    Given a train of the neighbour approaching the RBC's area on open line
    And the neighbour wants route information no further than 300 m beyond the end of the 3rd block section beyond the border
    And the handover of the train is under way
    And the route information ends at the end of the 3rd block section beyond the border
    And the neighbour stops asking for route information
    When the 3rd block section beyond the border becomes occupied
    Then the route information ends at the start of that section

  @clause:6.6.13 @F7 @id:occupation-of-route-beyond-border
  Scenario: A route beyond the first section is taken back at once
    非首个进路占用时立即缩短
    Given a train of the neighbour approaching the RBC's area just before a station
    And every route ahead is set
    And the handover of the train is under way
    And the route information reaches the end of the departure route
    And the neighbour stops asking for route information
    When the reception route becomes occupied
    Then the route information ends at the home signal

  @clause:6.6.13 @id:occupation-before-acknowledgement
  Scenario: The shortening does not wait for an earlier acknowledgement
    前一条授权相关信息未确认时仍立即缩短
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    And the neighbour stops asking for route information
    And the neighbour stops acknowledging any route information
    And the 4th block section beyond the border becomes occupied
    And the neighbour receives route information
    When the 2nd block section beyond the border becomes occupied
    Then the route information ends at the start of that section

  @clause:6.6.13 @id:occupation-after-announcement
  Scenario: Nor does it end with the announcement
    通告之后接管之前仍立即缩短
    Given trains hand over with 1 radio
    And a train of the neighbour approaching the RBC's area on open line
    And the handover of the train is under way
    And the route information reaches the end of the 3rd block section beyond the border
    And the train runs just across its border
    And half the wait for the train's report passes
    When the 2nd block section beyond the border becomes occupied
    Then the route information ends at the start of that section

  @clause:6.6.13 @id:occupation-during-the-delay
  Scenario: Nor does it wait for the delay of the first section
    首个闭塞分区延时判断期间非首个闭塞分区占用仍立即缩短
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    And the route information reaches the end of the 3rd block section beyond the border
    And the 1st block section beyond the border becomes occupied
    When the 3rd block section beyond the border becomes occupied
    Then the route information is cut back to the start of that section or further

  @clause:6.4.19 @clause:6.4.20 @id:first-section-occupied-for-good
  Scenario Outline: The first section is taken back after the delay, for a train <where>
    首个闭塞分区异常占用经延时后缩短
    Given a train being handed over to the RBC, <where>
    When the 1st block section beyond the border becomes occupied
    Then the route information is cut back to the border after the border occupation delay

    Examples:
      | case    | where                                                   |
      | normal  | approaching the RBC's area                              |
      | reverse | approaching the RBC's area against the normal direction |

  @clause:6.4.19 @clause:6.4.20 @id:first-section-delay-starts-afresh
  Scenario: An occupation that clears in time is forgotten
    延时内出清的占用不导致缩短且延时重新计算
    Given a train being handed over to the RBC, approaching the RBC's area
    When the 1st block section beyond the border becomes occupied
    And half the border occupation delay passes
    And every fault is cleared
    Then the route information is not shortened for the border occupation delay
    When the 1st block section beyond the border becomes occupied
    Then the route information is cut back to the border after the border occupation delay

  @clause:6.4.19 @clause:6.4.20 @id:first-section-occupied-by-the-train
  Scenario: The train's own occupation does not shorten
    本车正常占用不导致缩短
    Given trains hand over with 1 radio
    And a train of the neighbour approaching the RBC's area on open line
    And the handover of the train is under way
    When the train runs just across its border
    Then the route information is not shortened for the border occupation delay
    But as a control
    When the TSRS imposes 80 km/h within the 2nd block section beyond the border
    Then the route information holds a restriction of 80 km/h within the 2nd block section beyond the border

  @clause:6.4.2 @id:first-section-occupied-beforehand
  Scenario: A section that is occupied before the handover is never offered
    移交开始前已占用的首个闭塞分区不予授权
    Given a train of the neighbour approaching the RBC's area
    And the 1st block section beyond the border becomes occupied
    When the neighbour pre-announces the train
    Then no route information for the train goes beyond the border for 10 s
    But as a control
    When every fault is cleared
    And the neighbour begins the handover afresh
    Then the route information for the train goes beyond its border

  @clause:6.4.2 @id:section-of-undetected-train-not-offered
  Scenario Outline: Nor is the <nth> section where a registered train stands undetected
    分路不良的已注册列车所在闭塞分区不提供给相邻RBC
    Given a train of the neighbour approaching the RBC's area on open line
    And the second train stands undetected 100 m before the end of the <nth> block section beyond the border
    And the second train starts its mission as far as registration
    When the neighbour pre-announces the train
    Then no route information for the train goes beyond the start of the section of the second train for 10 s
    But as a control
    When the second train ends its mission
    And the second train is taken off the line
    And 5 s pass
    Then the route information reaches the end of the <nth> block section beyond the border

    Examples:
      | nth |
      | 1st |
      | 2nd |

  @clause:6.4.2 @id:train-appears-in-offered-section
  Scenario Outline: The <nth> section is taken back when a train registers in it undetected
    已提供给相邻RBC的闭塞分区内有分路不良的列车注册时收回该分区
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    And the route information reaches the end of the 3rd block section beyond the border
    And the second train stands undetected 100 m before the end of the <nth> block section beyond the border
    When the second train starts its mission as far as registration
    And the border occupation delay passes
    Then the route information is cut back to the start of the section of the second train or further

    Examples:
      | nth |
      | 1st |
      | 3rd |
