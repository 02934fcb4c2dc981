@option:disaster_areas
Feature: Telling the driver of a disaster
  灾害区文本提示

  @clause:6.10.9
  Rule: Type A should send a text

    @id:disaster-text-ahead-a
    Scenario: Type A tells a train whose authority is shortened
      A型向行车许可被缩短的列车发送文本
      Given a train in full supervision before a disaster area on open line
      And the train holds a movement authority reaching the end of the first section of the disaster area
      When the disaster area is activated
      Then the train receives a text message

    @id:disaster-text-inside-a
    Scenario: Type A tells a train that it has stopped inside
      A型向灾害区内的列车发送文本
      Given a train in full supervision at the edge of a disaster area on open line
      And the train runs to 50 m beyond the start of the disaster area
      When the disaster area is activated
      And the train is kept from passing the start of the disaster area
      Then the train receives a text message

  @clause:6.10.10
  Rule: Type B sends the set words

    @id:disaster-text-ahead-b
    Scenario: Type B tells a train whose authority is shortened, each time, and no other
      B型每次激活均仅向受影响列车发送灾害区文本
      Given a train standing before a disaster area with open line beyond it
      And the second train stands 100 m before the end of the section beyond the disaster area
      And the second train is brought into full supervision
      And the train is brought into full supervision
      And the train holds a movement authority reaching the end of the disaster area
      When the disaster area is activated
      Then the train receives the text "灾害区"
      And the second train does not receive the text "灾害区" for 5 s
      Given every fault is cleared
      And the train asks for a movement authority
      And the train holds a movement authority reaching the end of the disaster area
      When the disaster area is activated
      Then the train receives the text "灾害区"

    @id:disaster-text-inside-b
    Scenario: Type B tells a train that it has stopped inside
      B型向灾害区内的列车发送灾害区文本
      Given a train in full supervision at the edge of a disaster area on open line
      And the train runs to 50 m beyond the start of the disaster area
      When the disaster area is activated
      And the train is kept from passing the start of the disaster area
      Then the train receives the text "灾害区"

    @id:disaster-text-out-of-contact-b
    Scenario: Type B tells a train that was out of contact when it calls again
      B型在列车重连后补发灾害区文本
      Given a train in full supervision before a disaster area on open line
      And the train holds a movement authority reaching the end of the first section of the disaster area
      And the train loses its radio connection
      And the disaster area is activated
      And 3 s pass
      When the train calls the RBC
      Then the train receives the text "灾害区"
