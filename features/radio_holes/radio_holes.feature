@option:radio_holes
Feature: Radio holes
  无线盲区

  Rule: The hole is announced

    @clause:7.5.2.2 @id:radio-hole-announced
    Scenario Outline: With the authority that reaches over it
      行车许可覆盖无线盲区时发送线路条件
      Given trains run in the <way> direction
      And a train in full supervision before a radio hole
      And the train holds a movement authority reaching the end of the radio hole
      Then the train holds the announcement of the radio hole

      Examples:
        | way  |
        | down |
        | up   |

  Rule: The train is served again beyond it

    @clause:6.4.6a @clause:6.4.7a @id:radio-hole-authority-extended
    Scenario: Its authority is extended, with no new start of mission
      驶出无线盲区后继续延伸行车许可
      Given a train standing before a radio hole
      And the 2nd block section beyond the radio hole becomes occupied
      And the train is brought into full supervision
      And the train holds a movement authority ending at the end of the 1st block section beyond the radio hole
      And the train holds the announcement of the radio hole
      And the train runs into the radio hole and keeps going
      When every fault is cleared
      And the train comes out of the radio hole and calls again
      And the train asks for a movement authority
      Then the train holds a movement authority reaching the end of the 2nd block section beyond the radio hole
      And the train has stayed in full supervision

  Rule: Nothing is lost in the hole

    Background:
      Given a train in full supervision before a radio hole
      And the train holds a movement authority reaching the end of the 2nd block section beyond the radio hole
      And the train holds the announcement of the radio hole

    @clause:6.4.6c @clause:6.4.7d @id:radio-hole-shortening
    Scenario: A shortening that fell due in the hole reaches it
      盲区内发生的行车许可缩短在重新连接后送达
      Given the train runs into the radio hole and keeps going
      When the 2nd block section beyond the radio hole becomes occupied
      And the train comes out of the radio hole and calls again
      And 7 s pass
      Then the train is kept from passing the start of the 2nd block section beyond the radio hole

    @clause:6.7.3 @id:radio-hole-tsr-set
    Scenario: So does a restriction that was set meanwhile
      盲区内设置的临时限速在重新连接后送达
      Given the train runs into the radio hole and keeps going
      When the TSRS imposes 80 km/h within the 1st block section beyond the radio hole
      And the train comes out of the radio hole and calls again
      And 7 s pass
      Then the train holds a restriction of 80 km/h within the 1st block section beyond the radio hole

    @clause:6.7.4 @id:radio-hole-tsr-cancelled
    Scenario: And the cancellation of one
      盲区内取消的临时限速在重新连接后送达
      Given the TSRS imposes 80 km/h within the 2nd block section beyond the radio hole
      And the train holds every restriction in force within its authority
      And the train runs into the radio hole and keeps going
      When the TSRS cancels its restrictions
      And the train comes out of the radio hole and calls again
      And 7 s pass
      Then the restriction within the 2nd block section beyond the radio hole is revoked for the train

    @clause:6.10.11 @clause:6.10.12 @option:emergency_stop @id:radio-hole-ctc-stop
    Scenario: And CTC's emergency stop
      盲区内下达的紧急停车命令在重新连接后送达
      Given the train runs into the radio hole and keeps going
      When CTC orders an emergency stop of the train
      And the train comes out of the radio hole and calls again
      And 7 s pass
      Then the train receives an unconditional emergency stop

  @clause:7.5.3
  Rule: A hole excuses no silence outside it

    @id:train-alarm-before-radio-hole
    Scenario: Of a train that stands well before it
      距盲区尚远的列车静默时按时报警
      Given a train in full supervision before a radio hole
      And the train holds the announcement of the radio hole
      And the maintenance unit is being watched
      When the train falls silent
      And the train reports its position
      Then the lost train alarm is raised the declared radio time-out after that peer was last heard

    @id:train-alarm-beyond-radio-hole
    Scenario: Or has left it behind
      已驶离盲区的列车静默时按时报警
      Given a train in full supervision before a radio hole
      And the train holds the announcement of the radio hole
      And the train runs into the radio hole and keeps going
      And the train comes out of the radio hole and calls again
      And the train runs to 50 m before the end of the 1st block section beyond the radio hole
      And the maintenance unit is being watched
      When the train falls silent
      And the train reports its position
      Then the lost train alarm is raised the declared radio time-out after that peer was last heard
