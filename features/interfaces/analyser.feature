Feature: The interface analyser
  接口状态智能分析设备

  @clause:7.1.2g @id:analyser-interface-works
  Scenario: An analyser can be attached
    可接入接口状态智能分析设备
    When the interface analyser is attached
    Then the interface analyser receives traffic

  @clause:7.1.12 @id:analyser-sees-raw-traffic
  Scenario: It sees the raw traffic of every interface
    可监测各通信接口的原始信息
    Given a registered train on open line
    When the interface analyser is attached
    Then the interface analyser records every frame of every interface

  @clause:7.8.2 @id:analyser-fault-harmless
  Scenario Outline: Its fault does not disturb a running train
    其故障不影响运行中的列车
    Given a train in full supervision on open line with 3 free block sections ahead
    And the 3rd block section ahead becomes occupied
    And the interface analyser is attached
    And the train runs into the 1st block section ahead and keeps going
    When the interface analyser <fault>
    Then the RBC's service goes on undisturbed for 30 s
    And the train has stayed in full supervision
    When every fault is cleared
    And the train asks for a movement authority
    Then the train holds a movement authority reaching the end of the 3rd block section ahead

    Examples:
      | case     | fault       |
      | stalled  | stalls      |
      | failed   | fails       |
      | detached | is detached |
