Feature: What is checked before an authority is extended
  延伸行车许可的检查条件

  @clause:6.4.3 @clause:6.4.4 @id:extends-through-station
  Scenario Outline: With everything in order it runs through the station
    条件满足时延伸行车许可
    Given trains run in the <way> direction
    And a train in full supervision <site>
    And the train holds a movement authority ending at the home signal
    When every route ahead is set
    And the train asks for a movement authority
    Then the train holds a movement authority reaching the end of the 1st block section beyond the station

    Examples:
      | case           | way  | site                                           |
      | down-main      | down | before a station                               |
      | up-main        | up   | before a station                               |
      | down-diverging | down | before a station with diverging routes         |
      | up-diverging   | up   | before a station with diverging routes         |
      | down-reverse   | down | before a station, against the normal direction |
      | up-reverse     | up   | before a station, against the normal direction |

  @clause:6.4.3 @clause:6.4.4 @id:no-extension-without-route
  Scenario: It stops at each signal whose route is not set
    进路未办理时不延伸
    Given a train standing before a station
    When the train is brought into full supervision
    And the train asks for a movement authority
    Then the train is given no movement authority beyond the home signal for 10 s
    When the reception route is set
    And the train asks for a movement authority
    Then the train is given no movement authority beyond the starting signal for 10 s
    But as a control
    When the departure route is set
    And the train asks for a movement authority
    Then the train holds a movement authority reaching the end of the departure route

  @clause:6.4.3 @clause:6.4.4 @id:no-extension-over-opposing-route
  Scenario Outline: A route set the other way is not used
    检查进路方向
    Given a train in full supervision before a station
    When the opposing route <which> is set
    And the train asks for a movement authority
    Then the train is given no movement authority beyond the home signal for 10 s
    But as a control
    When the track is put back in order
    And the reception route is set
    And the train asks for a movement authority
    Then the train holds a movement authority reaching the starting signal

    Examples:
      | case     | which                        |
      | platform | into the same platform track |
      | throat   | over the same points         |

  # The fault is there before the reception route is set, so the authority has never been beyond it.
  @clause:6.4.3 @clause:6.4.4 @id:no-extension-past-fault
  Scenario Outline: It stops short of a failed route, or of a line that is not set its way
    检查区间方向和前方进路状态
    Given a train in full supervision before a station
    And the departure route is set
    And <fault>
    When the reception route is set
    And the train asks for a movement authority
    Then the train is given no movement authority beyond <limit> for 10 s
    But as a control
    When every fault is cleared
    And every route ahead is set
    And the train asks for a movement authority
    Then the train holds a movement authority reaching the end of the 1st block section beyond the station

    Examples:
      | case               | fault                                                                      | limit                          |
      | direction-reversed | the line direction of the 1st block section beyond the station is reversed | the end of the departure route |
      | direction-lost     | the line direction of the 1st block section beyond the station is lost     | the end of the departure route |
      | route-cancelled    | the departure route is cancelled                                           | the starting signal            |
      | route-failed       | the departure route loses the detection of a set of points                 | the starting signal            |

  @clause:6.4.3 @clause:6.4.4 @id:no-first-authority-against-line-direction
  Scenario: A train that starts against the line direction gets no full supervision, even to the end of its section
    区间方向不符时不向开始任务的列车发送完全监控行车许可
    Given a train standing on open line
    And the line direction of its own section is reversed
    When the train starts its mission as far as registration
    And the train asks for a movement authority
    Then the train is not given full supervision for 10 s
    But as a control
    When every fault is cleared
    And the train is brought into full supervision
    Then the train has received a movement authority

  @clause:6.4.3 @clause:6.4.4 @id:no-route-behind-turned-train
  Scenario: A route is not given to a train that has since turned its back on it
    列车换向后不使用其背后的进路
    Given a train standing on a platform track
    And the train starts its mission as far as registration
    And the train reports that it faces the other way
    And the driver of the train confirms whenever asked
    When the departure route is set
    And the train goes into OS mode and asks for a movement authority
    Then the train is given no movement authority beyond the starting signal for 15 s
    But as a control
    When the train sends its train data
    Then the train receives a train data acknowledgement

  @clause:6.4.3 @id:no-route-behind-train-turned-on-points
  Scenario Outline: Nor to one that has turned within the reception route
    列车在接车进路内换向后不使用其背后的进路
    Given trains run in the <way> direction
    And a train in full supervision before a station with diverging routes
    And the reception route is set
    And the train asks for a movement authority
    And the train runs to 400 m beyond the home signal
    And the on-board unit of the train is restarted
    And the train starts its mission as far as registration
    And the train reports that it faces the other way
    When the departure route is set
    And the train asks for a movement authority
    Then the train is given no movement authority beyond the starting signal for 15 s
    But as a control
    When the train sends its train data
    Then the train receives a train data acknowledgement

    Examples:
      | way  |
      | down |
      | up   |

  @clause:6.4.3 @clause:6.4.4 @id:no-extension-into-occupied-section
  Scenario Outline: It stops short of an occupied block section
    检查前方闭塞分区状态
    Given a train in full supervision <site>
    And the <nth> block section beyond the station becomes <occupied>
    When every route ahead is set
    And the train asks for a movement authority
    Then the train is given no movement authority beyond the start of that section for 10 s
    But as a control
    When every fault is cleared
    And every route ahead is set
    And the train asks for a movement authority
    Then the train holds a movement authority reaching the end of the 2nd block section beyond the station

    Examples:
      | case     | site                                           | nth | occupied                |
      | near-end | before a station                               | 2nd | occupied                |
      | far-end  | before a station                               | 2nd | occupied at its far end |
      | first    | before a station                               | 1st | occupied                |
      | reverse  | before a station, against the normal direction | 2nd | occupied                |

  @clause:6.4.4
  Rule: Type B checks more

    @id:no-extension-into-disaster
    Scenario: It stops short of an active disaster area
      检查灾害区状态
      Given a train standing before a disaster area
      And the disaster area is activated
      When the train is brought into full supervision
      And the train asks for a movement authority
      Then the train is given no movement authority beyond the start of the disaster area for 10 s
      But as a control
      When the track is put back in order
      And the train asks for a movement authority
      Then the train holds a movement authority reaching the end of the disaster area

    @id:no-extension-on-contradicted-route
    Scenario Outline: A route reported as set is not used if its own elements disagree
      检查进路的道岔、信号和轨道电路状态
      Given a train in full supervision before a station with diverging routes
      And the CBI reports <element> of the <route> route <state>
      When every route ahead is set
      And the train asks for a movement authority
      Then the train is given no movement authority beyond the start of the <route> route for 10 s
      But as a control
      When every fault is cleared
      And every route ahead is set
      And the train asks for a movement authority
      Then the train holds a movement authority reaching the end of the departure route

      Examples:
        | case                        | route     | element         | state                 |
        | reception-signal            | reception | the signal      | at stop               |
        | reception-points-wrong      | reception | a set of points | in the other position |
        | reception-points-undetected | reception | a set of points | undetected            |
        | reception-circuit           | reception | a track circuit | occupied              |
        | departure-signal            | departure | the signal      | at stop               |
        | departure-points-wrong      | departure | a set of points | in the other position |
        | departure-circuit           | departure | a track circuit | occupied              |
