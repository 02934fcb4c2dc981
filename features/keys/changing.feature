Feature: Installing, updating and deleting keys
  密钥的安装、更新和删除

  @clause:6.12.1
  Rule: A change decides who can connect

    @id:key-installed-for-new-train
    Scenario: A new train is entered with its key, and removed again
      为新车载设备安装密钥及连接信息，再将其删除
      Given a train standing on open line with 2 free block sections ahead
      And the second train stands 100 m before the end of the 2nd block section ahead
      And the train is not on the RBC's list
      When the operator installs a new TDES key for the train
      And the train connects anew with its new key
      Then the train gets a safe connection
      When the operator deletes the key of the train
      And the train connects anew with its new key
      Then the train gets no safe connection
      When the second train calls the RBC
      Then the second train gets a safe connection

    @id:key-updated
    Scenario Outline: After an update the old key is refused and the new one accepted
      更新后拒绝原密钥、接受新密钥
      Given a train standing on open line
      When the operator replaces the key of <party> with a new TDES key
      And <party> connects anew with its old key
      Then <party> gets no safe connection
      When <party> connects anew with its new key
      Then <party> gets a safe connection

      Examples:
        | case      | party         |
        | train     | the train     |
        | cbi       | the CBI       |
        | ctc       | CTC           |
        | neighbour | the neighbour |

    @id:key-deleted
    Scenario Outline: After a deletion there is no connection until a key is installed
      删除后无法连接，重新安装后恢复
      Given a train standing on open line
      When the operator deletes the key of <party>
      And <party> connects anew with its old key
      Then <party> gets no safe connection
      When the operator installs a new TDES key for <party>
      And <party> connects anew with its new key
      Then <party> gets a safe connection

      Examples:
        | case  | party     |
        | train | the train |
        | tsrs  | the TSRS  |

    @id:key-change-touches-no-other
    Scenario: One train's update leaves another's key as it was
      更新一列车的密钥不影响其他列车
      Given a train standing on open line with 2 free block sections ahead
      And the second train stands 100 m before the end of the 2nd block section ahead
      And the operator replaces the key of the train with a new TDES key
      And the key store grants it
      When the second train calls the RBC
      Then the second train gets a safe connection

    @id:key-change-outlasts-restart
    Scenario: Changes and deletions outlast a restart
      重启后密钥变更仍然有效
      Given a train standing on open line with 2 free block sections ahead
      And the second train stands 100 m before the end of the 2nd block section ahead
      And the operator deletes the key of the second train
      And the operator replaces the key of the train with a new TDES key
      And the operator replaces the key of the CBI with a new TDES key
      And the CBI connects anew with its new key
      And the CBI gets a safe connection
      When the RBC is switched off and on
      Then the CBI gets a safe connection
      When the RBC is back in service
      And the second train connects anew with its old key
      Then the second train gets no safe connection
      When the train connects anew with its new key
      Then the train gets a safe connection

  @clause:6.12.2
  Rule: Keys come in a sealed package, and the operator sees none

    @id:keys-stay-hidden
    Scenario: Nothing shows a key as it is changed, listed, used, refused and deleted
      密钥在更新、查询、使用、拒绝和删除时均不可见
      Given a train standing on open line
      And the log is being watched
      When the operator replaces the key of the train with a new TDES key
      Then the key store grants it
      When the operator asks which keys are installed
      And the operator hands over a damaged package with a new key for the train
      And the train connects anew with its old key
      And the train connects anew with its new key
      Then the train gets a safe connection
      When the operator deletes the key of the train
      Then no key is shown anywhere

  @clause:6.12.3
  Rule: Keys are protected

    @id:key-change-needs-credential
    Scenario Outline: Without the operator's credential a key is neither updated nor deleted
      无操作员凭据不能更新或删除密钥
      Given a train standing on open line
      When someone with <credential> tries to <change> the key of the train
      Then the key store refuses it
      When the train connects anew with its old key
      Then the train gets a safe connection
      But as a control
      When the operator deletes the key of the train
      Then the key store grants it

      Examples:
        | case         | credential         | change |
        | update       | a wrong credential | update |
        | update-blank | no credential      | update |
        | delete       | a wrong credential | delete |

    @id:key-installation-needs-credential
    Scenario: Nor is one installed
      无操作员凭据不能安装密钥
      Given a train standing on open line
      And the train is not on the RBC's list
      When someone with a wrong credential tries to install the key of the train
      Then the key store refuses it
      When the train connects anew with its new key
      Then the train gets no safe connection
      But as a control
      When the operator installs a new TDES key for the train
      And the train connects anew with its new key
      Then the train gets a safe connection

    @id:key-list-needs-credential
    Scenario: Nor are the keys listed
      无操作员凭据不能访问密钥
      When someone with a wrong credential asks which keys are installed
      Then the key store refuses it
      But as a control
      When the operator asks which keys are installed
      Then the key store grants it

    @id:damaged-key-package-refused
    Scenario: A damaged package changes nothing
      受损的密钥包不生效
      Given a train standing on open line
      When the operator hands over a damaged package with a new key for the train
      Then the key store refuses it
      When the train connects anew with its old key
      Then the train gets a safe connection
      But as a control
      When the operator replaces the key of the train with a new TDES key
      Then the key store grants it
