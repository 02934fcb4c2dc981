@clause:5.1.3
Feature: The RBC goes by its configured identity
  RBC使用所配置的设备编号

  @id:identity-on-ground-links
  Scenario Outline: On each link on the ground
    各地面接口上的设备编号
    Given <peer> loses all its connections
    When <peer> is connected again
    Then the RBC has given <peer> its configured identity

    Examples:
      | case      | peer          |
      | cbi       | every CBI     |
      | tsrs      | the TSRS      |
      | ctc       | CTC           |
      | neighbour | the neighbour |

  @id:identity-on-radio
  Scenario: Towards a train
    对车载设备的设备编号
    Given a train standing on open line
    When the train calls the RBC
    Then the RBC has given the train its configured identity

  @id:identity-in-handover-messages
  Scenario: In the header of its messages to a neighbour
    RBC间消息头中的设备编号
    Given a test message from a neighbour
    When that message is sent properly
    Then every message to a neighbour has borne the RBC's configured identity

  @id:call-to-another-identity
  Scenario Outline: It does not pass itself off as another RBC
    不以其他RBC的设备编号接受呼叫
    Given a train standing on open line
    When the train addresses its calls to <callee>
    And the train calls the RBC
    Then the RBC does not accept the call of the train
    But as a control
    When the train addresses its calls to the RBC's own identity
    And the train calls the RBC
    Then the RBC accepts the call of the train

    Examples:
      | case   | callee                                       |
      | number | another RBC of the same region               |
      | region | the RBC of the same number in another region |
