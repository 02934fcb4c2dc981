Feature: Full supervision and call-on into a station
  进站时的完全监控与引导模式行车许可

  @clause:6.4.9 @id:two-kinds-of-authority
  Scenario: One authority is full supervision in one part and call-on in another, and nothing else
    行车许可分为完全监控模式和引导模式
    Given a train standing before a station
    When the train is brought into full supervision
    And the train runs to 150 m before the home signal
    Then the train holds a full-supervision movement authority reaching the home signal
    When the reception route is set for call-on
    And the train asks for a movement authority
    And 5 s pass
    Then every movement authority of the train has been full supervision or call-on
    And the train holds a movement authority reaching the starting signal

  @clause:6.4.9 @id:first-authority-of-two-kinds
  Scenario: The first authorities of a train that starts before a call-on route are of those kinds too
    引导进路外方启动的列车只获得这两种行车许可
    Given a train standing before a station
    And the train stands 100 m before the home signal
    And the reception route is set for call-on
    And the driver of the train confirms whenever asked
    When the train starts its mission as far as registration
    And the train asks for a movement authority
    And 5 s pass
    And the train goes into OS mode and asks for a movement authority
    And 10 s pass
    Then every movement authority of the train has been full supervision or call-on

  @clause:6.4.10 @id:call-on-route
  Scenario Outline: A call-on route gives a call-on authority
    引导进路发送引导模式行车许可
    Given a train in full supervision <site>
    And the train runs to 150 m before the home signal
    When the reception route is set for call-on
    And the train asks for a movement authority
    Then the train holds a call-on movement authority over the reception route
    When the train runs to 100 m beyond the home signal
    Then the train is in CO mode

    Examples:
      | case      | site                                   |
      | main      | before a station                       |
      | diverging | before a station with diverging routes |

  @clause:6.4.10 @id:call-on-route-from-later-group
  Scenario: It is still call-on when it is given from a later balise group
    LRBG更新后的行车许可仍为引导模式
    Given a train in full supervision before a station
    And the reception route is set for call-on
    And the train asks for a movement authority
    And the train holds a call-on movement authority over the reception route
    When the train runs over the next balise group
    And the train asks for a movement authority
    Then every movement authority of the train has been call-on over the reception route, or has ended before it

  @clause:6.4.10 @id:call-on-over-two-routes
  Scenario: Two call-on routes, one after the other, are both call-on
    连续两条引导进路均为引导模式
    Given a train in full supervision before a station
    When the reception route is set for call-on
    And the departure route is set for call-on
    And the train asks for a movement authority
    Then the train holds a call-on movement authority over the reception route
    And every movement authority of the train has been call-on over the departure route, or has ended before it

  @clause:6.4.10 @id:route-drops-to-call-on
  Scenario: A route that drops to call-on does not stay full supervision
    进路降级为引导进路后不再按完全监控授权
    Given a train in full supervision before a station
    And every route ahead is set
    And the train asks for a movement authority
    And the train holds a full-supervision movement authority reaching the end of the departure route
    When the departure route drops to call-on
    And 5 s pass
    Then no monitor reports a violation

  @clause:6.4.10 @id:call-on-route-occupied
  Scenario: It does so when the platform track is occupied
    股道占用时的引导进路
    Given a train in full supervision before a station
    And the train runs to 150 m before the home signal
    And the reception route becomes occupied at its far end
    When the reception route is set for call-on
    And the train asks for a movement authority
    Then the train holds a call-on movement authority over the reception route

  @clause:6.4.11 @id:enters-in-full-supervision
  Scenario Outline: A train that enters in full supervision keeps it, and leaves in it
    以FS模式进站发送完全监控模式行车许可
    Given a train in full supervision <site>
    When the reception route is set
    And the train asks for a movement authority
    And the train runs to 400 m before the starting signal
    And the departure route is set
    And the train asks for a movement authority
    Then the train holds a full-supervision movement authority reaching the end of the departure route
    And the train has stayed in full supervision

    Examples:
      | case      | site                                           |
      | main      | before a station                               |
      | diverging | before a station with diverging routes         |
      | reverse   | before a station, against the normal direction |

  @clause:6.4.11 @id:runs-through-in-full-supervision
  Scenario: So does one that runs through without stopping
    以FS模式通过车站
    Given a train in full supervision before a station
    When every route ahead is set
    And the train asks for a movement authority
    And the train runs into the 1st block section beyond the station and keeps going
    Then the train has stayed in full supervision
    And the train holds a full-supervision movement authority reaching the end of the 2nd block section beyond the station
