Feature: Repeating an emergency stop
  紧急停车消息的重发

  # The route under the train fails, since every RBC must answer that with an unconditional stop.
  Rule: An unconditional stop that the train has missed

    Background:
      Given a train in full supervision within a departure route
      And the train misses every emergency stop
      And the departure route is released by hand
      And the train receives an unconditional emergency stop

    @clause:6.10.15 @clause:6.10.16 @id:unconditional-stop-repeated
    Scenario: It is repeated at the set interval while the train goes on reporting
      未获确认的无条件紧急停车按规定间隔重发
      Then the emergency stop that the train missed is repeated 4 times at the set interval

    @clause:6.10.15 @clause:6.10.16 @id:stop-repeated-despite-other-answers
    Scenario Outline: Another answer is no acknowledgement
      其他应答不终止重发
      When <answer>
      Then the emergency stop that the train missed is repeated 2 times at the set interval

      Examples:
        | case             | answer                                                          |
        | other-identifier | the train acknowledges an emergency stop that it was never sent |
        | on-sight         | the train goes into OS mode                                     |

    @clause:6.10.17 @id:unconditional-repeats-keep-identifier
    Scenario: The repeats keep its identifier
      重发的无条件紧急停车标识符不变
      Then the next 3 repeats of the emergency stop that the train missed keep its identifier

    # The train's report of its trip is lost, so only the acknowledgement can end the repeats.
    @clause:6.10.4 @id:acknowledgement-ends-unconditional-repeats
    Scenario: The acknowledgement ends the repeats
      确认后停止重发无条件紧急停车
      Given the emergency stop that the train missed has been repeated
      When the train stops reporting and asking by itself
      And the train obeys the emergency stop at last
      Then the emergency stop that the train missed is repeated no more
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session

    @clause:6.10.5 @id:trip-ends-unconditional-repeats
    Scenario Outline: A report of a trip ends the repeats, with no acknowledgement
      报告TR或PT模式后停止重发无条件紧急停车
      Given the emergency stop that the train missed has been repeated
      When the train goes into <mode> mode
      Then the emergency stop that the train missed is repeated no more
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session

      Examples:
        | mode |
        | TR   |
        | PT   |

    # Longer than a train may go without a life sign.
    @clause:6.10.3 @id:nothing-else-during-repeats
    Scenario: Nothing else is sent meanwhile, whatever the train and the ground ask for
      重发无条件紧急停车期间不发送其他消息
      Given the emergency stop that the train missed has been repeated
      When the train asks for a movement authority
      And the train sends its train data
      And the train asks to shunt
      And CTC sends the train the text "重发期间"
      And the TSRS imposes 80 km/h within the 1st block section beyond the station
      And the 1st block section beyond the station becomes occupied
      Then the train receives no message other than an unconditional emergency stop for 25 s
      But as a control
      When the train obeys the emergency stop at last
      And the train ends its mission
      Then the train receives an order to end the session

  Rule: A conditional stop that the train has missed

    Background:
      Given a train in full supervision on open line with 2 free block sections ahead
      And its movement authority covers at least 2 block sections
      And the train misses every emergency stop
      And the 1st block section ahead becomes occupied
      And the train receives a conditional emergency stop

    @clause:6.10.15 @clause:6.10.16 @id:conditional-stop-repeated
    Scenario: It is repeated at the set interval too
      未获确认的有条件紧急停车按规定间隔重发
      Then the emergency stop that the train missed is repeated 3 times at the set interval

    @clause:6.10.17 @id:conditional-repeats-keep-identifier
    Scenario: Its repeats keep its identifier too
      重发的有条件紧急停车标识符不变
      Then the next 2 repeats of the emergency stop that the train missed keep its identifier

    @clause:6.10.4 @id:acknowledgement-ends-conditional-repeats
    Scenario: The acknowledgement ends its repeats too
      确认后停止重发有条件紧急停车
      Given the emergency stop that the train missed has been repeated
      When the train obeys the emergency stop at last
      Then the emergency stop that the train missed is repeated no more
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session

    @clause:6.10.5 @id:trip-ends-conditional-repeats
    Scenario: A report of a trip ends its repeats too
      报告TR模式后停止重发有条件紧急停车
      Given the emergency stop that the train missed has been repeated
      When the train goes into TR mode
      Then the emergency stop that the train missed is repeated no more
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session
