Feature: Whom the RBC tells of a registration
  注册的通知与容量报警

  @clause:6.3.1.5 @id:ctc-told-of-registration
  Scenario: CTC learns each train's identity and running number
    向CTC发送标识号和车次号
    Given a train standing on open line with 2 free block sections ahead
    And the second train stands 100 m before the end of the 2nd block section ahead
    When the train starts its mission as far as registration
    Then CTC is told the identity and running number of the train
    When the second train starts its mission as far as registration
    Then CTC is told the identity and running number of the second train

  @clause:6.3.1.5 @id:ctc-told-of-second-mission
  Scenario: It learns them again when a train starts its next mission
    列车再次注册时重新通知CTC
    Given a registered train on open line
    And the on-board unit of the train is restarted
    And CTC is told that the train has deregistered
    When the train starts its mission as far as registration
    Then CTC is told the identity and running number of the train

  @clause:6.3.1.5 @id:ctc-told-without-position
  Scenario: It learns them of a train that does not know its position too
    位置未知的列车注册后同样通知CTC
    Given a train standing on open line
    And the stored position of the train is unknown
    When the train starts its mission as far as registration
    Then CTC is told the identity and running number of the train

  @clause:6.3.1.3 @id:capacity-alarm-a
  Scenario: Type A raises an alarm each time the spare capacity falls below the threshold, and not at it
    A型剩余容量小于阈值时报警
    Given a train standing on open line
    And the maintenance unit is being watched
    When other trains register until the spare capacity equals the alarm threshold
    Then no capacity alarm is raised at CTC or on the maintenance unit for 5 s
    When the train starts its mission as far as registration
    Then the capacity alarm is raised at CTC or on the maintenance unit
    Given the on-board unit of the train is restarted
    And 5 s pass
    When the train starts its mission as far as registration
    Then the capacity alarm is raised at CTC or on the maintenance unit

  @clause:6.3.1.4 @id:capacity-alarm-b
  Scenario: Type B raises an alarm each time the spare capacity falls below the threshold, and not at it
    B型剩余容量小于阈值时报警
    Given a train standing on open line
    And the maintenance unit is being watched
    When other trains register until the spare capacity equals the alarm threshold
    Then no capacity alarm is raised on the maintenance unit for 5 s
    When the train starts its mission as far as registration
    Then the capacity alarm is raised on the maintenance unit
    Given the on-board unit of the train is restarted
    And 5 s pass
    When the train starts its mission as far as registration
    Then the capacity alarm is raised on the maintenance unit
