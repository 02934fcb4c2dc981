Feature: Coding, timing, mode and roles, as seen on the wire
  线路上观察到的编码、时序、通信模式和角色

  @clause:7.1.3 @id:frames-keep-to-rssp
  Scenario Outline: The RBC's frames keep to RSSP-II from the call onwards
    自建立连接起RBC的帧符合RSSP-II
    Given <peer> loses all its connections
    When <peer> is connected again
    Then the RBC's frames to <peer> keep to RSSP-II

    Examples:
      | case      | peer          |
      | cbi       | every CBI     |
      | tsrs      | the TSRS      |
      | ctc       | CTC           |
      | neighbour | the neighbour |

  @clause:7.1.3 @id:handover-messages-well-formed
  Scenario: The messages of a handover are well formed
    移交过程中RBC间消息的编码正确
    Given a train about to be handed over towards a border
    When the handover begins
    Then each route information of the neighbour that asked for it has been acknowledged
    And no monitor reports a violation

  @clause:7.1.4 @id:radio-messages-keep-to-interface
  Scenario: The messages of a whole mission keep to the radio interface
    一次完整任务中的消息符合无线接口要求
    Given a train in full supervision on open line with 3 free block sections ahead
    When CTC sends the train the text "CHECK"
    And the 2nd block section ahead becomes occupied
    And 10 s pass
    And the train ends its mission
    Then the RBC's messages to the train have kept to the radio interface

  @clause:7.1.4 @id:session-end-acknowledged
  Scenario: The end of a session is acknowledged
    终止通信会话得到确认
    Given a registered train on open line
    When the train ends the session
    Then the train receives an acknowledgement of the end of the session

  @clause:7.1.4 @id:train-clock-wraps
  Scenario: A train is served as before when its clock has wrapped round
    车载时钟翻转后仍正常通信
    Given a train standing on open line with 3 free block sections ahead
    And the clock of the train wraps round in 40 s
    And the train is brought into full supervision
    When 45 s pass
    And the train sends its train data
    Then the train receives a train data acknowledgement
    And the train has stayed in full supervision
    And the RBC's messages to the train have kept to the radio interface

  @clause:7.1.11 @id:ground-links-use-ec
  Scenario Outline: The links to the CBIs, the TSRS and CTC use EC
    联锁、TSRS和CTC接口采用EC模式
    Given <peer> loses all its connections
    When <peer> is connected again
    Then the RBC talks to <peer> in EC mode

    Examples:
      | case | peer      |
      | cbi  | every CBI |
      | tsrs | the TSRS  |
      | ctc  | CTC       |

  @clause:7.1.9 @id:neighbour-link-uses-one-mode
  Scenario: The link to a neighbour works in either TTS or EC
    A型RBC间接口采用TTS或EC模式
    Given a test message from a neighbour
    And the neighbour loses all its connections
    When the neighbour is connected again
    And that message is sent properly
    And 3 s pass
    Then the RBC talks to the neighbour in TTS or EC mode
    But as a control
    Then that message takes effect

  @clause:7.1.10 @id:neighbour-link-uses-tts
  Scenario: The link to a neighbour uses TTS
    B型RBC间接口采用TTS模式
    Given a test message from a neighbour
    And the neighbour loses all its connections
    When the neighbour is connected again
    And that message is sent properly
    And 3 s pass
    Then the RBC talks to the neighbour in TTS mode
    But as a control
    Then that message takes effect

  @clause:7.4.1.3 @clause:7.4.1.4 @id:smaller-identity-serves
  Scenario: The RBC with the smaller identity is the server
    设备标识号较小的RBC作为服务器端
    Given the neighbour loses all its connections
    When the neighbour is connected again
    Then of the RBC and each neighbour, the one with the larger identity has called
