@case:UE-RG-B-14-DIP @ipv6-ready @ts24.229:5.1.1.2.1 @ts24.229:5.1.1.2.3 @ts24.229:5.1.1.3 @ts24.229:5.1.1.4.1 @ts24.229:5.1.1.4.3 @ts24.229:5.1.1.5.4
Feature: UE-RG-B-14-DIP 504 to a refresh under SIP Digest

  Follows test UE-RG-B-14-DIP of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: After 504 (Server Time-out) to its refresh, the UE performs an initial registration, and subscribes again.
    [REREG-32, TS24229-5.1-96, TS24229-5.1-97, TS24229-5.1-257, TS24229-5.1-126]

  **References and requirements**

  TS 24.229 5.1.1.2.1, 5.1.1.2.3, 5.1.1.3, 5.1.1.4.1, 5.1.1.4.3 and 5.1.1.5.4. The source lists no requirement for
  running the test.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-1-AKA.

  **Readings**

  - The readings of UE-RG-B-1-DIP hold here too. Messages 1 to 9 have no observable result here, and a fault in them
    gives INCONC.
  - The source gives no time for step 9. Any refresh within the 60 seconds will do; UE-RG-B-2-DIP judges its time.
  - The source has no id for this requirement, so the suite cites its own, REREG-32.
  - The source gives no time for step 11, and the reference tester waits 32 seconds. The SS waits for 300. But a
    REGISTER that comes only after the registration has expired shows nothing, and gives INCONC. OWN-23 leaves a UE more
    time.
  - Message 11 looks the same as a refresh, and its Call-ID is not checked. Only message 15 shows that the UE has
    registered afresh.
  - The SUBSCRIBE of step 15 is required, though the first subscription has not expired.

  Scenario: The UE registers afresh after 504 to its refresh under SIP Digest
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with SIP Digest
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

    # Procedure: messages 1 to 9, of which 1 to 8 are as in UE-RG-B-1-DIP, but for the time in message 4
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new Digest-MD5 challenge
    And step 3: the UE sends a REGISTER for authentication
    And step 4: the SS responds with 200 OK, and grants 60 seconds in the expires parameter of Contact
    And step 5: the UE sends a SUBSCRIBE for the reg event package
    And step 6: the SS responds to the SUBSCRIBE with 200 OK
    And step 7: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 8: the UE responds to the NOTIFY with 200 OK
    And step 9: the UE refreshes its registration before it expires

    # Procedure: messages 10 to 18
    When step 10: the SS responds to the REGISTER with 504 Server Time-out, without Retry-After
    And step 11: the UE sends a REGISTER for an initial registration
    And step 12: the SS responds with a valid 401 Unauthorized that holds a new Digest-MD5 challenge
    And step 13: the UE sends a REGISTER for authentication
    And step 14: the SS responds to the REGISTER with 200 OK
    And step 15: the UE sends a SUBSCRIBE for the reg event package
    And step 16: the SS responds to the SUBSCRIBE with 200 OK
    And step 17: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 18: the UE responds to the NOTIFY with 200 OK

    # Observable results
    Then the REGISTER of step 11 matches generic_REGISTER
    And the REGISTER of step 13 matches generic_Auth_REGISTER
    And the SUBSCRIBE of step 15 matches generic_SUBSCRIBE
    And the 200 OK of step 18 matches generic_200-NOTIFY
