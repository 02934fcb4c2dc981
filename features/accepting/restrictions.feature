Feature: Speed restrictions beyond the border
  接收RBC管辖范围内的临时限速

  @clause:6.7.8 @id:accepting-passes-on-restriction
  Scenario Outline: A restriction in force reaches a train <where>
    已生效的临时限速经授权相关信息送达列车
    Given a train of the neighbour <where>
    And the TSRS imposes 120 km/h within the 2nd block section beyond the border
    When the neighbour pre-announces the train
    Then the route information holds a restriction of 120 km/h within the 2nd block section beyond the border
    And the train holds a restriction of 120 km/h within the 2nd block section beyond the border

    Examples:
      | case    | where                                                                |
      | normal  | approaching the RBC's area on open line                              |
      | reverse | approaching the RBC's area on open line against the normal direction |

  @clause:6.6.14 @clause:6.7.8 @id:accepting-tells-of-new-restriction
  Scenario: A new restriction is passed on unasked
    新设置的临时限速立即通知移交RBC
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    And the neighbour stops asking for route information
    When the TSRS imposes 80 km/h within the 1st block section beyond the border
    Then the route information holds a restriction of 80 km/h within the 1st block section beyond the border
    And the train holds a restriction of 80 km/h within the 1st block section beyond the border

  @clause:6.6.14 @clause:6.7.8 @id:accepting-tells-of-restriction-after-announcement
  Scenario: Also to a train with one radio that is astride the border
    单电台列车跨越边界时临时限速仍经移交RBC送达
    Given trains hand over with 1 radio
    And a train of the neighbour approaching the RBC's area on open line
    And the handover of the train is under way
    And the train runs just across its border
    And the neighbour stops asking for route information
    When the TSRS imposes 80 km/h within the 2nd block section beyond the border
    Then the route information holds a restriction of 80 km/h within the 2nd block section beyond the border
    And the train holds a restriction of 80 km/h within the 2nd block section beyond the border

  @clause:6.6.14 @id:accepting-tells-of-cancelled-restriction
  Scenario: The end of a restriction is passed on unasked
    临时限速取消立即通知移交RBC
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    And the TSRS imposes 80 km/h within the 2nd block section beyond the border
    And the route information holds a restriction of 80 km/h within the 2nd block section beyond the border
    And the neighbour stops asking for route information
    When the TSRS cancels its restrictions
    Then the route information no longer holds a restriction within the 2nd block section beyond the border

  @clause:6.7.9 @id:accepting-passes-on-revocation
  Scenario: One of two restrictions is revoked for the train
    取消临时限速命令经授权相关信息送达列车
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    And the TSRS imposes 160 km/h within the 1st block section beyond the border
    And the TSRS imposes 80 km/h within the 2nd block section beyond the border
    And the train holds a restriction of 80 km/h within the 2nd block section beyond the border
    When the TSRS cancels the restriction within the 2nd block section beyond the border
    Then the route information revokes the restriction within the 2nd block section beyond the border
    And the train no longer holds a restriction within the 2nd block section beyond the border
    And the train holds a restriction of 160 km/h within the 1st block section beyond the border

  @clause:6.7.4 @id:restriction-revoked-after-takeover
  Scenario: A restriction that came through the neighbour is revoked after the takeover
    经移交RBC送达的临时限速在接管后被取消
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    And the TSRS imposes 80 km/h within the 2nd block section beyond the border
    And the train holds a restriction of 80 km/h within the 2nd block section beyond the border
    And the train runs just across its border
    And the RBC takes the train over
    When the TSRS cancels its restrictions
    Then the train no longer holds a restriction within the 2nd block section beyond the border

  @clause:6.7.4 @id:restriction-cancelled-between-rbcs
  Scenario: So is one that is cancelled while a train with one radio is with neither RBC
    单电台列车与两个RBC均无连接期间取消的临时限速
    Given trains hand over with 1 radio
    And a train of the neighbour approaching the RBC's area on open line
    And the train puts off its call to the accepting RBC
    And the TSRS imposes 80 km/h within the 2nd block section beyond the border
    And the handover of the train is under way
    And the train holds a restriction of 80 km/h within the 2nd block section beyond the border
    And the train runs on past 280 m beyond the border
    And the TSRS cancels its restrictions
    When the train calls the RBC to be accepted
    Then the RBC takes the train over
    And the train no longer holds a restriction within the 2nd block section beyond the border

  @clause:6.6.41 @clause:6.6.42 @id:revocation-stays-in-route-information
  Scenario: A revocation stays in all later route information
    授权相关信息持续包含取消临时限速信息包
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    And the TSRS imposes 80 km/h within the 1st block section beyond the border
    And the route information holds a restriction of 80 km/h within the 1st block section beyond the border
    When the TSRS cancels its restrictions
    Then the route information revokes the restriction within the 1st block section beyond the border
    When 10 s pass
    And the 3rd block section beyond the border becomes occupied
    Then all later route information has revoked the restriction within the 1st block section beyond the border

  @clause:6.6.42 @id:shortening-revokes-in-route-information
  Scenario: A restriction that a shortening leaves behind is revoked, and stays so
    授权缩短后持续取消不再覆盖的临时限速
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    And the TSRS imposes 80 km/h within the 4th block section beyond the border
    And the route information holds a restriction of 80 km/h within the 4th block section beyond the border
    When the 4th block section beyond the border becomes occupied
    Then the route information revokes the restriction within the 4th block section beyond the border
    When the 2nd block section beyond the border becomes occupied
    Then all later route information has revoked the restriction within the 4th block section beyond the border

  @clause:6.7.8 @id:restriction-follows-route-information
  Scenario: A restriction is kept as far as a shortening leaves it, and comes back with the track
    授权缩短和再延伸时临时限速随之变化
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    And the TSRS imposes 80 km/h from 500 m before the end of the 2nd block section beyond the border to 500 m beyond the end of the 2nd block section beyond the border
    And the TSRS imposes 120 km/h within the 4th block section beyond the border
    And the 3rd block section beyond the border becomes occupied
    And the route information ends at the start of that section
    Then the route information leaves out no restriction in force
    And the train holds every restriction in force within its authority
    When every fault is cleared
    Then the route information holds a restriction of 120 km/h within the 4th block section beyond the border
    And the train holds every restriction in force within its authority

  @clause:7.3.2.3 @id:straddling-restriction-in-route-information
  Scenario: A restriction that begins in the neighbour's area holds from the border on
    跨越边界的临时限速自边界起包含在授权相关信息中
    Given a train being handed over to the RBC, approaching the RBC's area
    And the dispatcher drafts 120 km/h from 600 m before the border to 700 m beyond the border
    When the dispatcher puts that restriction through
    Then the desk shows that restriction as executed
    And the route information holds a restriction of 120 km/h from 600 m before the border to 700 m beyond the border
