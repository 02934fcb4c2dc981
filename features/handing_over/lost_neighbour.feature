Feature: The neighbour is lost during a handover
  移交过程中与接收RBC通信中断或超时

  Rule: It falls silent

    @F3 @clause:7.4.3.3 @clause:7.4.3.5 @id:silent-neighbour-b
    Scenario Outline: After 7 s Type B stops sending to the train, and still serves others
      B型7 s未收到相邻RBC消息则停止向移交列车发送消息
      Given trains hand over with 1 radio
      And a train being handed over <site>
      And <phase>
      When the neighbour falls silent
      Then the RBC stops sending to the train when the neighbour times out
      But as a control
      When the second train stands 100 m before the end of <section>
      And the second train tries to register
      Then the second train is registered

      Examples:
        | case      | site              | phase                                    | section                                 |
        | waiting   | towards a border  | 1 s passes                               | the section behind the train            |
        | announced | close to a border | the train runs to 50 m beyond the border | the 3rd block section before the border |

    @F3 @clause:7.4.3.2 @clause:7.4.3.4 @id:silent-neighbour-a
    Scenario: After the declared time Type A makes the train safe
      A型配置时间内未收到相邻RBC消息则采取安全措施
      Given a train being handed over towards a border
      When the neighbour falls silent
      Then the RBC makes the train safe when the neighbour times out
      But as a control
      When the second train stands 100 m before the end of the section behind the train
      And the second train tries to register
      Then the second train is registered

    @clause:7.4.3.2 @clause:7.4.3.3 @id:life-signs-keep-handover
    Scenario: Life signs alone keep the handover alive
      仅收到生命信号时不判超时
      Given a train being handed over towards a border
      And the neighbour gives no route information
      Then the RBC goes on serving the train for 25 s

    @clause:7.4.3.2 @clause:7.4.3.3 @id:silent-neighbour-without-handover
    Scenario: Its silence does not touch a train that is not yet in a handover
      未处于移交的列车不受相邻RBC静默影响
      Given a train about to be handed over towards a border
      When the neighbour falls silent
      Then the RBC goes on serving the train for 20 s

  @clause:6.6.28 @clause:6.6.29
  Rule: Its connections break

    @F3 @id:neighbour-lost-with-authority-across
    Scenario: The RBC stops sending to a train whose authority crosses the border
      行车许可越界后与接收RBC通信中断
      Given a train being handed over towards a border
      When the neighbour loses all its connections
      Then the RBC stops sending to the train
      But as a control
      When the second train stands 100 m before the end of the section behind the train
      And the second train tries to register
      Then the second train is registered

    @id:neighbour-lost-nothing-from-ground
    Scenario: Nor does it pass on a new restriction or a text
      与接收RBC通信中断后也不发送临时限速和文本
      Given a train being handed over towards a border
      And the neighbour loses all its connections
      And the time-out for a silent neighbour passes
      And 1 s passes
      When the TSRS imposes 80 km/h within the 1st block section before the border
      And CTC sends the train the text "通信中断"
      Then the train receives no message for 5 s
      But as a control
      When the second train stands 100 m before the end of the section behind the train
      And the second train tries to register
      Then the second train is registered

    @id:neighbour-lost-before-route-information
    Scenario: And to one whose handover has only begun
      移交刚启动时与接收RBC通信中断
      Given a train about to be handed over towards a border
      And the neighbour gives no route information
      And the handover begins
      When the neighbour loses all its connections
      Then the RBC stops sending to the train
      But as a control
      When the second train stands 100 m before the end of the section behind the train
      And the second train tries to register
      Then the second train is registered

    @id:neighbour-lost-after-announcement
    Scenario: And to one that has been announced, but not taken over
      通告之后、接管之前与接收RBC通信中断
      Given trains hand over with 1 radio
      And a train being handed over close to a border
      And the train runs to 50 m beyond the border
      When the neighbour loses all its connections
      Then the RBC stops sending to the train
      But as a control
      When the second train stands 100 m before the end of the 3rd block section before the border
      And the second train tries to register
      Then the second train is registered

    @id:neighbour-lost-without-handover
    Scenario: But not to one whose handover has not
      移交未启动时通信中断不影响列车
      Given a train about to be handed over towards a border
      When the neighbour loses all its connections
      Then the RBC goes on serving the train for 20 s
