@option:transition_order @clause:6.6.4
Feature: The RBC itself orders the change of RBC
  由RBC发送移交执行命令

  @id:transition-order-given
  Scenario Outline: The order comes with the authority across the border
    移交执行命令随越过边界的行车许可发送
    Given a train being handed over <site>
    Then the train has received an RBC transition order
    And any transition order to the train has named the neighbour and the border

    Examples:
      | case    | site                                           |
      | 1st     | towards the 1st neighbour                      |
      | 2nd     | towards the 2nd neighbour                      |
      | reverse | towards a border, against the normal direction |

  @id:transition-order-with-shifted-reference
  Scenario: Also while a restriction lies under the train, behind its last balise group
    LRBG之后存在临时限速时同样发送
    Given a train about to be handed over towards a border
    And the train runs over the next balise group
    And the TSRS imposes 45 km/h under the train, behind its last balise group
    When the way to the border clears
    And the train is given an authority across the border
    Then the train has received an RBC transition order
    And any transition order to the train has named the neighbour and the border
