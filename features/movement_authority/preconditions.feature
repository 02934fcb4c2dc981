Feature: What must hold before any authority is sent
  发送行车许可的必要条件

  @clause:6.4.5a
  Rule: The train's mode

    @id:no-authority-in-mode
    Scenario Outline: A train in any other mode than FS, CO, OS or SB gets none
      其他模式下不发送行车许可
      Given a train in full supervision before a station
      And the train holds a movement authority ending at the home signal
      And the train stops reporting and asking by itself
      When the train goes into <mode> mode and asks for a movement authority
      And the reception route is set
      And the train asks for a movement authority if it is connected
      Then the train receives no movement authority for 10 s
      But as a control
      When the on-board unit of the train is restarted
      And the train is brought into full supervision
      Then the train receives a movement authority

      Examples:
        | mode |
        | TR   |
        | PT   |
        | SH   |
        | SL   |
        | IS   |
        | SF   |
        | RV   |
        | NL   |
        | SN   |

    @id:no-authority-in-other-level
    Scenario: Nor does a train that is in neither CTCS-2 nor CTCS-3
      其他等级下不发送行车许可
      Given a train in full supervision before a station
      And the train holds a movement authority ending at the home signal
      And the train stops reporting and asking by itself
      When the train reports that it is in CTCS-4
      And the reception route is set
      And the train asks for a movement authority if it is connected
      Then the train receives no movement authority for 10 s
      But as a control
      When the on-board unit of the train is restarted
      And the train is brought into full supervision
      Then the train receives a movement authority

  @clause:6.4.5b
  Rule: Valid train data

    @id:no-authority-without-train-data
    Scenario Outline: A train gets none until its data is accepted
      未接受有效列车数据不发送行车许可
      Given a train standing on open line
      When the train starts its mission as far as the position report
      And <data>
      And the train asks for a movement authority if it is connected
      Then the train receives no movement authority for 10 s
      When the driver of the train confirms whenever asked
      And the train goes into OS mode
      And the train asks for a movement authority if it is connected
      Then the train receives no movement authority for 10 s
      But as a control
      When the on-board unit of the train is restarted
      And the train is brought into full supervision
      Then the train receives a movement authority

      Examples:
        | case    | data                                                       |
        | none    | 2 s pass                                                   |
        | invalid | the train sends train data with an undefined maximum speed |
        | empty   | the train sends train data with a length of zero           |

    @id:no-authority-on-old-train-data
    Scenario: The data of its last mission does not count
      上一次任务的列车数据不作为发送行车许可的依据
      Given a registered train on open line
      And the on-board unit of the train is restarted
      When the train starts its mission as far as the position report
      And the train asks for a movement authority if it is connected
      And the driver of the train confirms whenever asked
      And the train goes into OS mode
      And the train asks for a movement authority if it is connected
      Then the train receives no movement authority for 10 s
      But as a control
      When the on-board unit of the train is restarted
      And the train is brought into full supervision
      Then the train receives a movement authority

  @clause:6.4.5c
  Rule: The TSRS's initialisation

    @id:no-authority-before-initialisation
    Scenario: A train gets none from an RBC that is not initialised
      未接受初始化命令不发送行车许可
      Given a train standing on open line
      And the TSRS holds back its initialisation command
      When the RBC is restarted
      And the train tries to register
      And the driver of the train confirms whenever asked
      And the train asks for a movement authority if it is connected
      And the train goes into OS mode
      And the train asks for a movement authority if it is connected
      Then the train receives no movement authority for 20 s
      But as a control
      When the TSRS initialises the RBC
      And the on-board unit of the train is restarted
      And the train is brought into full supervision
      Then the train receives a movement authority
