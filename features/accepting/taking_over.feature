Feature: Accepting a train from a neighbouring RBC
  自相邻RBC接收列车

  @clause:7.4.2.2 @clause:6.6.19 @clause:6.6.12 @id:accepts-train
  Scenario Outline: A train is accepted <where>
    自各相邻RBC正向及反向接收列车
    Given a train of the neighbour approaching the RBC's area <where>
    When the neighbour pre-announces the train
    Then the neighbour receives an acknowledgement
    And the route information reaches the end of the 1st block section beyond the border
    When the train runs just across its border
    Then the RBC takes the train over
    And all route information has described the line from the border on

    Examples:
      | case           | where                                               |
      | first          | from its 1st neighbour                              |
      | second         | from its 2nd neighbour                              |
      | first-reverse  | from its 1st neighbour against the normal direction |

  @clause:6.6.4 @id:accepts-two-radios
  Scenario: A train with two radios runs on under the RBC
    接收装备两个电台的列车
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    When the train runs on past 250 m beyond the border
    Then the RBC takes the train over
    And the train receives no order to end the session for 5 s
    And the train has stayed in full supervision
    When the train asks for a movement authority
    Then the train has received a movement authority
    And the train holds a movement authority reaching the end of the 2nd block section beyond the border
    But as a control
    When the TSRS imposes 160 km/h within the 2nd block section beyond the border
    Then the train receives a speed restriction

  @clause:6.6.4 @id:accepts-one-radio
  Scenario: A train with one radio calls only when it has left the neighbour
    接收装备一个电台的列车
    Given trains hand over with 1 radio
    And a train of the neighbour approaching the RBC's area on open line
    And the handover of the train is under way
    When the train tries to run to 500 m beyond the border
    Then the RBC takes the train over
    And the train has stayed in full supervision
    When the train asks for a movement authority
    Then the train has received a movement authority
    And the train holds a movement authority reaching the end of the 2nd block section beyond the border

  @clause:6.6.19 @id:takeover-at-max-safe-front
  Scenario: The takeover follows the max safe front, not the estimated one
    以最大安全前端而非估计前端判断接管
    Given a train of the neighbour approaching the RBC's area
    And the train knows its position only to within 50 m
    And the handover of the train is under way
    When the train runs to 65 m before the border
    Then the neighbour receives no takeover for 5 s
    When the train runs to 35 m before the border
    Then the RBC takes the train over

  @clause:6.6.19 @id:no-takeover-facing-away
  Scenario: A train short of the border that faces away from it has not passed it
    边界外方背向边界的列车不被接管
    Given a train being handed over to the RBC, approaching the RBC's area
    When the train reports that it faces the other way
    Then the neighbour receives no takeover for 8 s
    But as a control
    When the neighbour begins the handover afresh
    Then the neighbour receives an acknowledgement

  @clause:6.6.19 @id:takeover-without-announcement
  Scenario: The train's own report is enough for the takeover
    未收到通告时依据列车位置报告接管
    Given a train being handed over to the RBC, approaching the RBC's area
    And the neighbour does not announce the train by itself
    When the train runs just across its border
    Then the RBC takes the train over

  @clause:6.6.19 @id:takeover-in-call-on
  Scenario: A train that crosses in call-on mode is taken over too
    以引导模式越过边界的列车同样被接管
    Given a train of the neighbour in call-on mode approaching the RBC's area
    And the neighbour does not announce the train by itself
    And the handover of the train is under way
    When the train runs just across its border
    Then the RBC takes the train over

  @clause:6.6.19 @id:takeover-on-sight
  Scenario: So is one that has gone on sight since it was pre-announced
    预告后转为目视模式越过边界的列车同样被接管
    Given a train being handed over to the RBC, approaching the RBC's area
    When the train passes the border on sight
    Then the RBC takes the train over

  @clause:6.6.19 @id:takeover-from-later-group
  Scenario: And one that first calls from a balise group beyond the border's
    越过边界后方的应答器组之后才呼叫的列车同样被接管
    Given trains hand over with 1 radio
    And a train of the neighbour approaching the RBC's area on open line
    And the neighbour does not announce the train by itself
    And the train puts off its call to the accepting RBC
    And the handover of the train is under way
    When the train passes the border on sight
    And the train runs to 300 m beyond the border
    And the train runs over the next balise group
    And the train calls the RBC to be accepted
    Then the RBC takes the train over

  @clause:6.6.45 @id:accepts-call-on-train
  Scenario: A train is pre-announced in call-on mode
    接受引导模式列车的预告
    Given a train of the neighbour in call-on mode approaching the RBC's area
    When the neighbour pre-announces the train
    Then each pre-announcement of the neighbour that asked for it has been acknowledged
    And the route information for the train goes beyond its border
    When the train runs just across its border
    Then the RBC takes the train over

  @clause:6.6.2 @id:accepts-at-two-borders
  Scenario Outline: Two trains are accepted at once, from <which> neighbour
    同时在两个移交点接收两列车
    Given a train being handed over to the RBC, approaching the RBC's area
    And a second train approaches the RBC's area at another border, from <which> neighbour
    When the neighbour pre-announces the second train
    Then the route information for the second train goes beyond its border
    And the route information for the train goes beyond its border
    When the second train runs just across its border
    Then the RBC takes the second train over
    And the neighbour receives no takeover about the train for 5 s
    When the train runs just across its border
    Then the RBC takes the train over

    Examples:
      | case  | which    |
      | same  | the same |
      | other | another  |

  @clause:6.6.3 @id:accepts-while-handing-over
  Scenario Outline: A train is accepted from <which> neighbour while one is being handed over
    移交一列车的同时接收另一列车
    Given a train being handed over close to a border
    And a second train approaches the RBC's area at another border, from <which> neighbour
    When the neighbour pre-announces the second train
    Then the route information for the second train goes beyond its border
    When the second train runs just across its border
    Then the RBC takes the second train over
    When the train runs on past 50 m beyond the border
    Then the neighbour has received an announcement

    Examples:
      | case  | which    |
      | same  | the same |
      | other | another  |

  @clause:6.6.3 @id:hands-over-while-accepting
  Scenario: A handover begins while a train is being accepted
    接收一列车的同时开始移交另一列车
    Given a train about to be handed over towards a border
    And a second train approaches the RBC's area at another border, from the same neighbour
    And the handover of the second train is under way
    When the way to the border clears
    Then the neighbour receives a pre-announcement
    When the second train runs just across its border
    Then the RBC takes the second train over

  @clause:6.6.2 @id:accepts-one-at-a-border
  Scenario: A second train is pre-announced at a border that is in use
    同一移交点不同时接收两列车
    Given a train being handed over to the RBC, approaching the RBC's area
    And the neighbour has a second train one section further back
    When the neighbour pre-announces the second train
    Then the RBC does not keep up the handovers of both trains for 10 s
    But as a control
    When the neighbour begins the handover afresh
    Then the route information for the train goes beyond its border

  @clause:6.4.2 @id:accepts-next-train-behind-the-first
  Scenario: The next train gets nothing of the section that the first has entered
    后续列车的授权不进入前车所在闭塞分区
    Given a train being handed over to the RBC, approaching the RBC's area
    And the neighbour has a second train one section further back
    And the train runs just across its border
    And the RBC takes the train over
    When the neighbour pre-announces the second train
    Then no route information for the second train goes beyond the border for 10 s
    But as a control
    When the train ends its mission
    And the train is taken off the line
    And 10 s pass
    Then the route information for the second train goes beyond its border

  @clause:6.10.21 @id:stop-while-being-accepted
  Scenario: CTC stops a train that has yet to reach the border
    接收RBC向移交中的列车发送无条件紧急停车消息
    Given a train being handed over to the RBC, approaching the RBC's area
    When CTC orders an emergency stop of the train
    Then the train receives an unconditional emergency stop

  @clause:6.10.21 @id:stop-after-announcement
  Scenario: CTC stops a train that has been announced but not taken over
    通告之后接管之前的紧急停车命令
    Given a train being handed over to the RBC, approaching the RBC's area
    And the neighbour announces the train
    When CTC orders an emergency stop of the train
    Then the train receives an unconditional emergency stop

  @clause:6.10.21 @id:stop-before-train-data
  Scenario: A stop ordered before the train data reaches the train after it
    列车数据到达前下达的紧急停车命令在其后送达
    Given a train of the neighbour approaching the RBC's area
    And the train holds back its train data from the accepting RBC
    And the handover of the train is under way
    And CTC orders an emergency stop of the train
    And CTC is told that its command was carried out
    When the train sends its train data
    Then the train has received an unconditional emergency stop

  @clause:6.10.12 @id:stop-before-train-data-stands
  Scenario: It stands until CTC cancels it, like any other
    列车数据到达前下达的紧急停车命令在CTC取消前一直有效
    Given a train of the neighbour approaching the RBC's area
    And the train holds back its train data from the accepting RBC
    And the handover of the train is under way
    And CTC orders an emergency stop of the train
    And CTC is told that its command was carried out
    And the train sends its train data
    And the train has received an unconditional emergency stop
    When the train reports its position
    Then the train receives no revocation of an emergency stop for 10 s
    When CTC cancels the emergency stop of the train
    Then the train receives a revocation of an emergency stop

  @clause:6.10.12 @id:stop-cancelled-before-train-data
  Scenario: One that has been cancelled by then does not stand
    列车数据到达前已取消的紧急停车命令不再有效
    Given a train of the neighbour approaching the RBC's area
    And the train holds back its train data from the accepting RBC
    And the handover of the train is under way
    And CTC orders an emergency stop of the train
    And CTC is told that its command was carried out
    And the train reports its position
    And CTC cancels the emergency stop of the train
    And CTC is told that its command was carried out
    When the train sends its train data
    Then the train receives no unconditional emergency stop for 8 s
    But as a control
    When the train runs just across its border
    Then the RBC takes the train over
