@case:UE-RG-B-16-AKA @ipv6-ready @ts24.229:5.1.1.2.1 @ts24.229:5.1.1.2.2 @ts24.229:5.1.1.5.1
Feature: UE-RG-B-16-AKA 401 without Security-Server

  Follows test UE-RG-B-16-AKA of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: After a 401 without Security-Server, the UE gives up the authentication, and sends a new REGISTER with a new
    Call-ID. [TS24229-5.1-219]

  **References and requirements**

  TS 24.229 5.1.1.2.1, 5.1.1.2.2 and 5.1.1.5.1. The source lists no requirement for running the test.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-1-AKA.

  **Readings**

  - The readings of UE-RG-B-1-AKA hold here too. Message 1 has no observable result here, and a fault in it gives
    INCONC.
  - The source gives no time for step 3, and the reference tester waits 32 seconds. The SS waits for 300. But a
    REGISTER after more than 120 seconds may be due to Timer F, and gives INCONC.
  - The example of message 3 also has CSeq 1, new SPIs and a new client port. The source demands none of them.
  - The card checks a challenge before the UE reads Security-Server, so that of step 2 must have a valid SQN. If this is
    the first authentication of a run, the UE registers once beforehand, and the card tells its SQN.
  - The source ends with message 6. The SS serves the SUBSCRIBE that follows, and does not judge it.

  Scenario: The UE begins again under a new Call-ID after a 401 without Security-Server
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with IMS security
    And the SS and its checks follow the IPv6 Ready suite
    And the SS knows a sequence number that the card accepts

    # Message examples: the messages of the SS
    And the 200 OK of step 6 will follow the message example, with:
      | Header  | Part    | Value  |
      | Contact | expires | 600000 |

    # Procedure: message 1
    And step 1: the UE is switched on and sends its first REGISTER

    # Procedure: messages 2 to 6
    When step 2: the SS responds with a 401 Unauthorized that holds a valid AKAv1-MD5 challenge, but no Security-Server
    And step 3: the UE gives up the authentication, and sends a REGISTER for an initial registration
    And step 4: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 5: the UE sends a REGISTER for authentication
    And step 6: the SS responds with 200 OK over the new security associations

    # Observable results, with TS24229-5.1-219 at step 3
    Then the REGISTER of step 3 matches generic_REGISTER
    And the REGISTER of step 3 has a new Call-ID
    And the REGISTER of step 5 matches generic_Auth_REGISTER

    # Further checks: the security associations, from the generic observable results
    And the REGISTER of step 3 came without security associations
    And the REGISTER of step 5 came over the new security associations
