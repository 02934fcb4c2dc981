@clause:7.1.5
Feature: Authentic messages from a train with invalid content
  车载设备发来的通过认证但内容无效的消息

  @clause:7.1.6 @clause:7.1.7 @id:invalid-report-grounds-no-authority
  Scenario Outline: A position that only invalid messages give grounds no authority
    仅由无效消息报告的位置不用于行车许可
    Given a train standing on open line
    And the train has registered without telling its position
    And the driver of the train confirms whenever asked
    When every message in which the train gives its position has <flaw>
    And the train tells its position from now on
    And the train asks for a movement authority if it is connected
    And 5 s pass
    And the train goes into OS mode
    And the train asks for a movement authority if it is connected
    Then the train receives no movement authority for 10 s
    But as a control
    When the train sends valid messages again
    And the on-board unit of the train is restarted
    And the train is brought into full supervision
    Then the train has received a movement authority

    Examples:
      | case       | flaw                              |
      | spare      | a spare value                     |
      | length     | a wrong length                    |
      | engine     | another engine's identity         |
      | number     | an unknown message number         |
      | position   | an impossible position            |
      | distance   | no distance from its balise group |
      | side       | no direction                      |
      | over       | no bound to its over-reading      |
      | under      | no bound to its under-reading     |
      | group-side | no side of its balise group       |
      | stamp      | an unknown time stamp             |

  @clause:7.1.6 @id:invalid-train-data-message-dropped
  Scenario Outline: Train data in an invalid message are not acknowledged
    不确认无效消息中的列车数据
    Given a train standing on open line
    And the train starts its mission as far as the position report
    When every message in which the train gives its position has <flaw>
    And the train sends its train data
    Then the train receives no train data acknowledgement for 10 s
    But as a control
    When the train sends valid messages again
    And the on-board unit of the train is restarted
    And the train tries to register
    Then the train is registered

    Examples:
      | case   | flaw                      |
      | spare  | a spare value             |
      | length | a wrong length            |
      | engine | another engine's identity |
      | number | an unknown message number |
