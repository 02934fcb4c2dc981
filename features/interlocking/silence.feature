Feature: A CBI falls silent
  联锁通信中断

  @clause:7.2.3.1 @clause:7.2.3.2
  Rule: The time-out and its alarm

    @id:cbi-pause-is-no-loss
    Scenario: Pauses just short of the time-out raise no alarm
      联锁暂停未超时不报警
      Given the maintenance unit is being watched
      And a train standing on open line
      When the CBI of its own section pauses 3 times for just less than its time-out
      Then no lost CBI alarm is raised on the maintenance unit for 5 s
      But as a control
      When the train tries to register
      Then the train is registered

    @id:cbi-pause-silences-no-train
    Scenario: Nor do they cost a train its authority or its contact
      联锁暂停未超时不影响列车
      Given a train in full supervision on open line with 2 free block sections ahead
      And its movement authority covers at least 2 block sections
      When the CBI of its own section pauses 3 times for just less than its time-out
      Then the train keeps a movement authority reaching the end of the 2nd block section ahead
      When the 2nd block section ahead becomes occupied
      Then the train is kept from passing the start of that section

    @id:cbi-silence-alarm
    Scenario: The alarm comes when the time-out has passed, neither sooner nor later, each time
      联锁每次静默达到超时时间时报警
      Given the maintenance unit is being watched
      When every CBI falls silent
      Then the lost CBI alarm is raised the declared CBI time-out after that peer was last heard
      When every CBI reports again
      And 5 s pass
      And every CBI falls silent
      Then the lost CBI alarm is raised the declared CBI time-out after that peer was last heard

    @id:cbi-disconnection-alarm
    Scenario: It comes no later if the connections are cleared
      联锁连接中断时最迟在超时时间报警
      Given the maintenance unit is being watched
      When the CBI loses all its connections
      Then the lost CBI alarm is raised at most the declared CBI time-out after that peer was last heard

  @clause:7.2.3.2
  Rule: Type B sends the trains concerned nothing more

    @F1 @id:cbi-lost-three-trains-b
    Scenario: Type B falls silent to a train inside the area and one whose authority reaches in, and serves a third
      B型对联锁区域内及许可伸入该区域的列车停发消息，其他列车不受影响
      Given a train standing well before the area of the next CBI
      And the second train stands 100 m before the end of the last section but one of the first CBI
      And the third train stands 100 m before the end of the 2nd section of the next CBI
      And the third train is brought into full supervision
      And the second train is brought into full supervision
      And the train is brought into full supervision
      And the second train holds a movement authority reaching the end of the 1st section of the next CBI
      And the second train does not react to radio silence
      And the third train does not react to radio silence
      And the CBI of the 1st section of the next CBI is cut off for longer than its time-out
      When the second train asks for a movement authority if it is connected
      Then the second train receives no message for 25 s
      And the third train receives no message for 5 s
      When the TSRS imposes 80 km/h within the 1st block section ahead
      Then the train receives a speed restriction

    @id:cbi-silent-no-messages-b
    Scenario: Type B answers nothing from the moment when the time-out has passed
      B型在联锁超时后不再发送任何应用消息
      Given a train in full supervision on open line with 2 free block sections ahead
      And the train does not react to radio silence
      And the CBI of its own section falls silent for longer than its time-out
      When CTC sends the train the text "联锁超时"
      And CTC orders an emergency stop of the train
      And the train asks for a movement authority if it is connected
      Then the train receives no message for 25 s
      But as a control
      When every CBI reports again
      And CTC cancels the emergency stop of the train
      And the on-board unit of the train is restarted
      And the train tries to register
      Then the train is registered

    @id:cbi-lost-no-emergency-stop
    Scenario: Not even a repeat of an emergency stop
      联锁超时后紧急停车消息也不再重发
      Given a train in full supervision on open line with 2 free block sections ahead
      And the train does not react to radio silence
      And the train misses every emergency stop
      And the 1st block section ahead becomes occupied
      And the train receives a conditional emergency stop
      And the CBI of its own section falls silent for longer than its time-out
      When the train asks for a movement authority if it is connected
      Then the train receives no message for 16 s
      But as a control
      When every CBI reports again
      And the on-board unit of the train is restarted
      And the train tries to register
      Then the train is registered

    @id:cbi-lost-train-calls-again
    Scenario: Nor after the train has called again
      联锁中断期间列车重连后仍不发送消息
      Given a train in full supervision on open line with 2 free block sections ahead
      And the train does not react to radio silence
      And the train loses its radio connection
      And the CBI of its own section falls silent for longer than its time-out
      When the train calls the RBC
      And the train asks for a movement authority if it is connected
      Then the train receives no message for 15 s
      But as a control
      When every CBI reports again
      And the on-board unit of the train is restarted
      And the train tries to register
      Then the train is registered

  @clause:7.2.3.1 @force:should
  Rule: Type A should do likewise

    @F1 @id:cbi-lost-three-trains-a
    Scenario: Type A falls silent to a train inside the area and one whose authority reaches in, and serves a third
      A型对联锁区域内及许可伸入该区域的列车停发消息，其他列车不受影响
      Given a train standing well before the area of the next CBI
      And the second train stands 100 m before the end of the last section but one of the first CBI
      And the third train stands 100 m before the end of the 2nd section of the next CBI
      And the third train is brought into full supervision
      And the second train is brought into full supervision
      And the train is brought into full supervision
      And the second train holds a movement authority reaching the end of the 1st section of the next CBI
      And the second train does not react to radio silence
      And the third train does not react to radio silence
      And the CBI of the 1st section of the next CBI is cut off for longer than its time-out
      When the second train asks for a movement authority if it is connected
      Then the second train receives no message for 25 s
      And the third train receives no message for 5 s
      When the TSRS imposes 80 km/h within the 1st block section ahead
      Then the train receives a speed restriction

    @id:cbi-silent-no-messages-a
    Scenario: Type A answers nothing from the moment when the time-out has passed
      A型在联锁超时后不再发送任何应用消息
      Given a train in full supervision on open line with 2 free block sections ahead
      And the train does not react to radio silence
      And the CBI of its own section falls silent for longer than its time-out
      When CTC sends the train the text "联锁超时"
      And CTC orders an emergency stop of the train
      And the train asks for a movement authority if it is connected
      Then the train receives no message for 25 s
      But as a control
      When every CBI reports again
      And CTC cancels the emergency stop of the train
      And the on-board unit of the train is restarted
      And the train tries to register
      Then the train is registered

  @clause:7.2.2.1 @clause:7.2.2.2
  Rule: Its states are taken again when it returns

    @id:cbi-returns
    Scenario: What changed meanwhile holds for the train that was there, and for a new mission
      联锁恢复后按最新状态控制列车
      Given a train in full supervision on open line with 3 free block sections ahead
      And its movement authority covers at least 3 block sections
      And the train does not react to radio silence
      And the CBI of the 3rd block section ahead falls silent for longer than its time-out
      And the CBI of its own section falls silent for longer than its time-out
      And the 3rd block section ahead becomes occupied
      When every CBI reports again
      Then the train hears nothing or is kept from passing the start of the 3rd block section ahead
      When the on-board unit of the train is restarted
      Then the RBC takes the train into full supervision
