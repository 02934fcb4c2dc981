Feature: When track within the authority fails
  行车许可范围内的进路故障和区段占用

  @clause:6.4.15 @clause:6.4.16
  Rule: The route that the train is in: an unconditional emergency stop

    @id:own-reception-route-fails
    Scenario Outline: A reception route fails under the train
      列车所在接车进路故障
      Given trains run in the <way> direction
      And a train in full supervision before a station with diverging routes
      And the reception route is set
      And the train asks for a movement authority
      And the train runs to 100 m beyond the home signal
      And the train is in FS mode
      When the reception route <fault>
      Then the train receives an unconditional emergency stop

      Examples:
        | case      | way  | fault                                  |
        | occupied  | down | becomes occupied at its far end        |
        | points    | up   | loses the detection of a set of points |
        | cancelled | up   | is cancelled                           |
        | released  | down | is released by hand                    |

    @id:own-departure-route-fails
    Scenario Outline: A departure route fails under a train that is running through
      列车所在发车进路故障
      Given a train in full supervision before a station with diverging routes
      And every route ahead is set
      And the train asks for a movement authority
      And the train runs into the departure route and keeps going
      And the train reports its position
      And the train is in FS mode
      When the departure route <fault>
      Then the train receives an unconditional emergency stop

      Examples:
        | case     | fault                           |
        | occupied | becomes occupied at its far end |
        | released | is released by hand             |

    @id:own-call-on-route-fails
    Scenario: A call-on route fails under a train in CO mode
      引导模式列车所在的引导进路故障
      Given a train standing before a station
      And the train stands 100 m before the home signal
      And the reception route is set for call-on
      And the train starts its mission as far as registration
      And the driver of the train confirms whenever asked
      And the train goes into OS mode
      And the train asks for a movement authority
      And the train runs to 50 m beyond the home signal
      And the train is in CO mode
      When the reception route is released by hand
      Then the train receives an unconditional emergency stop

    @id:own-route-fails-in-new-mission
    Scenario: A route fails under a train that has started a new mission in it
      在进路内重新开始任务的列车所在进路故障
      Given a train in full supervision before a station with diverging routes
      And every route ahead is set
      And the train asks for a movement authority
      And the train runs to 400 m beyond the home signal
      And the on-board unit of the train is restarted
      And the train starts its mission as far as registration
      And the train has an authority where it stands, if the RBC gives one there
      When the reception route loses the detection of a set of points
      Then the train receives an unconditional emergency stop

    @id:own-route-fails-out-of-contact
    Scenario: A train that was out of contact is stopped when it calls again
      无线中断期间列车所在进路故障，重连后紧急停车
      Given a train in full supervision before a station with diverging routes
      And the reception route is set
      And the train asks for a movement authority
      And the train runs to 100 m beyond the home signal
      And the train is in FS mode
      And the train loses its radio connection
      And the reception route is released by hand
      And 3 s pass
      When the train calls the RBC
      Then the train receives an unconditional emergency stop no later than a repeat would come

    # The RBC takes the route for one ahead, so an authority that ends behind the train will do to trip it.
    @id:own-route-entered-out-of-contact
    Scenario: A train that has entered the route while out of contact is tripped all the same
      无线中断期间驶入的进路故障时列车同样被停车
      Given a train in full supervision before a station with diverging routes
      And the train does not react to radio silence
      And the reception route is set
      And the train asks for a movement authority
      And the train runs on past 20 m before the home signal
      And the train loses its radio connection
      And the train runs on past 300 m beyond the home signal
      And the reception route is released by hand
      And 1 s passes
      When the train calls the RBC
      And the train reports its position
      Then the train is tripped no later than a repeat would come

    @id:ordinary-release-is-no-failure
    Scenario: The ordinary release of a route behind the train stops nothing
      进路正常解锁不发送无条件紧急停车消息
      Given a train in full supervision before a station
      When the reception route is set
      And the train asks for a movement authority
      And the train runs into the reception route and keeps going
      Then the train receives no unconditional emergency stop for 90 s
      But as a control
      When the departure route is set
      And the train asks for a movement authority
      Then the train holds a movement authority reaching the end of the departure route

  Rule: A route ahead: a shorter authority

    Background:
      Given a train in full supervision before a station
      And every route ahead is set
      And the train asks for a movement authority
      And the train holds a movement authority reaching the end of the departure route

    @clause:6.4.17 @id:route-ahead-fails-a
    Scenario Outline: Type A keeps the train out of it
      A型前方进路故障降级
      When the <route> route <fault>
      Then the train is kept from passing the start of the <route> route

      Examples:
        | case                | route     | fault                                  |
        | reception-occupied  | reception | becomes occupied at its far end        |
        | reception-points    | reception | loses the detection of a set of points |
        | reception-cancelled | reception | is cancelled                           |
        | reception-released  | reception | is released by hand                    |
        | departure-occupied  | departure | becomes occupied                       |
        | departure-cancelled | departure | is cancelled                           |

    @clause:6.4.18 @id:route-ahead-fails-b
    Scenario Outline: Type B shortens the authority
      B型前方进路不可用
      When the <route> route <fault>
      Then the authority of the train is cut back to the start of the <route> route or further

      Examples:
        | case                | route     | fault                                  |
        | reception-occupied  | reception | becomes occupied at its far end        |
        | reception-points    | reception | loses the detection of a set of points |
        | reception-cancelled | reception | is cancelled                           |
        | departure-occupied  | departure | becomes occupied                       |
        | departure-points    | departure | loses the detection of a set of points |
        | departure-released  | departure | is released by hand                    |

    @clause:6.4.17 @id:next-route-fails-a
    Scenario: Type A does so when the train is already at the signal
      A型紧邻进路故障降级
      Given the train runs to 150 m before the home signal
      When the reception route is cancelled
      Then the train is kept from passing the home signal

    @clause:6.4.18 @id:next-route-fails-b
    Scenario: Type B does so when the train is already at the signal
      B型紧邻进路不可用
      Given the train runs to 150 m before the home signal
      When the reception route is cancelled
      Then the authority of the train is cut back to the home signal or further

  Rule: A route ahead of a train that is being handed over

    Background:
      Given a train being handed over towards a junction of lines to two neighbours

    @clause:6.4.17 @id:route-fails-in-handover-a
    Scenario: Type A keeps the train out of it, whatever the neighbour offers
      A型移交过程中前方进路故障降级
      When the departure route is cancelled
      Then the train is kept from passing the starting signal

    @clause:6.4.18 @id:route-fails-in-handover-b
    Scenario: Type B shortens the authority, whatever the neighbour offers
      B型移交过程中前方进路不可用
      When the departure route is cancelled
      Then the authority of the train is cut back to the starting signal or further

  @clause:6.4.22
  Rule: A block section further ahead: an authority to its start

    @id:section-ahead-occupied
    Scenario Outline: A section further ahead becomes occupied
      行车许可范围内非紧邻闭塞分区被占用
      Given trains run in the <way> direction
      And a train in full supervision on open line<working> with 4 free block sections ahead
      And its movement authority covers at least 4 block sections
      When the <which> block section ahead becomes <occupied>
      Then the train receives a movement authority ending at the start of that section

      Examples:
        | case         | way  | working                         | which | occupied                |
        | down-2nd     | down |                                 | 2nd   | occupied                |
        | up-2nd       | up   |                                 | 2nd   | occupied                |
        | down-4th     | down |                                 | 4th   | occupied                |
        | up-far-end   | up   |                                 | 3rd   | occupied at its far end |
        | down-reverse | down | , against the normal direction, | 3rd   | occupied                |
        | up-reverse   | up   | , against the normal direction, | 3rd   | occupied                |

    @id:section-ahead-occupied-among-trains
    Scenario: It does so for a train that was not the first to register
      多列车注册时前方闭塞分区被占用
      Given a train standing on open line with 3 free block sections ahead
      And 2 other trains register
      And the train is brought into full supervision
      And its movement authority covers at least 3 block sections
      When the 3rd block section ahead becomes occupied
      Then the train receives a movement authority ending at the start of that section

    @id:section-beyond-station-occupied
    Scenario: It does so for a section beyond a station
      车站后方的闭塞分区被占用
      Given a train in full supervision before a station
      And every route ahead is set
      And the train asks for a movement authority
      And the train holds a movement authority reaching the end of the 2nd block section beyond the station
      When the 1st block section beyond the station becomes occupied
      Then the train receives a movement authority ending at the start of that section

    # A running train's steps do not wait, so no repeat of the first message can pass for the second.
    @id:section-ahead-occupied-before-acknowledgement
    Scenario: It does not wait for the acknowledgement of the authority before
      前一行车许可未确认时仍立即缩短
      Given a train in full supervision on open line with 4 free block sections ahead
      And its movement authority covers at least 4 block sections
      And the train runs into the 1st block section ahead and keeps going
      And the train stops acknowledging
      And the train stops asking by itself
      When the 4th block section ahead becomes occupied
      And 1 s passes
      And the 3rd block section ahead becomes occupied
      Then the train receives a movement authority ending at the start of that section

    @id:section-ahead-occupied-while-running
    Scenario: It does so ahead of a running train, and then a nearer one does
      运行中前方闭塞分区相继被占用
      Given a train in full supervision on open line with 4 free block sections ahead
      And its movement authority covers at least 4 block sections
      And the train runs into the 1st block section ahead and keeps going
      When the 4th block section ahead becomes occupied
      Then the train receives a movement authority ending at the start of that section
      When the 3rd block section ahead becomes occupied
      Then the train receives a movement authority ending at the start of that section
