Feature: Using keys
  密钥的使用

  @clause:6.12.4
  Rule: One key serves several connections

    @id:key-serves-call-after-call
    Scenario: One train's calls, one after another
      同一密钥用于先后多次连接
      Given a train standing on open line
      And the train calls the RBC
      And the RBC accepts the call of the train
      When the train releases the safe connection
      And the train calls the RBC
      Then the RBC accepts the call of the train

    @id:key-serves-two-trains
    Scenario: Two trains at once
      同一密钥同时用于两列车
      Given a registered train on open line with 2 free block sections ahead
      And the second train stands 100 m before the end of the 2nd block section ahead
      And the train and the second train have the same key
      When the second train tries to register
      Then the second train is registered
      When the train sends its train data
      Then the train receives a train data acknowledgement

    @id:key-serves-two-links
    Scenario: Two ground links at once
      同一密钥同时用于两个地面接口
      Given the operator replaces the key of the TSRS with a new TDES key
      And the TSRS connects anew with its new key
      And the TSRS gets a safe connection
      When the operator replaces the key of CTC with a new TDES key
      And CTC connects anew with its new key
      Then CTC gets a safe connection
      And the TSRS gets a safe connection

  @clause:6.12.5
  Rule: Type B has both TDES and SM4

    @id:sm4-beside-tdes
    Scenario: A train on SM4 registers beside one on TDES
      SM4与TDES的列车同时注册
      Given a train standing on open line with 2 free block sections ahead
      And the second train stands 100 m before the end of the 2nd block section ahead
      When the operator replaces the key of the train with a new SM4 key
      And the operator replaces the key of the second train with a new TDES key
      And the train connects anew with its new key
      And the second train connects anew with its new key
      And the train tries to register
      And the second train tries to register
      Then the train has received a train data acknowledgement
      And the second train has received a train data acknowledgement

    @id:sm4-macs-checked
    Scenario: On SM4 a wrong MAC is refused too
      SM4连接同样校验MAC
      Given a train standing on open line
      And the operator replaces the key of the train with a new SM4 key
      And the train connects anew with its new key
      And the train starts its mission as far as the position report
      When the train sends every message with a wrong MAC
      And the train sends its train data
      Then the train is not registered for 10 s
      But as a control
      When the on-board unit of the train is restarted
      And the train tries to register
      Then the train is registered

    @id:sm4-on-a-ground-link
    Scenario: A ground link carries messages on SM4
      地面接口使用SM4传输消息
      When the operator replaces the key of the TSRS with a new SM4 key
      And the TSRS connects anew with its new key
      Then the TSRS gets a safe connection
      And the RBC tells the TSRS that it is initialised
