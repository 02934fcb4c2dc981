Feature: Conditional emergency stops
  有条件紧急停车

  @clause:6.10.1 @id:both-kinds-of-stop
  Scenario: One train is sent each kind of emergency stop
    同一列车先后收到两类紧急停车消息
    Given a train in full supervision within a departure route
    And the train holds a movement authority reaching the end of the 1st block section beyond the station
    When the 1st block section beyond the station becomes occupied
    Then the train receives a conditional emergency stop
    When the departure route is released by hand
    Then the train receives an unconditional emergency stop

  @clause:6.10.6
  Rule: The next block section is occupied

    @id:next-section-occupied
    Scenario Outline: The stop lies at the start of that section
      紧邻闭塞分区被占用时在其起点发送有条件紧急停车
      Given trains run in the <way> direction
      And a train in full supervision on open line<working> with 2 free block sections ahead
      And its movement authority covers at least 2 block sections
      When the 1st block section ahead becomes <occupied>
      Then the train receives a conditional emergency stop at the start of that section
      And the train is kept from passing the start of that section

      Examples:
        | case         | way  | working                         | occupied                |
        | down         | down |                                 | occupied                |
        | up-far-end   | up   |                                 | occupied at its far end |
        | down-reverse | down | , against the normal direction, | occupied                |

    @clause:6.10.1 @id:next-two-sections-occupied
    Scenario: Of two that are occupied at once, it lies at the nearer
      前方两个闭塞分区同时被占用
      Given a train in full supervision on open line with 3 free block sections ahead
      And its movement authority covers at least 3 block sections
      And the train answers 1 s late
      When the 1st block section ahead becomes occupied
      And the 2nd block section ahead becomes occupied
      Then the train receives a conditional emergency stop at the start of the 1st block section ahead

    @id:next-section-counted-from-estimated-front
    Scenario: Next is counted from the estimated front, though the max safe front is beyond
      以估计前端而非最大安全前端判断紧邻分区
      Given a train in full supervision on open line with 2 free block sections ahead
      And its movement authority covers at least 2 block sections
      And the train runs to 40 m before the end of its own section
      And the train knows its position only to within 60 m
      And the train reports its position
      When the 1st block section ahead becomes occupied
      Then the train receives a conditional emergency stop at the start of that section

    @id:next-section-occupied-while-running
    Scenario: Next is counted from where a running train now is
      运行中以列车当前所在分区判断紧邻分区
      Given a train in full supervision on open line with 3 free block sections ahead
      And its movement authority covers at least 3 block sections
      And the train runs into the 1st block section ahead and keeps going
      And the train reports its position
      When the 2nd block section ahead becomes occupied
      Then the train receives a conditional emergency stop at the start of that section

    @id:next-section-occupied-by-the-train
    Scenario: The train's answer shows that it is the occupant, and it runs on
      本车占用紧邻分区时行车许可不缩短
      Given a train in full supervision on open line with 3 free block sections ahead
      And its movement authority covers at least 3 block sections
      When the train runs into the 1st block section ahead between two reports
      Then the train receives a conditional emergency stop at the start of that section
      And the train keeps a movement authority reaching the end of the 3rd block section ahead
      And the train has stayed in full supervision

    @id:next-section-occupied-before-acknowledgement
    Scenario: It does not wait for an acknowledgement that is outstanding
      存在未确认消息时仍发送有条件紧急停车
      Given a train in full supervision on open line with 2 free block sections ahead
      And its movement authority covers at least 2 block sections
      And the train stops acknowledging
      And the TSRS imposes 80 km/h within the 2nd block section ahead
      And the train receives a speed restriction
      When the 1st block section ahead becomes occupied
      Then the train receives a conditional emergency stop at the start of that section

    @id:next-section-occupied-out-of-contact
    Scenario: A train that was out of contact is stopped when it calls again
      无线中断期间紧邻分区被占用，重连后补发
      Given a train in full supervision on open line with 2 free block sections ahead
      And its movement authority covers at least 2 block sections
      And the train does not react to radio silence
      And the train loses its radio connection
      And the 1st block section ahead becomes occupied
      And 3 s pass
      When the train calls the RBC
      Then the train receives a conditional emergency stop no later than a repeat would come

    @id:next-section-occupied-with-authority-waiting
    Scenario: An authority that it has not acknowledged is not repeated ahead of the stop
      重连后不先于有条件紧急停车重发过时的行车许可
      Given a train in full supervision on open line with 2 free block sections ahead
      And its movement authority covers at least 2 block sections
      And the train does not react to radio silence
      And the train stops acknowledging
      And the train asks for a movement authority
      And 1 s passes
      And the train loses its radio connection
      And 6 s pass
      And the train sends valid messages again
      And the 1st block section ahead becomes occupied
      And 3 s pass
      When the train calls the RBC
      Then the train receives a conditional emergency stop no later than a repeat would come

    @id:next-section-occupied-on-dead-bearer
    Scenario: Nor ahead of a stop that went out on a dead bearer
      有条件紧急停车因承载中断而丢失，重连后不先重发过时的行车许可
      Given a train in full supervision on open line with 2 free block sections ahead
      And its movement authority covers at least 2 block sections
      And the train does not react to radio silence
      And the train stops acknowledging
      And the train asks for a movement authority
      And 2 s pass
      And the bearer of the train dies without a release
      And the train sends valid messages again
      And the 1st block section ahead becomes occupied
      And 1 s passes
      And the train calls the RBC
      And 4 s pass
      When the train calls the RBC
      Then the train receives a conditional emergency stop no later than a repeat would come

    @id:next-section-occupied-while-cbi-lost
    Scenario: Nor is a request that waited for a lost CBI answered ahead of the stop
      联锁恢复后不先于有条件紧急停车发送过时的行车许可
      Given a train standing well before the area of the next CBI
      And the second train stands 100 m before the end of the last section but one of the first CBI
      And the second train is brought into full supervision
      And the second train holds a movement authority reaching the end of the 1st section of the next CBI
      And the second train does not react to radio silence
      And the CBI of the 1st section of the next CBI falls silent for longer than its time-out
      And the second train asks for a movement authority if it is connected
      And the section ahead of the second train becomes occupied
      And 3 s pass
      When every CBI reports again
      And 8 s pass
      Then no monitor reports a violation

    @id:next-section-occupied-second-train
    Scenario: Of two trains, the one before the section is stopped
      两列车中仅紧邻该分区的列车被停车
      Given a train standing on open line with 4 free block sections ahead
      And the second train stands 100 m before the end of the 2nd block section ahead
      And the second train is brought into full supervision
      And the train is brought into full supervision
      And the second train holds a movement authority reaching the end of the section ahead of the second train
      When the section ahead of the second train becomes occupied
      Then the second train receives a conditional emergency stop at the start of that section
      And the train has stayed in full supervision

  @clause:6.10.20
  Rule: The next route is occupied

    @id:next-route-occupied
    Scenario Outline: A reception route is occupied in front of the train
      紧邻接车进路被占用
      Given trains run in the <way> direction
      And a train in full supervision <site>
      And the reception route is set
      And the train asks for a movement authority
      And the train runs to 50 m beyond the start of the approach section
      And the train holds a movement authority reaching the starting signal
      When <occupation>
      Then the train receives a conditional emergency stop at the home signal

      Examples:
        | case         | way  | site                                   | occupation                                                              |
        | route-fails  | down | before a station                       | the reception route becomes occupied                                    |
        | circuit-only | up   | before a station with diverging routes | the CBI reports the first track circuit of the reception route occupied |

    @id:next-departure-route-occupied
    Scenario: A departure route is occupied in front of a train on the platform
      股道上列车的发车进路被占用
      Given a train standing on a platform track
      And the departure route is set
      And the train is brought into full supervision
      And the train holds a movement authority reaching the end of the departure route
      And the train has not passed the starting signal
      When the CBI reports the first track circuit of the departure route occupied
      Then the train receives a conditional emergency stop at the starting signal

    @id:next-route-occupied-by-the-train
    Scenario: The train's answer shows that it is the occupant of the route, and it runs on
      本车占用紧邻进路时行车许可不缩短
      Given a train standing on a platform track
      And the departure route is set
      And the train is brought into full supervision
      And the train holds a movement authority reaching the end of the departure route
      When the train runs into the departure route between two reports
      Then the train receives a conditional emergency stop at the starting signal
      And the train keeps a movement authority reaching the end of the departure route
      And the train has stayed in full supervision
