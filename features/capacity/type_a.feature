Feature: The capacity of a Type A RBC
  A型RBC的处理能力

  Background:
    Given the capacity line, with every main route set

  @clause:8.1.1 @id:capacity-a-trains
  Scenario: 30 trains are registered and served
    同时处理30列已注册的列车
    When 30 trains stand spread over the line
    Then every train can be brought into full supervision
    And CTC has every train in its table
    And every train holds all the authority that is free for it
    And every authority has been safe, and no train has lost it

  @clause:8.1.2 @id:capacity-a-sections
  Scenario: 480 block sections are all given out
    同时处理480个闭塞分区
    Given 30 trains stand spread over the line
    And every train registers
    Then every train can be brought into full supervision
    And every train holds all the authority that is free for it
    And 480 block sections are given in authorities as the trains run on
    And every authority has been safe, and no train has lost it

  @clause:8.1.3 @id:capacity-a-restrictions
  Scenario: 50 restrictions are in force and reach their trains
    同时处理50个已激活的临时限速
    Given 24 trains stand spread over the line
    And every train can be brought into full supervision
    Then the RBC takes 50 restrictions ahead of the trains
    And each of those restrictions is held by the train that it concerns
    And the RBC's status lists just the restrictions in force

  @clause:8.1.4 @id:capacity-a-interlockings
  Scenario: 3 CBIs are heeded at once
    同时连接3个联锁
    Given a train stands in the area of each CBI
    And every train can be brought into full supervision
    Then every train holds all the authority that is free for it
    And an occupation reported by each of 3 CBIs at once cuts back the authority over it

  @clause:8.1.5 @id:capacity-a-neighbours
  Scenario: Trains are handed over to 2 neighbours at once
    同时连接2个相邻RBC
    Given a train stands before each border
    And every train can be brought into full supervision
    Then authorities reach into the areas of 2 neighbours at once
    And every authority has been safe, and no train has lost it

  @clause:8.1.1 @clause:8.1.2 @clause:8.1.3 @clause:8.1.4 @clause:8.1.5 @id:capacity-a-all-at-once
  Scenario: All of it at once, with every train running
    列车运行中同时达到各项处理能力
    When 30 trains stand spread over the line
    Then every train can be brought into full supervision
    And the RBC takes 50 restrictions ahead of the trains
    When every train runs for 90 s
    Then 480 block sections are given in authorities as the trains run on
    And every train holds all the authority that is free for it
    And each of those restrictions is held by the train that it concerns
    And authorities reach into the areas of 2 neighbours at once
    And CTC has every train in its table
    And every authority has been safe, and no train has lost it
    And an occupation reported by each of 3 CBIs at once cuts back the authority over it
