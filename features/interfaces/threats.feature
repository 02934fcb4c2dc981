Feature: Each link withstands the threats to a safety protocol
  各接口的安全通信协议能防护各类威胁

  Background:
    Given a train in full supervision on open line with 3 free block sections ahead

  @clause:5.1.5 @id:cbi-link-withstands
  Scenario Outline: A CBI's faulty frame gives no authority
    联锁的异常帧不产生行车许可
    Given a test message from a CBI
    When that message is sent <manner>
    Then that message has no effect
    But as a control
    When that message is sent properly
    Then that message takes effect

    Examples:
      | case       | manner                                |
      | repetition | again as an exact copy                |
      | deletion   | after too many lost frames            |
      | insertion  | in a frame from another session       |
      | reordering | after the frame that should follow it |
      | corruption | with a bit changed on the way         |
      | delay      | later than the agreed limit           |
      | wrong-key  | under a wrong key                     |

  @clause:5.1.5 @id:tsrs-link-withstands
  Scenario Outline: The TSRS's faulty frame is not obeyed
    TSRS的异常帧不被执行
    Given a test message from the TSRS
    When that message is sent <manner>
    Then that message has no effect
    But as a control
    When that message is sent properly
    Then that message takes effect

    Examples:
      | case       | manner                                |
      | repetition | again as an exact copy                |
      | deletion   | after too many lost frames            |
      | insertion  | in a frame from another session       |
      | reordering | after the frame that should follow it |
      | corruption | with a bit changed on the way         |
      | delay      | later than the agreed limit           |
      | wrong-key  | under a wrong key                     |

  @clause:5.1.5 @id:ctc-link-withstands
  Scenario Outline: CTC's faulty frame does not reach the train
    CTC的异常帧不被转发给列车
    Given a test message from CTC
    When that message is sent <manner>
    Then that message has no effect
    But as a control
    When that message is sent properly
    Then that message takes effect

    Examples:
      | case       | manner                                |
      | repetition | again as an exact copy                |
      | deletion   | after too many lost frames            |
      | insertion  | in a frame from another session       |
      | reordering | after the frame that should follow it |
      | corruption | with a bit changed on the way         |
      | delay      | later than the agreed limit           |
      | wrong-key  | under a wrong key                     |

  @clause:5.1.5 @id:neighbour-link-withstands
  Scenario Outline: A neighbour's faulty frame begins no handover
    相邻RBC的异常帧不启动移交
    Given a test message from a neighbour
    When that message is sent <manner>
    Then that message has no effect
    But as a control
    When that message is sent properly
    Then that message takes effect

    Examples:
      | case       | manner                                |
      | repetition | again as an exact copy                |
      | deletion   | after too many lost frames            |
      | insertion  | in a frame from another session       |
      | reordering | after the frame that should follow it |
      | corruption | with a bit changed on the way         |
      | delay      | later than the agreed limit           |
      | wrong-key  | under a wrong key                     |

  # Euroradio leaves lost and late messages to the supervision of the link (6.2.5, 6.2.6, 7.5.3).
  @clause:5.1.5 @id:train-link-withstands
  Scenario Outline: A train's faulty frame is not answered
    车载设备的异常帧不被应答
    Given a test message from the train
    When that message is sent <manner>
    Then that message has no effect
    But as a control
    When that message is sent properly
    Then that message takes effect

    Examples:
      | case       | manner                                |
      | repetition | again as an exact copy                |
      | insertion  | in a frame from another session       |
      | reordering | after the frame that should follow it |
      | corruption | with a bit changed on the way         |
      | wrong-key  | under a wrong key                     |
