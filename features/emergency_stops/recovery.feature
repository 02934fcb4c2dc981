Feature: After an emergency stop
  紧急停车之后的恢复

  @clause:6.10.2
  Rule: A revocation names its stop

    @id:conditional-stop-revoked-by-identifier
    Scenario: Two conditional stops, one after the other
      先后两次有条件紧急停车均以各自标识符取消
      Given a train in full supervision on open line with 2 free block sections ahead
      And its movement authority covers at least 2 block sections
      And the 1st block section ahead becomes occupied
      And the train receives a conditional emergency stop
      When every fault is cleared
      Then the latest emergency stop of the train is revoked under its own identifier
      Given the train asks for a movement authority
      And its movement authority covers at least 2 block sections
      And the 1st block section ahead becomes occupied
      And the train receives a conditional emergency stop
      When every fault is cleared
      Then the latest emergency stop of the train is revoked under its own identifier

    @id:unconditional-stop-revoked-by-identifier @option:emergency_stop
    Scenario: An unconditional stop that follows a conditional one
      有条件紧急停车之后的无条件紧急停车以其标识符取消
      Given a train in full supervision on open line with 2 free block sections ahead
      And its movement authority covers at least 2 block sections
      And the 1st block section ahead becomes occupied
      And the train receives a conditional emergency stop
      And every fault is cleared
      And 5 s pass
      And the driver of the train waits to acknowledge a trip
      And CTC orders an emergency stop of the train
      And the train receives an unconditional emergency stop
      When the driver of the train acknowledges the trip
      And CTC cancels the emergency stop of the train
      Then the latest emergency stop of the train is revoked under its own identifier

  @clause:6.10.18 @clause:6.10.19
  Rule: The exit from trip is recognised

    @id:trip-exit-after-emergency-stop
    Scenario: When the stopped train reports PT, and not while it is in TR
      紧急停车后报告PT模式时才确认退出TR模式
      Given a train in full supervision within a departure route
      And the driver of the train waits to acknowledge a trip
      When the departure route is released by hand
      And the train is kept from passing the end of the departure route
      Then the train receives no recognition of the exit from trip for 8 s
      When the driver of the train acknowledges the trip
      Then the train receives a recognition of the exit from trip

    @id:trip-exit-after-own-trip
    Scenario: After a trip that the RBC did not cause, and again after another
      车载设备自行冒进后每次转入PT模式均获确认
      Given a train in full supervision on open line
      And the train goes into TR mode
      When the driver of the train acknowledges the trip
      Then the train receives a recognition of the exit from trip
      Given the train goes into OS mode
      And 3 s pass
      And the train goes into TR mode
      When the driver of the train acknowledges the trip
      Then the train receives a recognition of the exit from trip

    @id:trip-exit-after-lost-report
    Scenario: When the report of the trip itself was lost with the connection
      无线中断期间冒进，重连后报告PT模式获确认
      Given a train in full supervision on open line
      And the train loses its radio connection
      And the train goes into TR mode
      And the train goes into PT mode
      And 3 s pass
      When the train calls the RBC
      Then the train receives a recognition of the exit from trip

    @id:trip-exit-under-standing-order @option:emergency_stop
    Scenario: While CTC's order still stands
      CTC紧急停车命令未取消时仍确认退出TR模式
      Given a train in full supervision on open line
      And the driver of the train waits to acknowledge a trip
      And CTC orders an emergency stop of the train
      And the train receives an unconditional emergency stop
      When the driver of the train acknowledges the trip
      Then the train receives a recognition of the exit from trip
