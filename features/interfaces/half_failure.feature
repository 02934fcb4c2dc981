Feature: The failure of one half does not affect operation
  单系故障不影响运用

  @clause:9.5 @F2 @id:half-off-under-running-train
  Scenario Outline: A running train is served as before
    运行中的列车不受影响
    Given a train in full supervision on open line with 4 free block sections ahead
    And both halves of the RBC are connected to both halves of every peer
    And the TSRS imposes 160 km/h within the 2nd block section ahead
    And the train runs into the 1st block section ahead and keeps going
    When <half> of the RBC is switched off
    Then the RBC's service goes on undisturbed for 10 s
    And the train has stayed in full supervision
    When the 4th block section ahead becomes occupied
    Then the train is kept from passing the start of that section

    Examples:
      | case | half   |
      | 1    | half 1 |
      | 2    | half 2 |

  @clause:9.5 @F2 @id:half-alone-serves-every-peer
  Scenario Outline: The other half hears and answers each peer
    另一系与各外部设备正常通信
    Given a train in full supervision on open line with 3 free block sections ahead
    And both halves of the RBC are connected to both halves of every peer
    When <half> of the RBC is switched off
    Then the RBC's service goes on undisturbed for 8 s
    Given a test message from the TSRS
    When that message is sent properly
    Then that message takes effect
    Given a test message from CTC
    When that message is sent properly
    Then that message takes effect
    Given a test message from a CBI
    When that message is sent properly
    Then that message takes effect

    Examples:
      | case | half   |
      | 1    | half 1 |
      | 2    | half 2 |

  @clause:9.5 @F2 @id:half-comes-back
  Scenario: A half that is switched on again can take over in its turn
    恢复的一系能再次接替
    Given a train in full supervision on open line with 3 free block sections ahead
    And both halves of the RBC are connected to both halves of every peer
    And a test message from a CBI
    When half 1 of the RBC is switched off
    And half 1 of the RBC is switched on
    Then both halves of the RBC are connected to both halves of every peer
    And the RBC's service goes on undisturbed for 5 s
    When half 2 of the RBC is switched off
    Then the RBC's service goes on undisturbed for 8 s
    When that message is sent properly
    Then that message takes effect

  @clause:9.5 @F2 @id:half-alone-registers-train
  Scenario: A new train is taken on with one half off
    单系工作时列车仍能注册并获得行车许可
    Given a train standing on open line with 3 free block sections ahead
    And both halves of the RBC are connected to both halves of every peer
    When half 1 of the RBC is switched off
    Then the RBC takes the train into full supervision

  @clause:9.5 @F2 @id:half-off-while-handing-over
  Scenario: A handover to the neighbour goes on
    移出列车的过程不受影响
    Given a train being handed over close to a border
    And both halves of the RBC are connected to both halves of every peer
    When half 1 of the RBC is switched off
    Then the RBC's service goes on undisturbed for 10 s
    And the neighbour receives no cancellation for 5 s
    And the RBC goes on serving the train for 5 s
    And the train holds a movement authority that passes the border
    When the train runs on past 100 m beyond the border
    Then the neighbour has received an announcement
    And the train has stayed in full supervision

  @clause:9.5 @F2 @id:half-off-while-accepting
  Scenario: A handover from the neighbour goes on
    接收列车的过程不受影响
    Given a train being handed over to the RBC, approaching the RBC's area
    And both halves of the RBC are connected to both halves of every peer
    When half 1 of the RBC is switched off
    Then the RBC's service goes on undisturbed for 10 s
    And the neighbour receives no cancellation for 5 s
    When the train runs just across its border
    Then the RBC takes the train over
