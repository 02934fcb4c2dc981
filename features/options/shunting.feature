@option:shunting
Feature: Shunting is authorised where it is allowed
  允许调车区内给予调车许可

  @clause:6.9.1 @id:shunting-authorised-in-area
  Scenario: For a train in a shunting area, though one elsewhere has just asked
    区外列车请求调车后区内列车仍获得调车许可
    Given a registered train in a shunting area
    And the second train stands 100 m before the home signal
    And the second train starts its mission as far as registration
    And the second train asks to shunt
    When the train asks to shunt
    Then the train receives a shunting authorisation
