Feature: A speed restriction reaches the trains that it concerns
  临时限速的下达

  @clause:6.7.2
  Rule: An authority comes with every restriction within it

    @id:tsr-in-first-authority
    Scenario Outline: Restrictions that were there before the train
      首个行车许可携带范围内的所有临时限速
      Given trains run in the <way> direction
      And a train standing <where> with 3 free block sections ahead
      And the TSRS imposes 160 km/h within the 2nd block section ahead
      And the TSRS imposes 80 km/h from 300 m before the end of the 3rd block section ahead to 400 m beyond the end of the 3rd block section ahead
      When the train is brought into full supervision
      Then the train holds every restriction in force within its authority

      Examples:
        | case         | way  | where                                       |
        | down         | down | on open line                                |
        | up           | up   | on open line                                |
        | down-reverse | down | on open line, against the normal direction, |

    @id:tsr-around-train-in-first-authority
    Scenario: One in which the train starts its mission
      列车在限速区内开始任务
      Given a train standing on open line with 2 free block sections ahead
      And the TSRS imposes 120 km/h from 200 m before the start of its own section to 100 m before the end of the 2nd block section ahead
      When the train is brought into full supervision
      Then the train holds every restriction in force within its authority

    @id:tsr-in-extension
    Scenario: An extension runs into two restrictions
      行车许可延伸进入已有的临时限速区
      Given a train in full supervision before a station
      And the TSRS imposes 120 km/h within the reception route
      And the TSRS imposes 200 km/h within the 1st block section beyond the station
      When every route ahead is set
      And the train asks for a movement authority
      Then the train holds a restriction of 120 km/h within the reception route
      And the train holds a restriction of 200 km/h within the 1st block section beyond the station

    @id:tsr-overlapping
    Scenario Outline: Where two overlap, the train keeps to the lower
      重叠的临时限速均发送给列车
      Given a train in full supervision on open line with 3 free block sections ahead
      And its movement authority covers at least 3 block sections
      And the TSRS imposes <first> km/h from 100 m beyond the start of the 1st block section ahead to 100 m before the end of the 3rd block section ahead
      When the TSRS imposes <second> km/h within the 2nd block section ahead
      Then the train holds every restriction in force within its authority

      Examples:
        | case          | first | second |
        | slower-inside | 200   | 80     |
        | faster-inside | 80    | 200    |

  @clause:6.7.3
  Rule: A new restriction goes to every train whose authority reaches into it

    @id:tsr-imposed-within-authority
    Scenario Outline: The train has not asked for anything
      行车许可范围内新设置的临时限速
      Given trains run in the <way> direction
      And a train in full supervision <where> with 2 free block sections ahead
      And its movement authority covers at least 2 block sections
      And the train stops asking by itself
      When the TSRS imposes <speed> km/h within the 2nd block section ahead
      Then the train holds a restriction of <speed> km/h within the 2nd block section ahead

      Examples:
        | case         | way  | where                                       | speed |
        | down         | down | on open line                                | 45    |
        | up           | up   | on open line                                | 160   |
        | up-reverse   | up   | on open line, against the normal direction, | 80    |

    @id:tsr-imposed-around-train
    Scenario: It begins behind the train and its last balise group
      临时限速起点位于列车后方
      Given a train in full supervision on open line with 2 free block sections ahead
      And its movement authority covers at least 2 block sections
      When the TSRS imposes 120 km/h from 200 m before the start of its own section to 600 m beyond the end of its own section
      Then the train holds every restriction in force within its authority

    @id:tsr-imposed-ahead-of-running-train
    Scenario: The train is running
      向运行中的列车发送新的临时限速
      Given a train in full supervision on open line with 3 free block sections ahead
      And its movement authority covers at least 3 block sections
      And the train runs into the 1st block section ahead and keeps going
      When the TSRS imposes 160 km/h within the 3rd block section ahead
      Then the train holds a restriction of 160 km/h within the 3rd block section ahead

    @id:tsr-imposed-before-conditional-stop
    Scenario: The train is under a conditional emergency stop
      向已收到有条件紧急停车的列车发送新的临时限速
      Given a train in full supervision on open line with 2 free block sections ahead
      And its movement authority covers at least 2 block sections
      And the 1st block section ahead becomes occupied
      And the train receives a conditional emergency stop
      When the TSRS imposes 45 km/h from 90 m before the end of its own section to 600 m beyond the end of its own section
      Then the train holds every restriction in force within its authority

    @id:tsr-two-trains
    Scenario: It reaches into the authorities of two trains
      同一临时限速发送给两列列车
      Given a train standing on open line with 5 free block sections ahead
      And the second train stands 100 m before the end of the 3rd block section ahead
      And the second train is brought into full supervision
      And the train is brought into full supervision
      When the TSRS imposes 120 km/h from 100 m beyond the start of the 1st block section ahead to 100 m before the end of the section ahead of the second train
      Then the train holds every restriction in force within its authority
      And the second train holds every restriction in force within its authority

    @id:tsr-on-other-track
    Scenario: One on the other track does not slow the train
      邻线的临时限速不影响本线列车
      Given a train in full supervision on open line with 2 free block sections ahead
      And its movement authority covers at least 2 block sections
      When the TSRS imposes 80 km/h on the other track beside the 2nd block section ahead
      Then the train holds no restriction over the site for 5 s
      But as a control
      When the TSRS imposes 160 km/h within the 2nd block section ahead
      Then the train holds a restriction of 160 km/h within the 2nd block section ahead

  @clause:6.7.5
  Rule: The authority covers only a part of the restriction

    @id:tsr-across-end-of-authority
    Scenario Outline: The part within the authority is sent, and the rest with the extension
      行车许可未完全覆盖临时限速区
      Given trains run in the <way> direction
      And a train in full supervision before a station
      And the train holds a movement authority ending at the home signal
      When the TSRS imposes 120 km/h from <inside> m before the home signal to 900 m beyond the home signal
      Then the train holds every restriction in force within its authority
      When the reception route is set
      And the train asks for a movement authority
      Then the train holds a restriction of 120 km/h from 0 m beyond the home signal to 900 m beyond the home signal
      And the train holds every restriction in force within its authority

      Examples:
        | case   | way  | inside |
        | down   | down | 600    |
        | up     | up   | 600    |
        | barely | down | 60     |

    @id:tsr-extension-ends-inside
    Scenario: An extension ends inside a restriction
      延伸后的行车许可终点位于临时限速区内
      Given a train in full supervision before a station
      And the TSRS imposes 80 km/h from 300 m before the starting signal to 300 m beyond the starting signal
      When the reception route is set
      And the train asks for a movement authority
      Then the train holds every restriction in force within its authority

    @id:tsr-shortening-ends-inside
    Scenario: A shortened authority ends inside a restriction
      缩短后的行车许可终点位于临时限速区内
      Given a train in full supervision before a station
      And the reception route is set
      And the train asks for a movement authority
      And the TSRS imposes 120 km/h from 600 m before the home signal to 600 m beyond the home signal
      And the train holds a restriction of 120 km/h from 0 m beyond the home signal to 600 m beyond the home signal
      When the reception route is cancelled
      And the train is kept from passing the home signal
      And the train is left with an authority
      Then the train holds every restriction in force within its authority
