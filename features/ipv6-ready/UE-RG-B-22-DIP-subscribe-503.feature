@case:UE-RG-B-22-DIP @ipv6-ready @ts24.229:5.1.2.2
Feature: UE-RG-B-22-DIP 503 to a SUBSCRIBE under SIP Digest

  Follows test UE-RG-B-22-DIP of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: After 503 with Retry-After, the UE does not subscribe again before that time has passed. [TS24229-5.1-354,
    RFC3265-3.2-21]

  **References and requirements**

  TS 24.229 5.1.2.2. The source lists no requirement for running the test.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-1-AKA.

  **Readings**

  - The readings of UE-RG-B-1-DIP hold here too. Messages 1 to 5 have no observable result here, and a fault in them
    gives INCONC.
  - The profile wants no request in step 7, and the reference tester watches only for SUBSCRIBE. So does the SS, as both
    observable results concern a retry.
  - The source does not ask for a retry afterwards, so a UE that never subscribes again passes too. Test case 10.1 of TS
    34.229-1 asks for one.

  Scenario: The UE honours Retry-After over IPv6, with SIP Digest
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with SIP Digest
    And the SS and its checks follow the IPv6 Ready suite

    # Procedure: messages 1 to 5, as in UE-RG-B-1-DIP
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new Digest-MD5 challenge
    And step 3: the UE sends a REGISTER for authentication
    And step 4: the SS responds to the REGISTER with 200 OK
    And step 5: the UE sends a SUBSCRIBE for the reg event package

    # Procedure: message 6
    When step 6: the SS responds with 503 Service Unavailable and a Retry-After of 30 seconds

    # Step 7, with the observable results TS24229-5.1-354 and RFC3265-3.2-21
    And step 7: the UE sends no SUBSCRIBE for 30 seconds
