Feature: What the maintenance unit displays
  维护单元的显示

  @clause:6.11.3 @id:product-identity
  Scenario: The RBC has an identity with its version, which a restart does not change
    产品标识含版本信息且重启后不变
    Then the RBC has an identity with a version
    When the RBC is restarted
    Then the RBC has an identity with a version

  @clause:6.11.5a @clause:6.11.6a @id:display-run-state
  Scenario: Whether the RBC is in service
    显示RBC运行状态
    Then the display shows the RBC in service
    When the RBC is restarted with a fault that its self-test must find
    Then the display shows the RBC not in service
    When the RBC is restarted
    Then the display shows the RBC in service

  @clause:6.11.5b @clause:6.11.6b @id:display-links
  Scenario Outline: The state of each link, as it fails and recovers
    显示各接口的中断与恢复
    Then the display shows each ground link as it is
    When <peer> <fails>
    Then the display shows each ground link as it is
    When <peer> <recovers>
    Then the display shows each ground link as it is

    Examples:
      | case       | peer          | fails                     | recovers           |
      | cbi        | the CBI       | loses all its connections | is connected again |
      | tsrs       | the TSRS      | loses all its connections | is connected again |
      | neighbour  | the neighbour | loses all its connections | is connected again |
      | silent-ctc | CTC           | falls silent              | reports again      |

  @clause:6.11.6b @id:display-csm-link
  Scenario: Type B's line to CSM is one of its interfaces
    B型显示CSM接口的通信状态
    Then the display shows CSM as connected

  @clause:6.11.5c @clause:6.11.6c @id:display-layout
  Scenario: The open line and the stations of its area
    显示管辖范围内的区间和车站
    Then the display shows every block section and station of the RBC's area

  @clause:6.11.5f @clause:6.11.6f @id:display-restrictions
  Scenario: Speed restrictions as they are imposed and cancelled
    显示临时限速的设置与取消
    Given a train standing on open line with 2 free block sections ahead
    When the TSRS imposes 120 km/h within the 1st block section ahead
    And the TSRS imposes 80 km/h within the 2nd block section ahead
    Then the display shows just the speed restrictions in force
    When the TSRS cancels its restrictions
    Then the display shows just the speed restrictions in force

  @clause:6.11.5d @clause:6.11.6d
  Rule: Trains

    @id:display-running-train
    Scenario: A train from stand-by to running in full supervision
      显示列车从待机到完全监控运行的信息
      Given a registered train on open line with 3 free block sections ahead
      Then the display shows the train as it is
      When the train is brought into full supervision
      And the train runs into the 1st block section ahead and keeps going
      Then the display shows the train as it is

    @id:display-two-trains
    Scenario: Two trains at different levels, until one leaves
      显示不同等级的两列车，注销后不再显示
      Given a train standing on open line with 2 free block sections ahead
      And the second train stands 100 m before the end of the 2nd block section ahead
      And the second train is in CTCS-2
      When the train starts its mission as far as registration
      And the second train starts its mission as far as registration
      Then the display shows the train as it is
      And the display shows the second train as it is
      When the train ends the session
      Then the display no longer shows the train

  @clause:6.11.5e @clause:6.11.6e
  Rule: Routes and authorities

    @id:display-routes
    Scenario: A route as it is set and cancelled
      显示进路的办理与取消
      Given a train standing before a station
      Then the display shows the reception route as not set
      When the reception route is set
      Then the display shows the reception route as set
      And the display shows the departure route as not set
      When the reception route is cancelled
      Then the display shows the reception route as not set

    @id:display-authority
    Scenario: An authority as it is shortened
      显示行车许可及其缩短
      Given a train in full supervision on open line with 3 free block sections ahead
      And its movement authority covers at least 3 block sections
      Then the display shows the movement authority that the train holds
      When the 3rd block section ahead becomes occupied
      And the train is kept from passing the start of that section
      And the train is left with an authority
      Given the train holds a movement authority ending at the start of that section
      Then the display shows the movement authority that the train holds

  @clause:6.11.6g
  Rule: Anomalies

    @id:display-lost-peer
    Scenario: A lost CBI is an anomaly, and a working TSRS is none
      显示联锁通信中断异常
      Given the anomalies on the display are noted
      When the CBI falls silent
      And the declared CBI time-out passes
      Then the display shows a new anomaly about the CBI
      And the display shows no new anomaly about the TSRS

    @id:display-duplicate-train
    Scenario: A second call under a train's identity is one
      显示车载设备标识号重复异常
      Given a registered train on open line with 2 free block sections ahead
      And the second train stands 100 m before the end of the 2nd block section ahead
      And the second train has the identity of the first
      And the anomalies on the display are noted
      When the second train calls the RBC
      Then the display shows a new anomaly about the train
