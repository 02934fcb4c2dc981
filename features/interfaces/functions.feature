Feature: Each interface carries its function
  各通信接口实现其功能

  @clause:7.1.1a @clause:7.1.2a @id:cbi-interface-works
  Scenario: What the CBI reports governs the authority
    联锁信息决定行车许可
    Given a train in full supervision before a station
    When the reception route is set
    And the train asks for a movement authority
    Then the train holds a movement authority reaching the starting signal
    When the reception route is cancelled
    Then the train is kept from passing the home signal

  @clause:7.1.1b @clause:7.1.2b @id:tsrs-interface-works
  Scenario: The TSRS's command is answered and reaches the train
    TSRS命令得到应答并送达列车
    Given a train in full supervision on open line with 2 free block sections ahead
    And its movement authority covers at least 2 block sections
    When the dispatcher drafts 160 km/h within the 2nd block section ahead
    And the dispatcher puts that restriction through
    Then the desk shows that restriction as executed
    And the train holds a restriction of 160 km/h within the 2nd block section ahead

  @clause:7.1.1c @clause:7.1.2c @id:neighbour-interface-works
  Scenario: A neighbour that announces a train is given route information
    向预告列车的相邻RBC提供进路信息
    Given a train of the neighbour approaching the RBC's area
    When the neighbour pre-announces the train
    Then the neighbour receives route information

  @clause:7.1.1d @clause:7.1.2d @id:radio-interface-works
  Scenario: A train can call, and is heard and answered
    列车可呼叫RBC并得到应答
    Given a train standing on open line
    When the train calls the RBC
    Then the RBC accepts the call of the train
    When the train tries to register
    Then the train is registered

  @clause:7.1.1e @clause:7.1.2e @id:ctc-interface-works
  Scenario: CTC hears of a train, and can reach it
    CTC获知列车信息并可向其发送文本
    Given a train in full supervision on open line
    Then CTC is told the identity and running number of the train
    When CTC sends the train the text "接口检查"
    Then the train receives the text "接口检查"

  @clause:7.1.2f @id:csm-interface-works
  Scenario: CSM is told how the RBC and its links are
    向CSM提供RBC及其连接的状态
    Then CSM is told over the serial line that the RBC is in service
    And CSM is told that the TSRS is connected
