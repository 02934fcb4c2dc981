Feature: Texts from the dispatcher
  调度员文本消息

  @clause:7.6.2.1 @clause:7.6.2.2 @id:ctc-text-forwarded
  Scenario Outline: A text reaches the driver word for word
    CTC文本原文转发给车载设备
    Given <train>
    When CTC sends the train the text "前方施工，注意瞭望 K12+300"
    Then the train receives the text "前方施工，注意瞭望 K12+300"
    When CTC sends the train the text "恢复正常"
    Then the train receives the text "恢复正常"

    Examples:
      | case       | train                                    |
      | stand-by   | a registered train on open line          |
      | supervised | a train in full supervision on open line |

  @clause:6.13.1 @id:ctc-text-to-named-train-only
  Scenario: A text goes to no train but the one that it names
    文本仅转发给指定列车
    Given a registered train on open line with 2 free block sections ahead
    And the second train stands 100 m before the end of the 1st block section ahead
    And the second train starts its mission as far as registration
    And the third train stands 100 m before the end of the 2nd block section ahead
    When CTC sends the second train the text "致第二列车"
    And CTC sends the third train the text "致未注册列车"
    Then the train does not receive the text "致" for 8 s
    And the second train does not receive the text "致未注册列车" for 5 s
    But as a control
    When CTC sends the train the text "致本车"
    Then the train receives the text "致本车"

  @clause:6.13.1 @clause:7.1.5 @clause:7.1.6 @id:invalid-ctc-text-not-forwarded
  Scenario Outline: A text in an invalid message is not forwarded
    未通过有效性检查的文本不转发
    Given a registered train on open line
    When every command from CTC has <flaw>
    And CTC sends the train the text "无效文本"
    Then the train does not receive the text "无效文本" for 8 s
    But as a control
    When CTC reports again
    And CTC sends the train the text "有效文本"
    Then the train receives the text "有效文本"

    Examples:
      | case    | flaw                      |
      | version | an unknown format version |
      | length  | a wrong length            |

  @clause:7.6.2.1 @clause:7.6.2.2 @id:confirmed-ctc-texts-delivered
  Scenario: Of many texts for a train that is slow to acknowledge, none is confirmed and then dropped
    列车确认迟缓时的多条文本凡已确认者均送达
    Given a registered train on open line
    And the train answers 8 s late
    When CTC sends the train 20 texts in a row
    Then the train gets each of those texts that the RBC has confirmed to CTC

  @clause:7.6.2.1 @clause:7.6.2.2 @id:longest-ctc-text-delivered
  Scenario: Nor is the longest text that a radio packet holds
    无线信息包可容纳的最长文本凡已确认即送达
    Given a registered train on open line
    When CTC sends the train a text of 255 bytes
    And CTC sends the train a text of 2 bytes
    Then the train gets each of those texts that the RBC has confirmed to CTC
