Feature: A restart forgets all dynamic data
  重启后清除动态数据

  @clause:6.1.2a @clause:6.1.3a
  Rule: Routes and disasters

    # The CBI's first message would overwrite whatever the RBC had kept, so it stays silent.
    @id:restart-forgets-routes
    Scenario: A route known before the restart gives no authority after it
      重启前的进路状态不再使用
      Given a train standing on a platform track
      And the departure route is set
      And every CBI falls silent
      And the departure route is cancelled
      When the RBC is restarted
      And the train tries to register
      And the driver of the train confirms whenever asked
      And the train asks for a movement authority if it is connected
      And the train goes into OS mode
      And the train asks for a movement authority if it is connected
      Then the train is given no movement authority beyond the starting signal for 10 s
      But as a control
      When every CBI reports again
      And the departure route is set
      And the on-board unit of the train is restarted
      And the train is brought into full supervision
      And the train asks for a movement authority
      Then the train holds a movement authority reaching the end of the departure route

    @id:restart-forgets-disasters @option:disaster_areas
    Scenario: A disaster that ended during the restart no longer bars the line
      重启前的灾害状态不再使用
      Given a train in full supervision before a disaster area
      And the train holds a movement authority reaching the end of the disaster area
      And the disaster area is activated
      And the train ends the session
      And every CBI falls silent
      And the track is put back in order
      And the RBC is restarted
      And every CBI reports again
      And the on-board unit of the train is restarted
      And the train is brought into full supervision
      When the train asks for a movement authority
      Then the train holds a movement authority reaching the end of the disaster area

  Rule: Speed restrictions

    @clause:6.1.3b @id:restart-forgets-restrictions
    Scenario: Type B holds no restriction until the TSRS sends it again
      B型重启后清除临时限速
      Given a train standing on open line with 2 free block sections ahead
      And the TSRS imposes 80 km/h within the 2nd block section ahead
      And the TSRS holds back its restrictions and its initialisation command
      When the RBC is restarted
      Then the RBC tells the TSRS of no restriction for 10 s
      But as a control
      When the TSRS initialises the RBC
      And the train is brought into full supervision
      Then the train has received a speed restriction

    @clause:6.1.3b @clause:6.1.4 @id:restart-expired-restriction
    Scenario: A restriction that ended during the restart does not reach a train
      重启期间已撤销的临时限速不再发送
      Given a train standing on open line with 2 free block sections ahead
      And the TSRS imposes 80 km/h within the 2nd block section ahead
      And the TSRS holds back its restrictions and its initialisation command
      And the RBC is restarted
      And the TSRS drops its restrictions without telling the RBC
      When the TSRS initialises the RBC
      And the train is brought into full supervision
      And the train asks for a movement authority
      Then the train holds a movement authority reaching the end of the 2nd block section ahead
      And the train receives no speed restriction for 10 s
      But as a control
      When the TSRS imposes 80 km/h within the 2nd block section ahead
      Then the train receives a speed restriction

    @clause:6.1.4 @id:restart-unchecked-restriction
    Scenario: Type A uses no kept restriction before the TSRS has checked it
      A型保留的临时限速校验后方可使用
      Given a train standing on open line with 2 free block sections ahead
      And the TSRS imposes 80 km/h within the 2nd block section ahead
      And the TSRS holds back its restrictions and its initialisation command
      When the RBC is restarted
      And the train tries to register
      And the driver of the train confirms whenever asked
      And the train asks for a movement authority if it is connected
      And the train goes into OS mode
      And the train asks for a movement authority if it is connected
      Then the train receives no speed restriction for 20 s
      But as a control
      When the TSRS initialises the RBC
      And the on-board unit of the train is restarted
      And the train is brought into full supervision
      Then the train receives a speed restriction

    @clause:6.1.3b @clause:6.1.4 @id:restart-replaced-restriction
    Scenario: One that was lowered meanwhile, under the same number, is given at its new speed
      重启期间以同一编号更改的临时限速按新值发送
      Given a train standing on open line with 2 free block sections ahead
      And the TSRS imposes 160 km/h within the 2nd block section ahead
      And the RBC is switched off and on
      And the TSRS lowers its restrictions to 80 km/h without telling the RBC
      When the RBC is back in service
      And the train is brought into full supervision
      Then the train receives a speed restriction
      And the train holds every restriction in force within its authority

  @clause:6.1.2b @clause:6.1.3c
  Rule: Registered trains

    @id:restart-forgets-trains
    Scenario: CTC hears no more of a train that was registered before the restart
      重启后不再保留注册列车
      Given a train in full supervision on open line
      When the RBC is restarted
      Then CTC hears nothing of the train for 15 s
      But as a control
      When the on-board unit of the train is restarted
      And the train tries to register
      Then CTC is told the identity and running number of the train

    @id:restart-forgets-supervision
    Scenario: A train that carries on with its old session gets no authority
      重启后未重新注册的列车得不到行车许可
      Given a train in full supervision on open line
      When the RBC is restarted
      And the train calls the RBC
      And the train asks for a movement authority if it is connected
      Then the train receives no movement authority for 15 s
      But as a control
      When the on-board unit of the train is restarted
      And the train is brought into full supervision
      Then the train receives a movement authority

  @clause:6.1.2d @clause:6.1.3e
  Rule: Commands from CTC

    @id:restart-forgets-emergency-stop @option:emergency_stop
    Scenario: An emergency stop ordered before the restart is not sent after it
      重启后清除CTC紧急停车命令
      Given a train in full supervision on open line
      And CTC orders an emergency stop of the train
      And the train receives an unconditional emergency stop
      And the RBC is restarted
      And the on-board unit of the train is restarted
      When the train tries to register
      And the driver of the train confirms whenever asked
      And the train asks for a movement authority if it is connected
      And the train goes into OS mode
      And the train asks for a movement authority if it is connected
      Then the train receives no emergency stop for 20 s
      But as a control
      When the train is brought into full supervision
      And CTC orders an emergency stop of the train
      Then the train receives an unconditional emergency stop

    @id:restart-forgets-text
    Scenario: A text that was never acknowledged is not sent after the restart
      重启后清除CTC文本命令
      Given a train in full supervision on open line
      And the train stops acknowledging
      And CTC sends the train the text "重启前"
      And the train receives the text "重启前"
      And the RBC is restarted
      And the on-board unit of the train is restarted
      When the train is brought into full supervision
      Then the train does not receive the text "重启前" for 20 s
      But as a control
      When CTC sends the train the text "重启后"
      Then the train receives the text "重启后"
