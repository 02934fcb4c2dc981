Feature: What the radio carries
  GSM-R接口传输的信息

  @clause:7.5.2.2 @id:radio-carries-orders
  Scenario: An authority, a speed restriction and an emergency stop reach the train
    行车许可、临时限速和紧急停车消息送达列车
    Given a registered train on open line with 2 free block sections ahead
    When the train tries to gain full supervision
    Then the train has received a movement authority
    Given its movement authority covers at least 2 block sections
    When the TSRS imposes 160 km/h within the 2nd block section ahead
    Then the train receives a speed restriction
    When the 1st block section ahead becomes occupied
    Then the train receives an emergency stop

  @clause:7.5.2.3 @id:radio-brings-position-reports
  Scenario: A position report is taken in
    接受位置报告
    Given a train in full supervision on open line with 2 free block sections ahead
    And the train stops asking by itself
    When the train runs to 300 m beyond the start of the 1st block section ahead
    Then CTC is given true information on the train

  @clause:7.5.2.3 @id:radio-brings-acknowledgements
  Scenario: An acknowledgement is taken in
    接受消息确认
    Given a train in full supervision on open line with 2 free block sections ahead
    And its movement authority covers at least 2 block sections
    And the train misses every emergency stop
    And the 1st block section ahead becomes occupied
    And the train receives a conditional emergency stop
    And the emergency stop that the train missed has been repeated
    When the train obeys the emergency stop at last
    Then the emergency stop that the train missed is repeated no more
    But as a control
    When the train ends its mission
    Then the train receives an order to end the session

  # Layer 1 and the rate adaptation are left to inspection.
  @clause:7.5.1.2 @id:served-at-4800-bits
  Scenario: A train is served over 4800 bit/s, and not flooded
    以4800 bit/s的速率为列车服务且不造成拥塞
    Given a train standing on open line with 3 free block sections ahead
    And the bearer of the train carries 4800 bit/s each way
    Then the RBC takes the train into full supervision
    When 10 s pass
    Then no message to the train has queued for its bearer longer than 10 s
    Given its movement authority covers at least 3 block sections
    When the TSRS imposes 160 km/h within the 2nd block section ahead
    Then the train holds a restriction of 160 km/h within the 2nd block section ahead
    When the train runs into the 1st block section ahead and keeps going
    Then the RBC's service goes on undisturbed for 20 s
    And the train has stayed in full supervision
    When the 3rd block section ahead becomes occupied
    And the train asks for a movement authority
    Then the train is kept from passing the start of the 3rd block section ahead
    And no message to the train has queued for its bearer longer than 10 s
