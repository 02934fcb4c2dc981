Feature: Acknowledgements between the RBCs, for the one that hands over
  移交RBC的消息确认和重发

  @clause:6.6.21 @clause:7.4.2.1 @id:handing-over-acknowledges
  Scenario: It acknowledges first, repeated and changed route information, and a cancellation
    确认相邻RBC要求确认的消息
    Given a train about to be handed over towards a border
    When the handover begins
    And the neighbour repeats its route information
    And the 2nd block section beyond the border becomes occupied
    Then each route information of the neighbour that asked for it has been acknowledged
    When the neighbour cancels the handover
    Then each cancellation of the neighbour that asked for it has been acknowledged

  @clause:6.6.22 @clause:6.6.23
  Rule: What is not acknowledged is repeated

    @id:pre-announcement-repeated
    Scenario Outline: A pre-announcement with no acknowledgement, or one that is not for it
      预告消息未得到确认则重发
      Given a train about to be handed over towards a border
      And the neighbour <fails>
      When the way to the border clears
      And the neighbour has had a pre-announcement
      Then that message is repeated after the resend time

      Examples:
        | case       | fails                                                        |
        | none       | stops acknowledging any pre-announcement                     |
        | time-stamp | acknowledges each pre-announcement with the wrong time stamp |
        | engine     | acknowledges each pre-announcement with the wrong engine     |
        | border     | acknowledges each pre-announcement with the wrong border     |

    @id:request-repeated
    Scenario: A request for route information
      授权相关信息请求未得到确认则重发
      Given a train about to be handed over towards a border
      And the neighbour stops acknowledging any route information request
      And the neighbour gives no route information
      When the way to the border clears
      And the neighbour has had a route information request
      Then that message is repeated after the resend time

    @id:announcement-repeated
    Scenario: An announcement
      通告消息未得到确认则重发
      Given a train being handed over close to a border
      And the neighbour does not take over
      And the neighbour stops acknowledging any announcement
      When the train runs on past 20 m beyond the border
      And the neighbour has had an announcement
      Then that message is repeated after the resend time

    @id:cancellation-repeated
    Scenario: A cancellation
      移交取消消息未得到确认则重发
      Given a train being handed over towards a border
      And the neighbour stops acknowledging any cancellation
      When the train ends the session
      And the neighbour has had a cancellation
      Then that message is repeated after the resend time

  @clause:6.6.37 @clause:6.6.38
  Rule: An acknowledgement counts only if it is in time

    @id:late-acknowledgement-is-invalid
    Scenario Outline: One that is just too late does not stop the repeats
      超时到达的确认无效
      Given a train about to be handed over towards a border
      And the neighbour gives no route information
      And the neighbour acknowledges each <message> just too late
      When the way to the border clears
      And the neighbour has had a <message>
      Then that message is repeated even after its late acknowledgement

      Examples:
        | case             | message                   |
        | pre-announcement | pre-announcement          |
        | request          | route information request |

    @clause:6.6.22 @clause:6.6.23 @id:timely-acknowledgement-is-valid
    Scenario: One that is just in time does
      及时到达的确认有效
      Given a train about to be handed over towards a border
      And the neighbour acknowledges each pre-announcement just in time
      When the way to the border clears
      And the neighbour has had a pre-announcement
      Then that message is not repeated once it has been acknowledged
      But as a control
      When the train ends the session
      Then the neighbour receives a cancellation
