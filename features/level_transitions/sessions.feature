Feature: The session at a level boundary
  等级转换时的通信会话

  @clause:6.3.2.4e @clause:6.3.2.5e
  Rule: A train that does not enter CTCS-3 is dismissed

    @id:entry-missed-a @force:should @type:A
    Scenario Outline: Type A should keep to its declared distance and time
      A型宜在声明的容忍距离或时间后命令终止会话
      Given a train ordered into CTCS-3 approaching CTCS-3
      When the train stays in CTCS-2 for <percent> % of the permitted distance past the execution point
      Then the train is ordered to end the session as soon as the permitted distance or time is used up

      Examples:
        | case     | percent |
        | time     | 90      |
        | distance | 110     |

    @id:entry-missed-b @type:B
    Scenario Outline: Type B allows 100 m or 13 s, whichever comes first
      B型在100 m或13 s后命令终止会话
      Given a train ordered into CTCS-3 approaching CTCS-3
      When the train stays in CTCS-2 for <percent> % of the permitted distance past the execution point
      Then the train is ordered to end the session as soon as the permitted distance or time is used up

      Examples:
        | case     | percent |
        | time     | 90      |
        | distance | 110     |

    @id:entry-made-late @type:B
    Scenario: A train that changes level within those limits keeps its session
      在规定距离和时间内完成转换则不终止会话
      Given a train ordered into CTCS-3 approaching CTCS-3
      When the train stays in CTCS-2 for 70 % of the permitted distance past the execution point
      And the train changes level after all
      And the train runs to 150 m beyond the level execution point
      Then the train receives no order to end the session for 15 s
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session

  Rule: A train that is entering as it should is not dismissed

    @clause:6.3.2.5e @clause:6.3.2.6b @id:session-kept-before-execution-point
    Scenario: It may wait in CTCS-2 just short of the execution point
      未越过执行点的CTCS-2级列车保持会话
      Given a train ordered into CTCS-3 approaching CTCS-3
      And the train has exact odometry
      When the train runs to 15 m before the level execution point
      Then the train receives no order to end the session for 30 s
      When the train runs to 250 m beyond the level execution point
      Then the train receives no order to end the session for 20 s
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session

    @clause:6.3.2.4c @clause:6.3.2.5c @id:session-kept-when-position-is-set-back
    Scenario: It has not left again when the execution group sets its position back
      测距偏大的列车在执行点校正位置后保持会话
      Given a train ordered into CTCS-3 approaching CTCS-3
      And the odometry of the train over-reads
      When the train runs to 1 m beyond the level execution point
      Then the train receives no order to end the session for 5 s
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session

    @clause:6.3.2.6b @id:session-kept-from-call-group
    Scenario: It keeps the session that it opens at the call group
      在呼叫应答器组建立的会话得以保持
      Given a train in CTCS-2 approaching CTCS-3, before the call group
      When the train runs to 20 m beyond the call group
      Then the train receives no order to end the session for 30 s
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session

    @clause:6.3.2.6b @id:session-kept-when-told-to-stay
    Scenario: An order to stay in CTCS-2 does not end it
      命令保持CTCS-2级后不终止会话
      Given a train ordered into CTCS-3 approaching CTCS-3
      When the 1st block section beyond the level boundary becomes occupied
      Then the train receives no order to end the session for 30 s
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session

    @clause:6.3.2.6a @id:session-kept-after-trip-at-entry
    Scenario: Nor does a trip just inside CTCS-3
      刚转入CTCS-3级即冒进时不终止会话
      Given a train ordered into CTCS-3 approaching CTCS-3
      And the train runs to 50 m beyond the level execution point
      And the train runs in CTCS-3
      When the train goes into TR mode
      And 15 s pass
      And the train goes into PT mode
      And 5 s pass
      And the train goes into OS mode
      Then the train receives no order to end the session for 15 s
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session

  Rule: A train that leaves CTCS-3 is dismissed

    @clause:6.3.2.4d @clause:6.3.2.5d @id:exit-ends-session
    Scenario: When it reports CTCS-2, though its rear is still inside, and not before
      在边界转为CTCS-2级后命令终止会话
      Given a train in full supervision approaching CTCS-2
      And the train has exact odometry
      When the train runs to 15 m before the level boundary
      Then the train receives no order to end the session for 10 s
      When the train runs to 30 m beyond the level boundary
      Then the train receives an order to end the session

    @clause:6.3.2.5c @id:exit-rear-past-boundary-b
    Scenario: Type B does so once the rear has passed, even if the train has not changed level
      B型：最小安全后端越过等级转换点后命令终止会话
      Given a train in full supervision approaching CTCS-2
      And the train ignores level transition orders
      When the train runs until its rear is 15 m before the level boundary
      Then the train receives no order to end the session for 10 s
      When the train runs until its rear is 15 m beyond the level boundary
      Then the train receives an order to end the session

    @clause:6.3.2.4c @id:exit-rear-out-of-area-a
    Scenario: Type A does so at the latest when the rear has left all its area
      A型：最小安全后端离开管辖区域后命令终止会话
      Given a train in full supervision approaching CTCS-2
      And the train ignores level transition orders
      When the train runs until its rear is 15 m before the level boundary
      Then the train receives no order to end the session for 10 s
      When the train runs out of the RBC's area, unless it is dismissed first
      Then the train receives an order to end the session
