Feature: Holding and releasing a safe connection
  安全连接的保持与断开

  @clause:6.2.3
  Rule: Each train has its own

    Background:
      Given a registered train on open line with 3 free block sections ahead
      And the second train stands 100 m before the end of the 2nd block section ahead
      And the third train stands 100 m before the end of the 3rd block section ahead

    @id:connections-side-by-side
    Scenario: Three trains keep their connections side by side
      为每个车载设备保持安全连接
      When the second train tries to register
      And the third train tries to register
      Then the second train is registered
      And the third train is registered
      And the RBC keeps the connection of the train for 50 s
      And the RBC keeps the connection of the second train for 50 s
      And the RBC keeps the connection of the third train for 50 s
      When the train sends its train data
      And the second train sends its train data
      And the third train sends its train data
      Then the train receives a train data acknowledgement
      And the second train receives a train data acknowledgement
      And the third train receives a train data acknowledgement

    @id:connection-outlives-another
    Scenario: One train's release leaves the others connected
      一个车载设备拆链不影响其他连接
      Given the second train starts its mission as far as registration
      And the third train starts its mission as far as registration
      When the second train releases the safe connection
      Then the RBC keeps the connection of the train for 10 s
      And the RBC keeps the connection of the third train for 10 s
      When the train sends its train data
      And the third train sends its train data
      Then the train receives a train data acknowledgement
      And the third train receives a train data acknowledgement

  @clause:6.2.4
  Rule: The RBC lets go when the train does

    @id:release-clears-bearer
    Scenario: The RBC answers a disconnect request by clearing the connection
      车载设备拆链后RBC断开连接
      Given a train in full supervision on open line
      When the train asks for release but keeps the bearer open
      Then the RBC releases the connection of the train

    # An RBC that still held the old connection would refuse the new call as a duplicate.
    @id:release-frees-identity
    Scenario Outline: After its release the train can call again at once
      拆链后可立即重新建立连接
      Given <train> on open line
      When the train releases the safe connection
      And the train calls the RBC
      Then the RBC accepts the call of the train

      Examples:
        | case             | train                       |
        | stand-by         | a registered train          |
        | full-supervision | a train in full supervision |

  Rule: A silent train loses its connection

    @clause:6.2.5 @id:silence-releases-a
    Scenario Outline: Type A releases it after the declared time
      A型在配置时间内无消息则断开连接
      Given <train> on open line
      When the train reports its position
      And the train falls silent
      Then the RBC releases the connection of the train the declared link silence time after its last message

      Examples:
        | case             | train                       |
        | stand-by         | a registered train          |
        | full-supervision | a train in full supervision |

    @clause:6.2.5 @id:silence-timer-restarts-a
    Scenario: For Type A each message starts the time anew
      A型收到消息后重新计时
      Given a train in full supervision on open line
      When the train reports its position
      And the train falls silent
      And half the declared link silence time passes
      And the train reports its position
      Then the RBC releases the connection of the train the declared link silence time after its last message

    @clause:6.2.6 @id:silence-releases-b
    Scenario Outline: Type B releases it after 90 s
      B型90 s无应用消息则断开连接
      Given a train standing on open line
      And the train <state>
      When the train falls silent
      Then the RBC releases the connection of the train 90 s after its last message

      Examples:
        | case             | state                                               |
        | session-only     | starts its mission as far as an established session |
        | stand-by         | starts its mission as far as registration           |
        | full-supervision | is brought into full supervision                    |

    @clause:6.2.6 @id:silence-timer-restarts-b
    Scenario: For Type B each message starts the 90 s anew
      B型收到消息后重新计时
      Given a train in full supervision on open line
      When the train reports its position
      And the train falls silent
      Then the RBC keeps the connection of the train for 60 s
      When the train reports its position
      Then the RBC releases the connection of the train 90 s after its last message
