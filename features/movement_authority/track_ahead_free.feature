Feature: Track-ahead-free requests
  TAF请求与确认

  @clause:6.4.23
  Rule: Type B asks within 200 m of the end of the section, if it could give an authority beyond

    @id:track-ahead-free-on-open-line
    Scenario Outline: On open line, on sight
      区间目视模式下的TAF请求
      Given a train standing <site>
      And the train stands 210 m before the end of its own section
      And the train has exact odometry
      And the train starts its mission as far as registration
      When the train goes into OS mode
      Then the driver of the train is not asked whether the track ahead is free for 15 s
      When the train runs to 190 m before the end of its own section
      Then the train holds a track-ahead-free request for the section that it is in
      When the train sends its train data
      Then the train receives a train data acknowledgement

      Examples:
        | case    | site                                                                        |
        | normal  | on open line with 1 free block section ahead                                |
        | reverse | on open line, against the normal direction, with 1 free block section ahead |

    @id:track-ahead-free-in-call-on
    Scenario: On a platform track, in call-on mode
      股道上引导模式下的TAF请求
      Given a train in full supervision before a station
      And the train has exact odometry
      And the train runs to 150 m before the home signal
      And the reception route is set for call-on
      And the train asks for a movement authority
      And the train runs to 210 m before the starting signal
      And the train is in CO mode
      When the departure route is set
      And the train reports its position
      Then the driver of the train is not asked whether the track ahead is free for 15 s
      When the train runs to 190 m before the starting signal
      Then the train holds a track-ahead-free request for the section that it is in
      When the train sends its train data
      Then the train receives a train data acknowledgement

    @id:no-track-ahead-free-before-closed-signal
    Scenario: Not while the signal ahead is at stop
      前方进路未办理时不发送TAF请求
      Given a registered train on a platform track
      When the train goes into OS mode
      Then the driver of the train is not asked whether the track ahead is free for 15 s
      When the departure route is set
      And the train reports its position
      Then the train holds a track-ahead-free request for the section that it is in

    @id:no-track-ahead-free-before-occupied-section
    Scenario: Not while the next section is occupied
      前方闭塞分区占用时不发送TAF请求
      Given a train standing on open line
      And the 1st block section ahead becomes occupied
      When the train starts its mission as far as registration
      And the train goes into OS mode
      Then the driver of the train is not asked whether the track ahead is free for 15 s
      When the track is put back in order
      And the train reports its position
      Then the train holds a track-ahead-free request for the section that it is in

  @clause:6.4.21 @option:authority_on_taf
  Rule: It may answer the confirmation with an authority

    @id:authority-after-track-ahead-free
    Scenario: For the block section that the train is in
      收到所在闭塞分区的TAF确认后发送行车许可
      Given a registered train on open line
      And the train goes into OS mode
      And the train holds a track-ahead-free request for the section that it is in
      And the train stops reporting and asking by itself
      When the driver of the train confirms that the track ahead is free
      Then the train receives a movement authority
      And the train holds a movement authority reaching the end of the 1st block section ahead

    @id:track-ahead-free-without-position
    Scenario: A confirmation from a train of unknown position is about no section
      位置未知的列车发送的TAF确认不产生行车许可
      Given a train standing on open line
      And the train has registered without telling its position
      And the train goes into OS mode
      When the train sends a track-ahead-free confirmation unasked
      Then the train receives no movement authority for 10 s
      But as a control
      When the train tells its position from now on
      And the on-board unit of the train is restarted
      And the train is brought into full supervision
      Then the train has received a movement authority
