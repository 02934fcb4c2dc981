Feature: Route information in the forms that another make of RBC may use
  其他形式的授权相关信息

  @clause:6.6.7
  Rule: What is valid is used, however it is written

    @id:route-information-in-other-forms
    Scenario Outline: It comes <form>
      不同编码形式的授权相关信息同样有效
      Given a train about to be handed over <site>
      And the 3rd block section beyond the border becomes occupied
      And the neighbour's line speed is 120 km/h
      And the neighbour gives its route information <form>
      When the handover begins
      Then the train holds a movement authority ending at the start of the 3rd block section beyond the border
      And beyond the border, the train holds the speeds and gradients that the neighbour gave

      Examples:
        | case       | site                                           | form                                             |
        | scale      | towards the 1st neighbour                      | in tens of metres                                |
        | sections   | towards the 2nd neighbour                      | in several sections                              |
        | margins    | towards a border, against the normal direction | with a danger point and an overlap               |
        | categories | towards the 1st neighbour                      | with higher speeds for another category of train |

    @clause:6.6.18 @id:neighbour-parameters-in-other-scale
    Scenario: Its configuration parameters keep their distances in another scale
      以其他距离单位给出的配置参数转发后含义不变
      Given a train about to be handed over towards a border
      And the neighbour adopts new configuration parameters
      And the neighbour gives its route information in tens of metres
      When the handover begins
      Then the train receives the neighbour's configuration parameters

    @clause:6.6.18 @id:neighbour-parameters-from-afar
    Scenario: And their place, however far off the border is
      距移交边界很远时转发的配置参数生效位置不变
      Given a train in full supervision an authority's length from a border
      And the neighbour gives its route information in tens of metres
      And every route ahead is set
      And the RBC gives the train an authority that passes the border, if it gives any so long
      When the neighbour adopts new configuration parameters
      Then the train receives the neighbour's configuration parameters
      And those parameters take effect where the neighbour's do

    @clause:6.6.17 @id:route-information-at-further-limit
    Scenario Outline: It has as many <things> as the RBC has room for
      达到请求中各项数量上限的授权相关信息有效
      Given a train about to be handed over towards a border
      And the neighbour gives no route information
      And the 3rd block section beyond the border becomes occupied
      And the handover begins
      When the neighbour answers with as many <things> as were allowed
      And the train asks again once the neighbour has been heard
      Then the train holds a movement authority reaching the end of the 2nd block section beyond the border

      Examples:
        | case       | things               |
        | sections   | sections             |
        | groups     | linked balise groups |
        | gradients  | gradient changes     |
        | speeds     | speed changes        |
        | conditions | track conditions     |
        | modes      | mode profiles        |

    # Each number may be within its limit, and the whole still too much for one message to the train.
    @id:route-information-at-every-limit
    Scenario: It has as many of everything as the RBC has room for
      各项数量同时达到上限时行车许可仍完整
      Given a train about to be handed over towards a border
      And the neighbour's route information has exactly as many restrictions as were allowed
      And the 3rd block section beyond the border becomes occupied
      And the handover begins
      When the neighbour answers with as many linked balise groups as were allowed
      And the neighbour answers with as many gradient changes as were allowed
      And the neighbour answers with as many speed changes as were allowed
      And the neighbour answers with as many track conditions as were allowed
      And the neighbour answers with as many mode profiles as were allowed
      And the neighbour repeats its route information
      And the train asks again once the neighbour has been heard
      Then the train keeps a movement authority reaching the border
      And no monitor reports a violation

  Rule: What limits the neighbour's track is not lost on the way

    @clause:6.6.7 @id:neighbour-timer-passed-on
    Scenario: Track that it gives under a timer is not given without one
      带计时器的区段不按无计时器授权
      Given a train about to be handed over towards a border
      And the neighbour puts a timer on its track from the start of the 2nd block section beyond the border on
      When the handover begins
      Then the neighbour has received a route information request
      And every movement authority of the train beyond the start of the 2nd block section beyond the border has had a timer

    @clause:6.6.7 @id:neighbour-end-timer-passed-on
    Scenario: Nor is an end section under its own timer
      带末端区段计时器的授权不按无计时器授权
      Given a train about to be handed over towards a border
      And the 3rd block section beyond the border becomes occupied
      And the neighbour puts an end section timer on its authority
      When the handover begins
      Then the neighbour has received a route information request
      And every movement authority of the train beyond the start of the 2nd block section beyond the border has had a timer

    @clause:6.5.3a @clause:6.6.7 @id:level-boundary-beyond-border
    Scenario Outline: An authority over its level boundary comes with the order
      行车许可越过接收RBC范围内的等级转换边界时发送等级转换命令
      Given a train about to be handed over <site>
      And the neighbour's CTCS-3 ends at the start of the 3rd block section beyond the border
      When the handover begins
      Then the train holds a movement authority reaching the start of the 3rd block section beyond the border
      And the train holds an order for CTCS-2 at the start of the 3rd block section beyond the border, or no authority beyond it

      Examples:
        | case | site                      |
        | 1st  | towards the 1st neighbour |
        | 2nd  | towards the 2nd neighbour |

    @clause:6.7.8 @id:neighbour-restriction-from-border
    Scenario Outline: A restriction that begins at the border holds from there
      自移交边界起的临时限速
      Given a train about to be handed over <site>
      And the neighbour imposes 80 km/h over the 1st block section beyond the border
      When the handover begins
      Then the train holds a restriction of 80 km/h from 20 m beyond the border to 1 m before the end of the 1st block section beyond the border

      Examples:
        | case | site                      |
        | 1st  | towards the 1st neighbour |
        | 2nd  | towards the 2nd neighbour |

    @clause:6.7.10 @clause:6.7.11 @id:restrictions-of-both-rbcs-exceed-limit
    Scenario: Its restrictions count towards the limit with the RBC's own
      本RBC与接收RBC的临时限速合计超过限定数量
      Given a train about to be handed over towards a border
      And the neighbour's route information has exactly as many restrictions as were allowed
      And the handover begins
      And the train holds a movement authority reaching the end of the 2nd block section beyond the border
      When the TSRS orders one more over the 1st block section before the border, the nearest of them all
      Then the train is kept safe from too many restrictions

    @clause:7.1.3 @id:shortening-confirmed-only-if-made
    Scenario: If it asks to have a shortening confirmed, any answer is true
      对授权缩短确认请求的应答与实际一致
      Given a train being handed over towards a border
      When the neighbour asks to have its route information shortened to the start of the 2nd block section beyond the border
      Then any confirmation answers that request, and is given only if the train cannot pass the start of the 2nd block section beyond the border
