Feature: A second call under a connected train's identity
  同一标识号再次请求安全连接

  @clause:6.2.7 @clause:6.2.8 @id:duplicate-identity
  Scenario Outline: The old connection is released and the new one refused
    断开原连接并拒绝新连接
    Given a train standing on open line with 2 free block sections ahead
    And the train <state>
    And the second train stands 100 m before the end of the 2nd block section ahead
    And the second train has the identity of the first
    When the second train calls the RBC
    Then the RBC releases the connection of the train
    And the RBC does not accept the call of the second train
    But as a control
    When the second train calls the RBC
    Then the RBC accepts the call of the second train

    Examples:
      | case             | state                                               |
      | session-only     | starts its mission as far as an established session |
      | full-supervision | is brought into full supervision                    |

  @clause:6.2.8 @id:duplicate-identity-alarm
  Scenario: Type B raises an alarm for it, and not for a call under another identity
    B型在维护单元上报警
    Given a registered train on open line with 3 free block sections ahead
    And the second train stands 100 m before the end of the 2nd block section ahead
    And the second train has the identity of the first
    And the third train stands 100 m before the end of the 3rd block section ahead
    And the maintenance unit is being watched
    When the third train calls the RBC
    Then no duplicate identity alarm is raised on the maintenance unit for 5 s
    When the second train calls the RBC
    Then the duplicate identity alarm is raised on the maintenance unit
