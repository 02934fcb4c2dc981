Feature: Deregistration
  车载设备注销

  @clause:6.3.2.1
  Rule: When the session closes

    @id:session-end-deregisters
    Scenario Outline: The train ends the session unasked
      会话关闭后注销并通知CTC
      Given <train> on open line
      When the train ends the session
      Then CTC is told that the train has deregistered

      Examples:
        | case             | train                       |
        | stand-by         | a registered train          |
        | full-supervision | a train in full supervision |

    @id:ordered-session-end-deregisters
    Scenario: The train ends it on the RBC's order, and another train stays registered
      按命令终止会话后仅注销该车载设备
      Given a registered train on open line with 2 free block sections ahead
      And the second train stands 100 m before the end of the 2nd block section ahead
      And the second train starts its mission as far as registration
      And the train ends its mission
      And the train receives an order to end the session
      Then CTC is told that the train has deregistered
      And CTC is not told that the second train has deregistered for 10 s
      When the second train ends the session
      Then CTC is told that the second train has deregistered

  @clause:6.3.2.2
  Rule: Type A, when the connection stays lost

    @id:lost-connection-deregisters
    Scenario Outline: The train is deregistered after the declared time
      A型连接中断超过配置时间后注销
      Given <train> on open line
      When the train loses its radio connection
      Then CTC is told that the train has deregistered the declared deregistration time after its last message

      Examples:
        | case             | train                       |
        | stand-by         | a registered train          |
        | full-supervision | a train in full supervision |

    @id:reconnection-keeps-registration
    Scenario: A train that calls again in time stays registered
      A型在配置时间内恢复连接则不注销
      Given a train in full supervision on open line
      When the train loses its radio connection
      And half the declared deregistration time passes
      And the train calls the RBC
      Then the RBC accepts the call of the train
      And CTC is not told that the train has deregistered for the declared deregistration time
      But as a control
      When the train ends the session
      Then CTC is told that the train has deregistered

  @clause:6.3.2.3
  Rule: Type B, after 90 s without an application message

    @id:silence-deregisters
    Scenario Outline: A silent train is deregistered
      B型90 s无应用消息后注销
      Given <train> on open line
      When the train falls silent
      Then CTC is told that the train has deregistered 90 s after its last message

      Examples:
        | case             | train                       |
        | stand-by         | a registered train          |
        | full-supervision | a train in full supervision |

    @id:silence-without-connection-deregisters
    Scenario: So is one whose connection is lost
      B型连接中断后90 s内注销
      Given a train in full supervision on open line
      When the train loses its radio connection
      Then CTC is told that the train has deregistered at most 90 s after its last message

    @id:message-keeps-registration
    Scenario: Each message starts the 90 s anew
      B型收到应用消息后重新计时
      Given a train in full supervision on open line
      When the train reports its position
      And the train falls silent
      Then CTC is not told that the train has deregistered for 60 s
      When the train reports its position
      Then CTC is told that the train has deregistered 90 s after its last message
