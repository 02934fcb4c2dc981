Feature: Speed restrictions at awkward moments
  特殊时机下的临时限速

  Rule: The train has not acknowledged the message before

    Background:
      Given a train in full supervision on open line with 3 free block sections ahead
      And its movement authority covers at least 3 block sections
      And the train stops acknowledging
      And the TSRS imposes 160 km/h within the 1st block section ahead
      And the train holds a restriction of 160 km/h within the 1st block section ahead

    @clause:6.7.3 @id:tsr-before-acknowledgement
    Scenario: A second restriction does not wait
      前一条未确认时发送新的临时限速
      When the TSRS imposes 80 km/h within the 3rd block section ahead
      Then the train holds a restriction of 80 km/h within the 3rd block section ahead

    @clause:6.7.4 @id:tsr-cancelled-before-acknowledgement
    Scenario: It was sent, so it is revoked, and no repeat brings it back
      已发送但未确认的临时限速同样被取消
      When the TSRS cancels its restrictions
      Then the restriction within the 1st block section ahead is revoked for the train
      When the train reports its position
      Then the train holds no restriction over the site for 10 s
      But as a control
      When the TSRS imposes 80 km/h within the 3rd block section ahead
      Then the train holds a restriction of 80 km/h within the 3rd block section ahead

    @clause:6.7.4 @id:second-revocation-before-acknowledgement
    Scenario: A second revocation does not wait either
      前一条取消命令未确认时发送新的取消命令
      Given the TSRS imposes 80 km/h within the 3rd block section ahead
      And the train holds a restriction of 80 km/h within the 3rd block section ahead
      When the TSRS cancels the restriction within the 1st block section ahead
      Then the restriction within the 1st block section ahead is revoked for the train
      When the TSRS cancels the restriction within the 3rd block section ahead
      Then the restriction within the 3rd block section ahead is revoked for the train

    @clause:6.7.4 @id:revocation-after-many-unacknowledged
    Scenario: Nor does one that follows more than a message has room for
      此前未确认的取消命令多于一条消息的容量时仍立即发送新的取消命令
      Given the TSRS imposes and cancels 12 restrictions within the 2nd block section ahead, two at a time
      When the TSRS cancels the restriction within the 1st block section ahead
      Then the restriction within the 1st block section ahead is revoked for the train
      When the train sends valid messages again
      And 10 s pass
      Then the train holds no restriction within the 2nd block section ahead for 10 s
      But as a control
      When the TSRS imposes 80 km/h within the 2nd block section ahead
      Then the train holds a restriction of 80 km/h within the 2nd block section ahead

  Rule: A message is lost

    # Whether and when the RBC repeats it is the vendor's choice, but no later authority may go without it.
    @clause:6.7.2 @id:tsr-message-lost
    Scenario: The next authority makes up for a restriction that never arrived
      临时限速消息丢失后随下一行车许可补发
      Given a train in full supervision before a station
      And the next speed restriction for the train is lost on the way
      And the TSRS imposes 120 km/h from 900 m before the home signal to 300 m before the home signal
      When the reception route is set
      And the train asks for a movement authority
      Then the train holds a restriction of 120 km/h from 900 m before the home signal to 300 m before the home signal

  Rule: The train was out of reach

    Background:
      Given a train in full supervision on open line with 2 free block sections ahead
      And its movement authority covers at least 2 block sections

    @clause:6.7.3 @id:tsr-imposed-while-disconnected
    Scenario: A restriction imposed meanwhile follows the reconnection
      无线连接恢复后补发临时限速
      Given the train loses its radio connection
      And the TSRS imposes 120 km/h within the 2nd block section ahead
      When the train calls the RBC
      Then the train holds a restriction of 120 km/h within the 2nd block section ahead

    @clause:6.7.4 @id:tsr-cancelled-while-disconnected
    Scenario: So does a cancellation
      无线连接恢复后补发取消命令
      Given the TSRS imposes 120 km/h within the 2nd block section ahead
      And the train holds a restriction of 120 km/h within the 2nd block section ahead
      And the train loses its radio connection
      When the TSRS cancels its restrictions
      And the train calls the RBC
      Then the restriction within the 2nd block section ahead is revoked for the train

    @clause:6.7.4 @id:tsr-cancelled-among-many-while-disconnected
    Scenario: Even if more have come and gone since than a message has room for
      其后取消的临时限速多于一条消息的容量时仍补发取消命令
      Given the train does not react to radio silence
      And the TSRS imposes 160 km/h within the 1st block section ahead
      And the train holds a restriction of 160 km/h within the 1st block section ahead
      And the train loses its radio connection
      When the TSRS cancels its restrictions
      And the TSRS imposes and cancels 12 restrictions within the 2nd block section ahead, two at a time
      And the train calls the RBC
      And the train has called again in time to stay registered
      And 5 s pass
      Then the train no longer holds a restriction within the 1st block section ahead

  @clause:6.7.2
  Rule: One side has started afresh

    Background:
      Given a train in full supervision on open line with 3 free block sections ahead
      And the TSRS imposes 120 km/h within the 3rd block section ahead
      And the train holds a restriction of 120 km/h within the 3rd block section ahead

    @id:tsr-after-onboard-restart
    Scenario: The on-board unit has forgotten the restriction
      车载设备重启后重新发送临时限速
      When the on-board unit of the train is restarted
      And the train is brought into full supervision
      Then the train holds every restriction in force within its authority

    @id:tsr-after-rbc-restart
    Scenario: The RBC has been given it again by the TSRS
      RBC重启并初始化后发送临时限速
      When the RBC is restarted
      And the on-board unit of the train is restarted
      And the train is brought into full supervision
      Then the train holds every restriction in force within its authority

  Rule: Call-on

    @clause:6.7.2 @id:tsr-in-call-on-authority
    Scenario: A call-on authority carries the restriction on its route
      引导模式行车许可携带临时限速
      Given a train in full supervision before a station
      And the TSRS imposes 45 km/h within the reception route
      When the reception route is set for call-on
      And the train asks for a movement authority
      Then the train holds a restriction of 45 km/h within the reception route

    @clause:6.7.3 @clause:6.7.4 @id:tsr-for-train-in-call-on
    Scenario: A train in CO mode is told of a restriction and of its end
      向引导模式的列车发送和取消临时限速
      Given a train in full supervision before a station
      And the reception route is set for call-on
      And the train asks for a movement authority
      And the train runs to 100 m beyond the home signal
      And the train is in CO mode
      When the TSRS imposes 45 km/h from 300 m beyond the home signal to 100 m before the starting signal
      Then the train holds every restriction in force within its authority
      When the TSRS cancels its restrictions
      Then the restriction over the reception route is revoked for the train

  Rule: The train is tripped

    @clause:6.7.2 @id:tsr-changes-while-tripped
    Scenario: Its next authority has the restrictions that are then in force
      冒进期间变更的临时限速随下一个行车许可生效
      Given a train in full supervision on open line with 3 free block sections ahead
      And the TSRS imposes 120 km/h within the 2nd block section ahead
      And the TSRS imposes 160 km/h within the 3rd block section ahead
      And the train holds every restriction in force within its authority
      And the train goes into TR mode
      And the driver of the train acknowledges the trip
      When the TSRS cancels the restriction within the 2nd block section ahead
      And the train is brought into full supervision
      Then the train holds every restriction in force within its authority

  Rule: The train's last balise group lies ahead of it

    @clause:6.7.3 @id:new-tsr-short-of-group
    Scenario: A new restriction also covers the track up to that group
      LRBG位于列车前方时新的临时限速覆盖至列车前端
      Given a train standing past a balise group in its nominal direction
      And the train has changed ends, so that its last balise group lies ahead of it
      And the train starts its mission as far as registration
      And the train has an authority where it stands, if the RBC gives one there
      When the TSRS imposes 45 km/h over its own section
      Then the train holds a restriction of 45 km/h over its own section
