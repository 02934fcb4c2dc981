Feature: The RBC's data of each block section and route
  各闭塞分区和进路的线路数据验收

  # These hold the RBC to the line's data on the safe side too, which is more than the clauses ask.

  @clause:6.13.5 @id:data-of-section
  Scenario: The authority describes it as the line's data do
    行车许可的终点、速度、坡度、链接和分相与线路数据一致
    Given a train with an authority over each block section and route
    Then its authority ends where the line's data put the end of the way
    And its speeds there are those of the line's data
    And its gradients there are those of the line's data
    And its linking there is that of the line's data
    And its neutral sections there are those of the line's data

  @clause:6.8 @id:data-of-neutral-section
  Scenario: A neutral section lies where the line's data put it
    分相区位置与线路数据一致
    Given a train with an authority over each neutral section
    Then its neutral sections there are those of the line's data

  @clause:6.7.3 @id:data-of-restriction
  Scenario: A restriction given by chainage reaches the train at that place
    按里程下达的临时限速位置正确
    Given a train with an authority over each section of a main track
    When the TSRS imposes 45 km/h within the part under test
    Then the train holds a restriction of 45 km/h within the part under test
