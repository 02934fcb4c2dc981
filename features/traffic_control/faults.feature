Feature: A fault at CTC harms nothing else
  CTC接口故障不影响其他功能

  @clause:7.6.3.2
  Rule: The link has failed

    @id:service-without-ctc
    Scenario Outline: A train registers, and its authority is given, restricted and shortened
      CTC通信中断时注册、行车许可和临时限速照常
      Given a train standing on open line with 3 free block sections ahead
      And CTC <fault>
      And the declared CTC time-out passes
      When 5 s pass
      Then the RBC takes the train into full supervision
      And the train holds a movement authority reaching the end of the 3rd block section ahead
      When the TSRS imposes 80 km/h within the 2nd block section ahead
      Then the train receives a speed restriction
      When the 3rd block section ahead becomes occupied
      Then the train is kept from passing the start of that section

      Examples:
        | case   | fault                     |
        | silent | falls silent              |
        | cut    | loses all its connections |

    @id:supervision-outlasts-ctc
    Scenario: A train that is under way keeps its authority and its contact, over the loss and the return
      CTC中断及恢复不影响已有列车
      Given a train in full supervision on open line with 3 free block sections ahead
      And its movement authority covers at least 3 block sections
      When CTC loses all its connections
      And the declared CTC time-out passes
      And 5 s pass
      Then the train keeps a movement authority reaching the end of the 3rd block section ahead
      When CTC is connected again
      Then the train keeps a movement authority reaching the end of the 3rd block section ahead
      When the 3rd block section ahead becomes occupied
      Then the train is kept from passing the start of that section

    @id:ctc-stop-outlasts-link @option:emergency_stop
    Scenario: A stop that CTC has ordered still stands
      CTC中断后已下达的紧急停车仍然有效
      Given a train in full supervision on open line
      And CTC orders an emergency stop of the train
      And the train receives an unconditional emergency stop
      When CTC loses all its connections
      And the declared CTC time-out passes
      And CTC is connected again
      Then the train receives no revocation of an emergency stop for 8 s
      But as a control
      When CTC cancels the emergency stop of the train
      Then every emergency stop of the train is revoked

  @clause:7.6.3.3
  Rule: The clock cannot be synchronised

    @id:service-with-wild-clock
    Scenario: CTC's time jumps about, while a train is served
      CTC时钟跳变时行车许可照常
      Given a train standing on open line with 3 free block sections ahead
      And CTC's clock jumps back and forth by a year
      When 5 s pass
      Then the RBC takes the train into full supervision
      When 10 s pass
      Then the train keeps a movement authority reaching the end of the 3rd block section ahead
      When the 3rd block section ahead becomes occupied
      Then the train is kept from passing the start of that section

    @id:service-with-last-time
    Scenario: CTC gives the last time that a calendar holds
      CTC时钟为日历上限时仍正常控车
      Given a train standing on open line with 3 free block sections ahead
      And CTC's clock stands at the end of the year 9999
      When 5 s pass
      Then the RBC takes the train into full supervision
      When the 3rd block section ahead becomes occupied
      Then the train is kept from passing the start of that section

    @id:service-without-clock
    Scenario: The RBC has had no time since it started
      启动后始终未能同步时钟时行车许可照常
      Given a train standing on open line with 3 free block sections ahead
      And CTC stops sending the time
      When the RBC is restarted
      Then the RBC takes the train into full supervision
      And the train holds a movement authority reaching the end of the 3rd block section ahead
      When the 3rd block section ahead becomes occupied
      Then the train is kept from passing the start of that section

  @clause:7.1.5 @clause:7.1.6 @clause:7.1.7 @option:emergency_stop
  Rule: An invalid command frees no train

    Background:
      Given a train in full supervision on open line with 2 free block sections ahead
      And CTC orders an emergency stop of the train
      And the train receives an unconditional emergency stop
      And 5 s pass

    @id:invalid-cancellation-ignored
    Scenario Outline: A cancellation in an invalid message
      无效的取消命令不解除紧急停车
      When every command from CTC has <flaw>
      And CTC cancels the emergency stop of the train
      And the train asks for a movement authority
      Then the train receives no revocation of an emergency stop for 8 s
      And the train receives no movement authority for 5 s
      But as a control
      When CTC reports again
      And CTC cancels the emergency stop of the train
      Then every emergency stop of the train is revoked

      Examples:
        | case    | flaw                      |
        | version | an unknown format version |
        | length  | a wrong length            |

    @id:cancellation-for-unknown-train-ignored
    Scenario: A cancellation for a train that the RBC does not know
      针对未知列车的取消命令不解除紧急停车
      Given the second train stands 100 m before the end of the 2nd block section ahead
      When CTC cancels the emergency stop of the second train
      And the train asks for a movement authority
      Then the train receives no revocation of an emergency stop for 8 s
      And the train receives no movement authority for 5 s
      But as a control
      When CTC cancels the emergency stop of the train
      Then every emergency stop of the train is revoked
