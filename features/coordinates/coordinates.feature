Feature: Co-ordinates
  坐标系和位置基准

  @clause:6.13.2
  Rule: A report from two balise groups is answered with a co-ordinate system

    @id:coordinates-assigned
    Scenario Outline: A train on sight passes a lone balise
      根据两个应答器组的位置报告分配坐标系
      Given a train standing facing a lone balise in its <way> direction
      And the train stands 30 m before the lone balise
      And the train starts its mission as far as registration
      And the train goes into OS mode
      When the train runs over the lone balise without linking
      Then the train is assigned the co-ordinate system of its last balise group

      Examples:
        | way     |
        | nominal |
        | reverse |

    @id:coordinates-assigned-at-start-of-mission
    Scenario Outline: A train starts its mission just beyond one
      任务开始时根据两个应答器组的位置报告分配坐标系
      Given a train standing facing a lone balise in its <way> direction
      And the train stands 30 m before the lone balise
      And the train goes into OS mode
      And the train runs over the lone balise without linking
      And the train runs to 20 m beyond the lone balise
      And the train goes into SB mode
      When the train starts its mission as far as registration
      And the train reports its position
      Then the train is assigned the co-ordinate system of its last balise group

      Examples:
        | way     |
        | nominal |
        | reverse |

    @clause:7.1.7 @id:no-coordinates-without-second-group
    Scenario Outline: A report that names <group> as the one before gives no direction to go by
      报告中缺少有效的前一应答器组时不分配坐标系
      Given a train standing facing a lone balise in its nominal direction
      And the train stands 30 m before the lone balise
      And the train goes into OS mode
      And the train runs over the lone balise without linking
      And the train runs to 20 m beyond the lone balise
      And the train goes into SB mode
      And the train names <group> as the one before its last
      When the train tries to register
      And the train asks for a movement authority if it is connected
      Then the train receives no co-ordinate system assignment for 5 s
      And the train receives no movement authority for 5 s
      But as a control
      When the train sends valid messages again
      And the on-board unit of the train is restarted
      And the train starts its mission as far as registration
      And the train reports its position
      Then the train is assigned the co-ordinate system of its last balise group

      Examples:
        | case    | group          |
        | unknown | no group       |
        | same    | the same group |

  @clause:6.13.3
  Rule: Accepted train data is acknowledged, with a request for acknowledgement

    @id:train-data-acknowledged
    Scenario Outline: Whenever the train sends it
      列车数据确认消息要求车载设备确认
      Given a train standing on open line
      And the train <state>
      When the train sends its train data
      Then the train receives a train data acknowledgement
      And that acknowledgement quotes the train data of the train
      And that message asks for acknowledgement

      Examples:
        | case             | state                                            |
        | start-of-mission | starts its mission as far as the position report |
        | again            | starts its mission as far as registration        |
        | full-supervision | is brought into full supervision                 |

    @id:changed-train-data-acknowledged-in-handover
    Scenario: Also when it changes in the course of a handover
      移交过程中变更的列车数据同样得到确认
      Given a train being handed over towards a border
      When the driver of the train enters another running number
      Then the train receives a train data acknowledgement
      And that acknowledgement quotes the train data of the train
      And that message asks for acknowledgement

    @id:invalid-train-data-not-acknowledged
    Scenario: Train data that cannot be accepted is not
      未被接受的列车数据不予确认
      Given a train standing on open line
      And the train starts its mission as far as the position report
      When the train sends train data with an undefined maximum speed
      Then the train receives no train data acknowledgement for 5 s
      But as a control
      When the on-board unit of the train is restarted
      And the train tries to register
      Then the train is registered

  @clause:6.13.4
  Rule: Messages measure from the balise group that the train reported

    @id:measured-from-reported-group
    Scenario Outline: After the train has reported a new one
      以最新报告的LRBG为基准发送消息
      Given a train standing on open line with 4 free block sections ahead
      And the 4th block section ahead becomes occupied
      And the train is brought into full supervision
      And the train runs over the next balise group
      And the train reports its position
      When <stimulus>
      And the train asks for a movement authority
      Then every location sent to the train is measured from the LRBG that it last reported

      Examples:
        | case        | stimulus                                                    |
        | authority   | every fault is cleared                                      |
        | restriction | the TSRS imposes 80 km/h within the 2nd block section ahead |

    @id:measured-from-own-group
    Scenario: Each of two trains has its own
      两列列车各以自身的LRBG为基准
      Given a train standing on open line with 5 free block sections ahead
      And the second train stands 100 m before the end of the 3rd block section ahead
      And the second train is brought into full supervision
      And the train is brought into full supervision
      When the TSRS imposes 120 km/h from 100 m beyond the start of the 1st block section ahead to 100 m before the end of the section ahead of the second train
      Then every location sent to the train is measured from the LRBG that it last reported
      And every location sent to the second train is measured from the LRBG that it last reported

  @clause:6.13.5
  Rule: All in a message is measured from that message's LRBG, in its direction

    @id:open-line-agrees-with-line
    Scenario Outline: On open line, from one group and then from the next
      区间的位置和曲线数据以同一消息的LRBG为基准
      Given trains run in the <way> direction
      And a train standing past a balise group in its <facing> direction
      And the TSRS imposes 160 km/h within the 3rd block section ahead
      When the train is brought into full supervision
      Then all that the train was sent agrees with the line, measured from each message's own LRBG
      When the train runs over the next balise group
      And the TSRS imposes 120 km/h within the 2nd block section ahead
      And the train asks for a movement authority
      Then all that the train was sent agrees with the line, measured from each message's own LRBG
      And the train holds every restriction in force within its authority

      Examples:
        | way  | facing  |
        | down | nominal |
        | down | reverse |
        | up   | nominal |
        | up   | reverse |

    @id:station-agrees-with-line
    Scenario Outline: Through a station
      站内的位置和曲线数据以同一消息的LRBG为基准
      Given trains run in the <way> direction
      And a train standing <where>
      And every route ahead is set
      When the train is brought into full supervision
      Then all that the train was sent agrees with the line, measured from each message's own LRBG

      Examples:
        | case           | way  | where                                          |
        | diverging-down | down | before a station with diverging routes         |
        | diverging-up   | up   | before a station with diverging routes         |
        | reverse        | down | before a station, against the normal direction |

    @id:mission-starts-within-route
    Scenario: For a train that starts a new mission on the points of a diverging route
      在侧向进路道岔区重新开始任务
      Given a train in full supervision before a station with diverging routes
      And every route ahead is set
      And the train asks for a movement authority
      And the train runs to 400 m beyond the home signal
      And the on-board unit of the train is restarted
      When the train tries to gain full supervision
      Then all that the train was sent agrees with the line, measured from each message's own LRBG

    @id:group-ahead-of-train
    Scenario Outline: For a train that has changed ends, and stands short of its group
      换端后LRBG位于列车前方
      Given a train standing past a balise group in its <facing> direction
      And the train has changed ends, so that its last balise group lies ahead of it
      And the TSRS imposes 80 km/h from 100 m beyond the start of its own section to 500 m beyond the end of the 1st block section ahead
      When the train starts its mission as far as registration
      And the train asks for a movement authority
      And the TSRS imposes 45 km/h over its own section
      And 3 s pass
      And the train is brought into full supervision
      Then all that the train was sent agrees with the line, measured from each message's own LRBG
      And the train holds every restriction in force within its authority

      Examples:
        | facing  |
        | nominal |
        | reverse |

    @id:neutral-section-agrees-with-line
    Scenario: Over a neutral section
      线路条件以同一消息的LRBG为基准
      Given a train standing before a neutral section
      When the train is brought into full supervision
      Then all that the train was sent agrees with the line, measured from each message's own LRBG

  @clause:6.13.4 @clause:6.13.5
  Rule: A conditional stop measures like any other message

    @id:stop-measured-from-reported-group
    Scenario Outline: Whichever way the train has passed its group
      有条件紧急停车以车载设备报告的LRBG及其方向为基准
      Given a train standing past a balise group in its <facing> direction
      And the train is brought into full supervision
      And its movement authority covers at least 2 block sections
      When the 1st block section ahead becomes occupied
      Then every location sent to the train is measured from the LRBG that it last reported
      And no monitor reports a violation

      Examples:
        | facing  |
        | nominal |
        | reverse |
