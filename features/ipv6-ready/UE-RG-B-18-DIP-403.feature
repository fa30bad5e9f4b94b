@case:UE-RG-B-18-DIP @ipv6-ready @ts24.229:5.1.1.2.1 @ts24.229:5.1.1.2.3 @ts24.229:5.1.1.5.4 @ts24.229:5.1.1.5.5
Feature: UE-RG-B-18-DIP Invalid credentials and 403 under SIP Digest

  Follows test UE-RG-B-18-DIP of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: After 403 (Forbidden), the UE treats the registration as failed, and does not repeat its REGISTER.
    [TS24229-5.1-261, RFC3261-21.4-3]

  **References and requirements**

  TS 24.229 5.1.1.2.1, 5.1.1.2.3, 5.1.1.5.4 and 5.1.1.5.5. The source lists no requirement for running the test.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-1-AKA.

  **Readings**

  - The readings of UE-RG-B-1-DIP hold here too. Messages 1 to 3 have no observable result here, and a fault in them
    gives INCONC.
  - The source speaks of an invalid nonce and an invalid response. Like the reference tester, the SS sends an ordinary
    401, expects the right answer, and refuses it all the same.
  - The source gives no length for step 5. The SS waits 35 seconds, as the reference tester does. A request that needs
    a registration, such as SUBSCRIBE, fails too.
  - RFC3261-21.4-3 is a SHOULD that the reference tester counts as an error, and so does the SS. OWN-25 allows a new
    registration.

  Scenario: The UE sends no REGISTER after 403 under SIP Digest
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with SIP Digest
    And the SS and its checks follow the IPv6 Ready suite

    # Procedure: messages 1 to 3, as in UE-RG-B-1-DIP
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new Digest-MD5 challenge
    And step 3: the UE sends a REGISTER for authentication

    # Procedure: message 4
    When step 4: the SS responds to the REGISTER with 403 Forbidden

    # Observable result: TS24229-5.1-261 and RFC3261-21.4-3
    Then step 5: after the 403, the UE sends no REGISTER for 35 seconds
