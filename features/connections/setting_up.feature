Feature: Setting up a safe connection
  安全连接的建立

  @clause:6.2.1
  Rule: Only the train asks for it

    @id:rbc-does-not-call
    Scenario: The RBC starts nothing on an open bearer
      RBC不主动发起安全连接
      Given a train standing on open line
      When a caller opens the bearer but asks for no safe connection
      Then the RBC sends nothing on that bearer for 20 s
      When the train calls the RBC
      Then the RBC accepts the call of the train

    @id:rbc-does-not-call-back
    Scenario: Nor does it when it has just lost a train
      连接中断后RBC不主动重建连接
      Given a train in full supervision on open line
      And the train loses its radio connection
      When a caller opens the bearer but asks for no safe connection
      Then the RBC sends nothing on that bearer for 20 s
      But as a control
      When the train calls the RBC
      Then the RBC accepts the call of the train

  @clause:6.2.2
  Rule: Only listed trains get one

    @id:listed-train-accepted
    Scenario: A listed train is accepted
      接受配置列表中的车载设备
      Given a train standing on open line
      When the train calls the RBC
      Then the RBC accepts the call of the train

    @id:unlisted-train-refused
    Scenario: An unlisted train is refused, though its key is that of a listed one
      拒绝不在配置列表中的车载设备
      Given a train standing on open line with 2 free block sections ahead
      And the second train stands 100 m before the end of the 2nd block section ahead
      And the train is not on the RBC's list
      When the train calls the RBC
      Then the RBC does not accept the call of the train
      But as a control
      When the second train calls the RBC
      Then the RBC accepts the call of the second train

  @clause:6.2.9
  Rule: There is a maximum

    @id:last-connection-accepted
    Scenario: The last free connection is given
      未达最大数量时接受安全连接
      Given a train standing on open line
      And other trains take all connections but 1
      When the train calls the RBC
      Then the RBC accepts the call of the train

    @id:connection-beyond-maximum-refused
    Scenario: One more is refused until another train leaves
      达到最大数量时拒绝安全连接
      Given a train standing on open line
      And other trains take all connections but 0
      When the train calls the RBC
      Then the RBC does not accept the call of the train
      But as a control
      When one of the other trains ends its session
      And the train calls the RBC
      Then the RBC accepts the call of the train
