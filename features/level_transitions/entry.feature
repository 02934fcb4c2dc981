Feature: From CTCS-2 into CTCS-3
  CTCS-2级转CTCS-3级

  Rule: The order comes at the announcement group, if an authority can be given

    @clause:6.5.1a @clause:6.5.2a @id:entry-ordered
    Scenario Outline: A train in CTCS-2 gets the order and an authority
      越过预告应答器组后发送等级转换命令和行车许可
      Given a registered train in CTCS-2 <site>
      When the train passes the level announcement group
      Then the train holds an order to change to CTCS-3 at the level boundary
      And the train holds a movement authority that passes the level boundary

      Examples:
        | case    | site                                             |
        | normal  | approaching CTCS-3                               |
        | reverse | approaching CTCS-3, against the normal direction |

    @clause:6.4.5a @id:authority-in-ctcs2
    Scenario: CTCS-2 is no bar to an authority
      可向CTCS-2等级的列车发送行车许可
      Given a registered train in CTCS-2 approaching CTCS-3
      When the train passes the level announcement group
      And the train asks for a movement authority
      Then the train receives a movement authority

    @clause:6.5.1a @clause:6.5.2a @id:entry-from-call-group
    Scenario: A train runs in without stopping, from the group at which it calls
      自呼叫应答器组起不停车转入CTCS-3级
      Given a train in CTCS-2 approaching CTCS-3, before the call group
      When the train runs on past 50 m beyond the level announcement group
      Then the train holds an order to change to CTCS-3 at the level boundary
      When the train runs into the 1st block section beyond the level boundary and keeps going
      Then the train runs in CTCS-3

    @clause:6.5.1a @clause:6.5.2a @id:entry-waits-for-train-data
    Scenario: The order waits for the train data
      未接受列车数据时不发送转为CTCS-3级的命令
      Given a train in CTCS-2 approaching CTCS-3, not yet in session
      And the train starts its mission as far as the position report
      When the train passes the level announcement group
      Then the train receives no order for CTCS-3 for 10 s
      When the train sends its train data
      And 5 s pass
      And the train reports its position
      Then the train holds an order to change to CTCS-3 at the level boundary

    @clause:6.5.1a @clause:6.5.2a @id:entry-waits-for-track
    Scenario Outline: The order waits until the train can be let in
      不满足生成行车许可条件时不发送转为CTCS-3级的命令
      Given a registered train in CTCS-2 approaching CTCS-3
      And <fault>
      When the train passes the level announcement group
      Then the train receives no order for CTCS-3 for 10 s
      When every fault is cleared
      And the train reports its position
      Then the train holds an order to change to CTCS-3 at the level boundary

      Examples:
        | case      | fault                                                                             |
        | occupied  | the 1st block section beyond the level boundary becomes occupied                  |
        | direction | the line direction of the 1st block section beyond the level boundary is reversed |

    @clause:6.5.1a @clause:6.5.2a @id:entry-with-one-free-section
    Scenario: One free section is enough
      边界后方仅首个闭塞分区空闲时仍发送命令
      Given a registered train in CTCS-2 approaching CTCS-3
      And the 2nd block section beyond the level boundary becomes occupied
      When the train passes the level announcement group
      Then the train holds an order to change to CTCS-3 at the level boundary
      And the train holds a movement authority ending at the end of the 1st block section beyond the level boundary

  @clause:6.5.2b
  Rule: No authority crosses the boundary unless the first section is free

    @id:entry-first-section-not-free
    Scenario Outline: The first section is occupied before the train is announced
      边界后方首个闭塞分区占用时行车许可不越过边界
      Given a registered train in CTCS-2 approaching CTCS-3
      And <occupation>
      When the train passes the level announcement group
      And the train asks for a movement authority
      Then the train is given no movement authority beyond the level boundary for 15 s
      But as a control
      When every fault is cleared
      And the train asks for a movement authority
      Then the train holds a movement authority that passes the level boundary

      Examples:
        | case     | occupation                                                                      |
        | near-end | the 1st block section beyond the level boundary becomes occupied                |
        | far-end  | the 1st block section beyond the level boundary becomes occupied at its far end |

    @id:entry-behind-another-train
    Scenario: A train that has just entered still stands in the first section
      前车位于边界后方首个闭塞分区时行车许可不越过边界
      Given a registered train in CTCS-2 approaching CTCS-3
      And the second train stands 100 m before the end of the 1st block section beyond the level boundary
      And the second train starts its mission as far as registration
      When the train passes the level announcement group
      And the train asks for a movement authority
      Then the train is given no movement authority beyond the level boundary for 15 s
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session

  Rule: The first section fails after the order

    @clause:6.5.1b @id:entry-first-section-fails-a
    Scenario Outline: Type A takes back the authority beyond the boundary
      A型：首个闭塞分区异常时缩短行车许可至边界
      Given a train ordered into CTCS-3 approaching CTCS-3
      And <phase>
      When the 1st block section beyond the level boundary becomes occupied
      Then the train is kept from passing the level boundary

      Examples:
        | case      | phase                                             |
        | announced | 1 s passes                                        |
        | close     | the train runs to 300 m before the level boundary |

    @clause:6.5.1b @id:entry-direction-lost-a
    Scenario: Type A does so too when the line direction is lost
      A型：区间方向丢失时不允许列车越过边界
      Given a train ordered into CTCS-3 approaching CTCS-3
      When the line direction of the 1st block section beyond the level boundary is lost
      Then the train is kept from passing the level boundary

    @clause:6.5.2c @id:entry-first-section-fails-b
    Scenario Outline: Type B shortens the authority and keeps the train in CTCS-2
      B型：首个闭塞分区异常占用时发送SMA并命令保持CTCS-2级
      Given a train ordered into CTCS-3 approaching CTCS-3
      And <phase>
      When the 1st block section beyond the level boundary becomes occupied
      Then the train receives a movement authority ending at the level boundary
      And the train is told to stay in CTCS-2

      Examples:
        | case      | phase                                                   |
        | running   | the train runs on past 2000 m before the level boundary |
        | close     | the train runs to 300 m before the level boundary       |

    @clause:6.5.2c @id:entry-fails-before-acknowledgement
    Scenario: Type B does so before the train has acknowledged the order
      B型：等级转换命令尚未确认时首个闭塞分区异常占用
      Given a registered train in CTCS-2 approaching CTCS-3
      And the train stops acknowledging
      And the train passes the level announcement group
      And the train holds an order to change to CTCS-3 at the level boundary
      When the 1st block section beyond the level boundary becomes occupied
      Then the train receives a movement authority ending at the level boundary
      And the train is told to stay in CTCS-2

    @clause:6.5.1b @clause:6.5.2c @id:entry-occupant-known-from-report
    Scenario: Either type acts once a report has shown that a train close to the boundary is not the occupant
      位置报告表明占用并非本车后不允许列车越过边界
      Given a train ordered into CTCS-3 approaching CTCS-3
      And the train has exact odometry
      And the train runs to 30 m before the level boundary
      When the train reports its position
      And the train stops reporting and asking by itself
      And 6 s pass
      And the 1st block section beyond the level boundary becomes occupied
      And 1 s passes
      And the train reports its position
      Then the train is kept from passing the level boundary

    @clause:6.5.2c @id:entry-own-occupation
    Scenario: The train's own entry is no abnormal occupation
      B型：本车正常占用首个闭塞分区时不命令保持CTCS-2级
      Given a train ordered into CTCS-3 approaching CTCS-3
      When the train runs to 50 m beyond the level boundary
      Then the train receives no order for CTCS-2 for 15 s
      And the train runs in CTCS-3
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session

    @clause:6.5.2a @id:entry-ordered-again
    Scenario: The order comes again once the section is free
      B型：首个闭塞分区恢复空闲后重新发送命令
      Given a train ordered into CTCS-3 approaching CTCS-3
      And the 1st block section beyond the level boundary becomes occupied
      And the train is told to stay in CTCS-2
      When every fault is cleared
      And the train reports its position
      Then the train holds an order to change to CTCS-3 at the level boundary
      And the train holds a movement authority that passes the level boundary

  @clause:6.5.2d
  Rule: A further section is occupied after the order

    @id:entry-further-section-occupied
    Scenario Outline: The authority is shortened to that section, and the order stands
      非首个闭塞分区占用时缩短至该分区起点
      Given a train ordered into CTCS-3 approaching CTCS-3
      And <phase>
      And the train holds a movement authority reaching the end of the <nth> block section beyond the level boundary
      When the <nth> block section beyond the level boundary becomes occupied
      Then the train receives a movement authority ending at the start of that section
      And the train holds an order to change to CTCS-3 at the level boundary

      Examples:
        | case   | nth | phase                                            |
        | third  | 3rd | 1 s passes                                       |
        | close  | 2nd | the train runs to 50 m before the level boundary |

  Rule: How the order travels

    @clause:6.5.2e @id:entry-order-messages
    Scenario: In an authority or a general message, the order to stay too
      等级转换命令通过行车许可消息或通用消息发送
      Given a registered train in CTCS-2 approaching CTCS-3
      When the train passes the level announcement group
      Then each level transition order came to the train in an authority or a general message
      When the 1st block section beyond the level boundary becomes occupied
      Then each level transition order came to the train in an authority or a general message

    @clause:6.4.8 @id:entry-order-acknowledged
    Scenario: It asks for acknowledgement, and so does what takes it back
      转为CTCS-3级及保持CTCS-2级的命令要求确认
      Given a train ordered into CTCS-3 approaching CTCS-3
      When the 1st block section beyond the level boundary becomes occupied
      Then each message that brought the train a level transition order asked for acknowledgement
