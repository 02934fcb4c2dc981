@clause:6.4.8
Feature: Messages that must ask for acknowledgement
  要求车载设备确认的消息

  @id:shortening-acknowledged
  Scenario Outline: A shortened authority
    缩短行车许可要求确认
    Given a train in full supervision before a station
    And every route ahead is set
    And the train asks for a movement authority
    And the train holds a movement authority reaching the end of the 2nd block section beyond the station
    When <reason>
    And the train is kept from passing <limit>
    Then that message asks for acknowledgement

    Examples:
      | case       | reason                                                    | limit                                                 |
      | occupation | the 2nd block section beyond the station becomes occupied | the start of the 2nd block section beyond the station |
      | route      | the departure route is cancelled                          | the starting signal                                   |

  @id:shortening-in-handover-acknowledged
  Scenario: An authority that is shortened for the neighbour
    依据授权相关信息缩短行车许可同样要求确认
    Given a train being handed over towards a border
    When the 2nd block section beyond the border becomes occupied
    And the train is kept from passing the start of that section
    Then that message asks for acknowledgement

  @id:new-restriction-acknowledged
  Scenario: A speed restriction imposed within the authority
    新设置的临时限速要求确认
    Given a train in full supervision on open line with 2 free block sections ahead
    And its movement authority covers at least 2 block sections
    When the TSRS imposes 160 km/h within the 2nd block section ahead
    Then each message that brought the train a speed restriction asked for acknowledgement

  @id:restriction-in-extension-acknowledged
  Scenario: A speed restriction that an extension runs into
    随行车许可延伸发送的临时限速要求确认
    Given a train in full supervision before a station
    And the TSRS imposes 160 km/h within the 1st block section beyond the station
    When every route ahead is set
    And the train asks for a movement authority
    Then each message that brought the train a speed restriction asked for acknowledgement

  # The clause names speed restriction messages without exception, and we read a revocation as one.
  @id:revocation-acknowledged
  Scenario: The revocation of a speed restriction
    取消临时限速要求确认
    Given a train in full supervision on open line with 2 free block sections ahead
    And its movement authority covers at least 2 block sections
    And the TSRS imposes 160 km/h within the 2nd block section ahead
    And the train has received a speed restriction
    When the TSRS cancels its restrictions
    Then each message that brought the train a revocation of a speed restriction asked for acknowledgement

  @id:configuration-acknowledged
  Scenario: Configuration parameters
    配置参数要求确认
    Given a train standing on open line
    When the train is brought into full supervision
    Then each message that brought the train configuration parameters asked for acknowledgement
