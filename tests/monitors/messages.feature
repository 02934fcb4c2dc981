@clause:7.1.4
Feature: Short runs in which the monitors on messages do the judging

  @id:mission
  Scenario: A mission
    Given a train in full supervision on open line with 2 free block sections ahead
    When 7 s pass
    And the train ends its mission
    Then no monitor reports a violation

  @id:conditional-stop
  Scenario: A conditional stop for a train that has passed its group in reverse
    Given a train standing past a balise group in its reverse direction
    And the train is brought into full supervision
    When the 1st block section ahead becomes occupied
    Then no monitor reports a violation

  @id:repeated-stop
  Scenario: A text during the repeats of a stop
    Given a train in full supervision within a departure route
    And the train misses every emergency stop
    And the departure route is released by hand
    When 8 s pass
    And CTC sends the train the text "CHECK"
    Then no monitor reports a violation

  @id:repeated-stop-new-call
  Scenario: A text for a train that calls again during the repeats of a stop
    Given a train in full supervision within a departure route
    And the train misses every emergency stop
    And the departure route is released by hand
    When 8 s pass
    And the train loses its radio connection
    And the train calls the RBC
    And CTC sends the train the text "CHECK"
    And 8 s pass
    Then no monitor reports a violation

  @id:repeated-stop-restart
  Scenario: A restart during the repeats of a stop
    Given a train in full supervision within a departure route
    And the train misses every emergency stop
    And the departure route is released by hand
    When 5 s pass
    And the RBC is restarted
    And the train calls the RBC
    Then the train receives an order to end the session

  @id:repeated-stop-lifted-at-end
  Scenario: CTC lifts a stop that has held back the end of the session
    When the line direction of stretch "HE-U" becomes down
    And train 2 starts in stand-by in "HE-U07", 80 m before its down end
    And 27 s pass
    And train 2 is stopped by CTC for 13 s
    And 20 s pass
    Then no monitor reports a violation

  @id:alarm
  Scenario: An alarm for CSM
    When the TSRS loses all its connections
    And 8 s pass
    Then no monitor reports a violation

  @id:station
  Scenario: Through a loop
    Given trains run in the up direction
    And a train standing before a station with diverging routes
    And every route ahead is set
    When the train is brought into full supervision
    Then no monitor reports a violation

  @id:neutral-section
  Scenario: Over a neutral section
    Given a train standing before a neutral section
    When the train is brought into full supervision
    Then no monitor reports a violation

  @id:restrictions
  Scenario: One restriction before the authority and one after it, and then a shortening into the first
    Given a train standing on open line with 3 free block sections ahead
    And the TSRS imposes 160 km/h from 300 m before the end of the 2nd block section ahead to 300 m beyond the end of the 2nd block section ahead
    And the train is brought into full supervision
    When 4 s pass
    And the TSRS imposes 120 km/h within the 1st block section ahead
    And 12 s pass
    And the 3rd block section ahead becomes occupied
    Then no monitor reports a violation

  @id:handover
  Scenario: Towards a neighbour
    Given a train about to be handed over towards a border
    And the neighbour adopts new configuration parameters
    And the neighbour's line speed is 120 km/h
    When the handover begins
    And the neighbour imposes 80 km/h within the 1st block section beyond the border
    And 8 s pass
    Then no monitor reports a violation

  @id:arrival
  Scenario: From a neighbour
    Given a train of the neighbour approaching the RBC's area
    When the neighbour pre-announces the train
    Then no monitor reports a violation
