Feature: A speed restriction is taken back
  临时限速的取消

  @clause:6.7.1
  Rule: The revocation has the restriction's identifier

    @id:tsr-revoked-by-identifier
    Scenario Outline: One of three is cancelled
      取消命令与临时限速采用同一标识符
      Given a train in full supervision on open line with 3 free block sections ahead
      And the TSRS imposes 200 km/h within the 3rd block section ahead
      And the TSRS imposes 160 km/h within the 1st block section ahead
      And the TSRS imposes 120 km/h within the 2nd block section ahead
      And the train holds every restriction in force within its authority
      When the TSRS cancels the restriction within the <which> block section ahead
      Then the revocation sent to the train has the identifier of the restriction within the <which> block section ahead

      Examples:
        | case   | which |
        | oldest | 3rd   |
        | newest | 2nd   |

    @id:tsr-identifier-survives-extension
    Scenario: The restriction has been sent again with a longer authority
      行车许可延伸后仍以同一标识符取消
      Given a train in full supervision before a station
      And the TSRS imposes 120 km/h from 600 m before the home signal to 600 m beyond the home signal
      And the reception route is set
      And the train asks for a movement authority
      And the train holds a restriction of 120 km/h from 0 m beyond the home signal to 600 m beyond the home signal
      When the TSRS cancels its restrictions
      Then the revocation sent to the train has the identifier of the restriction over the site

  @clause:6.7.4
  Rule: A cancellation goes to the trains that were sent the restriction

    @id:tsr-cancelled
    Scenario Outline: The cancelled one goes and the other stays
      取消一条临时限速，另一条保持有效
      Given trains run in the <way> direction
      And a train in full supervision <where> with 3 free block sections ahead
      And the TSRS imposes 160 km/h within the 1st block section ahead
      And the TSRS imposes 120 km/h within the 3rd block section ahead
      And the train holds a restriction of 120 km/h within the 3rd block section ahead
      And the train stops asking by itself
      When the TSRS cancels the restriction within the 3rd block section ahead
      Then the restriction within the 3rd block section ahead is revoked for the train
      And the train holds a restriction of 160 km/h within the 1st block section ahead

      Examples:
        | case         | way  | where                                       |
        | down         | down | on open line                                |
        | up           | up   | on open line                                |
        | down-reverse | down | on open line, against the normal direction, |

    @id:tsr-cancelled-inside-another
    Scenario: The slower of two that overlap is cancelled
      取消重叠的较低限速后较高限速仍有效
      Given a train in full supervision on open line with 3 free block sections ahead
      And the TSRS imposes 80 km/h within the 2nd block section ahead
      And the TSRS imposes 200 km/h from 100 m beyond the start of the 1st block section ahead to 100 m before the end of the 3rd block section ahead
      And the train holds every restriction in force within its authority
      When the TSRS cancels the restriction within the 2nd block section ahead
      Then the train receives a revocation of a speed restriction
      And the train holds every restriction in force within its authority

    @id:tsr-cancelled-for-two-trains
    Scenario: Two trains hold it
      向两列列车发送取消命令
      Given a train standing on open line with 5 free block sections ahead
      And the second train stands 100 m before the end of the 3rd block section ahead
      And the second train is brought into full supervision
      And the train is brought into full supervision
      And the TSRS imposes 120 km/h from 100 m beyond the start of the 1st block section ahead to 100 m before the end of the section ahead of the second train
      And the train holds every restriction in force within its authority
      And the second train holds every restriction in force within its authority
      When the TSRS cancels its restrictions
      Then the restriction over the site is revoked for the train
      And the restriction over the site is revoked for the second train

    @id:tsr-cancelled-around-train
    Scenario: The train is inside it
      列车位于限速区内时取消
      Given a train in full supervision on open line with 2 free block sections ahead
      And the TSRS imposes 80 km/h from 200 m before the start of its own section to 600 m beyond the end of its own section
      And the train holds every restriction in force within its authority
      When the TSRS cancels its restrictions
      Then the restriction over the site is revoked for the train

    @id:tsr-cancelled-before-it-was-due
    Scenario: One that was cancelled beyond the authority does not come with the extension
      行车许可范围外已取消的临时限速不再发送
      Given a train in full supervision before a station
      And the TSRS imposes 120 km/h within the reception route
      And the TSRS cancels its restrictions
      When the reception route is set
      And the train asks for a movement authority
      Then the train holds no restriction over the site for 5 s
      But as a control
      When the TSRS imposes 160 km/h within the reception route
      Then the train holds a restriction of 160 km/h within the reception route

  Rule: The authority is shortened clear of it

    Background:
      Given a train in full supervision before a station
      And every route ahead is set
      And the train asks for a movement authority
      And the TSRS imposes 160 km/h from 900 m before the home signal to 500 m before the home signal

    @clause:6.7.6 @id:tsr-beyond-shortened-authority-a
    Scenario Outline: Type A revokes it or raises it above the line speed
      A型行车许可缩短后取消范围外的临时限速
      Given the TSRS imposes 120 km/h within <place>
      And the train holds a restriction of 120 km/h within <place>
      When the reception route is cancelled
      And the train is kept from passing the home signal
      And the train is left with an authority
      Then the train no longer holds a restriction within <place>

      Examples:
        | case        | place                                    |
        | just-beyond | the reception route                      |
        | far-beyond  | the 1st block section beyond the station |

    @clause:6.7.7 @id:tsr-beyond-shortened-authority-b
    Scenario Outline: Type B revokes it
      B型行车许可缩短后取消范围外的临时限速
      Given the TSRS imposes 120 km/h within <place>
      And the train holds a restriction of 120 km/h within <place>
      When <cause>
      And the train is kept from passing the start of <place>
      And the train is left with an authority
      Then the restriction within <place> is revoked for the train

      Examples:
        | case     | place                                    | cause                                                     |
        | route    | the reception route                      | the reception route is cancelled                          |
        | far      | the 1st block section beyond the station | the reception route is cancelled                          |
        | occupied | the 1st block section beyond the station | the 1st block section beyond the station becomes occupied |

    @clause:6.7.6 @clause:6.7.7 @id:tsr-within-shortened-authority
    Scenario: One that is still within the authority stays
      仍在行车许可范围内的临时限速不被取消
      Given the TSRS imposes 120 km/h within the departure route
      And the train holds a restriction of 120 km/h within the departure route
      When the departure route is cancelled
      And the train is kept from passing the starting signal
      And the train is left with an authority
      Then the train holds every restriction in force within its authority

    @clause:6.7.2 @id:tsr-after-shortening-and-extension
    Scenario: It comes back when the authority does
      行车许可再次延伸时重新发送临时限速
      Given the TSRS imposes 120 km/h within the departure route
      And the train holds a restriction of 120 km/h within the departure route
      When the departure route is cancelled
      And the train is kept from passing the starting signal
      And the train is left with an authority
      And 5 s pass
      And the departure route is set
      And the train asks for a movement authority
      Then the train holds a restriction of 120 km/h within the departure route
