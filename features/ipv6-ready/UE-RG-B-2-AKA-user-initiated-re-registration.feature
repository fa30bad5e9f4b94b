@case:UE-RG-B-2-AKA @ipv6-ready @ts24.229:5.1.1.4.1 @ts24.229:5.1.1.4.2
Feature: UE-RG-B-2-AKA User-initiated re-registration

  Follows test UE-RG-B-2-AKA of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: The UE re-registers when half of its registration has passed. [REREG-1]
  - TP2: Its REGISTER is right for a reregistration, and travels over the existing security associations.
    [TS24229-5.1-153, TS24229-5.1-161, TS24229-5.1-186, TS24229-5.1-187, TS24229-5.1-190, TS24229-5.1-191]

  **References and requirements**

  TS 24.229 5.1.1.4.1 and 5.1.1.4.3. The source lists no requirement for running the test.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-1-AKA.

  **Readings**

  - The readings of UE-RG-B-1-AKA hold here too. Messages 1 to 8 have no observable result here, and a fault in them
    gives INCONC.
  - The source refers to 5.1.1.4.3, which is the clause for SIP Digest. Its observable results are those of 5.1.1.4.2.
  - No id of the source covers the time of step 9, and the reference tester waits 32 seconds for it. It is due after 30
    seconds, and may be 10 % late. The source has no lower bound, so a REGISTER more than 10 % early draws only a
    warning.
  - The reference tester puts the 60 seconds into Contact only if the UE has used that parameter. The SS always does.
  - Step 9: IPv6 Ready wants the last response repeated in Authorization. A valid new one is accepted too.

  Scenario: The UE re-registers over IPv6 after half of its 60 seconds
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with IMS security
    And the SS and its checks follow the IPv6 Ready suite

    # Procedure: messages 1 to 8, as in UE-RG-B-1-AKA, but for the time in message 4
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 3: the UE sends a REGISTER for authentication
    And step 4: the SS responds with 200 OK, and grants 60 seconds in the expires parameter of Contact
    And step 5: the UE sends a SUBSCRIBE for the reg event package
    And step 6: the SS responds to the SUBSCRIBE with 200 OK
    And step 7: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 8: the UE responds to the NOTIFY with 200 OK

    # Procedure: messages 9 to 10
    When step 9: the UE sends a REGISTER for reregistration, which is due 30 seconds after the last 200 OK for REGISTER
    And step 10: the SS responds with 200 OK, and grants 600000 seconds in the expires parameter of Contact

    # Observable results
    Then the REGISTER of step 9 matches generic_re_REGISTER

    # Further checks: the security associations, from the generic observable results
    And the REGISTER of step 9 came over the existing security associations
