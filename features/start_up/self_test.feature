@clause:6.1.1
Feature: Self-test
  启动自检

  @id:self-test-passed
  Scenario: A sound RBC enters service after a restart
    自检通过后投入运行
    Given a train standing on open line
    When the RBC is restarted
    And the train tries to register
    Then the train is registered

  @id:self-test-failed
  Scenario: An RBC that fails its self-test stays out of service
    自检失败时不投入运行
    Given a train standing on open line
    When the RBC is restarted with a fault that its self-test must find
    And the train tries to register
    Then the train is not registered for 20 s
    And the train receives no system version for 10 s
    But as a control
    When the RBC is restarted
    And the on-board unit of the train is restarted
    And the train tries to register
    Then the train is registered
