@case:UE-RG-B-12-AKA @ipv6-ready @ts24.229:5.1.1.2.1 @ts24.229:5.1.1.2.2 @ts24.229:5.1.1.3 @ts24.229:5.1.1.4.1 @ts24.229:5.1.1.4.2 @ts24.229:5.1.1.5.1
Feature: UE-RG-B-12-AKA 408 to a refresh

  Follows test UE-RG-B-12-AKA of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: After 408 (Request Timeout) to its refresh, the UE performs an initial registration, and subscribes again.
    [REREG-32, TS24229-5.1-72, TS24229-5.1-73, TS24229-5.1-229, TS24229-5.1-126]

  **References and requirements**

  TS 24.229 5.1.1.2.1, 5.1.1.2.2, 5.1.1.3, 5.1.1.4.1, 5.1.1.4.2 and 5.1.1.5.1. The source lists no requirement for
  running the test.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-1-AKA.

  **Readings**

  - The readings of UE-RG-B-1-AKA hold here too. Messages 1 to 9 have no observable result here, and a fault in them
    gives INCONC.
  - The source gives no time for step 9. Any refresh within the 60 seconds will do; UE-RG-B-2-AKA judges its time.
  - The source has no id for this requirement, so the suite cites its own, REREG-32.
  - The source gives no time for step 11, and the reference tester waits 32 seconds. The SS waits for 300. But a
    REGISTER that comes only after the registration has expired shows nothing, and gives INCONC. OWN-23 leaves a UE more
    time.
  - The source names no security associations for message 11, and the reference tester takes it over the old ones or in
    the clear. So does the SS, and it sends message 12 back the same way. Over the old ones, Via and Contact name the
    protected server port. Call-ID and Security-Verify are not checked.
  - The SUBSCRIBE of step 15 is required, though the first subscription has not expired.

  Scenario: The UE registers afresh after 408 to its refresh
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with IMS security
    And the SS and its checks follow the IPv6 Ready suite

    # Message examples: the messages of the SS
    And the 200 OK of step 14 will follow the message example, with:
      | Header  | Part    | Value  |
      | Contact | expires | 600000 |
    And the NOTIFY of step 17 will follow the message example, with:
      | Header | Part  | Value |
      | CSeq   | value | 1     |
    And the body of the NOTIFY of step 17 will be:
      """xml
      <?xml version="1.0"?>
      <reginfo xmlns="urn:ietf:params:xml:ns:reginfo" version="0" state="full">
        <registration aor="{PublicUserIdentity1}" id="a7" state="active">
          <contact id="76" state="active" event="registered">
            <uri>{Contact of the REGISTER}</uri>
          </contact>
        </registration>
      </reginfo>
      """

    # Procedure: messages 1 to 9, of which 1 to 8 are as in UE-RG-B-1-AKA, but for the time in message 4
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 3: the UE sends a REGISTER for authentication
    And step 4: the SS responds with 200 OK, and grants 60 seconds in the expires parameter of Contact
    And step 5: the UE sends a SUBSCRIBE for the reg event package
    And step 6: the SS responds to the SUBSCRIBE with 200 OK
    And step 7: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 8: the UE responds to the NOTIFY with 200 OK
    And step 9: the UE refreshes its registration before it expires

    # Procedure: messages 10 to 18
    When step 10: the SS responds to the REGISTER with 408 Request Timeout, without Retry-After
    And step 11: the UE sends a REGISTER for an initial registration
    And step 12: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 13: the UE sends a REGISTER for authentication
    And step 14: the SS responds with 200 OK over the new security associations
    And step 15: the UE sends a SUBSCRIBE for the reg event package
    And step 16: the SS responds to the SUBSCRIBE with 200 OK
    And step 17: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 18: the UE responds to the NOTIFY with 200 OK

    # Observable results
    Then the REGISTER of step 11 matches generic_REGISTER
    And the REGISTER of step 13 matches generic_Auth_REGISTER
    And the SUBSCRIBE of step 15 matches generic_SUBSCRIBE
    And the 200 OK of step 18 matches generic_200-NOTIFY

    # Further checks: the security associations, from the generic observable results
    And the REGISTER of step 13 came over the new security associations
    And the SUBSCRIBE of step 15 came over the newly established security associations
