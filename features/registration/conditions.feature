Feature: When a train is registered
  车载设备注册的条件

  @clause:6.3.1.1a
  Rule: It needs a safe connection

    @id:registers-over-safe-connection
    Scenario: A train with a safe connection is registered
      建立安全连接后接受注册
      Given a train standing on open line
      When the train tries to register
      Then the train is registered

    @id:no-registration-without-safe-connection
    Scenario: Messages over a bare bearer register nothing
      未建立安全连接不接受注册
      Given a train standing on open line
      When the train sends its whole registration without a safe connection
      Then the train is not registered for 10 s
      But as a control
      When the train tries to register
      Then the train is registered

    @id:no-registration-with-wrong-key
    Scenario: A train with a wrong key is not registered
      密钥错误不接受注册
      Given a train standing on open line with 2 free block sections ahead
      And the train has a wrong key
      And the second train stands 100 m before the end of the 2nd block section ahead
      When the train tries to register
      Then the train is not registered for 10 s
      But as a control
      When the second train tries to register
      Then the second train is registered

    @id:no-registration-with-wrong-mac
    Scenario: Train data that the safe connection does not vouch for registers nothing
      未通过安全层校验的列车数据不用于注册
      Given a train standing on open line
      And the train starts its mission as far as the position report
      When the train sends every message with a wrong MAC
      And the train sends its train data
      Then the train receives no train data acknowledgement for 10 s
      But as a control
      When the on-board unit of the train is restarted
      And the train tries to register
      Then the train is registered

    @id:no-registration-after-connection-lost
    Scenario: A train that was kept waiting is not registered once its connection has gone
      等待注册期间连接中断则不再注册
      Given a train standing on open line
      And the TSRS holds back its initialisation command
      And the RBC is restarted
      And the train tries to register
      And the on-board unit of the train is switched off
      When the TSRS initialises the RBC
      Then the train is not registered for 10 s
      But as a control
      When the train tries to register
      Then the train is registered

  @clause:6.3.1.1b
  Rule: There must be room

    @id:registers-in-last-place
    Scenario: The train that takes the last place is registered
      未达最大数量时接受注册
      Given a train standing on open line
      And other trains register until there is room for just one more
      When the train tries to register
      Then the train is registered

    # Two trains leave in the control, as the RBC may count the newcomer's own connection.
    @id:no-registration-when-full
    Scenario: A train beyond the maximum is not
      达到最大数量时不接受注册
      Given a train standing on open line
      And other trains take all connections but 0
      When the train tries to register
      Then the train is not registered for 10 s
      But as a control
      When one of the other trains ends its session
      And one of the other trains ends its session
      And the on-board unit of the train is restarted
      And the train tries to register
      Then the train is registered

  @clause:6.3.1.1c
  Rule: The TSRS must have initialised the RBC

    @id:no-registration-before-initialisation
    Scenario Outline: A train is registered only after the initialisation
      TSRS初始化完成后方可注册
      Given a train standing on open line with 2 free block sections ahead
      And the TSRS imposes 120 km/h within the 2nd block section ahead
      And the TSRS holds back <what>
      And the RBC is restarted
      When the train tries to register
      Then the train is not registered for 20 s
      When the TSRS initialises the RBC
      And the on-board unit of the train is restarted
      And the train tries to register
      Then the train is registered

      Examples:
        | case              | what                                            |
        | nothing-sent      | its restrictions and its initialisation command |
        | restrictions-sent | its initialisation command                      |

    @id:no-registration-with-restriction-missing @option:initialisation_lists_restrictions
    Scenario: The command is not enough while a restriction has not reached the RBC
      临时限速未更新完毕时不接受注册
      Given a train standing on open line with 2 free block sections ahead
      And the TSRS holds back its restrictions and its initialisation command
      And the RBC is restarted
      And the TSRS takes 80 km/h within the 2nd block section ahead to be in force without telling the RBC
      When the TSRS sends its initialisation command alone
      And the train tries to register
      Then the train is not registered for 20 s
      But as a control
      When the TSRS initialises the RBC
      And the on-board unit of the train is restarted
      And the train tries to register
      Then the train is registered

  @clause:6.3.1.2
  Rule: It needs no position

    @F9 @id:registers-without-position
    Scenario Outline: A train is registered whatever it knows of its position
      接受位置无效或未知的车载设备注册
      Given a train standing on open line
      And the stored position of the train is <status>
      When the train tries to register
      Then the train is registered
      And the RBC keeps the connection of the train for 10 s
      But as a control
      When the train ends its mission
      Then the train receives an order to end the session

      Examples:
        | status  |
        | invalid |
        | unknown |
