Feature: The RBC and its TSRS
  RBC与TSRS的信息交互

  Rule: Commands are taken and their state is reported

    @clause:7.3.2.1 @id:tsr-life-cycle
    Scenario: Only the execution of a restriction reaches the train
      临时限速经拟定、下达、激活、执行和取消，仅执行后作用于列车
      Given a train in full supervision on open line with 2 free block sections ahead
      And its movement authority covers at least 2 block sections
      When the dispatcher drafts 120 km/h within the 2nd block section ahead
      And the dispatcher issues that restriction
      And the dispatcher activates that restriction
      Then the desk shows that restriction as activated
      And the train holds no restriction over the site for 10 s
      When the dispatcher executes that restriction
      Then the desk shows that restriction as executed
      And the train holds a restriction of 120 km/h within the 2nd block section ahead
      When the dispatcher cancels that restriction
      Then the desk shows that restriction as cancelled
      And the train no longer holds a restriction within the 2nd block section ahead

    @clause:7.3.2.1 @id:tsr-verified-only-not-in-extension
    Scenario: A restriction that is only verified does not come with an extension either
      仅通过验证的临时限速不随行车许可发送
      Given a train in full supervision before a station
      And the dispatcher drafts 120 km/h within the reception route
      And the dispatcher issues that restriction
      And the dispatcher activates that restriction
      And the desk shows that restriction as activated
      When the reception route is set
      And the train asks for a movement authority
      Then the train holds no restriction over the site for 5 s
      When the dispatcher executes that restriction
      Then the desk shows that restriction as executed
      And the train holds a restriction of 120 km/h within the reception route

    @clause:7.3.2.1 @id:tsr-cancellation-verified-only
    Scenario: A cancellation that is only verified lifts nothing
      仅通过验证的取消命令不取消临时限速
      Given a train in full supervision on open line with 2 free block sections ahead
      And the TSRS imposes 120 km/h within the 2nd block section ahead
      And the train holds a restriction of 120 km/h within the 2nd block section ahead
      When the TSRS has the cancellation of its restrictions verified, but not executed
      Then the train receives no revocation of a speed restriction for 5 s
      But as a control
      When the TSRS cancels its restrictions
      Then the train receives a revocation of a speed restriction

    @clause:7.3.2.1 @id:tsr-number-used-again
    Scenario: A restriction under the number of a cancelled one takes effect
      沿用已取消限速编号的临时限速正常生效
      Given a train in full supervision on open line with 2 free block sections ahead
      And its movement authority covers at least 2 block sections
      And the TSRS imposes 120 km/h within the 1st block section ahead
      And the TSRS cancels its restrictions
      When the TSRS imposes 80 km/h within the 2nd block section ahead under the number of a cancelled restriction
      Then the train holds a restriction of 80 km/h within the 2nd block section ahead

    @clause:7.3.2.2 @id:tsr-answer-is-true
    Scenario Outline: Whether it refuses or obeys an irregular command, its answer is true
      对不合流程的命令，应答与实际执行情况一致
      Given a train in full supervision on open line with 2 free block sections ahead
      And its movement authority covers at least 2 block sections
      And the TSRS imposes 120 km/h within the 1st block section ahead
      When the TSRS <irregularity>
      Then the RBC's status lists just the restrictions in force
      And the train holds every restriction in force within its authority

      Examples:
        | case       | irregularity                                                                               |
        | unverified | has 80 km/h within the 2nd block section ahead executed without verification               |
        | number     | commands 80 km/h within the 2nd block section ahead under the number of that restriction   |

    @clause:7.3.2.2 @id:tsr-answer-is-true-when-full
    Scenario: So it is when more are ordered than it has identifiers for
      下达的临时限速多于标识符数量时应答仍与实际一致
      Given a train standing on open line with 3 free block sections ahead
      When the TSRS orders more restrictions at once from 0 m beyond the start of the 1st block section ahead to 0 m before the end of the 3rd block section ahead than the RBC has identifiers
      Then the RBC's status lists just the restrictions in force
      When the TSRS cancels its restrictions
      Then the RBC's status lists just the restrictions in force

    @clause:7.3.2.1 @clause:7.3.2.2 @id:tsr-initialisation-reported
    Scenario: The RBC reports that it is not initialised, takes the command, and reports that it is
      接受初始化命令并报告初始化状态
      Given a train standing on open line with 2 free block sections ahead
      And the TSRS imposes 120 km/h within the 2nd block section ahead
      And the TSRS holds back its initialisation command
      When the RBC is restarted
      Then the RBC does not tell the TSRS that it is initialised for 5 s
      When the TSRS initialises the RBC
      Then the RBC tells the TSRS that it is initialised
      And the RBC's status lists just the restrictions in force

    @clause:7.3.2.2 @id:tsr-status-follows
    Scenario: The status follows each restriction, with no train near
      临时限速状态随设置和取消而更新
      Given a train standing on open line with 2 free block sections ahead
      When the TSRS imposes 160 km/h within the 1st block section ahead
      And the TSRS imposes 120 km/h within the 2nd block section ahead
      Then the RBC's status lists just the restrictions in force
      When the TSRS cancels the restriction within the 1st block section ahead
      Then the RBC's status lists just the restrictions in force
      When the dispatcher drafts 80 km/h within the 1st block section ahead
      And the dispatcher issues that restriction
      And the dispatcher activates that restriction
      Then the desk shows that restriction as activated
      And the RBC's status lists just the restrictions in force

    @clause:7.3.2.1 @clause:7.3.2.2 @F8 @id:tsr-reply-lost
    Scenario Outline: A reply is lost and the command repeated, to set and then to cancel
      应答丢失后重复的命令得到应答且不重复生效
      Given a train in full supervision on open line with 2 free block sections ahead
      And its movement authority covers at least 2 block sections
      And the dispatcher drafts 120 km/h within the 2nd block section ahead
      When the TSRS misses the RBC's next reply to a command to <stage>
      And the dispatcher puts that restriction through
      Then the desk shows that restriction as executed
      And the RBC's status lists just the restrictions in force
      And the train holds a restriction of 120 km/h within the 2nd block section ahead
      When the TSRS misses the RBC's next reply to a command to <stage>
      And the dispatcher cancels that restriction
      Then the desk shows that restriction as cancelled
      And the RBC's status lists just the restrictions in force
      And the train no longer holds a restriction over the site

      Examples:
        | stage   |
        | verify  |
        | execute |

    @clause:7.3.2.3 @id:tsr-across-border
    Scenario Outline: A restriction that straddles the border is taken whole
      接受跨越RBC边界的完整临时限速命令
      Given a train in full supervision on open line that ends at a border
      And the train holds a movement authority reaching the border
      And the dispatcher drafts 120 km/h from <before> m before the border to <beyond> m beyond the border
      When the dispatcher puts that restriction through
      Then the desk shows that restriction as executed
      And the train holds a restriction of 120 km/h from <before> m before the border to 0 m before the border
      When the dispatcher cancels that restriction
      Then the desk shows that restriction as cancelled
      And the train no longer holds a restriction from <before> m before the border to 0 m before the border

      Examples:
        | case          | before | beyond |
        | mostly-ours   | 900    | 100    |
        | mostly-theirs | 100    | 2500   |

    @clause:7.3.1.3 @id:one-tsrs
    Scenario: The RBC works with its own TSRS and no second one
      RBC仅与一台TSRS连接
      Given a train standing on open line
      When a second TSRS takes the place of the first
      Then the RBC tells the second TSRS nothing for 15 s
      When the TSRS is connected again
      Then the RBC tells the TSRS that it is initialised

  @clause:7.1.5 @clause:7.1.6 @clause:7.1.7
  Rule: A well-authenticated command with invalid content is not used

    @id:tsr-invalid-command
    Scenario Outline: It imposes nothing
      内容无效的限速设置命令被丢弃
      Given a train in full supervision before a station with routes through a siding
      And the reception route is set
      And the train asks for a movement authority
      When the TSRS commands 80 km/h from 900 m before the home signal to 300 m before the home signal, but with <flaw>
      Then the RBC confirms no command to the TSRS for 5 s
      And the train receives no speed restriction for 5 s
      But as a control
      When the TSRS imposes 80 km/h from 900 m before the home signal to 300 m before the home signal
      Then the train holds every restriction in force within its authority

      Examples:
        | case       | flaw                             |
        | line       | an unknown line number           |
        | system     | an unknown chainage system       |
        | chainage   | a negative chainage              |
        | long-chain | a long chain that does not exist |
        | zone       | an unknown siding zone           |
        | speed      | an impossible speed              |
        | end        | a negative chainage at its end   |

    @id:tsr-invalid-cancellation
    Scenario Outline: It cancels nothing
      内容无效的限速取消命令被丢弃
      Given a train in full supervision on open line with 2 free block sections ahead
      And the TSRS imposes 80 km/h within the 2nd block section ahead
      And the train holds a restriction of 80 km/h within the 2nd block section ahead
      When the TSRS commands the cancellation of that restriction, but with <flaw>
      Then the train receives no revocation of a speed restriction for 5 s
      And the RBC confirms no command to the TSRS for 5 s
      But as a control
      When the TSRS cancels its restrictions
      Then the train receives a revocation of a speed restriction

      Examples:
        | case     | flaw                   |
        | line     | an unknown line number |
        | chainage | a negative chainage    |
