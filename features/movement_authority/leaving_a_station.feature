Feature: A train that entered a station without full supervision
  以非FS模式进站的列车

  Rule: Type A goes by the distance to the starting signal

    @clause:6.4.12 @id:near-signal-after-call-on
    Scenario: Under 250 m after a call-on entry, it gives full supervision
      引导进站且距出站信号机小于250 m
      Given a train in full supervision before a station
      And the train has exact odometry
      And the train runs to 150 m before the home signal
      And the reception route is set for call-on
      And the train asks for a movement authority
      And the train runs to 300 m before the starting signal
      And the train is in CO mode
      When the train runs to 240 m before the starting signal
      And the departure route is set
      And the train asks for a movement authority
      Then the train holds a full-supervision movement authority reaching the end of the departure route

    @clause:6.4.13 @id:far-from-signal-after-call-on
    Scenario: Over 250 m after a call-on entry, it gives call-on up to the signal
      引导进站且距出站信号机大于250 m
      Given a train in full supervision before a station with diverging routes
      And the train has exact odometry
      And the train runs to 150 m before the home signal
      And the reception route is set for call-on
      And the train asks for a movement authority
      When the train runs to 260 m before the starting signal
      And the departure route is set
      And the train asks for a movement authority
      Then the train holds a movement authority that is call-on up to the starting signal and full supervision beyond

    @clause:6.4.12 @id:near-signal-after-on-sight
    Scenario: Under 250 m after an on-sight entry, it gives full supervision
      目视进站且距出站信号机小于250 m
      Given a train standing before a station with a balise group past its points
      And the train stands 100 m before the home signal
      And the train has exact odometry
      And the train starts its mission as far as registration
      And the train passes the home signal on sight
      When the train runs to 240 m before the starting signal
      And the departure route is set
      And the train asks for a movement authority
      Then the train holds a full-supervision movement authority reaching the end of the departure route

    @clause:6.4.13 @id:far-from-signal-after-on-sight
    Scenario Outline: Over 250 m after an on-sight entry, it gives call-on up to the signal
      目视进站且距出站信号机大于250 m
      Given a train standing before a station with a balise group past its points
      And the train stands 100 m before the home signal
      And the train has exact odometry
      And the train starts its mission as far as registration
      And the train passes the home signal on sight
      When the train runs to <distance> m before the starting signal
      And the departure route is set
      And the train asks for a movement authority
      Then the train holds a movement authority that is call-on up to the starting signal and full supervision beyond

      Examples:
        | distance |
        | 260      |
        | 400      |

  @clause:6.4.14
  Rule: Type B asks the driver whether the track ahead is free

    @id:track-ahead-free-after-call-on
    Scenario: After a call-on entry
      引导进站后经TAF确认发送完全监控模式行车许可
      Given a train in full supervision before a station with diverging routes
      And the train runs to 150 m before the home signal
      And the reception route is set for call-on
      And the train asks for a movement authority
      And the train runs to 400 m before the starting signal
      And the train is in CO mode
      When the train runs to 100 m before the starting signal
      And the departure route is set
      And the train asks for a movement authority
      Then the train is not given full supervision for 15 s
      When the driver of the train confirms that the track ahead is free
      Then the train holds a full-supervision movement authority reaching the end of the departure route

    @id:track-ahead-free-after-on-sight
    Scenario: After an on-sight entry
      目视进站后经TAF确认发送完全监控模式行车许可
      Given a train standing before a station
      And the train stands 100 m before the home signal
      And the train starts its mission as far as registration
      And the train passes the home signal on sight
      When the train runs to 100 m before the starting signal
      And the departure route is set
      And the train asks for a movement authority
      Then the train is not given full supervision for 15 s
      When the driver of the train confirms that the track ahead is free
      Then the train holds a full-supervision movement authority reaching the end of the departure route

    @id:track-ahead-free-in-next-mission
    Scenario: The confirmation of an earlier mission does not count
      上一次任务的TAF确认不再有效
      Given a registered train on a platform track
      And the departure route is set
      And the train goes into OS mode and asks for a movement authority
      And the driver of the train confirms that the track ahead is free
      And the train holds a full-supervision movement authority reaching the end of the departure route
      And the on-board unit of the train is restarted
      When the train starts its mission as far as registration
      And the train goes into OS mode and asks for a movement authority
      Then the train is not given full supervision for 10 s
      When the driver of the train confirms that the track ahead is free
      Then the train holds a full-supervision movement authority reaching the end of the departure route

    @id:track-ahead-free-unasked
    Scenario: Nor does one that nobody has asked for
      未经请求的TAF确认无效
      Given a train standing on a platform track
      And the train stands 300 m before the starting signal
      And the train starts its mission as far as registration
      And the departure route is set
      And the train goes into OS mode
      When the train sends a track-ahead-free confirmation unasked
      And the train asks for a movement authority
      Then the train is not given full supervision for 10 s
      But as a control
      When the train is brought into full supervision
      Then the train holds a movement authority reaching the end of the departure route
