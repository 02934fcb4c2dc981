Feature: Restrictions and stops in the middle of a handover
  移交过程中的临时限速和紧急停车

  @clause:6.7.8
  Rule: The neighbour's speed restrictions reach the train

    @id:neighbour-restriction-in-first-authority
    Scenario Outline: With the first authority across the border, beside the RBC's own
      越界行车许可包含双方的临时限速
      Given a train about to be handed over <site>
      And the TSRS imposes 160 km/h within the 1st block section before the border
      And the neighbour imposes 80 km/h within the 1st block section beyond the border
      And the neighbour imposes 120 km/h within the 3rd block section beyond the border
      When the handover begins
      Then the train holds a restriction of 80 km/h within the 1st block section beyond the border
      And the train holds a restriction of 120 km/h within the 3rd block section beyond the border
      And the train holds a restriction of 160 km/h within the 1st block section before the border

      Examples:
        | case    | site                                           |
        | normal  | towards a border                               |
        | reverse | towards a border, against the normal direction |

    @id:neighbour-restriction-during-handover
    Scenario: When it is imposed later, and when it is lowered
      移交过程中新设或降低的临时限速
      Given a train being handed over towards a border
      When the neighbour imposes 160 km/h within the 2nd block section beyond the border
      Then the train holds a restriction of 160 km/h within the 2nd block section beyond the border
      When the neighbour imposes 45 km/h within the 2nd block section beyond the border
      Then the train holds a restriction of 45 km/h within the 2nd block section beyond the border

    @id:neighbour-restriction-after-reconnection
    Scenario: When it was imposed while the train had no connection
      无线中断期间设置的临时限速在恢复连接后发送
      Given a train being handed over towards a border
      And the train loses its radio connection
      And the neighbour imposes 80 km/h within the 2nd block section beyond the border
      When the train calls the RBC
      And the train asks for a movement authority
      Then the train holds a restriction of 80 km/h within the 2nd block section beyond the border

    @id:neighbour-restriction-after-announcement
    Scenario: When the train's front is across the border, and the RBC still in charge
      通告之后、接管之前设置的临时限速
      Given trains hand over with 1 radio
      And a train being handed over close to a border
      And the train runs to 50 m beyond the border
      When the neighbour imposes 80 km/h within the 2nd block section beyond the border
      Then the train holds a restriction of 80 km/h within the 2nd block section beyond the border

  @clause:6.7.9
  Rule: So do its revocations

    @id:neighbour-revocation
    Scenario Outline: The revoked restriction goes, and the others stay
      转发接收RBC的取消临时限速命令
      Given a train being handed over <site>
      And the neighbour imposes 80 km/h within the 1st block section beyond the border
      And the neighbour imposes 120 km/h within the 3rd block section beyond the border
      And the train holds a restriction of 80 km/h within the 1st block section beyond the border
      When the neighbour revokes the restriction within the 1st block section beyond the border
      Then the restriction within the 1st block section beyond the border is revoked for the train
      And the train holds a restriction of 120 km/h within the 3rd block section beyond the border

      Examples:
        | case    | site                                           |
        | normal  | towards a border                               |
        | reverse | towards a border, against the normal direction |

  @F10
  Rule: An identity from the RBC's own range

    @clause:6.7.17 @id:clashing-restriction-identity-a
    Scenario Outline: Type A does not pass it on
      A型检查接收RBC的临时限速标识符
      Given a train about to be handed over towards a border
      And <before>
      And the neighbour imposes 80 km/h within the 2nd block section beyond the border under the RBC's <end> identity
      When the handover begins
      Then the train neither gets that identity nor an authority that ignores it for 5 s
      But as a control
      When the handover is tried again with a sound neighbour
      And the neighbour imposes 80 km/h within the 1st block section beyond the border
      Then the train receives a speed restriction

      Examples:
        | case          | end   | before                                                                        |
        | first         | first | 1 s passes                                                                    |
        | last          | last  | 1 s passes                                                                    |
        | after-another | first | the neighbour imposes 120 km/h within the 1st block section beyond the border |

    @clause:6.7.18 @id:clashing-restriction-identity-b
    Scenario Outline: Type B discards the whole message
      B型丢弃临时限速标识符重复的授权相关信息
      Given a train about to be handed over towards a border
      And <before>
      And the neighbour imposes 80 km/h within the 2nd block section beyond the border under the RBC's <end> identity
      When the handover begins
      Then the train is given no movement authority beyond the border for 5 s
      But as a control
      When the handover is tried again with a sound neighbour
      And the neighbour imposes 80 km/h within the 1st block section beyond the border
      Then the train receives a speed restriction

      Examples:
        | case          | end   | before                                                                        |
        | first         | first | 1 s passes                                                                    |
        | last          | last  | 1 s passes                                                                    |
        | after-another | first | the neighbour imposes 120 km/h within the 1st block section beyond the border |

    @clause:6.7.18 @id:clashing-identity-within-authority
    Scenario: And does not leave a train to run into the restriction that it has discarded
      B型丢弃消息后对已越界的行车许可采取安全措施
      Given a train being handed over towards a border
      When the neighbour imposes 80 km/h within the 2nd block section beyond the border under the RBC's first identity
      Then the RBC keeps the train from passing the start of the 2nd block section beyond the border, or stops sending to it
      But as a control
      When the second train stands 100 m before the end of the section behind the train
      And the second train tries to register
      Then the second train is registered

  Rule: The RBC's own side of the border

    @clause:6.7.3 @clause:6.7.4 @id:own-restriction-during-handover
    Scenario: Its own restriction comes and goes, and the neighbour's stays
      移交过程中设置和取消本RBC的临时限速
      Given a train being handed over towards a border
      And the neighbour imposes 120 km/h within the 2nd block section beyond the border
      And the train holds a restriction of 120 km/h within the 2nd block section beyond the border
      When the TSRS imposes 80 km/h within the 1st block section before the border
      Then the train holds a restriction of 80 km/h within the 1st block section before the border
      When the TSRS cancels its restrictions
      Then the restriction within the 1st block section before the border is revoked for the train
      And the train holds a restriction of 120 km/h within the 2nd block section beyond the border

    @clause:6.10.8 @option:disaster_areas @id:disaster-during-handover
    Scenario: A disaster before the border cuts the authority back, whatever the neighbour offers
      移交过程中边界之前的灾害区被激活
      Given a train being handed over towards a disaster area at a border
      When the disaster area is activated
      Then the train is kept from passing the start of the disaster area

    @clause:6.10.6 @id:conditional-stop-before-the-border
    Scenario: The last section before the border still draws a conditional stop
      移交边界之前的相邻闭塞分区占用时发送CEM
      Given a train being handed over towards a border
      And the train runs to 400 m beyond the start of the 2nd block section before the border
      When the 1st block section before the border becomes occupied
      Then the train receives a conditional emergency stop

    @clause:6.10.6 @id:no-conditional-stop-beyond-the-border
    Scenario: The first section beyond it does not, when the train runs in
      列车占用移交边界后第一个闭塞分区时不发送CEM
      Given trains hand over with 1 radio
      And a train being handed over close to a border
      And the train runs to 100 m before the border
      When the train tries to run to 100 m beyond the border
      Then the train receives no conditional emergency stop for 10 s
      But as a control
      When the train runs on past 400 m beyond the border
      Then the train receives an order to end the session

  @clause:6.10.21
  Rule: Type B obeys CTC's emergency stop in every phase

    @id:ctc-stop-awaiting-route-information
    Scenario: While it waits for route information
      B型等待授权相关信息时的CTC紧急停车
      Given a train about to be handed over towards a border
      And the neighbour gives no route information
      And the handover begins
      When CTC orders an emergency stop of the train
      Then the train receives an unconditional emergency stop

    @id:ctc-stop-with-authority-across
    Scenario: When the authority crosses the border
      B型行车许可越过边界后的CTC紧急停车
      Given a train being handed over towards a border
      When CTC orders an emergency stop of the train
      Then the train receives an unconditional emergency stop

    @id:ctc-stop-after-announcement
    Scenario: When the train's front has crossed it
      B型通告之后的CTC紧急停车
      Given trains hand over with 1 radio
      And a train being handed over close to a border
      And the train runs to 50 m beyond the border
      When CTC orders an emergency stop of the train
      Then the train receives an unconditional emergency stop
