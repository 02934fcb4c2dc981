# An RBC may then shift its reference behind the balise group (message 33). Whether it does is its own affair.
@clause:6.13.5
Feature: A restriction lies under the train, behind its last balise group
  车身下方、LRBG之后存在临时限速

  @id:shifted-restriction-ahead
  Scenario Outline: A restriction ahead keeps its place
    前方的临时限速位置不变
    Given a train standing past a balise group in its <facing> direction
    And the train is brought into full supervision
    And the train runs over the next balise group
    And the TSRS imposes 45 km/h under the train, behind its last balise group
    When the TSRS imposes 120 km/h within the 3rd block section ahead
    And the train asks for a movement authority
    Then all that the train was sent agrees with the line, measured from each message's own LRBG
    And the train holds a restriction of 120 km/h within the 3rd block section ahead

    Examples:
      | facing  |
      | nominal |
      | reverse |

  @id:shifted-call-on-route
  Scenario: So does a call-on route
    引导进路的位置不变
    Given a train in full supervision before a station
    And the reception route is set
    And the train asks for a movement authority
    And the train runs over the next balise group
    And the TSRS imposes 45 km/h under the train, behind its last balise group
    When the departure route is set for call-on
    And the train asks for a movement authority
    Then every movement authority of the train has been call-on over the departure route, or has ended before it

  @id:shifted-level-order
  Scenario: And a level boundary
    等级转换边界的位置不变
    Given a train in full supervision well before CTCS-2
    And the train runs over the next balise group
    When the TSRS imposes 45 km/h under the train, behind its last balise group
    And the train asks for a movement authority
    And 5 s pass
    Then the train holds an order to change to CTCS-2 at the level boundary

  @id:shifted-handover
  Scenario: And a border, with all that the neighbour gives beyond it
    移交边界及接收RBC所给信息的位置不变
    Given a train about to be handed over towards a border
    And the train runs over the next balise group
    And the TSRS imposes 45 km/h under the train, behind its last balise group
    And the neighbour imposes 80 km/h within the 1st block section beyond the border
    And the neighbour's CTCS-3 ends at the start of the 3rd block section beyond the border
    When the handover begins
    Then the train holds a restriction of 80 km/h within the 1st block section beyond the border
    And any transition order to the train has named the neighbour and the border
    And beyond the border, the train holds the speeds and gradients that the neighbour gave
    And the train holds an order for CTCS-2 at the start of the 3rd block section beyond the border, or no authority beyond it
