Feature: Waiting for the TSRS and for CTC's clock
  启动后的初始化与时钟同步

  @clause:6.1.5 @id:waits-for-initialisation
  Scenario Outline: The RBC waits for the initialisation command
    等待TSRS的初始化命令
    Given a train standing on open line with 2 free block sections ahead
    And the TSRS imposes 120 km/h within the 2nd block section ahead
    And the TSRS holds back <what>
    When the RBC is restarted
    Then the RBC does not tell the TSRS that it is initialised for 120 s
    When the TSRS initialises the RBC
    Then the RBC tells the TSRS that it is initialised

    Examples:
      | case              | what                                            |
      | nothing-sent      | its restrictions and its initialisation command |
      | restrictions-sent | its initialisation command                      |

  @clause:6.1.5 @id:waits-for-initialisation-after-both-halves
  Scenario: It does so when both its halves have been off
    双系均断电后重新等待初始化命令
    Given both halves of the RBC are connected to both halves of every peer
    And the TSRS holds back its initialisation command
    And half 1 of the RBC is switched off
    And half 2 of the RBC is switched off
    When half 1 of the RBC is switched on
    Then the RBC does not tell the TSRS that it is initialised for 10 s
    When half 2 of the RBC is switched on
    And the TSRS initialises the RBC
    Then the RBC tells the TSRS that it is initialised

  @clause:6.1.6 @id:clock-follows-ctc
  Scenario Outline: The RBC takes its time from CTC
    启动后与CTC时钟同步
    When CTC's clock is moved by <hours> hours while the RBC restarts
    Then the RBC's clock comes to agree with CTC's

    Examples:
      | case     | hours |
      | forward  | 5     |
      | backward | -30   |
