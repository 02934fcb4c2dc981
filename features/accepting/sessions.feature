Feature: The session with a train that is being accepted
  接收过程中与列车的通信会话

  @clause:6.6.40 @F10 @id:silent-before-train-data
  Scenario: Nothing is sent between the session and the train data
    会话建立后收到列车数据前不发送消息
    Given a train of the neighbour approaching the RBC's area
    And the train holds back its train data from the accepting RBC
    And the handover of the train is under way
    When the train reports its position
    And the TSRS imposes 120 km/h within the 1st block section beyond the border
    Then the RBC has sent the train nothing since the system version, nor does for 14 s
    But as a control
    When the train sends its train data
    Then the train is registered

  @clause:6.6.40 @F10 @id:no-life-sign-before-train-data
  Scenario: Nor is a life sign, to a train that says nothing at all
    列车会话建立后保持静默时也不发送生命信号
    Given a train of the neighbour approaching the RBC's area
    And the train holds back its train data from the accepting RBC
    And the train stops reporting and asking by itself
    And the handover of the train is under way
    Then the RBC has sent the train nothing since the system version, nor does for 14 s
    But as a control
    When the train sends its train data
    Then the train is registered

  @clause:6.6.40 @F10 @id:silent-before-train-data-beyond-border
  Scenario: Nor when the train calls from beyond the border
    列车越过边界后才呼叫时同样不发送消息
    Given trains hand over with 1 radio
    And a train of the neighbour approaching the RBC's area
    And the train holds back its train data from the accepting RBC
    And the train does not react to radio silence
    And the handover of the train is under way
    When the train runs to 300 m beyond the border
    Then the RBC has sent the train nothing since the system version, nor does for 10 s
    But as a control
    When the train sends its train data
    Then the train is registered

  @clause:6.3.2.4b @clause:6.3.2.5b @id:accepted-train-outside-area-stays
  Scenario: A train that is being accepted may report from outside the area
    接收状态下LRBG在管辖范围外不终止会话
    Given a train of the neighbour approaching the RBC's area
    When the neighbour pre-announces the train
    And 5 s pass
    And the train calls the RBC to be accepted
    Then the train receives no order to end the session for 15 s
    But as a control
    When the train sends its train data
    And the train runs just across its border
    Then the RBC takes the train over

  @clause:6.3.2.4b @clause:6.3.2.5b @id:other-train-outside-area-dismissed
  Scenario: The handover of one train does not excuse another
    接收状态不适用于未被预告的列车
    Given a train being handed over to the RBC, approaching the RBC's area
    And the neighbour has a second train one section further back
    When the second train calls the RBC to be accepted
    Then the second train receives an order to end the session

  @clause:6.3.2.4f @clause:6.3.2.5f @id:cancellation-ends-session
  Scenario: A cancellation ends the session, even of a train that reports nothing more
    移交取消后命令列车终止通信会话
    Given a train being handed over to the RBC, approaching the RBC's area
    And the train stops reporting and asking by itself
    When the neighbour cancels the handover
    Then the train receives an order to end the session

  @clause:6.3.2.4f @clause:6.3.2.5f @id:cancellation-after-announcement-ends-session
  Scenario: So does a cancellation after the announcement
    通告之后的移交取消同样终止通信会话
    Given a train being handed over to the RBC, approaching the RBC's area
    And the train stops reporting and asking by itself
    And the neighbour announces the train
    When the neighbour cancels the handover
    Then the train receives an order to end the session

  @clause:6.6.27 @id:cancellation-ends-accepting
  Scenario: After a cancellation there is no more route information
    移交取消后不再发送授权相关信息
    Given a train of the neighbour approaching the RBC's area on open line
    And the train puts off its call to the accepting RBC
    And the handover of the train is under way
    And the neighbour cancels the handover
    And 5 s pass
    When the 2nd block section beyond the border becomes occupied
    And the neighbour asks for route information
    Then the neighbour receives no route information for 5 s
    But as a control
    When the neighbour begins the handover afresh
    Then the route information for the train goes beyond its border

  @clause:6.6.27 @id:cancellation-frees-border
  Scenario: A cancellation frees the border and the track for another train
    移交取消后移交点可用于其他列车
    Given a train of the neighbour approaching the RBC's area
    And the train puts off its call to the accepting RBC
    And the handover of the train is under way
    And the neighbour has a second train one section further back
    When the neighbour cancels the handover
    And 3 s pass
    And the neighbour pre-announces the second train
    Then the route information for the second train goes beyond its border

  @clause:6.6.27 @clause:6.3.2.4f @clause:6.3.2.5f @id:cancellation-of-another-train
  Scenario: The cancellation for another train changes nothing
    针对其他列车的取消不影响本次移交
    Given a train being handed over to the RBC, approaching the RBC's area
    When the neighbour cancels a handover of some other train
    Then the train receives no order to end the session for 5 s
    When the train runs just across its border
    Then the RBC takes the train over

  @clause:6.6.36 @id:accepting-survives-radio-loss
  Scenario: The handover outlasts the loss of the train's connection
    与列车通信中断时保持移交状态
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    When the train loses its radio connection
    Then the neighbour receives no cancellation for half the declared deregistration time
    When the 3rd block section beyond the border becomes occupied
    Then the route information is cut back to the start of that section or further
    When the train calls the RBC
    And the train runs just across its border
    Then the RBC takes the train over

  @clause:6.6.31 @id:own-train-data-replaces-neighbours
  Scenario: The train's data replaces what the neighbour gave
    车载设备的列车数据取代移交RBC的数据
    Given a train of the neighbour approaching the RBC's area
    And the neighbour gives the train another length and running number
    And the handover of the train is under way
    When the train runs just across its border
    Then CTC is told the train's own length and running number

  @clause:6.6.31 @id:own-train-data-outlasts-neighbours
  Scenario: The neighbour's later data does not replace the train's
    移交RBC后发的列车数据不取代车载设备的数据
    Given a train being handed over to the RBC, approaching the RBC's area
    When the neighbour gives the train another length and running number
    And the train runs just across its border
    Then CTC is told the train's own length and running number

  @clause:6.6.10 @id:no-route-information-before-initialisation
  Scenario: Type A offers no track before the TSRS has initialised it
    TSRS初始化前不发送延伸进入本区的授权相关信息
    Given a train of the neighbour approaching the RBC's area
    And the TSRS holds back its initialisation command
    And the RBC is restarted
    When the neighbour pre-announces the train
    And the neighbour asks for route information
    Then no route information for the train goes beyond the border for 10 s
    But as a control
    When the TSRS initialises the RBC
    And the neighbour begins the handover afresh
    Then the route information for the train goes beyond its border

  @clause:6.6.11 @id:no-word-to-neighbour-before-initialisation
  Scenario: Type B says nothing to the neighbour before the TSRS has initialised it
    TSRS初始化前不向移交RBC发送任何消息
    Given a train of the neighbour approaching the RBC's area
    And the TSRS holds back its initialisation command
    When the RBC is restarted
    And the neighbour pre-announces the train
    And the neighbour asks for route information
    Then the neighbour receives no message for 10 s
    But as a control
    When the TSRS initialises the RBC
    And the neighbour begins the handover afresh
    Then the route information for the train goes beyond its border

  @clause:6.6.11 @id:no-session-for-accepted-train-before-initialisation
  Scenario: Nor does it open a session with the pre-announced train
    TSRS初始化前不与被预告的列车建立通信会话
    Given a train of the neighbour approaching the RBC's area
    And the TSRS holds back its initialisation command
    And the RBC is restarted
    When the neighbour pre-announces the train
    And the train calls the RBC to be accepted
    Then the train receives no system version for 5 s
    But as a control
    When the TSRS initialises the RBC
    And the on-board unit of the train is restarted
    And the train tries to register
    Then the train receives a system version

  @clause:6.1.2c @clause:6.1.3d @id:restart-forgets-accepting
  Scenario: A restart clears the handover of an approaching train
    重启清除接收中的移交数据
    Given a train of the neighbour approaching the RBC's area
    And the train puts off its call to the accepting RBC
    And the handover of the train is under way
    And the neighbour stops asking for route information
    When the RBC is restarted
    And the neighbour asks for route information
    Then the neighbour receives no route information for 5 s
    But as a control
    When the neighbour begins the handover afresh
    Then the route information for the train goes beyond its border
