Feature: An authority is made of whole sections, each given to one train
  行车许可的基本单元与分配

  @clause:6.4.1
  Rule: It ends where a block section or route ends

    @id:authority-ends-on-boundary
    Scenario Outline: On open line, as the train runs
      区间行车许可以闭塞分区为单元
      Given a train in full supervision <site>
      When the train runs to 300 m beyond the start of the 2nd block section ahead
      And the train asks for a movement authority
      And 5 s pass
      Then every movement authority of the train has ended with a block section or route

      Examples:
        | case    | site                                                                         |
        | normal  | on open line with 2 free block sections ahead                                |
        | reverse | on open line, against the normal direction, with 2 free block sections ahead |

    @id:authority-of-greatest-length
    Scenario: When only its greatest length limits it
      最大长度的行车许可以闭塞分区为单元
      Given a train in full supervision on a line longer than the longest authority
      When every route ahead is set
      And the train asks for a movement authority
      And 5 s pass
      Then every movement authority of the train has ended with a block section or route

    @id:authority-spares-partly-free-section
    Scenario: The free part of an occupied section is not given
      部分占用的闭塞分区不分配
      Given a train standing on open line with 4 free block sections ahead
      And the 4th block section ahead becomes occupied at its far end
      When the train is brought into full supervision
      And the train asks for a movement authority
      Then the train holds a movement authority ending at the start of that section
      And every movement authority of the train has ended with a block section or route

    @id:authority-ends-with-route
    Scenario Outline: In a station, route by route
      站内行车许可以进路为单元
      Given a train in full supervision <site>
      When the reception route is set
      And the train asks for a movement authority
      Then the train holds a movement authority ending at the starting signal
      When the 1st block section beyond the station becomes occupied
      And the departure route is set
      And the train asks for a movement authority
      And 5 s pass
      Then every movement authority of the train has ended with a block section or route

      Examples:
        | case      | site                                   |
        | main      | before a station                       |
        | diverging | before a station with diverging routes |

  @clause:6.4.2
  Rule: A free section goes to one train

    @id:follower-gets-sections-up-to-leader
    Scenario: A following train gets the sections behind the leader, and no more
      追踪列车仅获得前车后方的闭塞分区
      Given a train standing on open line with 4 free block sections ahead
      And the second train stands 100 m before the end of the 3rd block section ahead
      And the second train is brought into full supervision
      When the train is brought into full supervision
      And the train asks for a movement authority
      Then the train holds a movement authority reaching the start of the section of the second train
      And the train is given no movement authority beyond the start of that section for 10 s
      When the second train ends the session
      And the second train is taken off the line
      And the train asks for a movement authority
      Then the train holds a movement authority reaching the end of the section ahead of the second train

    # Track circuits cannot tell these two trains apart, so only the RBC's own allocation keeps them apart.
    @id:two-trains-in-one-section
    Scenario: A second train in the same section gets none of the leader's sections
      同一闭塞分区内的后车得不到前车的闭塞分区
      Given a train in full supervision on open line with 2 free block sections ahead
      And its movement authority covers at least 2 block sections
      And the train runs to 100 m before the end of its own section
      And the second train stands 420 m before the end of its own section
      When the second train starts its mission as far as registration
      And the second train asks for a movement authority
      And 5 s pass
      And the second train goes into OS mode and asks for a movement authority
      And the train runs to 300 m beyond the start of the 1st block section ahead
      Then the second train is given no movement authority beyond the end of its own section for 15 s
      But as a control
      When the train ends the session
      And the train is taken off the line
      And the second train is brought into full supervision
      And the second train asks for a movement authority
      Then the second train holds a movement authority reaching the end of the 2nd block section ahead

    @id:train-appears-ahead-in-own-section
    Scenario: A train that registers just ahead keeps the one behind from the route beyond
      同一闭塞分区内前方有车注册时不向后车延伸行车许可
      Given a train in full supervision before a station
      And the train runs to 800 m before the home signal
      And the train holds a movement authority ending at the home signal
      And the second train stands 100 m before the home signal
      And the second train starts its mission as far as registration
      When the reception route is set
      And the train asks for a movement authority
      Then the train is given no movement authority beyond the home signal for 10 s
      But as a control
      When the second train ends the session
      And the second train is taken off the line
      And the train asks for a movement authority
      Then the train holds a movement authority reaching the starting signal

    @id:train-appears-within-authority
    Scenario: A train that registers within another's authority does not come to share it
      在他车行车许可范围内注册的列车不与其共用闭塞分区
      Given a train in full supervision on open line with 4 free block sections ahead
      And its movement authority covers at least 4 block sections
      And the second train stands undetected 100 m before the end of the 2nd block section ahead
      And the driver of the second train confirms whenever asked
      When the second train starts its mission as far as registration
      And the second train asks for a movement authority
      And 5 s pass
      And the second train goes into OS mode and asks for a movement authority
      Then no section stays in the authorities of both the train and the second train for 20 s
      But as a control
      When the on-board unit of the train is restarted
      And the on-board unit of the second train is restarted
      And the second train is brought into full supervision
      Then the second train receives a movement authority

    @id:undetected-leader-keeps-its-sections
    Scenario Outline: The leader's sections stay its own even where the track shows free
      前车分路不良时其闭塞分区不分配给后车
      Given a train standing on open line with 4 free block sections ahead
      And the second train stands 100 m before the end of the 3rd block section ahead
      And the second train is brought into full supervision
      And the second train holds a movement authority reaching the end of the section ahead of the second train
      And the train is brought into full supervision
      When the second train <contact>
      And the track circuits fail to detect the second train
      And the train asks for a movement authority
      Then the train is given no movement authority beyond the start of the section of the second train for 10 s
      But as a control
      When the on-board unit of the second train is restarted
      And the second train tries to register
      And the second train ends the session
      And the second train is taken off the line
      And the train asks for a movement authority
      Then the train holds a movement authority reaching the end of that section

      Examples:
        | case         | contact              |
        | in-contact   | reports its position |
        | out-of-touch | falls silent         |
