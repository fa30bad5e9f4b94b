@case:UE-RG-B-2-DIP @ipv6-ready @ts24.229:5.1.1.4.1 @ts24.229:5.1.1.4.3
Feature: UE-RG-B-2-DIP User-initiated re-registration under SIP Digest

  Follows test UE-RG-B-2-DIP of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: The UE re-registers when half of its registration has passed. [REREG-1]
  - TP2: Its REGISTER is right for a reregistration, and it answers the new challenge. [TS24229-5.1-161,
    TS24229-5.1-196, TS24229-5.1-197, TS24229-5.1-198, TS24229-5.1-257]

  **References and requirements**

  TS 24.229 5.1.1.4.1 and 5.1.1.4.3. The source lists no requirement for running the test.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-1-AKA.

  **Readings**

  - The readings of UE-RG-B-1-DIP hold here too. Messages 1 to 8 have no observable result here, and a fault in them
    gives INCONC.
  - No id of the source covers the time of step 9, and the reference tester waits 32 seconds for it. It is due after 30
    seconds, and may be 10 % late. The source has no lower bound, so a REGISTER more than 10 % early draws only a
    warning.
  - The reference tester puts the 60 seconds into Contact only if the UE has used that parameter. The SS always does.
  - In step 12 the example grants 600000 seconds, and the reference tester 60. The SS follows the example.

  Scenario: The UE re-registers over IPv6 after half of its 60 seconds, with SIP Digest
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with SIP Digest
    And the SS and its checks follow the IPv6 Ready suite

    # Procedure: messages 1 to 8, as in UE-RG-B-1-DIP, but for the time in message 4
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new Digest-MD5 challenge
    And step 3: the UE sends a REGISTER for authentication
    And step 4: the SS responds with 200 OK, and grants 60 seconds in the expires parameter of Contact
    And step 5: the UE sends a SUBSCRIBE for the reg event package
    And step 6: the SS responds to the SUBSCRIBE with 200 OK
    And step 7: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 8: the UE responds to the NOTIFY with 200 OK

    # Procedure: messages 9 to 12
    When step 9: the UE sends a REGISTER for reregistration, which is due 30 seconds after the last 200 OK for REGISTER
    And step 10: the SS responds with a valid 401 Unauthorized that holds a new Digest-MD5 challenge
    And step 11: the UE sends a REGISTER for authentication
    And step 12: the SS responds with 200 OK, and grants 600000 seconds in the expires parameter of Contact

    # Observable results
    Then the REGISTER of step 9 matches generic_re_REGISTER
    And the REGISTER of step 11 matches generic_Auth_REGISTER
