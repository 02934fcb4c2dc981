Feature: What a train is sent at the start of its mission
  任务开始时发送的参数和文本

  @clause:6.3.1.6 @id:parameters-after-session
  Scenario Outline: Reporting parameters wait for "session established"
    收到会话建立消息后才发送参数
    Given a train standing on open line
    When the train starts its mission as far as the system version
    And <meanwhile>
    Then the train receives no position report parameters for 5 s
    And the train receives no MA request parameters for 5 s
    But as a control
    When the on-board unit of the train is restarted
    And the train is brought into full supervision
    Then the train receives position report parameters
    And the train receives MA request parameters

    Examples:
      | case      | meanwhile                      |
      | waiting   | 2 s pass                       |
      | reporting | the train reports its position |

  @clause:6.3.1.7 @id:text-for-lost-position
  Scenario Outline: The driver is told when the position is of no use
    位置无效或未知时发送文本消息
    Given a train standing on open line
    And the stored position of the train is <status>
    When the train tries to register
    Then the train receives a text message

    Examples:
      | status  |
      | invalid |
      | unknown |

  @clause:6.3.1.8 @id:configuration-after-known-position
  Scenario: Configuration parameters wait for a known position
    位置已知后才发送配置参数
    Given a train standing on open line with 2 free block sections ahead
    And the stored position of the train is unknown
    When the train starts its mission as far as registration
    And the train goes into OS mode and asks for a movement authority
    Then the train receives no configuration parameters for 20 s
    But as a control
    When the train runs over the next balise group
    And the train is brought into full supervision
    Then the train receives configuration parameters

  @clause:6.3.1.8 @id:configuration-not-before-report
  Scenario: They are not sent before any position is reported
    未报告位置前不发送配置参数
    Given a train standing on open line
    When the train starts its mission as far as an established session
    Then the train receives no configuration parameters for 10 s
    But as a control
    When the train is brought into full supervision
    Then the train receives configuration parameters

  @clause:6.3.1.9 @clause:6.3.1.10 @id:configuration-for-several-regions
  Scenario: They are valid in each region that the authority runs through
    配置参数支持多个大区分区编号
    Given a train in full supervision before a change of region number
    And every route ahead is set
    And the train asks for a movement authority
    And the train holds a movement authority reaching the end of the site
    And the train has received configuration parameters
    Then the configuration parameters of the train name every region within its authority
