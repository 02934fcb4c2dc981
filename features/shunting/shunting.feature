Feature: Shunting
  调车

  @clause:6.9.1
  Rule: Only within a shunting area

    @id:no-shunting-outside-area
    Scenario Outline: A train elsewhere is not authorised
      允许调车区以外不发送调车许可
      Given a registered train <site>
      When the train asks to shunt
      Then the train receives no shunting authorisation for 10 s
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session

      Examples:
        | case      | site                                            |
        | open-line | on open line                                    |
        | platform  | on a platform track outside every shunting area |

    @id:no-shunting-without-position
    Scenario: Nor is a train that does not know where it is
      位置未知的列车得不到调车许可
      Given a train standing on open line
      And the stored position of the train is unknown
      And the train starts its mission as far as registration
      When the train asks to shunt
      Then the train receives no shunting authorisation for 10 s
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session

    @id:shunting-only-for-train-in-area
    Scenario: Of two trains at the station, only the one in the area is authorised
      两列车中仅允许调车区内的列车获得调车许可
      Given a registered train in a shunting area
      And the second train stands 100 m before the home signal
      And the second train starts its mission as far as registration
      When the second train asks to shunt
      Then the second train receives no shunting authorisation for 10 s
      But as a control
      When the train asks to shunt
      Then the train receives an answer about shunting

    # Its LRBG is still the one in the area.
    @id:no-shunting-after-leaving-area
    Scenario: Nor is a train that has just left the area
      刚驶离允许调车区的列车得不到调车许可
      Given a train standing in a shunting area
      And the departure route is set
      And the train is brought into full supervision
      And the train runs to 100 m before the end of the departure route
      And the train is outside every shunting area
      When the train asks to shunt
      Then the train receives no shunting authorisation for 10 s
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session

    @id:no-shunting-with-front-outside
    Scenario: Nor is one whose front has left it
      车头已驶出允许调车区的列车得不到调车许可
      Given a train standing in a shunting area
      And the departure route is set
      And the train is brought into full supervision
      And the train runs to 330 m beyond the starting signal
      And the front of the train is outside every shunting area
      When the train asks to shunt
      Then the train receives no shunting authorisation for 10 s
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session

  @clause:6.9.2
  Rule: Only in answer to a request

    @id:no-shunting-answer-unasked
    Scenario Outline: A train that starts its mission and asks for other things hears nothing of shunting
      未请求调车时既不许可也不拒绝
      Given a train standing <site>
      When the train starts its mission as far as registration
      And the train asks for a movement authority
      And the train goes into OS mode
      Then the train receives no answer about shunting for 15 s
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session

      Examples:
        | case    | site               |
        | inside  | in a shunting area |
        | outside | on open line       |

    @id:shunting-answer-to-asker-only
    Scenario: One train's request brings no answer to another
      调车应答仅发给提出请求的列车
      Given a registered train in a shunting area
      And the second train stands 100 m before the home signal
      And the second train starts its mission as far as registration
      When the second train asks to shunt
      Then the train receives no answer about shunting for 10 s
      But as a control
      When the train asks to shunt
      Then the train receives an answer about shunting

  @clause:6.9.3
  Rule: CTC is told

    @id:ctc-told-of-authorised-shunting
    Scenario: When an authorised train reports SH mode
      获准调车的列车转入调车模式后通知CTC
      Given a registered train in a shunting area
      When the train asks to shunt
      And the train has gone into SH mode
      Then CTC is told that the train is shunting

    @id:ctc-told-of-unauthorised-shunting
    Scenario: When a train reports SH mode without leave, but not when it merely asks
      仅请求调车时不通知，自行转入调车模式后通知CTC
      Given a registered train on open line
      When the train asks to shunt
      Then CTC is not told that the train is shunting for 8 s
      When the train goes into SH mode
      Then CTC is told that the train is shunting
