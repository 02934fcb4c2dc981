Feature: Faults seen in service at the start of a session
  运用中出现过的会话建立故障

  @F4 @clause:6.2.7 @clause:6.2.8 @id:dead-bearer-does-not-block
  Scenario: A connection whose bearer has died does not shut the train out
    承载中断未释放的连接不会永久阻塞列车
    Given a train in full supervision on open line
    When the bearer of the train dies without a release
    And the train calls the RBC
    Then the RBC does not accept the call of the train
    When the train calls the RBC
    Then the RBC accepts the call of the train

  @F9 @clause:6.3.1.8 @id:mission-from-unknown-position
  Scenario: A train that does not know where it is starts its mission
    位置未知的列车执行任务开始
    Given a train standing on open line with 2 free block sections ahead
    And the stored position of the train is unknown
    And the train tries to register
    And the train is registered
    And the train has received a text message
    Then the train receives no configuration parameters for 20 s
    But as a control
    When the train goes into OS mode
    And the train runs over the next balise group
    And the train is brought into full supervision
    Then the train receives configuration parameters
