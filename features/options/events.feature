@option:event_log @clause:6.11.2
Feature: Events that the standard does not demand
  标准未要求而厂家声明记录的事件

  @id:call-logged
  Scenario: A train's call, and its end
    记录安全连接的建立和断开
    Given a train standing on open line
    And the log is being watched
    When the train calls the RBC
    Then the log holds an event about the train
    And each alarm and event has a source, a code and a grade
    Given the log is being watched
    When the train releases the safe connection
    Then the log holds an event about the train
    And each alarm and event has a source, a code and a grade

  @id:refused-call-logged
  Scenario: A call for which there is no room
    记录因数量已满而拒绝的呼叫
    Given a train standing on open line
    And other trains take all connections but 0
    And the log is being watched
    When the train calls the RBC
    Then the log holds an event about the train
    And each alarm and event has a source, a code and a grade

  @id:key-change-logged
  Scenario: A change of key
    记录密钥的变更
    Given a train standing on open line
    And the log is being watched
    When the operator replaces the key of the train with a new TDES key
    Then the log holds an event about the train
    And each alarm and event has a source, a code and a grade

  @id:refused-key-access-logged
  Scenario: An attempt on the key store
    记录被拒绝的密钥访问
    Given the log is being watched
    When someone with a wrong credential asks which keys are installed
    Then the log holds an event of the RBC's own
    And each alarm and event has a source, a code and a grade

  @id:restart-logged-in-full
  Scenario: A restart
    记录重启过程
    Given the log is being watched
    When the RBC is restarted
    Then each alarm and event has a source, a code and a grade
