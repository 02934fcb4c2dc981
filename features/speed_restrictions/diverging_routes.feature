Feature: A diverging route is restricted as a whole
  侧向进路的全进路限速

  @clause:6.7.14 @clause:6.7.15
  Rule: At the lowest speed ordered on its sections or in its siding zone

    @id:tsr-in-siding-zone
    Scenario Outline: A restriction in the siding zone covers the routes in and out
      侧线分区限速作用于整条接车和发车进路
      Given trains run in the <way> direction
      And a train in full supervision before a station with routes through a siding
      And the TSRS imposes 45 km/h in the siding zone of the reception route
      When the reception route is set
      And the train asks for a movement authority
      Then the train holds a restriction of 45 km/h over the reception route
      When the departure route is set
      And the train asks for a movement authority
      Then the train holds a restriction of 45 km/h over the departure route
      And the train holds a restriction of 45 km/h over the reception route

      Examples:
        | way  |
        | down |
        | up   |

    @id:tsr-on-section-of-diverging-route
    Scenario: A restriction on one of its sections is imposed within the authority
      进路内区段限速作用于整条侧向进路
      Given a train in full supervision before a station with routes through a siding
      And the reception route is set
      And the train asks for a movement authority
      When the TSRS imposes 80 km/h from 10 m beyond the home signal to 60 m beyond the home signal
      Then the train holds a restriction of 80 km/h over the reception route

    @id:tsr-lowest-on-diverging-route
    Scenario Outline: The lower of two applies, and the higher once that is cancelled
      多条限速取最低值，取消后恢复为较高值
      Given a train in full supervision before a station with routes through a siding
      And the reception route is set
      And the train asks for a movement authority
      When the TSRS imposes <zone> km/h in the siding zone of the reception route
      And the TSRS imposes <section> km/h from 10 m beyond the home signal to 60 m beyond the home signal
      Then the train holds a restriction of 45 km/h over the reception route
      When the TSRS cancels the restriction <lower>
      Then the train holds a restriction of 80 km/h over the reception route

      Examples:
        | case          | zone | section | lower                                                           |
        | zone-lower    | 45   | 80      | in the siding zone of the reception route                       |
        | section-lower | 80   | 45      | from 10 m beyond the home signal to 60 m beyond the home signal |

    @id:tsr-on-straight-route
    Scenario: A straight route is restricted only where it was ordered
      正线进路不受侧线分区限速影响且不扩展为全进路
      Given a train in full supervision before a station
      And the reception route is set
      And the train asks for a movement authority
      When the TSRS imposes 45 km/h in another siding zone than that of the reception route
      And the TSRS imposes 80 km/h from 10 m beyond the home signal to 60 m beyond the home signal
      Then the train holds a restriction of 80 km/h from 10 m beyond the home signal to 60 m beyond the home signal
      And the train holds no restriction from 300 m before the starting signal to 0 m before the starting signal for 5 s
      But as a control
      When the TSRS cancels its restrictions
      Then the train receives a revocation of a speed restriction

  @clause:6.7.19
  Rule: Type B, when a main-line restriction bears on points that the route crosses

    @id:tsr-at-points-of-reception-route
    Scenario Outline: A reception route
      正线道岔限速作用于整条侧线接车进路
      Given trains run in the <way> direction
      And a train in full supervision before a station with routes through a siding
      And the TSRS imposes 80 km/h <where> of the reception route
      When the reception route is set
      And the train asks for a movement authority
      Then the train holds a restriction of 80 km/h over the reception route

      Examples:
        | case              | way  | where                             |
        | toe               | down | on the main line at the points    |
        | straight-leg-down | down | on the straight leg of the points |
        | straight-leg-up   | up   | on the straight leg of the points |

    @id:tsr-at-points-of-through-route
    Scenario Outline: A route through the siding, and nothing outside the home signals
      侧线通过进路的限速仅作用于进站信号机内方
      Given a train in full supervision before a station with routes through a siding
      And every route ahead is set
      And the train asks for a movement authority
      And the train holds a movement authority reaching the end of the 1st block section beyond the station
      When the TSRS imposes 45 km/h on the straight leg of the points of the <route> route
      Then the train holds a restriction of 45 km/h over the <route> route
      And the train holds no restriction from 10 m beyond the end of the departure route to 0 m before the end of the site for 5 s
      And the train holds no restriction from 0 m beyond the start of the site to 10 m before the home signal for 5 s
      But as a control
      When the TSRS cancels its restrictions
      Then the train receives a revocation of a speed restriction

      Examples:
        | route     |
        | reception |
        | departure |

    @id:tsr-at-points-of-departure-route
    Scenario: A departure route for a train that starts in the siding
      侧线发车进路的限速仅作用于进站信号机内方
      Given a train standing in a siding
      And the departure route is set
      And the train is brought into full supervision
      When the TSRS imposes 45 km/h on the straight leg of the points of the departure route
      Then the train holds a restriction of 45 km/h over the departure route
      And the train holds no restriction from 10 m beyond the end of the departure route to 0 m before the end of the site for 5 s
      But as a control
      When the TSRS cancels its restrictions
      Then the train receives a revocation of a speed restriction

    @id:tsr-clear-of-the-points
    Scenario: A restriction on the open line leaves the routes alone
      区间限速不扩展至侧线进路
      Given a train in full supervision before a station with routes through a siding
      And every route ahead is set
      And the train asks for a movement authority
      When the TSRS imposes 80 km/h within the 2nd block section beyond the station
      Then the train holds no restriction from 0 m beyond the home signal to 0 m before the end of the departure route for 5 s
      But as a control
      When the TSRS imposes 45 km/h in the siding zone of the reception route
      Then the train holds a restriction of 45 km/h over the reception route
