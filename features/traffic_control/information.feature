Feature: What the RBC and CTC tell each other
  RBC与CTC之间的信息

  @clause:7.6.2.3 @clause:7.6.2.4
  Rule: Train information agrees with the train

    @id:ctc-information-follows-train
    Scenario Outline: As it stands, runs, and has its authority shortened
      列车信息随列车停车、运行和行车许可缩短而更新
      Given trains run in the <way> direction
      And a train in full supervision on open line<working> with 3 free block sections ahead
      And its movement authority covers at least 3 block sections
      Then CTC is given true information on the train
      When the train runs into the 1st block section ahead and keeps going
      Then CTC is given true information on the train
      When the 3rd block section ahead becomes occupied
      And the train is kept from passing the start of that section
      Then CTC is given true information on the train

      Examples:
        | case         | way  | working                         |
        | down         | down |                                 |
        | up           | up   |                                 |
        | down-reverse | down | , against the normal direction, |

    @id:ctc-information-follows-train-data
    Scenario: When its driver enters another running number
      列车信息随列车数据变更而更新
      Given a registered train on open line
      When the driver of the train enters another running number
      Then CTC is given true information on the train

    @id:ctc-information-without-authority
    Scenario: When it has given up its authority to run on sight
      转为目视模式后不再报告行车许可终点
      Given a train in full supervision on open line
      When the train goes into OS mode
      Then CTC is given true information on the train

    @id:ctc-information-short-of-group
    Scenario: When it has changed ends, and stands short of its balise group
      LRBG位于列车前方时的列车位置
      Given a train standing past a balise group in its nominal direction
      And the train has changed ends, so that its last balise group lies ahead of it
      When the train starts its mission as far as registration
      And the train asks for a movement authority
      Then CTC is given true information on the train

    @id:ctc-information-on-two-trains
    Scenario: Each of two trains has its own, and a trip shows
      两列车的信息各自正确并反映模式变化
      Given a train in full supervision on open line with 4 free block sections ahead
      And the trains placed from now on are 420 m long
      And the second train stands 100 m before the end of the 3rd block section ahead
      And the second train starts its mission as far as registration
      When 5 s pass
      Then CTC is given true information on the second train
      And CTC is given true information on the train
      When the train goes into TR mode
      Then CTC is given true information on the train

  Rule: The link itself

    @clause:7.6.2.3 @id:ctc-told-of-link-loss
    Scenario: Type A sends its status, and an alarm when it loses other links
      A型向CTC发送诊断信息和连接报警
      When every CBI loses all its connections
      And the TSRS loses all its connections
      Then CTC receives a link alarm
      And CTC receives the RBC's status

    @clause:7.6.2.2 @id:ctc-clock-accepted
    Scenario: Type B takes CTC's time
      B型接受CTC时钟
      When CTC's clock is moved by 3 hours while the RBC restarts
      Then the RBC's clock comes to agree with CTC's

    @clause:7.6.1.4 @id:one-ctc
    Scenario: The RBC serves one CTC and no second
      RBC仅与一个CTC连接
      Given a train standing on open line
      Then the RBC does not accept a second CTC
      When the train starts its mission as far as registration
      Then CTC receives the RBC's status
