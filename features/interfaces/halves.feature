Feature: Both halves of the RBC are connected to both halves of each peer
  RBC双系与外部设备双系同时连接

  @clause:7.2.1.2 @id:halves-connected-to-cbi
  Scenario Outline: Four connections to each CBI stand at once, and either of its halves will do
    与联锁同时建立四条连接，其任一系均可单独工作
    Given a train in full supervision on open line with 3 free block sections ahead
    And a test message from a CBI
    Then both halves of the RBC are connected to both halves of every CBI
    When <half> of every CBI is switched off
    And that message is sent properly
    Then that message takes effect
    And the RBC's service goes on undisturbed for 5 s
    When <half> of every CBI is switched on
    Then both halves of the RBC are connected to both halves of every CBI

    Examples:
      | case | half   |
      | 1    | half 1 |
      | 2    | half 2 |

  @clause:7.3.1.2 @id:halves-connected-to-tsrs
  Scenario Outline: Four connections to the TSRS stand at once, and either of its halves will do
    与TSRS同时建立四条连接，其任一系均可单独工作
    Given a train in full supervision on open line with 3 free block sections ahead
    And a test message from the TSRS
    Then both halves of the RBC are connected to both halves of the TSRS
    When <half> of the TSRS is switched off
    And that message is sent properly
    Then that message takes effect
    And the RBC's service goes on undisturbed for 5 s
    When <half> of the TSRS is switched on
    Then both halves of the RBC are connected to both halves of the TSRS

    Examples:
      | case | half   |
      | 1    | half 1 |
      | 2    | half 2 |

  @clause:7.4.1.2 @id:halves-connected-to-neighbour
  Scenario Outline: Four connections to each neighbour stand at once, and either of its halves will do
    与相邻RBC同时建立四条连接，其任一系均可单独工作
    Given a train in full supervision on open line with 3 free block sections ahead
    And a test message from a neighbour
    Then both halves of the RBC are connected to both halves of the neighbour
    When <half> of the neighbour is switched off
    And that message is sent properly
    Then that message takes effect
    And the RBC's service goes on undisturbed for 5 s
    When <half> of the neighbour is switched on
    Then both halves of the RBC are connected to both halves of the neighbour

    Examples:
      | case | half   |
      | 1    | half 1 |
      | 2    | half 2 |

  @clause:7.6.1.2 @clause:7.6.1.3 @id:ctc-channels-redundant
  Scenario: No one channel to CTC is needed
    与CTC之间的通道冗余
    Given a train in full supervision on open line with 3 free block sections ahead
    And a test message from CTC
    Then every channel to CTC is up, and there is more than one
    And CTC can do without any one channel
    When that message is sent properly
    Then that message takes effect

  @clause:7.4.1.2 @F2 @id:neighbour-half-off-during-handover
  Scenario: A handover goes on with one half of the neighbour off
    相邻RBC一系关闭时移交继续
    Given a train being handed over close to a border
    And both halves of the RBC are connected to both halves of the neighbour
    When half 1 of the neighbour is switched off
    Then the RBC's service goes on undisturbed for 10 s
    And the neighbour receives no cancellation for 5 s
    And the RBC goes on serving the train for 5 s
    And the train holds a movement authority that passes the border
