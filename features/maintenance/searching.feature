Feature: Grading, searching and analysing the log
  报警和事件的分级、查询与日志分析

  Background:
    Given the log is being watched
    And a registered train on open line
    And the train ends the session
    And the TSRS falls silent
    And the CBI falls silent
    And the declared TSRS time-out passes
    And the declared CBI time-out passes
    And the log holds the lost TSRS alarm
    And the log holds the lost CBI alarm
    And the TSRS reports again
    And the CBI reports again

  @clause:6.11.7 @id:alarms-graded
  Scenario: Alarms and events are graded, and can be shown by grade
    报警和事件分级显示
    When the RBC is restarted
    Then each alarm and event has a grade, and not all the same
    And a search by grade finds just the alarms and events that match

  @clause:6.11.8 @id:log-searched
  Scenario Outline: Alarms and events can be searched
    查询报警和事件
    Then a search by <criterion> finds just the alarms and events that match

    Examples:
      | criterion |
      | source    |
      | code      |
      | keyword   |

  @clause:6.11.9 @id:log-analysed
  Scenario: The analysis counts alarms and messages correctly
    日志分析正确统计报警和消息
    When the TSRS falls silent
    And the declared TSRS time-out passes
    And the TSRS reports again
    Then the analysis of the log counts what it holds about the TSRS
    And the analysis of the log counts what it holds about the train

  @clause:6.11.8 @id:log-searched-after-mishaps
  Scenario: So can those of other links, of a train that misbehaves, and of a restart
    查询其他接口、车载设备异常及重启的报警和事件
    Given the second train stands 100 m before the end of the 1st block section ahead
    And the second train starts its mission as far as registration
    And every message in which the second train gives its position has another engine's identity
    And the second train reports its position
    And the second train loses its radio connection
    And the neighbour loses all its connections
    And CTC falls silent
    And the declared CTC time-out passes
    And CTC reports again
    And the neighbour is connected again
    When the RBC is restarted
    Then a search by keyword finds just the alarms and events that match
    And a search by source finds just the alarms and events that match
    And a search by code finds just the alarms and events that match
