Feature: The route information that the accepting RBC gives
  接收RBC发送的授权相关信息

  @clause:6.6.9 @id:route-information-within-distance
  Scenario Outline: It keeps within a distance that ends <spot>
    授权相关信息不超过请求的距离
    Given a train of the neighbour approaching the RBC's area on open line
    And the neighbour wants route information no further than <spot>
    When the neighbour pre-announces the train
    Then the route information keeps within the latest request
    But as a control
    And the route information for the train goes beyond its border

    Examples:
      | case   | spot                                                            |
      | short  | 20 m before the end of the 2nd block section beyond the border  |
      | beyond | 300 m beyond the end of the 2nd block section beyond the border |

  @clause:6.6.9 @id:route-information-follows-latest-request
  Scenario: A later request leaves less distance
    授权相关信息符合最新请求的距离
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    And the route information reaches the end of the 3rd block section beyond the border
    When the neighbour wants route information no further than 300 m beyond the end of the 1st block section beyond the border
    Then the route information keeps within the latest request
    When the TSRS imposes 120 km/h from 200 m before the end of the 1st block section beyond the border to 900 m beyond the end of the 1st block section beyond the border
    Then the route information keeps within the latest request
    But as a control
    When the neighbour wants route information no further than 300 m beyond the end of the 3rd block section beyond the border
    Then the route information reaches the end of the 3rd block section beyond the border

  @clause:6.6.9 @id:route-information-within-counts
  Scenario Outline: A later request allows fewer <things>
    授权相关信息不超过请求的数量
    Given a train of the neighbour approaching the RBC's area just before a station
    And every route ahead is set
    And the handover of the train is under way
    And the route information reaches the end of the 1st block section beyond the station
    When the neighbour wants route information with half as many <things>
    Then the route information keeps within the latest request

    Examples:
      | case      | things               |
      | sections  | sections             |
      | groups    | linked balise groups |
      | gradients | gradient changes     |
      | speeds    | speed changes        |

  @clause:6.6.9 @clause:6.7.8 @id:route-information-within-restriction-count
  Scenario: Where no more restrictions fit, it stops short rather than leave one out
    临时限速数量受限时缩短而不遗漏
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    And the TSRS imposes 160 km/h within the 2nd block section beyond the border
    And the TSRS imposes 120 km/h within the 3rd block section beyond the border
    And the route information holds a restriction of 120 km/h within the 3rd block section beyond the border
    When the neighbour wants route information with half as many restrictions
    Then the route information keeps within the latest request
    And the route information leaves out no restriction in force

  @clause:6.6.9 @clause:6.7.8 @id:route-information-without-restrictions
  Scenario: Where none is allowed, it stops short of the first
    不允许携带临时限速时止于限速之前
    Given a train of the neighbour approaching the RBC's area on open line
    And the TSRS imposes 160 km/h within the 2nd block section beyond the border
    And the neighbour wants route information with no restrictions
    When the neighbour pre-announces the train
    Then the route information keeps within the latest request
    And the route information leaves out no restriction in force

  @clause:6.6.9 @clause:6.7.8 @id:route-information-with-too-many-restrictions
  Scenario: So it does where there are more than any authority can hold
    临时限速数量超过行车许可容量时缩短而不遗漏
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    And the TSRS imposes as many restrictions as an authority may hold over the 3rd block section beyond the border
    When the TSRS orders one more over the 3rd block section beyond the border, the furthest of them all
    Then the route information keeps within the latest request
    And the route information leaves out no restriction in force

  @clause:6.6.9 @id:route-information-revocations-within-count
  Scenario: Revocations count against the limit on restrictions
    取消临时限速信息包同样计入数量限制
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    And the TSRS imposes 160 km/h within the 1st block section beyond the border
    And the TSRS imposes 120 km/h within the 2nd block section beyond the border
    And the route information holds a restriction of 120 km/h within the 2nd block section beyond the border
    When the neighbour wants route information with half as many restrictions
    Then the route information keeps within the latest request
    When the TSRS cancels the restriction within the 1st block section beyond the border
    Then the route information keeps within the latest request
    And the route information leaves out no restriction in force

  @clause:6.6.9 @id:route-information-revocation-at-the-limit
  Scenario: Also when a new restriction takes the last place
    新的临时限速占满数量上限时取消信息包不使其超限
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    And the TSRS imposes 160 km/h within the 1st block section beyond the border
    And the TSRS imposes 120 km/h within the 2nd block section beyond the border
    And the route information holds a restriction of 120 km/h within the 2nd block section beyond the border
    And the neighbour wants route information with half as many restrictions
    And the TSRS cancels its restrictions
    When the TSRS imposes 80 km/h within the 1st block section beyond the border
    Then the route information keeps within the latest request
    And the route information leaves out no restriction in force

  @clause:6.6.9 @clause:6.4.10 @id:route-information-without-mode-profile
  Scenario: Where no mode profile is allowed, it stops short of a call-on route
    不允许携带模式曲线时止于引导进路之前
    Given a train of the neighbour approaching the RBC's area just before a station
    And the reception route is set for call-on
    And the neighbour wants route information with no mode profiles
    When the neighbour pre-announces the train
    Then the route information keeps within the latest request
    And the route information ends at the home signal

  @clause:6.6.9 @clause:6.6.12 @id:route-information-of-any-length
  Scenario: A request that sets no distance is answered too
    不限距离的请求同样得到应答
    Given a train of the neighbour approaching the RBC's area just before a station
    And every route ahead is set
    And the neighbour wants route information of any length
    When the neighbour pre-announces the train
    Then the route information reaches the end of the departure route
    And the route information keeps within the latest request
    And all route information has described the line from the border on

  @clause:6.6.12 @id:route-information-always-complete
  Scenario: Each new one describes everything from the border on
    每条授权相关信息均自边界起完整描述
    Given a train of the neighbour approaching the RBC's area on open line
    And the TSRS imposes 160 km/h within the 1st block section beyond the border
    And the handover of the train is under way
    And the route information holds a restriction of 160 km/h within the 1st block section beyond the border
    And the 3rd block section beyond the border becomes occupied
    And the route information ends at the start of that section
    When every fault is cleared
    And the neighbour announces the train
    And the TSRS imposes 120 km/h within the 2nd block section beyond the border
    Then all route information has described the line from the border on
    And the route information leaves out no restriction in force

  @clause:6.6.12 @id:route-information-repeats-restriction
  Scenario: A restriction that the neighbour has acknowledged is in the next one too
    已被确认的临时限速仍包含在后续授权相关信息中
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    And the neighbour stops asking for route information
    And the TSRS imposes 160 km/h within the 1st block section beyond the border
    And the route information holds a restriction of 160 km/h within the 1st block section beyond the border
    When the 3rd block section beyond the border becomes occupied
    And 3 s pass
    Then the route information leaves out no restriction in force

  @clause:6.6.15 @clause:6.6.16 @id:route-information-parameters
  Scenario Outline: It holds the configuration parameters, for a train <where>
    授权相关信息包含按运行方向设置的配置参数
    Given a train being handed over to the RBC, <where>
    And the route information reaches the end of the 2nd block section beyond the border
    When the 2nd block section beyond the border becomes occupied
    Then all route information has held configuration parameters for the direction of travel

    Examples:
      | case    | where                                                                |
      | normal  | approaching the RBC's area on open line                              |
      | reverse | approaching the RBC's area on open line against the normal direction |

  @clause:6.4.3 @clause:6.4.4 @id:route-information-needs-line-direction
  Scenario: No track is offered against the line direction
    区间方向不符时授权不越过边界
    Given a train of the neighbour approaching the RBC's area
    And the line direction of the 1st block section beyond the border is reversed
    When the neighbour pre-announces the train
    Then no route information for the train goes beyond the border for 10 s
    But as a control
    When every fault is cleared
    And the neighbour begins the handover afresh
    Then the route information for the train goes beyond its border

  @clause:6.6.12 @F7 @id:route-information-follows-routes
  Scenario: Diverging routes are set beyond the border during the handover
    移交过程中在边界后方办理侧向进路
    Given a train being handed over to the RBC, approaching the RBC's area just before diverging routes
    And the route information ends at the home signal
    When every route ahead is set
    Then the route information reaches the end of the departure route
    And all route information has described the line from the border on

  @clause:6.4.17 @clause:6.4.18 @F7 @id:route-information-loses-route
  Scenario Outline: A route beyond the border <fails>
    移交过程中边界后方进路失效
    Given a train of the neighbour approaching the RBC's area just before a station
    And every route ahead is set
    And the handover of the train is under way
    And the route information reaches the end of the departure route
    And the neighbour stops asking for route information
    When the reception route <fails>
    Then the route information is cut back to the home signal or further

    Examples:
      | case      | fails                                  |
      | cancelled | is cancelled                           |
      | points    | loses the detection of a set of points |

  @clause:6.4.10 @F7 @id:route-information-call-on
  Scenario: A call-on route beyond the border is not offered for full supervision
    边界后方的引导进路不按完全监控授权
    Given a train being handed over to the RBC, approaching the RBC's area just before a station
    When the reception route is set for call-on
    Then the route information is call-on over the reception route, or ends before it

  @clause:6.4.10 @F7 @id:route-information-call-on-then-set
  Scenario: Nor is it when the route after it is set
    引导进路之后的进路已办理时仍不按完全监控授权
    Given a train being handed over to the RBC, approaching the RBC's area just before a station
    When the departure route is set
    And the reception route is set for call-on
    Then the route information is call-on over the reception route, or ends before it

  @clause:6.10.8 @option:disaster_areas @F7 @id:route-information-disaster
  Scenario: A disaster area beyond the border is activated
    移交过程中边界后方灾害区激活
    Given a train being handed over to the RBC, approaching the RBC's area just before a disaster area
    And the route information reaches the end of the disaster area
    And the neighbour stops asking for route information
    When the disaster area is activated
    Then the route information is cut back to the start of the disaster area or further
