@option:repeats_to_trains @clause:7.5.2.2
Feature: What a train misses is sent again
  列车漏收的消息被重发

  @id:missed-at-registration-repeated
  Scenario Outline: At the start of a mission: <what>
    任务开始时漏收的消息被重发
    Given a train standing on open line
    And the train will miss the next <what>
    When the train tries to gain full supervision
    Then the train is sent what it missed again

    Examples:
      | case          | what                       |
      | reporting     | position report parameters |
      | configuration | configuration parameters   |
      | data          | train data acknowledgement |

  @id:missed-in-supervision-repeated
  Scenario Outline: In full supervision: <what>
    完全监控模式下漏收的消息被重发
    Given a train in full supervision on open line with 3 free block sections ahead
    And its movement authority covers at least 3 block sections
    And the TSRS imposes 80 km/h within the 1st block section ahead
    And the train holds a restriction of 80 km/h within the 1st block section ahead
    And the train stops asking by itself
    And 5 s pass
    And the train will miss the next <what>
    When <cause>
    Then the train is sent what it missed again

    Examples:
      | case        | what                              | cause                                                        |
      | restriction | speed restriction                 | the TSRS imposes 120 km/h within the 2nd block section ahead |
      | revocation  | revocation of a speed restriction | the TSRS cancels its restrictions                            |
      | text        | text message                      | CTC sends the train the text "注意运行"                      |
      | session     | order to end the session          | the train ends its mission                                   |

  @id:missed-extension-repeated
  Scenario: A longer authority, though the train does not ask again
    漏收的行车许可被重发
    Given a train standing on open line with 4 free block sections ahead
    And the 4th block section ahead becomes occupied
    And the train is brought into full supervision
    And the train stops asking by itself
    And 5 s pass
    And the train will miss the next movement authority
    When every fault is cleared
    And the train asks for a movement authority
    Then the train is sent what it missed again

  @id:missed-trip-exit-repeated
  Scenario: The recognition of the exit from trip
    漏收的确认退出TR模式消息被重发
    Given a train in full supervision on open line
    And the train goes into TR mode
    And the train will miss the next recognition of the exit from trip
    When the driver of the train acknowledges the trip
    Then the train is sent what it missed again

  @id:missed-stop-revocation-repeated
  Scenario: The revocation of an emergency stop, after which the train can have its track back
    漏收的取消紧急停车消息被重发
    Given a train in full supervision on open line with 2 free block sections ahead
    And its movement authority covers at least 2 block sections
    And the 1st block section ahead becomes occupied
    And the train receives a conditional emergency stop
    And the train will miss the next revocation of an emergency stop
    When every fault is cleared
    Then the train is sent what it missed again
    When the train asks for a movement authority
    Then the train holds a movement authority reaching the end of the 2nd block section ahead

  @id:acknowledged-text-not-repeated
  Scenario Outline: A text that the train acknowledges after <delay> s is not shown again
    已确认的文本不再重发
    Given a registered train on open line
    And the train answers <delay> s late
    And CTC sends the train the text "注意运行"
    And the train receives the text "注意运行"
    And 10 s pass
    When 1 s passes
    Then the train does not receive the text "注意运行" for 20 s
    But as a control
    When CTC sends the train the text "恢复正常"
    Then the train receives the text "恢复正常"

    Examples:
      | delay |
      | 0     |
      | 7     |
