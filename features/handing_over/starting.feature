Feature: Starting a handover
  移交RBC启动移交

  Rule: The pre-announcement

    @clause:6.6.1 @clause:6.6.5 @clause:7.4.2.1 @id:handover-pre-announced
    Scenario Outline: An authority that reaches the border is made known to the neighbour
      行车许可到达移交边界时发送预告消息
      Given a train about to be handed over <site>
      When the way to the border clears
      Then the neighbour receives a pre-announcement
      And it gives the mode and the data of the train

      Examples:
        | case    | site                                           |
        | 1st     | towards the 1st neighbour                      |
        | 2nd     | towards the 2nd neighbour                      |
        | reverse | towards a border, against the normal direction |

    @clause:6.6.5 @id:handover-not-before-the-border
    Scenario: An authority that ends one section short of it is not
      行车许可未到达移交边界时不启动移交
      Given a train about to be handed over towards a border
      And the train asks for a movement authority
      Then the neighbour receives no pre-announcement for 10 s
      But as a control
      When the way to the border clears
      Then the neighbour receives a pre-announcement

    @clause:6.6.5 @id:handover-begins-anew
    Scenario: A cancelled handover begins anew when the authority reaches the border again
      移交取消后行车许可再次到达边界时重新预告
      Given a train being handed over towards a border
      And the 1st block section before the border becomes occupied
      And the neighbour receives a cancellation
      When every fault is cleared
      And the train is brought into full supervision
      And the way to the border clears
      Then the neighbour receives a pre-announcement

    @clause:6.6.5 @id:handover-after-unanswered-cancellation
    Scenario: The next handover begins though the last cancellation went unanswered for a minute
      取消消息长时间未获确认后仍可启动后车的移交
      Given a train being handed over towards a border
      And the neighbour stops acknowledging any cancellation
      And the train ends the session
      And the train is taken off the line
      And 60 s pass
      And the neighbour behaves properly again
      And 10 s pass
      When the second train stands 100 m before the end of the 3rd block section before the border
      And the second train is brought into full supervision
      And the second train asks again once the neighbour has been heard
      Then the neighbour receives a pre-announcement about the second train

  @clause:6.6.6 @clause:7.4.2.1
  Rule: The request for route information

    @id:handover-request-within-limits
    Scenario Outline: It asks for no more than an authority has room for
      授权相关信息请求符合行车许可参数限制
      Given a train about to be handed over <site>
      When the handover begins
      Then the neighbour receives a route information request
      And it leaves room for what the authority holds up to the border

      Examples:
        | case | site                      |
        | 1st  | towards the 1st neighbour |
        | 2nd  | towards the 2nd neighbour |

    @id:handover-request-counts-own-restrictions
    Scenario: The RBC's own restrictions count against the limit
      请求的临时限速数量扣除本RBC的临时限速
      Given a train about to be handed over towards a border
      And the TSRS imposes 160 km/h from 100 m beyond the start of the 1st block section before the border to 300 m beyond the start of the 1st block section before the border
      And the TSRS imposes 120 km/h from 400 m before the border to 200 m before the border
      When the handover begins
      Then the neighbour receives a route information request
      And it leaves room for what the authority holds up to the border

  @clause:6.6.2
  Rule: Several trains

    @id:handovers-at-two-borders
    Scenario Outline: Two handovers at different borders run side by side
      不同移交点的两列车同时移交且互不影响
      Given a train being handed over towards a border
      When the second train is in full supervision towards another border, with <which> neighbour
      Then the second train is being handed over at its own border
      And the train holds a movement authority reaching the end of the 3rd block section beyond the border
      When the 2nd block section beyond the border becomes occupied
      And the train is kept from passing the start of that section
      Then the second train is being handed over at its own border
      When the train ends the session
      Then the second train is being handed over at its own border

      Examples:
        | case  | which    |
        | same  | the same |
        | other | another  |

    @clause:6.6.5 @clause:6.6.20 @id:one-handover-at-a-border
    Scenario: A following train waits until the neighbour has taken the first over
      同一移交点在前车移交结束后才移交后车
      Given a train being handed over close to a border
      And the neighbour does not take over
      And the train runs to 100 m before the border
      And the second train stands 100 m before the end of the 3rd block section before the border
      And the second train is brought into full supervision
      When the train runs on past 500 m beyond the border
      And the second train asks for a movement authority
      Then the second train is not pre-announced while that handover lasts
      When the neighbour takes over
      And the second train asks again once the neighbour has been heard
      And the second train asks again once the neighbour has been heard
      Then the neighbour receives a pre-announcement about the second train

    @id:no-accepting-at-a-border-in-use
    Scenario: No train is accepted at the border where one is being handed over
      正在移交列车的移交点不同时接收对向列车
      Given a train being handed over towards a border
      When the neighbour pre-announces an oncoming train at the same border
      Then the RBC does not both hand the train over and accept the oncoming one for 10 s
      But as a control
      When the handover is tried again with a sound neighbour
      Then the train holds a movement authority reaching the end of the 1st block section beyond the border

  @clause:6.6.46
  Rule: Type B gives up a start that the neighbour does not acknowledge

    @id:handover-start-times-out
    Scenario: It stops sending to the train and to the neighbour
      B型移交启动超时后停止向列车和接收RBC发送消息
      Given a train about to be handed over towards a border
      And the neighbour stops acknowledging what the RBC's start check waits for
      When the way to the border clears
      Then the RBC stops sending to the train and the neighbour when the start times out
      But as a control
      When the second train stands 100 m before the end of the section behind the train
      And the second train tries to register
      Then the second train is registered

    @id:handover-start-survives-one-loss
    Scenario: One lost acknowledgement is no time-out
      B型重发的预告消息得到确认则不判超时
      Given a train about to be handed over towards a border
      And the neighbour stops acknowledging any pre-announcement
      When the way to the border clears
      And the neighbour has had a pre-announcement
      And the neighbour behaves properly again
      Then the RBC goes on serving the train for 20 s
