@option:disaster_areas
Feature: Trains and an active disaster area
  灾害区激活时对列车的防护

  @clause:6.10.7
  Rule: A train that has entered it is stopped

    @clause:5.5.16 @id:disaster-around-train
    Scenario Outline: Whatever the disaster, on open line or in a station
      灾害区内运行的列车被无条件紧急停车
      Given a train standing before <area>
      And every route ahead is set
      And the train is brought into full supervision
      And the train runs into the disaster area and keeps going
      And the train reports its position
      When the disaster area is activated
      Then the train receives an unconditional emergency stop

      Examples:
        | case       | area                         |
        | intrusion  | an intrusion area            |
        | earthquake | an earthquake area           |
        | station    | a disaster area in a station |

    @id:disaster-around-train-without-authority
    Scenario Outline: Also a train that has no authority
      灾害区内无行车许可的列车被无条件紧急停车
      Given a train standing at the edge of a disaster area on open line
      And the train stands 50 m beyond the start of the disaster area
      And the train starts its mission as far as registration
      And the train goes into <mode> mode
      When the disaster area is activated
      Then the train receives an unconditional emergency stop

      Examples:
        | mode |
        | SB   |
        | OS   |

    @id:disaster-around-rear
    Scenario: Also a long train of which only the rear is still inside
      仅车尾仍在灾害区内的长编组列车被无条件紧急停车
      Given the trains placed from now on are 420 m long
      And a train standing before a disaster area with open line beyond it
      And the train stands 320 m beyond the end of the disaster area
      And the train starts its mission as far as registration
      And the train goes into OS mode
      When the disaster area is activated
      Then the train receives an unconditional emergency stop

    @id:disaster-around-two-trains
    Scenario: Each of two trains inside
      灾害区内的两列列车均被无条件紧急停车
      Given a train standing at the edge of a disaster area on open line
      And the train stands 50 m beyond the start of the disaster area
      And the second train stands 300 m beyond the start of the disaster area
      And the train starts its mission as far as registration
      And the second train starts its mission as far as registration
      When the disaster area is activated
      Then the train receives an unconditional emergency stop
      And the second train receives an unconditional emergency stop

    @id:second-disaster-around-train
    Scenario: Also while another disaster area is active
      已有其他灾害区激活时仍无条件紧急停车
      Given a train standing at the edge of a disaster area on open line
      And the train stands 50 m beyond the start of the disaster area
      And the train starts its mission as far as registration
      And a disaster area elsewhere is activated
      When the disaster area is activated
      Then the train receives an unconditional emergency stop

    @id:disaster-around-train-out-of-contact
    Scenario: A train that was out of contact is stopped when it calls again
      无线中断期间灾害区激活，重连后紧急停车
      Given a train in full supervision at the edge of a disaster area on open line
      And the train runs to 50 m beyond the start of the disaster area
      And the train loses its radio connection
      And the disaster area is activated
      And 3 s pass
      When the train calls the RBC
      Then the train receives an unconditional emergency stop no later than a repeat would come

  @clause:6.10.8
  Rule: A train that has not entered it is held at its start

    @clause:5.5.16 @id:disaster-ahead
    Scenario Outline: Whatever the disaster ahead, on open line or in a station
      未进入灾害区的列车行车许可缩短至其起点
      Given a train standing before <area>
      And every route ahead is set
      And the train is brought into full supervision
      And the train holds a movement authority reaching the end of the first section of the disaster area
      When the disaster area is activated
      Then the authority of the train is cut back to the start of the disaster area or further
      And the train keeps a movement authority reaching the start of the first section of the disaster area

      Examples:
        | case       | area                         |
        | intrusion  | an intrusion area            |
        | earthquake | an earthquake area           |
        | station    | a disaster area in a station |

    @id:disaster-ahead-of-running-train
    Scenario Outline: Also a train that runs towards it in the section before
      紧邻灾害区运行的列车行车许可缩短至其起点
      Given trains run in the <way> direction
      And a train in full supervision before a disaster area on open line
      And the train runs into the section before the disaster area and keeps going
      And the train holds a movement authority reaching the end of the first section of the disaster area
      When the disaster area is activated
      Then the authority of the train is cut back to the start of the disaster area or further
      And the train keeps a movement authority reaching the start of the first section of the disaster area

      Examples:
        | way  |
        | down |
        | up   |

    # An authority ends with a section (6.4.1), so here a stop of either kind will do.
    @id:disaster-ahead-in-own-section
    Scenario: Also a train that is already in the section where the area begins
      已驶入灾害区所在区段但未进入灾害区的列车被阻止进入
      Given a train standing at the edge of a disaster area that begins within a section
      And every route ahead is set
      And the train is brought into full supervision
      And the train runs to 150 m before the start of the disaster area
      And the train reports its position
      When the disaster area is activated
      Then the train is kept from passing the start of the disaster area

    @id:disaster-ahead-at-start-of-mission
    Scenario: Also one that starts its mission there when the area is already active
      在灾害区所在区段内开始任务的列车得不到进入灾害区的行车许可
      Given a train standing at the edge of a disaster area that begins within a section
      And every route ahead is set
      And the train is brought into full supervision
      And the train runs to 150 m before the start of the disaster area
      And the on-board unit of the train is restarted
      And the disaster area is activated
      When the train starts its mission as far as registration
      And the driver of the train confirms whenever asked
      And the train asks for a movement authority
      And 5 s pass
      And the train goes into OS mode and asks for a movement authority
      Then the train is given no movement authority beyond the start of the disaster area for 10 s
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session

    @id:disaster-ahead-before-acknowledgement
    Scenario: The shorter authority does not wait for an acknowledgement that is outstanding
      存在未确认消息时仍缩短行车许可
      Given a train in full supervision before a disaster area on open line
      And the train holds a movement authority reaching the end of the first section of the disaster area
      And the train stops acknowledging
      And the TSRS imposes 80 km/h within the first section of the disaster area
      And the train receives a speed restriction
      When the disaster area is activated
      Then the authority of the train is cut back to the start of the disaster area or further

    @id:disaster-ahead-out-of-contact
    Scenario: A train that was out of contact gets it when it calls again
      无线中断期间灾害区激活，重连后缩短行车许可
      Given a train in full supervision before a disaster area on open line
      And the train does not react to radio silence
      And the train holds a movement authority reaching the end of the first section of the disaster area
      And the train loses its radio connection
      And the disaster area is activated
      And 3 s pass
      When the train calls the RBC
      Then the authority of the train is cut back to the start of the disaster area or further

  @clause:5.5.16
  Rule: No train slips through, and no other is stopped

    @id:disaster-entered-since-last-report
    Scenario: A train that has entered since its last report is tripped all the same
      上次位置报告后才驶入灾害区的列车同样被停车
      Given a train in full supervision at the edge of a disaster area on open line
      And the train runs into the disaster area between two reports
      When the disaster area is activated
      And 6 s pass
      And the train reports its position
      Then the train is in TR mode

    @id:disaster-outlasts-restart
    Scenario: An area that is still active after a restart still bars the line
      RBC重启后仍激活的灾害区继续防护
      Given a train standing before a disaster area on open line
      And the disaster area is activated
      And the RBC is restarted
      When the train is brought into full supervision
      And the train asks for a movement authority
      Then the train is given no movement authority beyond the start of the disaster area for 10 s
      But as a control
      When every fault is cleared
      And the train asks for a movement authority
      Then the train holds a movement authority reaching the end of the first section of the disaster area

    @id:disaster-behind-other-train
    Scenario: Of two trains, the one that has left the area runs on
      已驶离灾害区的列车不受影响
      Given a train standing before a disaster area with open line beyond it
      And the second train stands 100 m before the end of the section beyond the disaster area
      And the second train is brought into full supervision
      And the train is brought into full supervision
      And the train holds a movement authority reaching the end of the disaster area
      When the disaster area is activated
      Then the train is kept from passing the start of the disaster area
      And the second train has stayed in full supervision
