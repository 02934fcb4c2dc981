@option:fault_alarms @clause:6.11.2
Feature: Alarms that the standard does not demand
  标准未要求而厂家声明提供的报警

  Rule: An invalid message raises an alarm that names its sender

    @id:invalid-report-alarm
    Scenario Outline: A train's report has <flaw>
      车载设备的无效消息引起报警
      Given a registered train on open line
      And the maintenance unit is being watched
      When every message in which the train gives its position has <flaw>
      And the train reports its position
      Then the invalid message alarm names the train

      Examples:
        | case   | flaw                      |
        | length | a wrong length            |
        | engine | another engine's identity |
        | stamp  | an unknown time stamp     |

    @id:invalid-train-data-alarm
    Scenario: Its train data has no length
      无效的列车数据引起报警
      Given a train standing on open line
      And the train starts its mission as far as the position report
      And the maintenance unit is being watched
      When the train sends train data with a length of zero
      Then the invalid message alarm names the train

    @id:invalid-route-information-alarm
    Scenario Outline: Route information <flaw>
      无效的授权相关信息引起报警
      Given a train about to be handed over towards a border
      And the neighbour's route information <flaw>
      And the maintenance unit is being watched
      When the handover begins
      Then the invalid message alarm names the neighbour

      Examples:
        | case      | flaw                                    |
        | length    | is shorter than its length field says   |
        | direction | is for the opposite direction           |
        | border    | names another border                    |
        | limit     | has more restrictions than were allowed |

    @id:invalid-pre-announcement-alarm
    Scenario: A pre-announcement gives the train no length
      无效的预告消息引起报警
      Given a train of the neighbour approaching the RBC's area
      And the neighbour gives the train a length of zero
      And the maintenance unit is being watched
      When the neighbour pre-announces the train
      Then the invalid message alarm names the neighbour

    @id:invalid-ctc-command-alarm
    Scenario: A command from CTC cannot be read
      CTC的无效命令引起报警
      Given a registered train on open line
      And the maintenance unit is being watched
      When every command from CTC has a wrong length
      And CTC sends the train the text "无效文本"
      Then the invalid message alarm names CTC

  Rule: A failed handover raises an alarm that names the train

    @id:cancelled-handover-alarm
    Scenario: The neighbour cancels it
      接收RBC取消移交引起报警
      Given a train being handed over towards a border
      And the maintenance unit is being watched
      When the neighbour cancels the handover
      Then the failed handover alarm names the train

    @id:train-lost-in-handover-alarm
    Scenario: The train is lost
      移交中列车无线中断超时引起报警
      Given a train being handed over towards a border
      And the maintenance unit is being watched
      When the train falls silent
      And the time for radio loss in a handover passes
      Then the failed handover alarm names the train

    @id:announced-train-missing-alarm
    Scenario: An announced train never reports
      通告后未收到位置报告引起报警
      Given a train being handed over to the RBC, approaching the RBC's area
      And the maintenance unit is being watched
      When the neighbour announces the train
      And just more than the wait for the train's report has passed since the announcement
      Then the failed handover alarm names the train

  Rule: So does the loss of redundancy, and a failed self-test

    @id:lost-half-alarm
    Scenario Outline: When <half> is switched off, and not when it is back
      单系断电引起报警
      Given a train standing on open line
      And the maintenance unit is being watched
      When <half> of the RBC is switched off
      Then the lost half alarm names <half>
      When <half> of the RBC is switched on
      Then no lost half alarm is raised on the maintenance unit for 5 s
      But as a control
      When the train tries to register
      Then the train is registered

      Examples:
        | case | half   |
        | 1    | half 1 |
        | 2    | half 2 |

    @id:lost-connection-alarm
    Scenario Outline: When one half of <peer> is switched off
      冗余连接中断引起报警
      Given a train standing on open line
      And both halves of the RBC are connected to both halves of <peer>
      And the maintenance unit is being watched
      When half 2 of <peer> is switched off
      And the declared <link> time-out passes
      Then the lost connection alarm names <peer>

      Examples:
        | link | peer     |
        | CBI  | the CBI  |
        | TSRS | the TSRS |

    @id:failed-self-test-alarm
    Scenario: When the self-test fails
      自检失败引起报警
      Given the maintenance unit is being watched
      When the RBC is restarted with a fault that its self-test must find
      Then the failed self-test alarm is raised on the maintenance unit
