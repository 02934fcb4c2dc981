Feature: Messages between the accepting RBC and its neighbour
  接收RBC与移交RBC之间的消息

  @clause:6.6.21 @clause:7.4.2.2 @id:accepting-acknowledges
  Scenario: Each kind of message is acknowledged
    接收RBC确认移交RBC的各类消息
    Given a train of the neighbour approaching the RBC's area
    When the neighbour pre-announces the train
    Then each pre-announcement of the neighbour that asked for it has been acknowledged
    When 5 s pass
    And the neighbour stops asking for route information
    And the neighbour announces the train
    Then each route information request of the neighbour that asked for it has been acknowledged
    And each announcement of the neighbour that asked for it has been acknowledged
    When the neighbour cancels the handover
    Then each cancellation of the neighbour that asked for it has been acknowledged

  @clause:6.6.21 @id:accepting-acknowledges-repeat
  Scenario: A repeated pre-announcement is acknowledged again
    重复的预告消息再次得到确认
    Given a train of the neighbour approaching the RBC's area
    And the neighbour stops asking for route information
    And the neighbour pre-announces the train
    And the neighbour receives an acknowledgement
    When the neighbour pre-announces the train
    Then each pre-announcement of the neighbour that asked for it has been acknowledged

  @clause:6.6.22 @clause:6.6.23 @id:route-information-repeated
  Scenario Outline: Route information is repeated while the neighbour <answers>
    授权相关信息未得到确认时重发
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    And the neighbour stops asking for route information
    And the RBC does not repeat route information that is acknowledged at once
    And the neighbour <answers>
    When the 2nd block section beyond the border becomes occupied
    And the neighbour has had route information
    Then that message is repeated after the resend time

    Examples:
      | case   | answers                                                       |
      | none   | stops acknowledging any route information                     |
      | stamp  | acknowledges each route information with the wrong time stamp |
      | engine | acknowledges each route information with the wrong engine     |

  @clause:6.6.37 @clause:6.6.38 @id:route-information-acknowledged-late
  Scenario: A late acknowledgement does not count
    超时收到的确认无效
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    And the neighbour stops asking for route information
    And the RBC does not repeat route information that is acknowledged at once
    And the neighbour acknowledges each route information just too late
    When the 2nd block section beyond the border becomes occupied
    And the neighbour has had route information
    Then that message is repeated even after its late acknowledgement

  @clause:6.6.37 @clause:6.6.38 @id:route-information-acknowledged-just-in-time
  Scenario: One that is just in time does
    时限内收到的确认有效
    Given a train being handed over to the RBC, approaching the RBC's area on open line
    And the neighbour stops asking for route information
    And the RBC does not repeat route information that is acknowledged at once
    And the neighbour acknowledges each route information just in time
    When the 3rd block section beyond the border becomes occupied
    And the neighbour has had route information
    Then that message is not repeated once it has been acknowledged
    But as a control
    When the 2nd block section beyond the border becomes occupied
    Then the route information is cut back to the start of that section or further

  @clause:6.6.30 @clause:7.1.5 @id:invalid-train-data-from-neighbour
  Scenario Outline: A pre-announcement gives the train <value>
    移交RBC提供的列车数据无效
    Given a train of the neighbour approaching the RBC's area
    And the neighbour gives the train <value>
    When the neighbour pre-announces the train
    And the neighbour asks for route information
    Then no route information for the train goes beyond the border for 8 s
    But as a control
    When the neighbour begins the handover afresh
    Then the route information for the train goes beyond its border

    Examples:
      | case      | value                      |
      | speed     | an undefined maximum speed |
      | axle-load | an undefined axle load     |
      | length    | a length of zero           |

  @clause:6.6.30 @id:invalid-later-train-data-from-neighbour
  Scenario: Train data that it passes on later is checked too
    移交过程中转发的无效列车数据不被接受
    Given a train of the neighbour approaching the RBC's area
    And the train puts off its call to the accepting RBC
    And the handover of the train is under way
    And the neighbour stops asking for route information
    When the neighbour passes on new train data with a length of zero
    Then the neighbour receives no acknowledgement for 5 s
    But as a control
    When the neighbour begins the handover afresh
    Then the route information for the train goes beyond its border

  @clause:7.1.5 @clause:7.1.6 @clause:7.1.7 @id:invalid-pre-announcement
  Scenario Outline: An authentic neighbour names <falsehood>
    内容无效的移交消息被丢弃
    Given a train of the neighbour approaching the RBC's area
    And the neighbour names <falsehood> in its messages
    When the neighbour pre-announces the train
    And the neighbour asks for route information
    Then no neighbour receives route information for 8 s
    But as a control
    When the neighbour begins the handover afresh
    Then the route information for the train goes beyond its border

    Examples:
      | case           | falsehood                           |
      | unknown-sender | an unknown sender                   |
      | other-sender   | another neighbour as the sender     |
      | unknown-border | an unknown border                   |
      | no-border      | a balise group that marks no border |
      | other-border   | the border of another neighbour     |

  @clause:7.1.6 @clause:7.1.7 @id:invalid-cancellation
  Scenario Outline: A cancellation that names <falsehood> is not obeyed
    内容无效的取消消息不被执行
    Given a train being handed over to the RBC, approaching the RBC's area
    When the neighbour sends a cancellation that names <falsehood>
    Then the train receives no order to end the session for 5 s
    When the train runs just across its border
    Then the RBC takes the train over

    Examples:
      | case   | falsehood         |
      | sender | an unknown sender |
      | border | an unknown border |
