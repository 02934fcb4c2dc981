Feature: Alarms for lost links
  通信中断报警

  Background:
    Given the maintenance unit is being watched

  @clause:7.3.3.1
  Rule: The TSRS

    @id:tsrs-alarm-on-time
    Scenario: A silent TSRS raises the alarm on time, each time
      TSRS每次静默均按时报警
      When the TSRS falls silent
      Then the lost TSRS alarm is raised the declared TSRS time-out after that peer was last heard
      When the TSRS reports again
      And the TSRS falls silent
      Then the lost TSRS alarm is raised the declared TSRS time-out after that peer was last heard

    @id:tsrs-alarm-not-for-a-pause
    Scenario: Shorter pauses of the TSRS do not add up to an alarm
      TSRS的短暂静默不累计为报警
      When the TSRS pauses 3 times for half the declared TSRS time-out
      Then no lost TSRS alarm is raised on the maintenance unit for the declared TSRS time-out
      When the TSRS loses all its connections
      Then the lost TSRS alarm is raised at most the declared TSRS time-out after that peer was last heard

  @clause:7.6.3.1
  Rule: CTC

    @id:ctc-alarm-on-time
    Scenario: A silent CTC raises the alarm on time, each time
      CTC每次静默均按时报警
      When CTC falls silent
      Then the lost CTC alarm is raised the declared CTC time-out after that peer was last heard
      When CTC reports again
      And CTC falls silent
      Then the lost CTC alarm is raised the declared CTC time-out after that peer was last heard

    @id:ctc-alarm-not-for-a-pause
    Scenario: Shorter pauses of CTC do not add up to an alarm
      CTC的短暂静默不累计为报警
      When CTC pauses 3 times for half the declared CTC time-out
      Then no lost CTC alarm is raised on the maintenance unit for the declared CTC time-out
      When CTC loses all its connections
      Then the lost CTC alarm is raised at most the declared CTC time-out after that peer was last heard

  @clause:7.4.3.1
  Rule: A neighbouring RBC

    @id:neighbour-alarm
    Scenario: The loss of the safe connection raises the alarm each time, and an idle link does not
      与相邻RBC的安全连接每次断开均报警，空闲时不报警
      When the neighbour is connected again
      Then no lost neighbour alarm is raised on the maintenance unit for 20 s
      When the neighbour loses all its connections
      Then the lost neighbour alarm is raised for each such peer
      When the neighbour is connected again
      And the neighbour loses all its connections
      Then the lost neighbour alarm is raised for each such peer

  @clause:7.5.3
  Rule: A train

    @id:train-alarm-on-time
    Scenario Outline: A silent train raises the alarm on time
      车载设备静默时按时报警
      Given <train> on open line
      When the train falls silent
      And the train reports its position
      Then the lost train alarm is raised the declared radio time-out after that peer was last heard

      Examples:
        | case             | train                       |
        | stand-by         | a registered train          |
        | full-supervision | a train in full supervision |

    @id:train-alarm-put-off
    Scenario: Each message starts the time afresh, but not one from another train
      本车的每条消息使计时重新开始，其他列车的消息则不然
      Given a registered train on open line with 2 free block sections ahead
      And the second train stands 100 m before the end of the 2nd block section ahead
      And the second train starts its mission as far as registration
      When the train falls silent
      And the train reports its position
      And half the declared radio time-out passes
      And the train reports its position
      And half the declared radio time-out passes
      And the train reports its position
      Then no lost train alarm has been raised on the maintenance unit
      And the lost train alarm is raised the declared radio time-out after that peer was last heard

    @id:train-alarm-for-lost-bearer
    Scenario: A train that has lost its connection raises it no later
      无线连接中断时最迟在规定时间报警
      Given a train in full supervision on open line
      When the train loses its radio connection
      Then the lost train alarm is raised at most the declared radio time-out after that peer was last heard
