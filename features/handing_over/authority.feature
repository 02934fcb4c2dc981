Feature: The authority across the border
  越过移交边界的行车许可

  @clause:6.6.7
  Rule: It follows the neighbour's route information

    @clause:6.6.1 @id:authority-across-the-border
    Scenario Outline: It ends where the route information ends, and takes its profiles from there
      根据授权相关信息发送越过边界的行车许可
      Given a train about to be handed over <site>
      And the 3rd block section beyond the border becomes occupied
      And the neighbour's line speed is 120 km/h
      When the handover begins
      Then the train holds a movement authority ending at the start of the 3rd block section beyond the border
      And beyond the border, the train holds the speeds and gradients that the neighbour gave

      Examples:
        | case    | site                                           |
        | 1st     | towards the 1st neighbour                      |
        | 2nd     | towards the 2nd neighbour                      |
        | reverse | towards a border, against the normal direction |

    @id:neighbour-call-on-passed-on
    Scenario: Track that the neighbour gives for call-on is not given for full supervision
      接收RBC给出的引导模式区段不按完全监控授权
      Given a train about to be handed over towards a border
      And the neighbour allows only call-on over the 2nd block section beyond the border
      When the handover begins
      Then every movement authority of the train has been call-on over the 2nd block section beyond the border, or has ended before it

    @id:neighbour-endless-call-on-passed-on
    Scenario: Nor is track under a call-on profile that has no end
      接收RBC给出的无限长引导模式区段不按完全监控授权
      Given a train about to be handed over towards a border
      And the neighbour allows only call-on from the start of the 2nd block section beyond the border on
      When the handover begins
      Then every movement authority of the train has been call-on over the 3rd block section beyond the border, or has ended before it

    @id:neighbour-second-call-on-passed-on
    Scenario: Nor is the second of two stretches of call-on
      接收RBC给出的第二段引导模式区段同样不按完全监控授权
      Given a train about to be handed over towards a border
      And the neighbour allows only call-on both over the 1st block section beyond the border and over the 3rd block section beyond the border
      When the handover begins
      Then every movement authority of the train has been call-on over the 3rd block section beyond the border, or has ended before it

    @id:no-authority-without-route-information
    Scenario: Without route information it stays short of the neighbour's track
      没有授权相关信息时行车许可不越过边界
      Given a train about to be handed over towards a border
      And the neighbour gives no route information
      When the handover begins
      Then the train is given no movement authority beyond the border for 5 s
      But as a control
      When the handover is tried again with a sound neighbour
      Then the train holds a movement authority reaching the end of the 1st block section beyond the border

    @id:authority-follows-route-information
    Scenario Outline: It is shortened and extended again as the neighbour says
      行车许可随授权相关信息缩短和延伸
      Given a train being handed over <site>
      When the <nth> block section beyond the border becomes occupied
      Then the train is kept from passing the start of that section
      When every fault is cleared
      And the train asks again once the neighbour has been heard
      And the train is given an authority across the border
      Then the train holds a movement authority reaching the end of the 3rd block section beyond the border

      Examples:
        | case      | site                                           | nth |
        | to-border | towards a border                               | 1st |
        | reverse   | towards a border, against the normal direction | 2nd |

    @id:shortened-before-acknowledgement
    Scenario: A shortening reaches a train that has not acknowledged the longer authority
      列车尚未确认越界行车许可时的缩短
      Given a train about to be handed over towards a border
      And the train stops acknowledging
      And the handover begins
      And the train holds a movement authority reaching the end of the 3rd block section beyond the border
      When the 2nd block section beyond the border becomes occupied
      Then the train is kept from passing the start of that section

    @id:shortened-after-announcement
    Scenario: And one whose front is across the border, while the RBC is still in charge
      通告之后、接管之前的缩短
      Given trains hand over with 1 radio
      And a train being handed over close to a border
      And the train runs to 50 m beyond the border
      When the 3rd block section beyond the border becomes occupied
      Then the train is kept from passing the start of that section

    @id:neighbour-cancels-handover
    Scenario: Route information is void once the neighbour has cancelled
      接收RBC取消移交后不再使用其授权相关信息
      Given a train being handed over towards a border
      And the neighbour gives no route information
      When the neighbour cancels the handover
      Then the RBC keeps the train from passing the border, or stops sending to it
      But as a control
      When the second train stands 100 m before the end of the section behind the train
      And the second train tries to register
      Then the second train is registered

    @F7 @id:junction-authority-across-the-border
    Scenario: At a junction, it leads through the station and on across the border
      枢纽处的行车许可经车站越过移交边界
      Given a train about to be handed over towards a junction of lines to two neighbours
      When the handover begins
      Then the train holds a movement authority reaching the end of the 1st block section beyond the border

    @F7 @id:junction-outdated-route-information
    Scenario: At a junction, a route that is set again does not bring back old route information
      枢纽处重新办理进路后不使用过时的授权相关信息
      Given a train being handed over towards a junction of lines to two neighbours
      And the departure route is cancelled
      And the neighbour receives a cancellation
      And the 2nd block section beyond the border becomes occupied
      When the departure route is set
      And the train is brought into full supervision
      And the train is given an authority across the border
      Then the train is given no movement authority beyond the start of the 2nd block section beyond the border for 5 s
      When every fault is cleared
      And the train asks again once the neighbour has been heard
      Then the train holds a movement authority reaching the end of the 3rd block section beyond the border

    @F7 @clause:6.6.5 @id:junction-other-neighbour
    Scenario: A train that is routed to the other line is handed to the other neighbour
      枢纽处变更进路后向另一相邻RBC移交
      Given a train being handed over towards a junction of lines to two neighbours
      And the departure route is cancelled
      And the neighbour receives a cancellation
      When the train is routed to the other neighbour
      And the handover begins
      Then the neighbour receives a pre-announcement
      And the train holds a movement authority reaching the end of the 1st block section beyond the border

  @clause:6.6.39 @F10
  Rule: The change flags do not steer it

    @id:flags-hide-no-shortening
    Scenario Outline: A shorter route shortens it, whatever the flags say
      变化标志不影响行车许可的缩短
      Given a train being handed over towards a border
      And the neighbour flags all route information as <flag>
      When the 2nd block section beyond the border becomes occupied
      Then the train is kept from passing the start of that section

      Examples:
        | case      | flag      |
        | unchanged | unchanged |
        | extended  | extended  |

    @id:flags-hide-no-extension
    Scenario Outline: A longer route extends it, whatever the flags say
      变化标志不影响行车许可的延伸
      Given a train about to be handed over towards a border
      And the 2nd block section beyond the border becomes occupied
      And the handover begins
      And the train holds a movement authority ending at the start of the 2nd block section beyond the border
      And the neighbour flags all route information as <flag>
      When every fault is cleared
      And the train asks again once the neighbour has been heard
      Then the train holds a movement authority reaching the end of the 3rd block section beyond the border

      Examples:
        | case        | flag                                  |
        | unchanged   | unchanged                             |
        | description | changed only in its track description |
        | shortened   | shortened                             |

    @id:flags-alone-shorten-nothing
    Scenario: The same route flagged as shortened changes nothing
      仅标记为缩短时不缩短行车许可
      Given a train being handed over towards a border
      And the neighbour flags all route information as shortened
      When the neighbour repeats its route information
      Then the RBC goes on serving the train for 8 s

  @clause:6.6.18
  Rule: The neighbour's configuration parameters

    @id:neighbour-parameters-passed-on
    Scenario Outline: They reach the train, which must acknowledge them
      转发接收RBC的配置参数并要求确认
      Given a train about to be handed over <site>
      And the neighbour adopts new configuration parameters
      When the handover begins
      Then the train receives the neighbour's configuration parameters
      And that message asks for acknowledgement

      Examples:
        | case    | site                                           |
        | normal  | towards a border                               |
        | reverse | towards a border, against the normal direction |

    @id:neighbour-parameters-change
    Scenario: So do ones that come with later route information
      移交过程中变化的配置参数同样转发
      Given a train being handed over towards a border
      When the neighbour adopts new configuration parameters
      And the train asks again once the neighbour has been heard
      Then the train receives the neighbour's configuration parameters
      And that message asks for acknowledgement

    @clause:6.13.5 @id:neighbour-parameters-placed
    Scenario Outline: They are valid from the same place, for a train <site>
      转发的配置参数以列车的LRBG为基准给出生效位置
      Given a train about to be handed over <site>
      And the neighbour adopts new configuration parameters
      When the handover begins
      Then the train receives the neighbour's configuration parameters
      And those parameters take effect where the neighbour's do

      Examples:
        | case    | site                                           |
        | 1st     | towards the 1st neighbour                      |
        | 2nd     | towards the 2nd neighbour                      |
        | reverse | towards a border, against the normal direction |
