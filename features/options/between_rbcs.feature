@option:subset_039
Feature: The rules of Subset-039 that the standard does not repeat
  标准未规定而厂家声明遵守的Subset-039规则

  @clause:7.4.2.2
  Rule: The flags of route information tell what has changed

    @id:route-information-flagged-created
    Scenario: The first is flagged as created
      首条授权相关信息标记为新生成
      Given a train of the neighbour approaching the RBC's area on open line
      When the neighbour pre-announces the train
      Then the route information for the train goes beyond its border
      And that route information is flagged as created

    @id:route-information-flags-follow-changes
    Scenario: Each later one is flagged by what is new in it
      后续授权相关信息按其变化标记
      Given a train being handed over to the RBC, approaching the RBC's area on open line
      And the route information reaches the end of the 3rd block section beyond the border
      And the neighbour stops asking for route information
      When the 3rd block section beyond the border becomes occupied
      Then that route information is flagged as shortened
      When the TSRS imposes 80 km/h within the 1st block section beyond the border
      Then that route information is flagged as changed only in its track description
      When the neighbour asks for route information
      Then that route information is flagged as unchanged
      When every fault is cleared
      And the neighbour asks for route information
      Then that route information is flagged as extended

    @id:shortening-flagged-until-acknowledged
    Scenario Outline: A shortening stays flagged until it is acknowledged, though <change>
      缩短标记保持至得到确认
      Given a train being handed over to the RBC, approaching the RBC's area on open line
      And the route information reaches the end of the 3rd block section beyond the border
      And the neighbour stops asking for route information
      And the neighbour stops acknowledging any route information
      And the 3rd block section beyond the border becomes occupied
      And the route information ends at the start of that section
      When <change>
      Then that route information is flagged as shortened

      Examples:
        | case        | change                                                                  |
        | restriction | the TSRS imposes 80 km/h within the 1st block section beyond the border |
        | cleared     | every fault is cleared                                                  |

    @id:track-change-flagged-until-acknowledged
    Scenario: So does a change of the track description
      轨道描述变化标记保持至得到确认
      Given a train of the neighbour approaching the RBC's area on open line
      And the train puts off its call to the accepting RBC
      And the handover of the train is under way
      And the neighbour stops asking for route information
      And the neighbour stops acknowledging any route information
      And the TSRS imposes 80 km/h within the 1st block section beyond the border
      And the route information holds a restriction of 80 km/h within the 1st block section beyond the border
      When the neighbour gives the train another length and running number
      Then that route information is flagged as changed only in its track description

  @clause:7.4.2.2
  Rule: The accepting RBC answers

    @id:unchanged-route-information-on-demand
    Scenario Outline: Unchanged route information is sent again when the neighbour <demand>
      收到请求或新的列车数据后重发未变化的授权相关信息
      Given a train being handed over to the RBC, approaching the RBC's area on open line
      And the neighbour stops asking for route information
      And the RBC does not repeat route information that is acknowledged at once
      When the neighbour <demand>
      Then the neighbour receives route information
      And that route information is flagged as unchanged

      Examples:
        | case    | demand                                            |
        | request | asks for route information                        |
        | data    | gives the train another length and running number |

    @id:pre-announcement-after-request-cancels
    Scenario: A pre-announcement that follows a request cancels the handover
      请求之后再次收到预告消息则取消移交
      Given a train being handed over to the RBC, approaching the RBC's area
      When the neighbour pre-announces the train
      Then the neighbour receives a cancellation

  @clause:7.4.2.1
  Rule: The handing-over RBC keeps the neighbour informed

    @id:new-train-data-passed-on
    Scenario: New train data is passed on
      转发新的列车数据
      Given a train being handed over towards a border
      When the driver of the train enters another running number
      Then the neighbour receives train data
      And it holds the data that the train last sent
      And that message asks the neighbour for acknowledgement

    @id:confirmation-request-answered
    Scenario: A request to confirm a shortening is acknowledged and answered
      授权缩短确认请求得到确认和应答
      Given a train being handed over towards a border
      When the neighbour asks to have its route information shortened to the start of the 2nd block section beyond the border
      Then each request to confirm route information of the neighbour that asked for it has been acknowledged
      And any confirmation answers that request, and is given only if the train cannot pass the start of the 2nd block section beyond the border
      And the neighbour has received a route information confirmation
