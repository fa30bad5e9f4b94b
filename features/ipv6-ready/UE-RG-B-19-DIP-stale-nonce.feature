@case:UE-RG-B-19-DIP @ipv6-ready @ts24.229:5.1.1.5.3 @ts24.229:5.1.1.5.12
Feature: UE-RG-B-19-DIP An old nonce, twice, under SIP Digest

  Follows test UE-RG-B-19-DIP of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: When the network calls its nonce stale, the UE answers the new challenge with new credentials.
    [TS24229-5.1-257, RFC3261-22.1-11]
  - TP2: The UE answers only two challenges in a row, and makes no new attempt by itself. [TS24229-5.1-273]

  **References and requirements**

  TS 24.229 5.1.1.5.3 and 5.1.1.5.12. The source lists no requirement for running the test.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-1-AKA.

  **Readings**

  - The readings of UE-RG-B-1-DIP hold here too. Message 1 has no observable result here, and a fault in it gives
    INCONC.
  - The source counts the challenges of messages 2 and 4 as two invalid ones, though only the next 401 says so. A UE
    that answers every stale nonce, as RFC 2617 allows, fails here.
  - The source gives no length for step 7. The SS waits 32 seconds, as the reference tester does.

  Scenario: The UE answers one stale nonce, and leaves the second
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with SIP Digest
    And the SS and its checks follow the IPv6 Ready suite

    # Procedure: message 1
    And step 1: the UE is switched on and sends its first REGISTER

    # Procedure: messages 2 to 6
    When step 2: the SS responds with a valid 401 Unauthorized that holds a new Digest-MD5 challenge
    And step 3: the UE sends a REGISTER for authentication
    And step 4: the SS responds with a 401 Unauthorized that holds a Digest-MD5 challenge with a new nonce and stale=TRUE
    And step 5: the UE sends a REGISTER for authentication
    And step 6: the SS responds with a 401 Unauthorized that holds a Digest-MD5 challenge with a new nonce and stale=TRUE

    # Observable result at step 7: TS24229-5.1-273
    Then step 7: after this third challenge, the UE sends no REGISTER for 32 seconds

    # Observable results at steps 3 and 5, with RFC3261-22.1-11 at step 5
    And the REGISTER of steps 3 and 5 matches generic_Auth_REGISTER
