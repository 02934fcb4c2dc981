Feature: Route information that must not be used
  无效的授权相关信息

  @clause:6.6.17
  Rule: It must fit the request

    @id:route-information-exceeds-request
    Scenario Outline: More than was requested gives no authority
      与请求不符的授权相关信息无效
      Given a train about to be handed over towards a border
      And the neighbour's route information <excess>
      When the handover begins
      Then the train is given no movement authority beyond the border for 5 s
      But as a control
      When the handover is tried again with a sound neighbour
      Then the train holds a movement authority reaching the end of the 1st block section beyond the border

      Examples:
        | case         | excess                                  |
        | distance     | reaches further than was requested      |
        | restrictions | has more restrictions than were allowed |

    @id:route-information-at-the-limit
    Scenario Outline: Just what was requested is used
      恰好达到请求上限的授权相关信息有效
      Given a train about to be handed over towards a border
      And the neighbour's route information <limit>
      When the handover begins
      Then the train holds a movement authority reaching the end of the 2nd block section beyond the border

      Examples:
        | case         | limit                                            |
        | distance     | reaches exactly as far as was requested          |
        | restrictions | has exactly as many restrictions as were allowed |

    @id:route-information-exceeds-further-limit
    Scenario Outline: Nor does more than one of its further limits allows
      超过请求中任一项上限的授权相关信息无效
      Given a train about to be handed over towards a junction of lines to two neighbours
      And the neighbour gives no route information
      And the handover begins
      When the neighbour answers with <excess>
      And the train asks again once the neighbour has been heard
      Then the train is given no movement authority beyond the border for 5 s
      But as a control
      When the handover is tried again with a sound neighbour
      Then the train holds a movement authority reaching the end of the 1st block section beyond the border

      Examples:
        | case         | excess                                              |
        | sections     | more sections than were allowed                     |
        | groups       | more linked balise groups than were allowed         |
        | gradients    | more gradient changes than were allowed             |
        | speeds       | more speed changes than were allowed                |
        | conditions   | more track conditions than were allowed             |
        | modes        | more mode profiles than were allowed                |
        | axle-loads   | more axle load profiles than were allowed           |
        | danger-point | a danger point beyond the distance that was allowed |
        | overlap      | an overlap beyond the distance that was allowed     |

    @id:later-route-information-exceeds-request
    Scenario: Later route information is checked like the first
      后续的授权相关信息同样须与请求相符
      Given a train about to be handed over towards a border
      And the 2nd block section beyond the border becomes occupied
      And the handover begins
      And the train holds a movement authority ending at the start of the 2nd block section beyond the border
      When the neighbour's route information reaches further than was requested
      And every fault is cleared
      And the train asks again once the neighbour has been heard
      Then the train is given no movement authority beyond the start of the 2nd block section beyond the border for 5 s
      But as a control
      When the handover is tried again with a sound neighbour
      Then the train holds a movement authority reaching the end of the 2nd block section beyond the border

    @id:later-route-information-has-too-many-restrictions
    Scenario: So are its restrictions
      后续授权相关信息的临时限速数量同样须与请求相符
      Given a train about to be handed over towards a border
      And the neighbour imposes 120 km/h within the 1st block section beyond the border
      And the 2nd block section beyond the border becomes occupied
      And the handover begins
      And the train holds a movement authority ending at the start of the 2nd block section beyond the border
      When the neighbour's route information has more restrictions than were allowed
      And every fault is cleared
      And the train asks again once the neighbour has been heard
      Then the train is given no movement authority beyond the start of the 2nd block section beyond the border for 5 s
      But as a control
      When the handover is tried again with a sound neighbour
      Then the train holds a movement authority reaching the end of the 2nd block section beyond the border

  @clause:7.1.5 @clause:7.1.6 @clause:7.1.7
  Rule: Its content must be valid, though the safety layer vouches for it

    @id:invalid-route-information
    Scenario Outline: Invalid content gives no authority
      内容无效的授权相关信息不作为行车许可的依据
      Given a train about to be handed over towards a border
      And the neighbour's route information <flaw>
      When the handover begins
      Then the train is given no movement authority beyond the border for 5 s
      But as a control
      When the handover is tried again with a sound neighbour
      Then the train holds a movement authority reaching the end of the 1st block section beyond the border

      Examples:
        | case         | flaw                                              |
        | spare-value  | has an undefined speed                            |
        | length       | is shorter than its length field says             |
        | no-speeds    | has a speed profile that ends at the border       |
        | no-gradients | has a gradient profile that ends at the border    |
        | direction    | is for the opposite direction                     |
        | engine       | names another train                               |
        | border       | names another border                              |
        | late-speeds  | has a speed profile that begins beyond the border |

    @id:outdated-route-information-repeated
    Scenario: Old route information that comes again does not undo a shortening
      时间戳过时的授权相关信息不使行车许可重新延伸
      Given a train being handed over towards a border
      And the 2nd block section beyond the border becomes occupied
      And the train holds a movement authority ending at the start of that section
      When the neighbour sends its first route information again, unchanged
      And the train asks again once the neighbour has been heard
      Then the train is given no movement authority beyond the start of the 2nd block section beyond the border for 5 s
      But as a control
      When every fault is cleared
      And the handover is tried again with a sound neighbour
      Then the train holds a movement authority reaching the end of the 2nd block section beyond the border
