Feature: The RBC's data of each border
  各移交边界的线路数据验收

  @clause:6.6.4 @id:data-of-border-outwards
  Scenario: The authority ends at the border, and the order to hand over names it
    移交边界的位置和相邻RBC与线路数据一致
    Given a train about to be handed over towards each border
    And the neighbour gives no route information
    When the handover begins
    Then the neighbour receives a pre-announcement
    And the train holds a movement authority ending at the border
    When the handover is tried again with a sound neighbour
    And the train runs on past 200 m beyond the border
    Then any transition order to the train has named the neighbour and the border

  @clause:6.6.12 @id:data-of-border-inwards
  Scenario: The RBC takes a train over at the border's balise group
    接收RBC识别各移交边界
    Given a train of the neighbour approaching the RBC's area over each border
    When the neighbour pre-announces the train
    Then the route information reaches the end of the 1st block section beyond the border
