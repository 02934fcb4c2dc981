Feature: Traits that no scenario of the suite shows, as the standard leaves the outcome open

  @clause:6.3.1.1b @id:registration-on-last-connection
  Scenario: A train takes the last connection while there is still room in the table
    Given a train standing on open line
    And other trains take all connections but 1
    When the train tries to register
    Then no monitor reports a violation
