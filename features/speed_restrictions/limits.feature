Feature: How many restrictions an authority holds, and under which identifiers
  临时限速的数量和标识符

  @clause:6.7.10 @clause:6.7.11
  Rule: More than the limit calls for a safe reaction

    @id:tsr-exactly-the-limit
    Scenario: Exactly the limit is no cause for one
      数量等于限定值时全部发送且行车许可不变
      Given a train in full supervision on open line with 3 free block sections ahead
      And its movement authority covers at least 3 block sections
      When the TSRS imposes as many restrictions as an authority may hold from 0 m beyond the start of the 1st block section ahead to 0 m before the end of the 3rd block section ahead
      Then the train holds every restriction in force within its authority
      And the train holds a movement authority reaching the end of the 3rd block section ahead

    @id:tsr-one-over-the-limit
    Scenario Outline: One more is imposed within the authority
      行车许可范围内再增加一条临时限速
      Given a train in full supervision on open line with 3 free block sections ahead
      And its movement authority covers at least 3 block sections
      And the TSRS imposes as many restrictions as an authority may hold <extent>
      And the train holds every restriction in force within its authority
      When the TSRS orders one more <extent>, the <which> of them all
      Then the train is kept safe from too many restrictions

      Examples:
        | case            | which    | extent                                                                                                        |
        | furthest        | furthest | from 0 m beyond the start of the 1st block section ahead to 0 m before the end of the 3rd block section ahead |
        | nearest         | nearest  | from 0 m beyond the start of the 1st block section ahead to 0 m before the end of the 3rd block section ahead |
        | in-next-section | furthest | over the 1st block section ahead                                                                              |

    @id:too-many-restrictions-in-own-section
    Scenario: They all lie in the section that the train is in, so no authority is short enough
      超限的临时限速均位于列车所在闭塞分区
      Given a train in full supervision on open line with 2 free block sections ahead
      And its movement authority covers at least 2 block sections
      And the train runs to 250 m beyond the start of the 1st block section ahead
      And the TSRS imposes as many restrictions as an authority may hold from 300 m beyond the start of the 1st block section ahead to 10 m before the end of the 1st block section ahead
      When the TSRS orders one more from 300 m beyond the start of the 1st block section ahead to 10 m before the end of the 1st block section ahead, the furthest of them all
      Then the train is kept safe from too many restrictions

    @id:tsr-extension-over-the-limit
    Scenario: An extension would run into one more
      行车许可延伸将使临时限速数量超限
      Given a train in full supervision before a station
      And the TSRS imposes as many restrictions as an authority may hold from 900 m before the home signal to 0 m before the end of the departure route
      And the TSRS orders one more from 900 m before the home signal to 0 m before the end of the departure route, the furthest of them all
      When every route ahead is set
      And the train asks for a movement authority
      Then the train is kept safe from too many restrictions

  @clause:6.7.16
  Rule: Identifiers come from the configured range

    @id:tsr-identifiers-in-range
    Scenario: They stay in it when all have been used once
      标识符循环使用时不超出配置范围
      Given a train in full supervision on open line with 2 free block sections ahead
      And its movement authority covers at least 2 block sections
      When the TSRS imposes and cancels more restrictions over the 2nd block section ahead than the RBC has identifiers
      Then every restriction sent to the train had an identifier in the declared range

    @clause:6.7.2 @id:tsr-identifier-kept-while-others-change
    Scenario: One that is in use is not given again when they come round
      标识符循环使用时不占用仍在使用的标识符
      Given a train in full supervision on open line with 2 free block sections ahead
      And its movement authority covers at least 2 block sections
      And the TSRS imposes 120 km/h within the 1st block section ahead
      When the TSRS imposes and cancels more restrictions over the 2nd block section ahead than the RBC has identifiers
      Then the train has held each of them in its time, and those that stayed
      And the train holds a restriction of 120 km/h within the 1st block section ahead
      And every restriction sent to the train had an identifier in the declared range

    @id:tsr-identifier-of-whole-route
    Scenario: A restriction over a whole route has one from it too
      全进路限速的标识符同样在配置范围内
      Given a train in full supervision before a station with routes through a siding
      And the TSRS imposes 45 km/h in the siding zone of the reception route
      When every route ahead is set
      And the train asks for a movement authority
      Then every restriction sent to the train had an identifier in the declared range
