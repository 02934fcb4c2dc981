Feature: The log
  日志

  @clause:7.6.2.5 @id:clock-corrected
  Scenario Outline: The running RBC corrects its clock from CTC's, again and again
    运行中按CTC时钟反复校正
    Given the RBC's clock agrees with CTC's
    When CTC's clock is put <first>
    Then the RBC's clock comes to agree with CTC's
    When CTC's clock is put <second>
    Then the RBC's clock comes to agree with CTC's

    Examples:
      | case  | first                 | second                |
      | small | forward by 30 seconds | back by 60 seconds    |
      | large | back by 3 hours       | forward by 90 minutes |

  @clause:6.11.1
  Rule: It is stamped with CTC's date and time

    @id:messages-bear-ctc-time
    Scenario Outline: Messages are stamped with it
      消息记录使用CTC的日期和时间
      Given a train standing on open line
      And CTC's clock is put <change>
      And the RBC's clock agrees with CTC's
      And the log is being watched
      When the train starts its mission as far as registration
      Then the entries about the train bear CTC's date and time

      Examples:
        | case        | change              |
        | date        | forward by 24 hours |
        | time-of-day | back by 50 minutes  |

    @id:log-time-runs-on
    Scenario: The time runs on while CTC does not send it
      CTC不再发送时钟后日志时间继续正确走时
      Given a train standing on open line
      And the RBC's clock agrees with CTC's
      And CTC stops sending the time
      And 30 s pass
      And the log is being watched
      When the train starts its mission as far as registration
      Then the entries about the train bear CTC's date and time

    @id:alarms-bear-ctc-time
    Scenario: So are alarms, with CTC itself out of touch
      与CTC通信中断后报警仍使用CTC的日期和时间
      Given CTC's clock is put forward by 30 hours
      And the RBC's clock agrees with CTC's
      And the log is being watched
      And CTC falls silent
      And the declared CTC time-out passes
      And the log holds the lost CTC alarm
      Then the entries about CTC bear CTC's date and time

  @clause:6.11.2
  Rule: It holds what comes in, what goes out and what happens inside

    @id:radio-messages-logged
    Scenario: Messages from and to a train
      记录与车载设备之间的消息
      Given the log is being watched
      And a train standing on open line with 2 free block sections ahead
      When the train is brought into full supervision
      Then the log holds each message from the train
      And the log holds each message to the train

    @id:ground-messages-logged
    Scenario: Messages from and to the peers on the ground
      记录与地面设备之间的消息
      Given a train standing on open line with 2 free block sections ahead
      And the log is being watched
      When the train starts its mission as far as registration
      And the TSRS imposes 120 km/h within the 2nd block section ahead
      And CTC sends the train the text "Log test"
      Then the log holds a restriction command from the TSRS
      And the log holds a reply to the TSRS
      And the log holds a text for a driver from CTC
      And the log holds a notice of a train to CTC

    @id:handover-messages-logged
    Scenario: Messages from and to a neighbouring RBC
      记录与相邻RBC之间的消息
      Given the log is being watched
      And a train about to be handed over towards a border
      When the handover begins
      Then the log holds a pre-announcement to the neighbour
      And the log holds route information from the neighbour

    @id:cbi-messages-logged
    Scenario: A change that the CBI reports
      记录联锁报告的状态变化
      Given a train standing on open line
      And the log is being watched
      When the train is taken off the line
      Then the log holds a message from the CBI

    @type:B @id:csm-messages-logged
    Scenario: Messages from and to CSM
      与CSM之间的消息
      Given CSM is told over the serial line that the RBC is in service
      And the log is being watched
      When the neighbour loses all its connections
      And 5 s pass
      Then the log holds a message to CSM
      And the log holds a message from CSM

    @id:own-events-logged
    Scenario: Its own alarms and events, which outlast a restart
      记录内部产生的报警和事件，重启后不丢失
      Given the log is being watched
      And the TSRS falls silent
      And the declared TSRS time-out passes
      Then the log holds the lost TSRS alarm
      Given the TSRS reports again
      And the log's entries so far are noted
      When the RBC is restarted
      Then the log holds an event of the RBC's own
      And the log still holds the noted entries

  @clause:8.1.7 @clause:8.2.7
  Rule: It covers 30 days

    @id:log-kept-30-days
    Scenario: Messages and alarms are still there just short of 30 days later
      将近30天后消息和报警记录仍在
      Given the log is being watched
      And a registered train on open line
      And the train ends the session
      And the TSRS falls silent
      And the declared TSRS time-out passes
      And the log holds the lost TSRS alarm
      And the TSRS reports again
      And the log holds a message from the train
      And the log's entries so far are noted
      When almost 30 days go by on CTC's clock
      Then the log still holds the noted entries
