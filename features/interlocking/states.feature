Feature: What the RBC and a CBI tell each other
  RBC与联锁之间的信息

  # Each state first holds the authority back and then lets it on, so both of its values are taken.
  Rule: Each kind of state is taken

    @clause:7.2.2.1 @clause:7.2.2.2 @id:cbi-state-taken
    Scenario Outline: Routes, block sections and line directions
      接受进路、闭塞分区和区间方向信息
      Given a train in full supervision before a station
      And the departure route is set
      And <state>
      When the reception route is set
      And the train asks for a movement authority
      Then the train is given no movement authority beyond the <limit> of the departure route for 5 s
      When every fault is cleared
      And every route ahead is set
      And the train asks for a movement authority
      Then the train holds a movement authority reaching the end of the 1st block section beyond the station

      Examples:
        | case      | state                                                                      | limit |
        | route     | the departure route is cancelled                                           | start |
        | block     | the 1st block section beyond the station becomes occupied                  | end   |
        | direction | the line direction of the 1st block section beyond the station is reversed | end   |

    @clause:7.2.2.2 @id:cbi-circuit-taken
    Scenario: Track circuits
      接受站内轨道电路信息，不一致的进路不用于行车许可
      Given a train in full supervision before a station
      And the CBI reports the first track circuit of the reception route occupied
      When the reception route is set
      And the train asks for a movement authority
      Then the train is given no movement authority beyond the home signal for 5 s
      When every fault is cleared
      And the train asks for a movement authority
      Then the train holds a movement authority reaching the starting signal

    @clause:7.2.2.2 @clause:7.2.3.4 @id:cbi-points-taken
    Scenario: Points
      接受道岔状态信息，不一致的进路不用于行车许可
      Given a train in full supervision before a station
      And the CBI reports the first set of points of the reception route undetected
      When the reception route is set
      And the train asks for a movement authority
      Then the train is given no movement authority beyond the home signal for 5 s
      When every fault is cleared
      And the train asks for a movement authority
      Then the train holds a movement authority reaching the starting signal

    @clause:7.2.2.2 @clause:7.2.3.3 @id:cbi-signal-taken
    Scenario: Signals
      接受信号状态信息，不一致的进路不用于行车许可
      Given a train in full supervision before a station
      And the CBI reports the signal of the reception route at stop
      When the reception route is set
      And the train asks for a movement authority
      Then the train is given no movement authority beyond the home signal for 5 s
      When every fault is cleared
      And the train asks for a movement authority
      Then the train holds a movement authority reaching the starting signal

    @clause:7.2.2.2 @id:cbi-disaster-taken-b
    Scenario: Type B takes disaster areas
      B型接受灾害区信息
      Given a train in full supervision before a disaster area on open line
      And the train holds a movement authority reaching the end of the first section of the disaster area
      When the disaster area is activated
      Then the train is kept from passing the start of the disaster area

    @clause:7.2.2.1 @force:should @id:cbi-disaster-taken-a
    Scenario: Type A should take disaster alarms
      A型宜接受灾害报警信息
      Given a train in full supervision before a disaster area on open line
      And the train holds a movement authority reaching the end of the first section of the disaster area
      When the disaster area is activated
      Then the train is kept from passing the start of the disaster area

    @clause:7.2.2.3 @id:cbi-told-of-train
    Scenario: Type A should tell the CBI of a train in its station
      A型宜向联锁发送列车信息
      Given a train standing on a platform track
      And the departure route is set
      When the train is brought into full supervision
      And the train reports its position
      Then the CBI of the departure route is told of the train

  @clause:7.1.5 @clause:7.1.6 @clause:7.1.7
  Rule: An invalid message grounds no authority

    @id:invalid-cbi-message-ignored
    Scenario Outline: A route is set, but only invalid messages say so
      仅由无效消息报告的进路不用于行车许可
      Given a train in full supervision before a station
      When every message from the CBI of the reception route has <flaw>
      And the reception route is set
      And the train asks for a movement authority
      Then the train is given no movement authority beyond the home signal for 8 s
      But as a control
      When every CBI reports again
      And the on-board unit of the train is restarted
      And the train is brought into full supervision
      And the train asks for a movement authority
      Then the train holds a movement authority reaching the starting signal

      Examples:
        | case           | flaw                      |
        | code           | an undefined code         |
        | data-version   | a wrong data version      |
        | format-version | an unknown format version |
        | length         | a wrong length            |
