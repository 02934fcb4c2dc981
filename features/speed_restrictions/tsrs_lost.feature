Feature: While the TSRS is lost
  与TSRS通信中断期间

  @clause:7.3.3.2
  Rule: Stored restrictions stay in use until the TSRS is back and changes them

    @id:tsr-stored-goes-with-extension
    Scenario Outline: One is kept, and another goes out with an extension
      通信中断期间继续发送已保存的临时限速
      Given a train in full supervision before a station
      And the TSRS imposes 160 km/h from 900 m before the home signal to 300 m before the home signal
      And the TSRS imposes 80 km/h within the reception route
      When the TSRS <fault>
      And the declared TSRS time-out passes
      And 10 s pass
      And the reception route is set
      And the train asks for a movement authority
      Then the train holds a restriction of 80 km/h within the reception route
      And the train holds every restriction in force within its authority

      Examples:
        | case         | fault                     |
        | silent       | falls silent              |
        | disconnected | loses all its connections |

    @id:tsr-stored-goes-to-new-train
    Scenario: A train that starts meanwhile gets them
      通信中断期间注册的列车同样获得临时限速
      Given a train standing on open line with 3 free block sections ahead
      And the TSRS imposes 120 km/h within the 3rd block section ahead
      When the TSRS loses all its connections
      And the declared TSRS time-out passes
      And 10 s pass
      And the train is brought into full supervision
      Then the train holds every restriction in force within its authority

    @id:tsr-updated-after-reconnection
    Scenario: What the dispatcher did meanwhile takes effect when the TSRS is back
      恢复连接后更新临时限速
      Given a train in full supervision on open line with 3 free block sections ahead
      And the TSRS imposes 200 km/h within the 2nd block section ahead
      And the TSRS imposes 160 km/h within the 1st block section ahead
      And the train holds every restriction in force within its authority
      When the TSRS loses all its connections
      And the dispatcher cancels that restriction
      And the dispatcher drafts 80 km/h within the 3rd block section ahead
      And the dispatcher puts that restriction through
      And the declared TSRS time-out passes
      Then the train receives no revocation of a speed restriction for 5 s
      When the TSRS is connected again
      Then the desk shows that restriction as executed
      And the train holds a restriction of 80 km/h within the 3rd block section ahead
      And the train no longer holds a restriction within the 1st block section ahead
      And the train holds a restriction of 200 km/h within the 2nd block section ahead

  @clause:7.3.3.3
  Rule: Once initialised, the RBC does all else as before

    @id:tsrs-lost-train-served
    Scenario Outline: A train keeps its authority and has it extended
      通信中断不影响行车许可的保持和延伸
      Given a train in full supervision before a station
      When the TSRS <fault>
      And the declared TSRS time-out passes
      And 10 s pass
      And the reception route is set
      And the train asks for a movement authority
      Then the train holds a movement authority reaching the starting signal
      And the train has stayed in full supervision
      When the reception route is cancelled
      Then the train is kept from passing the home signal

      Examples:
        | case         | fault                     |
        | silent       | falls silent              |
        | disconnected | loses all its connections |

    @id:tsrs-lost-train-registers
    Scenario: A train registers and deregisters
      通信中断不影响注册和注销
      Given a train standing on open line
      And the TSRS loses all its connections
      And the declared TSRS time-out passes
      And 10 s pass
      When the train tries to register
      Then the train is registered
      And CTC is told the identity and running number of the train
      When the train ends the session
      Then CTC is told that the train has deregistered

    @id:tsrs-lost-train-accepted
    Scenario: A neighbour's train is offered track
      通信中断不影响接收相邻RBC的列车
      Given a train of the neighbour approaching the RBC's area
      And the TSRS loses all its connections
      And the declared TSRS time-out passes
      And 2 s pass
      When the neighbour pre-announces the train
      Then the route information for the train goes beyond its border
