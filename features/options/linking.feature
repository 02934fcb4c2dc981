@option:full_linking
Feature: Linking leaves no balise group out
  链接信息不遗漏应答器组

  @clause:6.13.5 @id:every-group-linked
  Scenario Outline: For a train <site>
    行车许可范围内的应答器组均被链接
    Given a train in full supervision <site>
    When every route ahead is set
    And the train asks for a movement authority
    Then the train holds linking for every balise group within its authority
    When the train runs over the next balise group
    And the train asks for a movement authority
    Then the train holds linking for every balise group within its authority

    Examples:
      | case      | site                                                                          |
      | open-line | on open line, against the normal direction, with 4 free block sections ahead |
      | station   | before a station with diverging routes                                        |
      | regions   | before a change of region number                                              |

  @clause:6.6.7 @id:every-group-linked-across-border
  Scenario Outline: Across a border, as the neighbour has linked them
    移交边界之后的应答器组同样被链接
    Given a train being handed over <site>
    Then the train holds linking for every balise group within its authority

    Examples:
      | case    | site                                           |
      | 1st     | towards the 1st neighbour                      |
      | 2nd     | towards the 2nd neighbour                      |
      | reverse | towards a border, against the normal direction |

  @clause:6.6.12 @id:every-group-linked-in-route-information
  Scenario Outline: In route information for a train <way>
    授权相关信息链接其范围内的应答器组
    Given a train being handed over to the RBC, approaching the RBC's area <way>
    Then the route information links every balise group within it

    Examples:
      | case    | way                                       |
      | normal  | on open line                              |
      | reverse | on open line against the normal direction |
