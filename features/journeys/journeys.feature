# A journey meets the rules of many clauses, each of which has scenarios of its own. So that a fault in one is not
# laid at the door of the others, journeys count under the general clause alone.
@clause:5.1.1 @journey
Feature: Whole journeys across the RBC's area
  贯穿RBC管辖范围的全程运行

  @id:journey-from-ctcs2-to-neighbour
  Scenario: From CTCS-2, through the stations, to a neighbour
    自CTCS-2级区域转入，经各车站后移交给相邻RBC
    Given a train in CTCS-2 on a journey from CTCS-2 to a neighbour, before the call group
    When the train makes its journey
    Then no authority on the journey has reached into a route before it was set
    And all that the train was sent on the journey has agreed with the line
    And the train has come to the end of its journey, in full supervision and in contact
    And the train has known of each restriction and cancellation on the journey before it got there
    And the train has known of each neutral section on the journey before it got there
    And the train comes under the neighbour
    And CTC is told that the train has deregistered

  @id:journey-from-neighbour-to-ctcs2
  Scenario: From a neighbour, through the stations, into CTCS-2
    自相邻RBC接收，经各车站后转入CTCS-2级区域
    Given a train being handed over to the RBC, on a journey from a neighbour to CTCS-2
    When the train makes its journey
    Then no authority on the journey has reached into a route before it was set
    And all that the train was sent on the journey has agreed with the line
    And the train has come to the end of its journey, in full supervision and in contact
    And the train has known of each restriction and cancellation on the journey before it got there
    And the train has known of each neutral section on the journey before it got there
    And the neighbour has received a takeover
    And the train runs in CTCS-2
    And the train has received an order to end the session
    And CTC is told that the train has deregistered
