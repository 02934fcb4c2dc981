Feature: When the RBC orders the session to end
  命令车载设备终止通信会话

  @clause:6.3.2.4a @clause:6.3.2.5a @id:end-of-mission
  Scenario Outline: At the end of the mission, and not before
    任务结束后命令终止会话
    Given <train> on open line
    Then the train receives no order to end the session for 20 s
    When the train ends its mission
    Then the train receives an order to end the session

    Examples:
      | case             | train                       |
      | stand-by         | a registered train          |
      | full-supervision | a train in full supervision |

  Rule: When the LRBG is outside its area

    @clause:6.3.2.4b @clause:6.3.2.5b @id:starts-outside-area
    Scenario: A train starts its mission in another RBC's area
      任务开始时LRBG不在管辖范围
      Given a train standing outside the RBC's area
      When the train tries to register
      Then the train receives an order to end the session

    @clause:6.3.2.4b @clause:6.3.2.5b @id:reports-foreign-group
    Scenario: A registered train reports a group that the RBC does not know
      位置报告的LRBG不在管辖范围
      Given a registered train on open line
      And the train goes into OS mode
      When the train reads a balise group that is not on the line
      Then the train receives an order to end the session

    @clause:6.3.2.4b @force:should @id:outside-area-text-a
    Scenario: Type A should tell the driver why
      A型宜发送文本提示
      Given a train standing on open line
      And the train reads a balise group that is not on the line
      When the train tries to register
      Then the train receives the text "不在RBC管辖范围"

    @clause:6.3.2.5b @id:outside-area-text-b
    Scenario: Type B tells the driver why
      B型应发送文本提示
      Given a train standing on open line
      And the train reads a balise group that is not on the line
      When the train tries to register
      Then the train receives the text "不在RBC管辖范围"

  Rule: When the train leaves CTCS-3

    @clause:6.3.2.4d @clause:6.3.2.5d @id:changes-to-ctcs2
    Scenario Outline: The driver changes to CTCS-2
      由CTCS-3转为CTCS-2后命令终止会话
      Given <train> on open line
      When the driver of the train changes to CTCS-2
      Then the train receives an order to end the session

      Examples:
        | case             | train                       |
        | stand-by         | a registered train          |
        | full-supervision | a train in full supervision |

  Rule: Type B does not order it without cause

    @clause:6.3.2.6a @id:session-kept-in-mode
    Scenario Outline: A train in OS, TR or PT keeps its session
      OS、TR、PT模式下不命令终止会话
      Given a train standing on open line
      And the stored position of the train is <position>
      And the train starts its mission as far as registration
      When the train goes into <mode> mode
      Then the train receives no order to end the session for 30 s
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session

      Examples:
        | mode | position |
        | OS   | valid    |
        | OS   | unknown  |
        | TR   | valid    |
        | TR   | unknown  |
        | PT   | valid    |
        | PT   | unknown  |

    @clause:6.3.2.6a @id:session-kept-after-trip
    Scenario: So does one that trips out of full supervision
      完全监控转冒进及冒后模式时不命令终止会话
      Given a train in full supervision on open line
      When the train goes into TR mode
      And 10 s pass
      And the train goes into PT mode
      Then the train receives no order to end the session for 30 s
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session

    @clause:6.3.2.6b @id:session-kept-in-ctcs2
    Scenario Outline: A train that has been in CTCS-2 all along keeps its session
      CTCS-2等级下不命令终止会话
      Given a train standing on open line
      And the train is in CTCS-2
      And the stored position of the train is <position>
      When the train tries to register
      And the train goes into SN mode
      Then the train receives no order to end the session for 30 s
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session

      Examples:
        | position |
        | valid    |
        | unknown  |
