@case:UE-RG-B-6-DIP @ipv6-ready @ts24.229:5.1.1.2.1 @ts24.229:5.1.1.2.3 @ts24.229:5.1.1.3 @ts24.229:5.1.1.7
Feature: UE-RG-B-6-DIP Network-initiated de-registration, deactivated under SIP Digest

  Follows test UE-RG-B-6-DIP of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: The UE answers the NOTIFY that deactivates its registration, and registers anew. [DEREG-2, TS24229-5.1-96,
    TS24229-5.1-97]
  - TP2: It then subscribes again. [RFC3265-3.2-22, TS24229-5.1-123, TS24229-5.1-404]

  **References and requirements**

  TS 24.229 5.1.1.2, 5.1.1.3 and 5.1.1.7. The source lists no requirement for running the test.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-1-AKA.

  **Readings**

  - The readings of UE-RG-B-1-DIP hold here too. Messages 1 to 8 have no observable result here, and a fault in them
    gives INCONC.
  - The source gives no time for steps 11 and 15. The SS waits 32 seconds for each, as the reference tester does.
  - Call-ID and CSeq of step 11 are not compared with those of the old registration. The examples of the two variants
    differ in that.
  - RFC3265-3.2-22 is a SHOULD. But the new registration needs a subscription too, so a UE that sends none fails.

  Scenario: The UE registers anew over IPv6 after it is deactivated, with SIP Digest
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with SIP Digest
    And the SS and its checks follow the IPv6 Ready suite

    # Message examples: the messages of the SS
    And the NOTIFY of step 9 will follow the message example, with:
      | Header             | Part           | Value       |
      | Subscription-State | substate-value | terminated  |
      | Subscription-State | reason         | deactivated |
    And the body of the NOTIFY of step 9 will be:
      """xml
      <?xml version="1.0"?>
      <reginfo xmlns="urn:ietf:params:xml:ns:reginfo" version="1" state="full">
        <registration aor="{PublicUserIdentity1}" id="a7" state="terminated">
          <contact id="76" state="terminated" event="deactivated">
            <uri>{Contact of the REGISTER}</uri>
          </contact>
        </registration>
      </reginfo>
      """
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

    # Procedure: messages 1 to 8, as in UE-RG-B-1-DIP
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new Digest-MD5 challenge
    And step 3: the UE sends a REGISTER for authentication
    And step 4: the SS responds to the REGISTER with 200 OK
    And step 5: the UE sends a SUBSCRIBE for the reg event package
    And step 6: the SS responds to the SUBSCRIBE with 200 OK
    And step 7: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 8: the UE responds to the NOTIFY with 200 OK

    # Procedure: messages 9 to 18
    When step 9: the SS sends a NOTIFY for the reg event package with full state, in which the registration and the contact are terminated with the event deactivated
    And step 10: the UE responds to the NOTIFY with 200 OK
    And step 11: the UE sends a REGISTER for an initial registration
    And step 12: the SS responds with a valid 401 Unauthorized that holds a new Digest-MD5 challenge
    And step 13: the UE sends a REGISTER for authentication
    And step 14: the SS responds to the REGISTER with 200 OK
    And step 15: the UE sends a SUBSCRIBE for the reg event package
    And step 16: the SS responds to the SUBSCRIBE with 200 OK
    And step 17: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 18: the UE responds to the NOTIFY with 200 OK

    # Observable result of step 10
    Then the 200 OK of step 10 matches generic_200-NOTIFY

    # Observable result of step 11
    And the REGISTER of step 11 matches generic_REGISTER

    # Observable results of steps 13, 15 and 18, with RFC3265-3.2-22 at step 15
    And the REGISTER of step 13 matches generic_Auth_REGISTER
    And the SUBSCRIBE of step 15 matches generic_SUBSCRIBE
    And the 200 OK of step 18 matches generic_200-NOTIFY
