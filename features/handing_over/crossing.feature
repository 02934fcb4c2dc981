Feature: The train crosses the border
  列车通过移交边界

  @clause:6.6.4 @id:handover-completes
  Scenario Outline: The train runs through and comes under the neighbour
    单电台和双电台列车均能完成移交
    Given trains hand over with <radios>
    And a train being handed over <site>
    When the train runs on past 500 m beyond the border
    Then any transition order to the train has named the neighbour and the border
    And the train comes under the neighbour
    And the train has stayed in full supervision

    Examples:
      | case               | site                                            | radios   |
      | two-radios         | close to a border                               | 2 radios |
      | one-radio          | close to a border                               | 1 radio  |
      | two-radios-reverse | close to a border, against the normal direction | 2 radios |
      | 2nd-neighbour      | towards the 2nd neighbour                       | 1 radio  |

  @clause:6.6.4 @clause:6.6.7 @id:handover-ordered-from-afar
  Scenario: The longest authority names the border as truly as a short one
    最大长度的行车许可同样正确给出移交边界
    Given a train in full supervision an authority's length from a border
    And every route ahead is set
    And the RBC gives the train an authority that passes the border, if it gives any so long
    Then any transition order to the train has named the neighbour and the border
    And beyond the border, the train holds the speeds and gradients that the neighbour gave

  @clause:6.6.8 @clause:7.4.2.1 @id:announcement-at-max-safe-front
  Scenario Outline: The announcement goes out when the max safe front is past the border
    最大安全前端通过边界时发送通告
    Given a train being handed over <site>
    And the neighbour does not take over
    And the train runs to 400 m beyond the start of the 1st block section before the border
    And the train knows its position only to within 60 m
    When the train runs to 90 m before the border
    Then the neighbour receives no announcement for 8 s
    When the train runs to 30 m before the border
    Then the neighbour receives an announcement

    Examples:
      | case    | site                                            |
      | normal  | close to a border                               |
      | reverse | close to a border, against the normal direction |

  @clause:6.6.8 @id:announcement-from-later-group
  Scenario: Also when the first report from beyond it names a later group of the neighbour's
    越过边界后的首个位置报告以接收RBC的应答器组为基准时同样发送通告
    Given a train being handed over close to a border
    And the neighbour does not take over
    And the train runs on past 150 m before the border
    And the train reports its position
    And the train stops reporting and asking by itself
    And the train runs on past 700 m beyond the border
    # Its acknowledgement is a sign of life that gives no position.
    And CTC sends the train the text "注意运行"
    And the train runs into the 2nd block section beyond the border and keeps going
    And the RBC has not given the silent train up
    When the train reports its position
    Then the neighbour has received an announcement

  @clause:6.3.2.4c @clause:6.3.2.5c @id:session-ends-at-min-safe-rear
  Scenario Outline: The session is ended when the min safe rear is past it
    最小安全后端越过移交边界后命令终止通信会话
    Given trains hand over with <radios>
    And a train being handed over <site>
    And the train runs to 400 m beyond the start of the 1st block section before the border
    And the train knows its position only to within 60 m
    When the train runs to 240 m beyond the border
    Then the train receives no order to end the session for 8 s
    When the train runs to 300 m beyond the border
    Then the train receives an order to end the session

    Examples:
      | case              | site                                            | radios   |
      | two-radios        | close to a border                               | 2 radios |
      | one-radio-reverse | close to a border, against the normal direction | 1 radio  |

  @clause:6.6.20 @id:takeover-ends-handover
  Scenario: After the takeover the RBC has nothing to cancel, and the neighbour may be silent
    接受接管职责消息后移交结束
    Given trains hand over with 1 radio
    And a train being handed over close to a border
    And the train runs to 50 m beyond the border
    And the neighbour has received an announcement
    When the neighbour takes over
    Then the neighbour receives no cancellation for 100 s
    But as a control
    When the train ends the session
    Then CTC is told that the train has deregistered

  @F5 @clause:6.6.4 @clause:6.6.34 @clause:6.6.35 @id:handover-outlasts-deregistration
  Scenario: A train with one radio leaves the RBC long before the neighbour takes over
    单电台列车注销后移交RBC维持移交状态
    Given trains hand over with 1 radio
    And a train being handed over close to a border
    And the neighbour does not take over
    When the train runs to 350 m beyond the border
    And the train has left the RBC
    Then the RBC keeps up the handover for its holding time

  @F5 @clause:6.4.6a @clause:6.4.7a @id:next-train-served-after-holding-time
  Scenario: If the neighbour never takes over, the next train still gets the track up to the border
    移交保持时间届满后后车仍可获得至边界的行车许可
    Given trains hand over with 1 radio
    And a train being handed over close to a border
    And the neighbour does not take over
    And the train runs to 350 m beyond the border
    And the holding time of a handover passes
    And 10 s pass
    And the second train stands 100 m before the end of the 3rd block section before the border
    When the second train tries to gain full supervision
    And the second train asks for a movement authority if it is connected
    Then the second train holds a movement authority reaching the border

  @clause:6.6.43 @clause:6.6.44
  Rule: Type B's borders

    @id:one-group-for-both-directions
    Scenario Outline: The RBC hands over and accepts at the same balise group, where a block section ends
      B型正反向移交使用闭塞分区边界处的同一应答器组
      Given a train about to be handed over <site>
      And the neighbour gives no route information
      When the handover begins
      Then the neighbour receives a pre-announcement
      And the train holds a movement authority ending at the border
      When the handover is tried again with a sound neighbour
      Then any transition order to the train has named the neighbour and the border
      When the train ends the session
      And the train is taken off the line
      And the neighbour offers the train back over the same balise group
      Then the neighbour receives route information

      Examples:
        | case    | site                                           |
        | normal  | towards a border                               |
        | reverse | towards a border, against the normal direction |

  Rule: The line data

    @clause:6.6.44 @id:borders-in-line-data
    Scenario: Each border lies where a block section ends, and has its balise group
      B型线路数据中的移交边界和移交执行应答器
      Then in the line data, each border of the RBC lies at the end of a block section and has its balise group
