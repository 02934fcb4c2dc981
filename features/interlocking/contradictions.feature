Feature: Type B checks a set route against its elements
  B型校核进路与信号、道岔、轨道区段的一致性

  Rule: A route within the authority is contradicted

    Background:
      Given a train in full supervision before a station with diverging routes
      And every route ahead is set
      And the train asks for a movement authority
      And the train holds a movement authority reaching the end of the departure route

    @clause:7.2.3.3 @id:signal-contradicts-route
    Scenario Outline: By its signal
      信号状态与正常进路不一致
      When the CBI reports the signal of the <route> route at <aspect>
      Then the authority of the train is cut back to the start of the <route> route or further
      And the train keeps a movement authority reaching the start of the <route> route

      Examples:
        | route     | aspect  |
        | reception | call-on |
        | departure | stop    |

    @clause:7.2.3.4 @id:points-contradict-route
    Scenario Outline: By a set of its points
      道岔状态与正常进路不一致
      When the CBI reports <points> of the <route> route <state>
      Then the authority of the train is cut back to the start of the <route> route or further
      And the train keeps a movement authority reaching the start of the <route> route

      Examples:
        | case            | route     | points                  | state                 |
        | first-wrong     | reception | the first set of points | in the other position |
        | last-undetected | reception | a set of points         | undetected            |
        | departure-wrong | departure | a set of points         | in the other position |

    @clause:7.2.3.5 @id:circuit-contradicts-route
    Scenario Outline: By one of its track circuits
      正常进路内轨道区段异常占用
      When the CBI reports <circuit> of the <route> route occupied
      Then the authority of the train is cut back to the start of the <route> route or further

      Examples:
        | case            | route     | circuit                 |
        | reception-first | reception | the first track circuit |
        | departure-last  | departure | a track circuit         |

    @clause:7.2.3.3 @id:signal-contradicts-next-route
    Scenario: By its signal, in front of a train that runs towards it
      列车接近时紧邻进路的信号状态不一致
      Given the train runs into the approach section and keeps going
      And the train reports its position
      When the CBI reports the signal of the reception route at stop
      Then the authority of the train is cut back to the home signal or further

    @clause:7.2.3.4 @id:point-contradicts-next-route
    Scenario: By a set of its points, in front of a train that runs towards it
      列车接近时紧邻进路的道岔状态不一致
      Given the train runs into the approach section and keeps going
      And the train reports its position
      When the CBI reports a set of points of the reception route in the other position
      Then the authority of the train is cut back to the home signal or further

    @clause:7.2.3.5 @id:circuit-contradicts-next-route
    Scenario: By a track circuit, in front of a train that runs towards it
      列车接近时紧邻进路的轨道区段状态不一致
      Given the train runs into the approach section and keeps going
      And the train reports its position
      When the CBI reports a track circuit of the reception route occupied
      Then the authority of the train is cut back to the home signal or further

  Rule: A call-on route is contradicted

    Background:
      Given a train in full supervision before a station with diverging routes
      And the reception route is set for call-on
      And the train asks for a movement authority
      And the train holds a movement authority reaching the starting signal

    @clause:7.2.3.3 @id:signal-contradicts-call-on
    Scenario Outline: By a signal that does not show call-on
      信号状态与引导进路不一致
      When the CBI reports the signal of the reception route at <aspect>
      Then the authority of the train is cut back to the home signal or further

      Examples:
        | aspect  |
        | stop    |
        | proceed |

    @clause:7.2.3.4 @id:points-contradict-call-on
    Scenario: By points that lie wrong
      道岔状态与引导进路不一致
      When the CBI reports a set of points of the reception route in the other position
      Then the authority of the train is cut back to the home signal or further

  Rule: The train's own passage is no contradiction

    @clause:7.2.3.3 @clause:7.2.3.5 @id:own-passage-is-no-contradiction
    Scenario: It occupies the route and puts the signal back, and keeps its authority
      本车正常占用进路并关闭信号不缩短行车许可
      Given a train standing on a platform track
      And the departure route is set
      And the train is brought into full supervision
      And the train holds a movement authority reaching the end of the 1st block section beyond the station
      When the train runs into the departure route between two reports
      And 15 s pass
      Then the train keeps a movement authority reaching the end of the 1st block section beyond the station
