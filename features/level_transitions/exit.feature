Feature: From CTCS-3 into CTCS-2
  CTCS-3级转CTCS-2级

  Rule: The order comes with an authority across the boundary

    @clause:6.5.3a @id:exit-ordered
    Scenario Outline: The first authority already crosses it
      行车许可越过边界时发送转为CTCS-2级的命令
      Given a train in full supervision <site>
      And the train holds a movement authority that passes the level boundary
      Then the train holds an order to change to CTCS-2 at the level boundary

      Examples:
        | case    | site                                             |
        | normal  | approaching CTCS-2                               |
        | reverse | approaching CTCS-2, against the normal direction |

    @clause:6.5.3a @id:exit-ordered-on-extension
    Scenario Outline: A later extension crosses it
      行车许可延伸过边界时发送转为CTCS-2级的命令
      Given a train standing well before CTCS-2
      And the 1st block section <side> the level boundary becomes occupied
      And the train is brought into full supervision
      And every fault is cleared
      And the train asks for a movement authority
      And the train holds a movement authority that passes the level boundary
      Then the train holds an order to change to CTCS-2 at the level boundary

      Examples:
        | side   |
        | before |
        | beyond |

    @clause:6.5.3a @id:exit-ordered-from-afar
    Scenario: The longest authority crosses it
      最大长度的行车许可越过边界时发送转为CTCS-2级的命令
      Given a train in full supervision an authority's length from CTCS-2
      And every route ahead is set
      And the RBC gives the train an authority that passes the level boundary, if it gives any so long
      Then the train holds an order to change to CTCS-2 at the level boundary

    @clause:6.5.3a @id:exit-ordered-after-restart
    Scenario: A train that starts a new mission has lost the order, and gets it again
      车载设备重启后重新发送转为CTCS-2级的命令
      Given a train in full supervision well before CTCS-2
      And the on-board unit of the train is restarted
      And the train is brought into full supervision
      And the train holds a movement authority that passes the level boundary
      Then the train holds an order to change to CTCS-2 at the level boundary

    @clause:6.4.8 @id:exit-order-acknowledged
    Scenario: It asks for acknowledgement
      转为CTCS-2级的命令要求确认
      Given a train in full supervision approaching CTCS-2
      Then each message that brought the train an order for CTCS-2 asked for acknowledgement

  @clause:6.5.3b
  Rule: The first CTCS-2 section fails

    @id:exit-first-section-fails
    Scenario Outline: The authority is shortened to the boundary
      CTCS-2级范围内首个闭塞分区异常时缩短至边界
      Given a train in full supervision approaching CTCS-2
      And the train holds a movement authority that passes the level boundary
      And <phase>
      When the 1st block section beyond the level boundary becomes <occupied>
      Then the train receives a movement authority ending at the level boundary

      Examples:
        | case     | occupied                | phase                                             |
        | near-end | occupied                | 1 s passes                                        |
        | far-end  | occupied at its far end | 1 s passes                                        |
        | close    | occupied                | the train runs to 300 m before the level boundary |

    @id:exit-fails-before-acknowledgement
    Scenario: Also before the train has acknowledged the order
      等级转换命令尚未确认时首个闭塞分区异常
      Given a train standing approaching CTCS-2
      And the train stops acknowledging
      And the train is brought into full supervision
      And the train holds a movement authority that passes the level boundary
      When the 1st block section beyond the level boundary becomes occupied
      Then the train receives a movement authority ending at the level boundary

    @id:exit-occupant-known-from-report
    Scenario: Once a report has shown that a train close to the boundary is not the occupant
      位置报告表明占用并非本车后缩短至边界
      Given a train in full supervision approaching CTCS-2
      And the train has exact odometry
      And the train runs to 30 m before the level boundary
      And the train holds a movement authority that passes the level boundary
      When the train reports its position
      And the train stops reporting and asking by itself
      And 6 s pass
      And the 1st block section beyond the level boundary becomes occupied
      And 1 s passes
      And the train reports its position
      Then the train holds a movement authority ending at the level boundary

    @id:exit-first-section-not-free
    Scenario: No authority crosses the boundary while it lasts
      首个闭塞分区异常期间行车许可不越过边界
      Given a train standing approaching CTCS-2
      And the 1st block section beyond the level boundary becomes occupied
      When the train is brought into full supervision
      Then the train is given no movement authority beyond the level boundary for 15 s
      But as a control
      When every fault is cleared
      And the train asks for a movement authority
      Then the train holds a movement authority that passes the level boundary

  @clause:6.5.3c
  Rule: The transition costs no speed

    @id:exit-at-line-speed
    Scenario: With all clear, the train is not slowed
      正常情况下不影响列车转为CTCS-2级时的速度
      Given a train in full supervision well before CTCS-2
      Then the train can run into CTCS-2 as fast as the line allows
