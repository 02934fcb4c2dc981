@option:emergency_stop
Feature: The dispatcher's emergency stop
  调度员紧急停车命令

  @clause:6.10.11 @clause:6.10.12
  Rule: The order reaches the train

    @clause:7.6.2.1 @clause:7.6.2.2 @id:ctc-stops-running-train
    Scenario: A running train is tripped
      运行中的列车被紧急停车
      Given a train in full supervision on open line with 2 free block sections ahead
      And the train runs into the 1st block section ahead and keeps going
      When CTC orders an emergency stop of the train
      Then the train receives an unconditional emergency stop
      And the train is in TR mode

    @id:ctc-stops-train-without-authority
    Scenario Outline: So is a train that has no authority
      无行车许可的列车被紧急停车
      Given a registered train on open line
      And the train goes into <mode> mode
      When CTC orders an emergency stop of the train
      Then the train receives an unconditional emergency stop

      Examples:
        | mode |
        | SB   |
        | OS   |

    @id:ctc-stops-train-in-call-on
    Scenario: So is a train in call-on
      引导模式的列车被紧急停车
      Given a train standing before a station
      And the train stands 100 m before the home signal
      And the reception route is set for call-on
      And the train starts its mission as far as registration
      And the driver of the train confirms whenever asked
      And the train goes into OS mode
      And the train asks for a movement authority
      And the train runs to 50 m beyond the home signal
      And the train is in CO mode
      When CTC orders an emergency stop of the train
      Then the train receives an unconditional emergency stop

    @id:ctc-stop-before-acknowledgement
    Scenario: The stop does not wait for an acknowledgement that is outstanding
      存在未确认消息时仍立即紧急停车
      Given a train in full supervision on open line with 2 free block sections ahead
      And the train misses every emergency stop
      And the train stops acknowledging
      And the TSRS imposes 80 km/h within the 2nd block section ahead
      And the train receives a speed restriction
      And the 1st block section ahead becomes occupied
      When CTC orders an emergency stop of the train
      Then the train receives an unconditional emergency stop

    @id:ctc-stop-out-of-contact
    Scenario: A train that was out of contact is stopped when it calls again
      无线中断期间下达的紧急停车在重连后发送
      Given a train in full supervision on open line
      And the train loses its radio connection
      And CTC orders an emergency stop of the train
      And 3 s pass
      When the train calls the RBC
      Then the train receives an unconditional emergency stop no later than a repeat would come

    @id:ctc-stop-after-restart
    Scenario: An order given after a restart is obeyed
      RBC重启后仍执行新的紧急停车命令
      Given a registered train on open line
      And CTC orders an emergency stop of the train
      And the train receives an unconditional emergency stop
      And the RBC is restarted
      And the on-board unit of the train is restarted
      And the train starts its mission as far as registration
      When CTC orders an emergency stop of the train
      Then the train receives an unconditional emergency stop

    @id:ctc-stop-names-one-train
    Scenario: Order and cancellation concern only the train that they name
      紧急停车命令及其取消仅作用于指定列车
      Given a registered train on open line with 2 free block sections ahead
      And the second train stands 100 m before the end of the 2nd block section ahead
      And the second train starts its mission as far as registration
      When CTC orders an emergency stop of the second train
      Then the second train receives an unconditional emergency stop
      And the train receives no emergency stop for 8 s
      When CTC orders an emergency stop of the train
      Then the train receives an unconditional emergency stop
      When 5 s pass
      And CTC cancels the emergency stop of the second train
      Then the train receives no revocation of an emergency stop for 8 s
      When CTC cancels the emergency stop of the train
      Then every emergency stop of the train is revoked

    @id:ctc-stop-holds-until-cancelled
    Scenario: The stop holds until it is cancelled, and can then be ordered again
      紧急停车保持至取消，取消后可再次下达
      Given a train in full supervision on open line with 2 free block sections ahead
      And the driver of the train waits to acknowledge a trip
      And CTC orders an emergency stop of the train
      And the train receives an unconditional emergency stop
      When the driver of the train acknowledges the trip
      And the train asks for a movement authority
      Then the train receives no revocation of an emergency stop for 20 s
      When CTC cancels the emergency stop of the train
      Then every emergency stop of the train is revoked
      Given the train goes into OS mode
      When CTC orders an emergency stop of the train
      Then the train receives an unconditional emergency stop

    @option:disaster_areas @id:ctc-stop-outlasts-other-stops
    Scenario: It holds while more other stops come and go than there are identifiers
      其他紧急停车的标识符轮换一周后CTC的紧急停车仍然有效
      Given a train standing at the edge of a disaster area on open line
      And the train stands 50 m beyond the start of the disaster area
      And the train starts its mission as far as registration
      And CTC orders an emergency stop of the train
      And the train receives an unconditional emergency stop
      When the disaster area is activated and cleared 17 times
      Then the train has been under an emergency stop throughout
      But as a control
      When CTC cancels the emergency stop of the train
      Then the train receives a revocation of an emergency stop

    @id:ctc-stop-cancelled-out-of-contact
    Scenario: A cancellation reaches a train that was out of contact
      无线中断期间的取消命令在重连后发送
      Given a train in full supervision on open line
      And the driver of the train waits to acknowledge a trip
      And CTC orders an emergency stop of the train
      And the train receives an unconditional emergency stop
      And the driver of the train acknowledges the trip
      And 5 s pass
      And the train loses its radio connection
      And CTC cancels the emergency stop of the train
      And 3 s pass
      When the train calls the RBC
      Then the train receives a revocation of an emergency stop no later than a repeat would come

  @clause:6.10.13 @clause:6.10.14
  Rule: CTC is told the outcome

    @clause:7.6.2.4 @id:ctc-stop-feedback
    Scenario: Of the order and of its cancellation
      向CTC反馈紧急停车的执行和取消
      Given a train in full supervision on open line
      And the driver of the train waits to acknowledge a trip
      When CTC orders an emergency stop of the train
      Then CTC is told that its command was carried out
      Given the train is in TR mode
      And the driver of the train acknowledges the trip
      When CTC cancels the emergency stop of the train
      Then CTC is told that its command was carried out

    @id:ctc-stop-feedback-unknown-train
    Scenario: An order for a train that the RBC does not know is not reported as done
      对未注册列车的紧急停车不得反馈为已执行
      Given a train standing on open line
      When CTC orders an emergency stop of the train
      Then CTC is told that its command was not carried out
