Feature: The accepting RBC gives up
  接收RBC的超时处理

  @clause:6.6.33 @id:announced-train-never-reports
  Scenario: Type B cancels 90 s after the announcement of a train that does not cross
    通告后90 s未收到越过边界的位置报告则取消移交
    Given a train being handed over to the RBC, approaching the RBC's area
    And 20 s pass
    When the neighbour announces the train
    Then the neighbour receives a cancellation 90 s after the announcement

  @clause:6.6.33 @id:announced-train-never-calls
  Scenario: And of a train that never calls
    通告后列车始终未呼叫则取消移交
    Given a train of the neighbour approaching the RBC's area
    And the train puts off its call to the accepting RBC
    And the handover of the train is under way
    When the neighbour announces the train
    Then the neighbour receives a cancellation 90 s after the announcement

  @clause:6.6.32 @id:announced-train-forgotten
  Scenario: Type A keeps the handover for the declared time, and then forgets the train
    通告后配置时间内未收到越过边界的位置报告则清除数据
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    And the route information reaches the end of the 3rd block section beyond the border
    And the neighbour stops asking for route information
    And 20 s pass
    When the neighbour announces the train
    And just less than the wait for the train's report has passed since the announcement
    And the 3rd block section beyond the border becomes occupied
    Then the route information is cut back to the start of that section or further
    When just more than the wait for the train's report has passed since the announcement
    And the 2nd block section beyond the border becomes occupied
    Then the neighbour receives no route information for 10 s
    When 1 s passes
    Then CTC hears nothing of the train for 5 s
    But as a control
    When the neighbour begins the handover afresh
    Then the route information for the train goes beyond its border

  @clause:6.6.32 @id:announced-train-forgotten-in-session
  Scenario: It does not wait for the train to end its session
    列车未终止通信会话时仍清除车载设备数据
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    And the train holds on to its session
    And the neighbour announces the train
    And just more than the wait for the train's report has passed since the announcement
    When 1 s passes
    Then CTC hears nothing of the train for 10 s
    But as a control
    When the neighbour begins the handover afresh
    Then the neighbour receives an acknowledgement

  @clause:6.6.32 @clause:6.6.33 @id:announced-train-reports-in-time
  Scenario: The train's report from beyond the border stops the timer
    及时收到位置报告则移交不失败
    Given a train being handed over to the RBC, approaching the RBC's area
    When the neighbour announces the train
    And the train runs just across its border
    And just more than the wait for the train's report has passed since the announcement
    Then the neighbour receives no cancellation for 5 s
    And the train receives no order to end the session for 5 s
    But as a control
    When the train sends its train data
    Then the train receives a train data acknowledgement

  @clause:7.4.3.2 @clause:7.4.3.3 @id:accepting-outlasts-short-silence
  Scenario: A neighbour that speaks again just in time is not lost
    未达超时时间的静默不影响移交
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    When the neighbour says nothing for just less than the time-out for a silent neighbour
    And the 2nd block section beyond the border becomes occupied
    Then the route information is cut back to the start of that section or further

  @clause:7.4.3.2 @clause:7.4.3.3 @clause:7.4.3.6 @id:accepting-falls-silent
  Scenario: A neighbour that stays silent is told nothing more
    与移交RBC通信超时后停止发送移交消息
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    When the neighbour says nothing for just more than the time-out for a silent neighbour
    And the 2nd block section beyond the border becomes occupied
    Then the RBC sends the neighbour nothing later than the time-out for a silent neighbour after it was last heard
    But as a control
    When the neighbour begins the handover afresh
    Then the route information for the train goes beyond its border

  @clause:7.4.3.6 @id:nothing-to-neighbour-long-after-time-out
  Scenario: However long it stays silent
    通信超时持续很久也不发送移交消息
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    When the neighbour says nothing for just more than the time-out for a silent neighbour
    And 100 s pass
    Then the RBC sends the neighbour nothing later than the time-out for a silent neighbour after it was last heard
    But as a control
    When the neighbour begins the handover afresh
    Then the route information for the train goes beyond its border

  @clause:7.4.3.6 @id:no-takeover-message-after-time-out
  Scenario: Not even of the takeover
    通信超时后也不发送接管职责消息
    Given a train being handed over to the RBC, approaching the RBC's area
    When the neighbour says nothing for just more than the time-out for a silent neighbour
    And the train runs just across its border
    Then the RBC sends the neighbour nothing later than the time-out for a silent neighbour after it was last heard
    But as a control
    When the on-board unit of the train is restarted
    And the train tries to register
    Then the train is registered
