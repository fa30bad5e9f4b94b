@case:UE-RG-B-8-DIP @ipv6-ready @ts24.229:5.1.1.3
Feature: UE-RG-B-8-DIP Re-subscription under SIP Digest

  Follows test UE-RG-B-8-DIP of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: The UE refreshes its subscription when half of its time has passed. [TS24229-5.1-134]
  - TP2: It does so within the dialog, and answers the NOTIFY that follows. [TS24229-5.1-133, TS24229-5.1-386,
    RFC3261-12.2-2, RFC3261-12.2-6, RFC3261-12.2-8, RFC3261-12.2-14, RFC3261-12.2-15]

  **References and requirements**

  TS 24.229 5.1.1.3. The source lists no requirement for running the test.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-1-AKA.

  **Readings**

  - The readings of UE-RG-B-1-DIP hold here too. Messages 1 to 8 have no observable result here, and a fault in them
    gives INCONC.
  - The reference tester waits 32 seconds for step 9, and measures nothing. It is due after 30 seconds, and may be 10 %
    late. The source has no lower bound, so a SUBSCRIBE more than 10 % early draws only a warning. OWN-18 has both
    bounds, and a time of over 1200 seconds.
  - Step 9 goes to sip:s.a1.under.test.com along the route set, which is the P-CSCF alone. The reference tester accepts
    any Route that contains the route set. We follow RFC3261-12.2-15, which allows no further entry.
  - The value of Expires in step 9 is not checked.

  Scenario: The UE refreshes its subscription over IPv6 after half of its 60 seconds, with SIP Digest
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with SIP Digest
    And the SS and its checks follow the IPv6 Ready suite

    # Message examples: the messages of the SS
    And the NOTIFY of step 7 will follow the message example, with:
      | Header             | Part           | Value  |
      | Subscription-State | substate-value | active |
      | Subscription-State | expires        | 60     |
    And the NOTIFY of step 11 will follow the message example, with:
      | Header             | Part           | Value  |
      | Subscription-State | substate-value | active |
      | Subscription-State | expires        | 600000 |
    And the body of the NOTIFY of step 11 will be:
      """xml
      <?xml version="1.0"?>
      <reginfo xmlns="urn:ietf:params:xml:ns:reginfo" version="1" state="full">
        <registration aor="{PublicUserIdentity1}" id="a7" state="active">
          <contact id="76" state="active" event="registered">
            <uri>{Contact of the REGISTER}</uri>
          </contact>
        </registration>
      </reginfo>
      """

    # Procedure: messages 1 to 8, as in UE-RG-B-1-DIP, but for the time in messages 6 and 7
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new Digest-MD5 challenge
    And step 3: the UE sends a REGISTER for authentication
    And step 4: the SS responds to the REGISTER with 200 OK
    And step 5: the UE sends a SUBSCRIBE for the reg event package
    And step 6: the SS responds to the SUBSCRIBE with 200 OK, and grants 60 seconds in Expires
    And step 7: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 8: the UE responds to the NOTIFY with 200 OK

    # Message 9, with the observable result TS24229-5.1-134
    When step 9: the UE sends a SUBSCRIBE in the same dialog, which is due 30 seconds after the last 200 OK for SUBSCRIBE

    # Procedure: messages 10 to 12
    And step 10: the SS responds to the SUBSCRIBE with 200 OK, and grants 600000 seconds in Expires
    And step 11: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 12: the UE responds to the NOTIFY with 200 OK

    # Observable results
    Then the SUBSCRIBE of step 9 matches generic_re_SUBSCRIBE
    And the 200 OK of step 12 matches generic_200-NOTIFY
