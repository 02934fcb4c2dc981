Feature: The serial link to CSM
  与信号集中监测的串口连接

  @clause:7.7.1.2 @id:csm-serial-line
  Scenario: The RBC reaches CSM over the serial line
    RBC与CSM通过串口连接
    Then CSM is told over the serial line that the RBC is in service

  @clause:7.7.2 @id:csm-told-of-lost-peer
  Scenario Outline: CSM is given the state of a link, and the alarm when it is lost
    向CSM提供连接状态和通信中断报警
    Given CSM is told over the serial line that the RBC is in service
    Then CSM is told that <peer> is connected
    And CSM is given no <kind> alarm for 5 s
    When <peer> loses all its connections
    Then CSM is given the <kind> alarm within <time>
    And CSM is told that <peer> is disconnected
    When <peer> is connected again
    Then CSM is told that <peer> is connected

    Examples:
      | case      | peer          | kind           | time                       |
      | cbi       | the CBI       | lost CBI       | the declared CBI time-out  |
      | tsrs      | the TSRS      | lost TSRS      | the declared TSRS time-out |
      | ctc       | CTC           | lost CTC       | the declared CTC time-out  |
      | neighbour | the neighbour | lost neighbour | 0 s                        |

  @clause:7.7.2 @id:csm-told-of-half
  Scenario: CSM is given the state of each half
    向CSM提供双系状态
    Given CSM is told over the serial line that the RBC is in service
    And both halves of the RBC are connected to both halves of every peer
    When half 2 of the RBC is switched off
    Then CSM is told that half 2 of the RBC is off
    When half 2 of the RBC is switched on
    Then CSM is told that half 2 of the RBC is on

  @clause:7.7.3.1 @id:csm-lost-on-time
  Scenario Outline: A CSM that is not heard is lost after the declared time
    超过配置时间未收到CSM消息则报警
    Given CSM is told over the serial line that the RBC is in service
    And the maintenance unit is being watched
    When CSM <fault>
    Then the lost CSM alarm is raised the declared CSM time-out after that peer was last heard

    Examples:
      | case   | fault                   |
      | silent | falls silent            |
      | noise  | sends nothing but noise |

  @clause:7.7.3.1 @id:csm-short-silence
  Scenario: A shorter silence raises no alarm, and the time begins anew
    短时无消息不报警且重新计时
    Given CSM is told over the serial line that the RBC is in service
    And the maintenance unit is being watched
    When CSM falls silent
    And half the declared CSM time-out passes
    And CSM reports again
    Then no lost CSM alarm is raised on the maintenance unit for the declared CSM time-out
    When CSM falls silent
    Then the lost CSM alarm is raised the declared CSM time-out after that peer was last heard

  @clause:7.7.3.2 @id:csm-fault-harmless
  Scenario Outline: A fault on the link to CSM affects nothing else
    CSM接口故障不影响其他功能
    Given CSM is told over the serial line that the RBC is in service
    And a train in full supervision on open line with 3 free block sections ahead
    And a test message from a CBI
    When CSM <fault>
    And the declared CSM time-out passes
    Then the RBC's service goes on undisturbed for 5 s
    When that message is sent properly
    Then that message takes effect
    Given a test message from the TSRS
    When that message is sent properly
    Then that message takes effect
    When CTC sends the train the text "STILL HERE"
    Then the train receives the text "STILL HERE"

    Examples:
      | case   | fault                   |
      | silent | falls silent            |
      | noise  | sends nothing but noise |

  @clause:7.7.3.2 @id:csm-fault-registration
  Scenario: A train registers while CSM is lost
    CSM通信中断期间列车仍能注册
    Given CSM is told over the serial line that the RBC is in service
    And a train standing on open line with 3 free block sections ahead
    When CSM falls silent
    And the declared CSM time-out passes
    And 5 s pass
    And the train tries to register
    Then the train is registered
