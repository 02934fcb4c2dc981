@clause:6.7.12 @clause:6.7.13
Feature: Speed restrictions on awkward line data
  复杂线路条件下的临时限速

  @id:tsr-at-chainage-break
  Scenario Outline: The restriction lies where its chainages say
    断链和里程标系变换处的临时限速
    Given trains run in the <way> direction
    And a train in full supervision before a <break>
    And the train holds a movement authority reaching the end of the site
    And the dispatcher drafts 120 km/h from <start> to <end>
    When the dispatcher puts that restriction through
    Then the desk shows that restriction as executed
    And the train holds a restriction of 120 km/h from <start> to <end>

    Examples:
      | case           | way  | break                     | start                                        | end                                         |
      | long-down      | down | long chain                | 300 m before the start of the chainage break | 300 m beyond the end of the chainage break  |
      | long-up        | up   | long chain                | 300 m before the start of the chainage break | 300 m beyond the end of the chainage break  |
      | begins-in-long | down | long chain                | 40 m beyond the start of the chainage break  | 300 m beyond the end of the chainage break  |
      | ends-in-long   | down | long chain                | 300 m before the start of the chainage break | 40 m before the end of the chainage break   |
      | inside-long    | up   | long chain                | 20 m beyond the start of the chainage break  | 20 m before the end of the chainage break   |
      | after-long     | down | long chain                | 50 m beyond the end of the chainage break    | 350 m beyond the end of the chainage break  |
      | short-down     | down | short chain               | 300 m before the start of the chainage break | 300 m beyond the end of the chainage break  |
      | short-up       | up   | short chain               | 300 m before the start of the chainage break | 300 m beyond the end of the chainage break  |
      | after-short    | down | short chain               | 50 m beyond the end of the chainage break    | 350 m beyond the end of the chainage break  |

  @id:tsr-at-change-of-system
  Scenario Outline: Its ends may be in different chainage systems
    起止点位于不同里程标系的临时限速
    Given a train in full supervision before a change of chainage system
    And the train holds a movement authority reaching the end of the site
    And the dispatcher drafts 120 km/h from <start> the start of the chainage break to <end> the start of the chainage break
    When the dispatcher puts that restriction through
    Then the desk shows that restriction as executed
    And the train holds every restriction in force within its authority

    Examples:
      | case   | start        | end          |
      | across | 300 m before | 300 m beyond |
      | before | 350 m before | 50 m before  |
      | beyond | 50 m beyond  | 350 m beyond |

  @id:tsr-in-one-of-several-zones
  Scenario Outline: Each siding zone of a station has its own restriction
    站内多个侧线分区分别设置限速
    Given trains run in the <way> direction
    And a train in full supervision before a station with several siding zones
    And the reception route is set
    And the train asks for a movement authority
    And the train holds a movement authority reaching the starting signal
    When the TSRS imposes 45 km/h in another siding zone than that of the reception route
    Then the train holds no restriction over the site for 5 s
    When the TSRS imposes 80 km/h in the siding zone of the reception route
    Then the train holds a restriction of 80 km/h from 300 m before the starting signal to 0 m before the starting signal

    Examples:
      | way  |
      | down |
      | up   |
