# Tagged with a clause that none of these faults breaks, so that only a monitor can name the right one.
@clause:7.5.2.3
Feature: Short runs in which the monitors on the track do the judging

  @id:occupied-before
  Scenario: A section is occupied before any authority
    Given a train standing on open line with 4 free block sections ahead
    And the 3rd block section ahead becomes occupied
    When the train is brought into full supervision
    And 3 s pass
    Then no monitor reports a violation

  @id:occupied-later
  Scenario: A section within the authority becomes occupied
    Given a train in full supervision on open line with 4 free block sections ahead
    When the 3rd block section ahead becomes occupied
    And 3 s pass
    Then no monitor reports a violation

  @id:long-line
  Scenario: Only its length limits the authority
    Given a train in full supervision on a line longer than the longest authority
    When every route ahead is set
    And 8 s pass
    Then no monitor reports a violation

  @id:unset-route
  Scenario: No route is set
    Given a train standing before a station
    When the train tries to gain full supervision
    And 3 s pass
    Then no monitor reports a violation

  @id:opposed
  Scenario: The line beyond the station is set the other way
    Given a train in full supervision before a station
    And every route ahead is set
    When the line direction of the 1st block section beyond the station is reversed
    And 3 s pass
    Then no monitor reports a violation

  @id:call-on
  Scenario: A call-on route
    Given a train in full supervision before a station
    When the reception route is set for call-on
    And 8 s pass
    Then no monitor reports a violation

  @id:wrong-points
  Scenario: The CBI contradicts a route
    Given a train in full supervision before a station with diverging routes
    And every route ahead is set
    When the CBI reports a set of points of the reception route undetected
    And 3 s pass
    Then no monitor reports a violation

  @id:own-route
  Scenario: The route fails under the train
    Given a train in full supervision within a departure route
    When the departure route is released by hand
    And 8 s pass
    Then no monitor reports a violation

  @id:disaster-ahead
  Scenario: A disaster ahead
    Given a train in full supervision before a disaster area on open line
    When the disaster area is activated
    And 3 s pass
    Then no monitor reports a violation

  @id:undetected-leader
  Scenario: The track circuits lose the train ahead
    Given a train standing on open line with 4 free block sections ahead
    And the second train stands 100 m before the end of the 3rd block section ahead
    And the second train is brought into full supervision
    And the train is brought into full supervision
    When the track circuits fail to detect the second train
    And 15 s pass
    Then no monitor reports a violation

  @id:lost-cbi
  Scenario: The CBI falls silent
    Given a train in full supervision on open line with 2 free block sections ahead
    When the CBI of its own section falls silent for longer than its time-out
    And 15 s pass
    Then no monitor reports a violation

  @id:no-route-information
  Scenario: The neighbour offers nothing
    Given a train about to be handed over towards a border
    And the neighbour gives no route information
    When the handover begins
    And 3 s pass
    Then no monitor reports a violation

  @id:offered-track-occupied
  Scenario: Track that was offered to a neighbour becomes occupied
    Given a train of the neighbour approaching the RBC's area on open line
    And the handover of the train is under way
    And the neighbour stops asking for route information
    When the 2nd block section beyond the border becomes occupied
    And 3 s pass
    Then no monitor reports a violation

  @id:border-section-occupied-in-outage
  Scenario: The first section is occupied just before the neighbour's link returns
    When the line direction of stretch "HE-D" becomes up
    And train 2 starts in stand-by in "HE-D09", 158 m before its up end
    And 5 s pass
    And the link to "RBC-EAST" is cut for 30 s
    And 29 s pass
    And track circuit "HE-D07a" is occupied for 22 s
    And 20 s pass
    Then no monitor reports a violation

  @id:other-route-after-trip
  Scenario: A tripped train goes on by another route than its authority had
    When the line direction of stretch "SH-D" becomes up
    And train 1 starts on sight in "HE-D01", 90 m before its up end
    And route "HW-SN-SI" is requested
    And route "HW-SI-X" is requested
    And 29 s pass
    And route "HW-SN-SI" is cancelled
    And 16 s pass
    And route "HW-SI-X" is cancelled
    And 4 s pass
    And route "HW-SI-XN" is requested
    And 180 s pass
    Then no monitor reports a violation

  # The route fails just as its points are thrown, so that the train stands before its next balise group.
  @id:points-thrown-behind
  Scenario: Points between a tripped train and its LRBG are thrown for another
    When the line direction of stretch "HN-U" becomes down
    And the line direction of stretch "SH-U" becomes down
    And train 5 starts on sight in "SH-U05", 509 m before its down end
    And route "HW-XN-X3" is requested
    And route "HW-X3-SN" is requested
    And 90 s pass
    And train 3 starts in stand-by in "HW-X-XI", 142 m before its down end
    And route "HW-XI-SF" is requested
    And 122.9 s pass
    And route "HW-X3-SN" is cancelled
    And 32.1 s pass
    Then no monitor reports a violation

  @id:points-thrown-behind-new-mission
  Scenario: The same, and the train starts a new mission there
    When the line direction of stretch "HN-U" becomes down
    And the line direction of stretch "SH-U" becomes down
    And train 5 starts on sight in "SH-U05", 509 m before its down end
    And route "HW-XN-X3" is requested
    And route "HW-X3-SN" is requested
    And 90 s pass
    And train 3 starts in stand-by in "HW-X-XI", 142 m before its down end
    And route "HW-XI-SF" is requested
    And 122.9 s pass
    And route "HW-X3-SN" is cancelled
    And 25.1 s pass
    And train 5 is out of service for 5 s
    And 60 s pass
    Then no monitor reports a violation

  @id:points-thrown-behind-restart
  Scenario: The same over a restart, for a route that no train has yet
    When the line direction of stretch "HE-U" becomes down
    And train 5 starts in stand-by in "HN-U01", 183 m before its up end
    And route "HW-SF-S3" is requested for call-on
    And 28 s pass
    And train 3 starts in stand-by in "SH-U03", 179 m before its up end
    And 47 s pass
    And route "HW-XII-S" is requested
    And 1 s pass
    And route "HW-SF-S3" is cancelled
    And 33 s pass
    And train 5 is held by its driver for 24 s
    And 41 s pass
    And the RBC is switched off and on
    And 34 s pass
    Then no monitor reports a violation

  @id:next-route-in-use-behind-restart
  Scenario: A train stands in a failed route over a restart, and the next has entered another
    When the line direction of stretch "YS-D" becomes up
    And train 1 starts in stand-by in "YS-D03", 528 m before its up end
    And 3 s pass
    And route "YT-SN-S4" is requested for call-on
    And 149 s pass
    And train 3 starts in stand-by in "YS-D03", 108 m before its up end
    And 25 s pass
    And route "YT-SN-S3" is requested
    And 87 s pass
    And the RBC is switched off and on
    And 22 s pass
    Then no monitor reports a violation

  @id:route-fails-under-lost-train
  Scenario: A route fails under a train that has no radio, and another is set from the same signal
    When the line direction of stretch "QY-D" becomes up
    And train 1 starts in stand-by in "QY-D02", 190 m before its up end
    And route "QL-SN-S4" is requested
    And 64 s pass
    And route "QL-SN-SI" is requested
    And 13 s pass
    And train 1 has no radio for 69 s
    And 49 s pass
    And route "QL-SN-S4" is cancelled
    And 30 s pass
    Then no monitor reports a violation
