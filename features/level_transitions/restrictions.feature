Feature: Restrictions in the middle of a level transition
  等级转换过程中的限制信息

  Rule: Speed restrictions

    @clause:6.7.2 @id:entry-tsr-in-first-authority
    Scenario: The authority for the entry brings a restriction that is already in force
      转入CTCS-3级的行车许可包含已生效的临时限速
      Given a registered train in CTCS-2 approaching CTCS-3
      And the TSRS imposes 80 km/h over the 1st block section beyond the level boundary
      When the train passes the level announcement group
      Then the train holds a restriction of 80 km/h over the 1st block section beyond the level boundary

    @clause:6.7.3 @id:entry-tsr-set
    Scenario: One that is set after the order reaches the train in CTCS-2
      等级转换命令发出后设置的临时限速发送给CTCS-2级列车
      Given a train ordered into CTCS-3 approaching CTCS-3
      When the TSRS imposes 80 km/h within the 1st block section beyond the level boundary
      Then the train holds a restriction of 80 km/h within the 1st block section beyond the level boundary

    @clause:6.7.3 @id:entry-tsr-set-before-acknowledgement
    Scenario: Also before the order is acknowledged
      等级转换命令尚未确认时设置临时限速
      Given a registered train in CTCS-2 approaching CTCS-3
      And the train stops acknowledging
      And the train passes the level announcement group
      And the train holds a movement authority that passes the level boundary
      When the TSRS imposes 80 km/h within the 1st block section beyond the level boundary
      Then the train holds a restriction of 80 km/h within the 1st block section beyond the level boundary

    @clause:6.7.4 @id:entry-tsr-cancelled
    Scenario: Its cancellation reaches the train in CTCS-2
      临时限速的取消发送给CTCS-2级列车
      Given a train ordered into CTCS-3 approaching CTCS-3
      And the TSRS imposes 80 km/h within the 1st block section beyond the level boundary
      And the train holds a restriction of 80 km/h within the 1st block section beyond the level boundary
      When the TSRS cancels its restrictions
      Then the restriction within the 1st block section beyond the level boundary is revoked for the train

    @clause:6.7.3 @id:exit-tsr-set
    Scenario: One that is set across the exit reaches a train that holds its order to leave
      跨越边界的临时限速发送给即将转为CTCS-2级的列车
      Given a train in full supervision approaching CTCS-2
      And the train holds an order to change to CTCS-2 at the level boundary
      When the TSRS imposes 80 km/h from 500 m before the level boundary to 500 m beyond the level boundary
      Then the train holds a restriction of 80 km/h from 500 m before the level boundary to 500 m beyond the level boundary

    @clause:6.7.4 @id:exit-tsr-cancelled
    Scenario: So does a cancellation
      临时限速的取消发送给即将转为CTCS-2级的列车
      Given a train in full supervision approaching CTCS-2
      And the train holds an order to change to CTCS-2 at the level boundary
      And the TSRS imposes 80 km/h from 800 m before the level boundary to 200 m before the level boundary
      And the train holds every restriction in force within its authority
      When the TSRS cancels its restrictions
      Then the restriction from 800 m before the level boundary to 200 m before the level boundary is revoked for the train

  Rule: Occupation

    @clause:6.4.22 @id:exit-section-before-boundary-occupied
    Scenario: A train that holds its order to leave is still held short of an occupied section
      收到转为CTCS-2级命令后边界前方闭塞分区被占用
      Given a train in full supervision well before CTCS-2
      And the train holds an order to change to CTCS-2 at the level boundary
      When the 1st block section before the level boundary becomes occupied
      Then the train receives a movement authority ending at the start of that section

    @clause:6.10.6 @force:should @id:exit-no-conditional-stop
    Scenario: The first section beyond the exit brings no conditional stop
      CTCS-2级范围内首个闭塞分区被占用时不发送CEM
      Given a train in full supervision approaching CTCS-2
      And the train runs to 300 m before the level boundary
      And the train holds a movement authority that passes the level boundary
      When the 1st block section beyond the level boundary becomes occupied
      Then the train receives no conditional emergency stop for 10 s
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session

    @clause:6.10.6 @force:should @type:B @id:entry-no-conditional-stop
    Scenario: Nor does the first beyond the entry
      CTCS-3级范围内首个闭塞分区被占用时不发送CEM
      Given a train ordered into CTCS-3 approaching CTCS-3
      And the train runs to 300 m before the level boundary
      When the 1st block section beyond the level boundary becomes occupied
      Then the train receives no conditional emergency stop for 10 s
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session

    @clause:6.10.6 @id:entry-conditional-stop-for-second-section
    Scenario: The exception ends with that section
      转入CTCS-3级后第二个闭塞分区被占用时发送CEM
      Given a train ordered into CTCS-3 approaching CTCS-3
      And the train runs to 250 m beyond the level boundary
      And the train holds a movement authority that passes the start of the 2nd block section beyond the level boundary
      When the 2nd block section beyond the level boundary becomes occupied
      Then the train receives a conditional emergency stop
      And the authority of the train is cut back to the start of that section or further

    @clause:6.10.6 @id:exit-conditional-stop-for-last-section
    Scenario: And does not begin before the boundary
      边界前方最后一个闭塞分区被占用时仍发送CEM
      Given a train in full supervision well before CTCS-2
      And the train runs to 300 m before the start of the 1st block section before the level boundary
      And the train holds a movement authority that passes the level boundary
      When the 1st block section before the level boundary becomes occupied
      Then the train receives a conditional emergency stop
      And the authority of the train is cut back to the start of that section or further

  Rule: CTC's emergency stop

    @clause:6.10.11 @clause:6.10.12 @option:emergency_stop @id:transition-ctc-stop
    Scenario Outline: It reaches a train that holds a level transition order
      等级转换过程中CTC的紧急停车命令发送给列车
      Given <train>
      And the train has received a level transition order
      When CTC orders an emergency stop of the train
      Then the train receives an unconditional emergency stop

      Examples:
        | case  | train                                          |
        | entry | a train ordered into CTCS-3 approaching CTCS-3 |
        | exit  | a train in full supervision approaching CTCS-2 |

    @clause:6.10.22 @id:entry-ctc-stop-keeps-order
    Scenario Outline: Past the announcement, the train is not sent back to CTCS-2, where it would escape the stop
      越过预告点后收到紧急停车命令时不发送转为CTCS-2级的命令
      Given a train ordered into CTCS-3 approaching CTCS-3
      And <phase>
      When CTC orders an emergency stop of the train
      Then the train receives no order for CTCS-2 for 20 s
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session

      Examples:
        | case      | phase                                             |
        | announced | 1 s passes                                        |
        | close     | the train runs to 300 m before the level boundary |

    @clause:6.10.22 @id:entry-ctc-stop-then-occupation
    Scenario: Nor is it sent back when the first section then fails
      紧急停车后首个闭塞分区异常占用时仍不发送转为CTCS-2级的命令
      Given a train ordered into CTCS-3 approaching CTCS-3
      And CTC orders an emergency stop of the train
      And the train receives an unconditional emergency stop
      When the 1st block section beyond the level boundary becomes occupied
      Then the train receives no order for CTCS-2 for 10 s
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session
