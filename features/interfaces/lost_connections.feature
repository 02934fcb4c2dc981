Feature: A peer is lost only when all its connections are
  所有冗余连接均中断才认为接口通信中断

  Background:
    Given a train in full supervision on open line with 3 free block sections ahead

  @clause:7.1.8 @F2 @id:one-link-lost
  Scenario Outline: One of the two links of a connection is lost
    连接的一条冗余链路中断
    Given a test message from <sender>
    When the <which> link of each connection to <peer> is cut
    Then the RBC's service goes on undisturbed for 8 s
    When that message is sent properly
    Then that message takes effect

    Examples:
      | case          | peer          | sender      | which     |
      | cbi-normal    | every CBI     | a CBI       | normal    |
      | cbi-redundant | every CBI     | a CBI       | redundant |
      | tsrs          | the TSRS      | the TSRS    | normal    |
      | ctc           | CTC           | CTC         | normal    |
      | neighbour     | the neighbour | a neighbour | normal    |

  # In TTS a connection may lawfully be silent, so a neighbour's is not judged here (see 7.4.3).
  @clause:7.1.8 @F2 @id:one-connection-silent
  Scenario Outline: A silent connection is given up in time, and the others carry on
    无消息的连接按时中断，其余连接继续工作
    Given a test message from <sender>
    And both halves of the RBC are connected to both halves of <peer>
    When nothing more gets through from <from> of <peer> to <to> of the RBC
    Then the RBC gives up each silent connection in the configured time
    And the RBC's service goes on undisturbed for 5 s
    When that message is sent properly
    Then that message takes effect

    Examples:
      | case        | peer      | sender   | from   | to     |
      | cbi-main    | every CBI | a CBI    | half 1 | half 1 |
      | cbi-standby | every CBI | a CBI    | half 2 | half 2 |
      | tsrs        | the TSRS  | the TSRS | half 1 | half 1 |
      | ctc         | CTC       | CTC      | half 1 | half 1 |

  @clause:7.1.8 @F2 @id:lost-with-last-connection
  Scenario Outline: The alarm waits for the last connection
    最后一条连接中断后才报警
    Given a test message from <sender>
    And both halves of the RBC are connected to both halves of <peer>
    And the maintenance unit is being watched
    When only <rbc> of the RBC and <its> of <peer> stay connected
    Then the RBC does not take <peer> for lost
    When that message is sent properly
    Then that message takes effect
    When <peer> loses all its connections
    Then the RBC takes <peer> for lost

    Examples:
      | case      | peer          | sender      | rbc    | its    |
      | cbi-1-1   | every CBI     | a CBI       | half 1 | half 1 |
      | cbi-2-1   | every CBI     | a CBI       | half 2 | half 1 |
      | cbi-2-2   | every CBI     | a CBI       | half 2 | half 2 |
      | tsrs      | the TSRS      | the TSRS    | half 1 | half 2 |
      | ctc       | CTC           | CTC         | half 2 | half 1 |
      | neighbour | the neighbour | a neighbour | half 2 | half 2 |

  @clause:7.1.8 @F2 @id:all-connections-silent
  Scenario Outline: All the connections fall silent
    所有连接均无消息
    Given the maintenance unit is being watched
    When nothing more gets through from <peer> on any connection
    Then the RBC gives up each silent connection in the configured time
    And the RBC takes <peer> for lost

    Examples:
      | case | peer     |
      | cbi  | the CBI  |
      | tsrs | the TSRS |
      | ctc  | CTC      |
