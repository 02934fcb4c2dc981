Feature: Cancelling a handover
  移交RBC取消移交

  @clause:6.6.24a @clause:6.6.25a
  Rule: The train deregisters before the announcement

    @clause:7.4.2.1 @id:deregistration-cancels-handover
    Scenario Outline: The neighbour is told
      通告之前车载设备注销则取消移交
      Given a train being handed over towards a border
      When the train <leaves>
      And the train has left the RBC
      Then the neighbour receives a cancellation

      Examples:
        | case    | leaves           |
        | session | ends the session |
        | mission | ends its mission |

    @F6 @clause:6.6.5 @id:border-is-freed-for-next-train
    Scenario: The border is then free for the next train
      车载设备意外注销后移交点可供后车使用
      Given a train being handed over towards a border
      When the train ends the session
      Then the neighbour receives a cancellation
      When the train is taken off the line
      And the second train stands 100 m before the end of the 3rd block section before the border
      And the second train is brought into full supervision
      And the second train asks again once the neighbour has been heard
      Then the neighbour receives a pre-announcement about the second train

    @F5 @id:deregistration-after-announcement
    Scenario: After the announcement it is no reason to cancel
      通告之后车载设备注销不取消移交
      Given trains hand over with 1 radio
      And a train being handed over close to a border
      And the neighbour does not take over
      And the train runs to 50 m beyond the border
      And the neighbour has received an announcement
      When the train ends the session
      Then the neighbour receives no cancellation for 10 s
      But as a control
      When the neighbour repeats its route information
      Then the neighbour receives an acknowledgement

  @clause:6.6.24b @clause:6.6.25b
  Rule: The train changes to CTCS-2

    @id:ctcs2-cancels-handover
    Scenario: The report alone is enough, before the session has ended
      车载设备转为CTCS-2等级则取消移交
      Given a train being handed over towards a border
      And the train holds on to its session
      When the driver of the train changes to CTCS-2
      Then the neighbour receives a cancellation

  @clause:6.6.24c @clause:6.6.25c
  Rule: The authority is cut back to before the border

    @id:shortening-cancels-handover
    Scenario Outline: By an occupation or a lost route
      行车许可终点缩短至移交边界之前则取消移交
      Given a train being handed over <site>
      When <section> <fault>
      And the train is kept from passing the start of that section
      Then the neighbour receives a cancellation

      Examples:
        | case    | site                                           | section                                 | fault            |
        | normal  | towards a border                               | the 1st block section before the border | becomes occupied |
        | reverse | towards a border, against the normal direction | the 1st block section before the border | becomes occupied |
        | route   | towards a junction of lines to two neighbours  | the departure route                     | is cancelled     |

    @id:shortening-beyond-border-cancels-nothing
    Scenario: One that still ends beyond the border keeps the handover
      行车许可终点仍在边界之后则不取消移交
      Given a train being handed over towards a border
      When the 2nd block section beyond the border becomes occupied
      And the train is kept from passing the start of that section
      Then the neighbour receives no cancellation for 10 s
      But as a control
      When the train ends the session
      Then the neighbour receives a cancellation

  @clause:6.6.24d @clause:6.6.25d
  Rule: The train's radio stays lost

    @F6 @id:radio-loss-cancels-handover
    Scenario Outline: The handover is cancelled after the declared time
      无线通信中断超时则取消移交
      Given a train being handed over towards a border
      When the train reports its position
      And the train <is lost>
      Then the neighbour receives a cancellation when the train has been lost for too long

      Examples:
        | case       | is lost                      |
        | bearer     | loses its radio connection   |
        | disconnect | releases the safe connection |
        | silence    | falls silent                 |

    @id:radio-loss-before-handover
    Scenario: The time runs from the train's last message, though the handover began after it
      移交开始前已中断的无线通信同样计入超时时间
      Given a train about to be handed over towards a border
      And the train reports its position
      And the train falls silent
      And 4 s pass
      When the way to the border clears, and the RBC begins the handover unasked
      Then the neighbour receives a cancellation when the train has been lost for too long

    @id:reconnection-keeps-handover
    Scenario: A train that calls again in time keeps its handover
      及时恢复无线连接则不取消移交
      Given a train being handed over towards a border
      When the train loses its radio connection
      And half the time for radio loss in a handover passes
      And the train calls the RBC
      Then the neighbour receives no cancellation for the time for radio loss in a handover
      But as a control
      When the train ends the session
      Then the neighbour receives a cancellation

  @clause:6.6.25e @clause:6.6.35
  Rule: Type B has no takeover 90 s after the announcement

    @id:no-takeover-cancels-handover
    Scenario Outline: It cancels then, whether or not the train is still registered
      B型通告后90 s未收到接管职责消息则取消移交
      Given trains hand over with 1 radio
      And a train being handed over close to a border
      And the neighbour does not take over
      When the train runs to <distance> m beyond the border
      And the neighbour repeats its route information
      Then the neighbour receives a cancellation 90 s after the announcement

      Examples:
        | case       | distance |
        | registered | 50       |
        | gone       | 350      |

  @clause:6.6.26
  Rule: The train's transition order is withdrawn

    @id:transition-order-withdrawn
    Scenario: When a shorter authority has cancelled the handover
      移交取消后取消车载设备的移交执行命令
      Given a train being handed over towards a border
      And the train has accepted a transition order from the RBC
      When the 1st block section before the border becomes occupied
      And the neighbour has had a cancellation
      Then the transition order of the train is withdrawn

    @id:transition-order-withdrawn-for-neighbour
    Scenario: When the neighbour has cancelled it, and the authority no longer reaches the border
      接收RBC取消移交后同样取消移交执行命令
      Given a train being handed over towards a border
      And the train has accepted a transition order from the RBC
      And the neighbour gives no route information
      When the neighbour cancels the handover
      And the 1st block section before the border becomes occupied
      And the train is kept from passing the start of that section
      Then the transition order of the train is withdrawn

  @clause:6.1.2c @clause:6.1.3d
  Rule: A restart forgets the handover

    @id:restart-forgets-handing-over
    Scenario: The train is pre-announced anew, and the old route information gives no authority
      重启后清除作为移交RBC的移交数据
      Given a train being handed over towards a border
      And the neighbour gives no route information
      And the RBC is restarted
      And the on-board unit of the train is restarted
      When the train is brought into full supervision
      And the way to the border clears
      Then the neighbour receives a pre-announcement
      And the train is given no movement authority beyond the border for 5 s
      But as a control
      When the handover is tried again with a sound neighbour
      Then the train holds a movement authority reaching the end of the 1st block section beyond the border

    @id:restart-frees-the-border
    Scenario: The border is not kept for the train of before
      重启后移交点不再被原列车占用
      Given a train being handed over towards a border
      And the RBC is restarted
      And the on-board unit of the train is switched off
      And the train is taken off the line
      When the second train stands 100 m before the end of the 3rd block section before the border
      And the second train is brought into full supervision
      And the second train asks again once the neighbour has been heard
      Then the neighbour receives a pre-announcement about the second train
