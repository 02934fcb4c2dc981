Feature: When the RBC works out an authority
  判断能否生成行车许可的时机

  # An RBC may extend an authority unasked. These scenarios leave it just one occasion that it must take.

  @clause:6.4.6a @clause:6.4.7a @id:authority-on-request
  Scenario: On a request
    收到行车许可请求
    Given a train in full supervision before a station
    And the train holds a movement authority ending at the home signal
    And the train stops reporting and asking by itself
    When the reception route is set
    And the train asks for a movement authority
    Then the train holds a movement authority reaching the starting signal

  @clause:6.4.6a @clause:6.4.7a @id:first-authority-on-request
  Scenario: On the request of a train that runs on sight and has no authority
    目视模式列车请求行车许可
    Given a registered train on a platform track
    And the departure route is set
    And the train stops reporting and asking by itself
    When the train goes into OS mode and asks for a movement authority
    Then the train receives an authority or a track-ahead-free request

  @clause:6.4.6b @clause:6.4.7b @id:authority-on-position-report
  Scenario: On a position report
    收到位置报告
    Given a train in full supervision before a station
    And the train holds a movement authority ending at the home signal
    And the train stops reporting and asking by itself
    When the reception route is set
    And the train reports its position
    Then the train holds a movement authority reaching the starting signal

  @clause:6.4.6b @clause:6.4.7b @id:authority-follows-train
  Scenario: On the reports of a train that runs on and never asks
    行车许可随位置报告延伸
    Given a train in full supervision on a line longer than the longest authority
    And every route ahead is set
    And the train asks for a movement authority
    And 5 s pass
    And the train stops asking by itself
    When the train runs into the 3rd block section ahead and keeps going
    And the train reports its position
    Then the train holds a movement authority that ends further on than before

  @clause:6.4.7c @id:authority-on-track-ahead-free
  Scenario: On a track-ahead-free confirmation
    收到TAF确认
    Given a train standing before a station
    And the train stands 100 m before the home signal
    And the train starts its mission as far as registration
    And the train passes the home signal on sight
    And the train runs to 100 m before the starting signal
    And the departure route is set
    And the train reports its position
    And the train holds a track-ahead-free request for the section that it is in
    And the train stops reporting and asking by itself
    When the driver of the train confirms that the track ahead is free
    Then the train holds a full-supervision movement authority reaching the end of the departure route

  @clause:6.4.6c @clause:6.4.7d @id:shortens-unasked
  Scenario Outline: On a reason to shorten it, with no word from the train
    出现缩短行车许可的原因
    Given a train in full supervision before a station
    And every route ahead is set
    And the train asks for a movement authority
    And the train holds a movement authority reaching the end of the 2nd block section beyond the station
    And the train stops reporting and asking by itself
    When <reason>
    Then the train is kept from passing <limit>

    Examples:
      | case       | reason                                                                     | limit                                                 |
      | occupation | the 2nd block section beyond the station becomes occupied                  | the start of the 2nd block section beyond the station |
      | route      | the departure route is cancelled                                           | the starting signal                                   |
      | direction  | the line direction of the 1st block section beyond the station is reversed | the end of the departure route                        |

  @clause:6.4.24 @option:authority_from_newer_lrbg @id:authority-from-newer-lrbg
  Scenario: Type B may repeat it from a newer balise group
    以更新的LRBG为基准重发行车许可
    Given a train standing on open line with 4 free block sections ahead
    And the 4th block section ahead becomes occupied
    And the train is brought into full supervision
    And the train holds a movement authority ending at the start of that section
    When the train runs over the next balise group
    Then the train receives a movement authority with the same end, measured from its new LRBG
