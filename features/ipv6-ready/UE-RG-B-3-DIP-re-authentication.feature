@case:UE-RG-B-3-DIP @ipv6-ready @ts24.229:5.1.1.4.1 @ts24.229:5.1.1.4.3 @ts24.229:5.1.1.5A
Feature: UE-RG-B-3-DIP Network-initiated re-authentication under SIP Digest

  Follows test UE-RG-B-3-DIP of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: The UE answers a NOTIFY of the reg event package that shortens its registration, and re-registers by the new
    time. [TS24229-5.1-278, TS24229-5.1-196, TS24229-5.1-197]
  - TP2: The UE authenticates when its REGISTER for reregistration gets a 401 (Unauthorized). [TS24229-5.1-256,
    TS24229-5.1-257, TS24229-5.1-199]

  **References and requirements**

  TS 24.229 5.1.1.4.1, 5.1.1.4.3 and 5.1.1.5A. The source lists no requirement for running the test.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-1-AKA.

  **Readings**

  - The readings of UE-RG-B-1-DIP hold here too. Messages 1 to 8 have no observable result here, and a fault in them
    gives INCONC.
  - The source has no example and no observable result for messages 15 and 16. The SS reports the full state of the
    renewed registration, and the check of step 16 is our own.
  - The source names no time for step 11. It is due at half of the 60 seconds, and may be 10 % late. A UE that ignores
    message 9, but re-registers early for another reason, passes as well. So the SS lets the registration stand for 6.6
    seconds before step 9, and a REGISTER more than 10 % early draws a warning.

  Scenario: The UE re-authenticates over IPv6 with SIP Digest after its registration is shortened
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with SIP Digest
    And the SS and its checks follow the IPv6 Ready suite

    # Message examples: the messages of the SS
    And the NOTIFY of step 9 will follow the message example, with:
      | Header             | Part           | Value  |
      | CSeq               | value          | 2      |
      | Subscription-State | substate-value | active |
      | Subscription-State | expires        | 600000 |
    And the body of the NOTIFY of step 9 will be:
      """xml
      <?xml version="1.0"?>
      <reginfo xmlns="urn:ietf:params:xml:ns:reginfo" version="1" state="full">
        <registration aor="{PublicUserIdentity1}" id="a7" state="active">
          <contact id="76" state="active" event="shortened" expires="60">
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

    # Procedure: messages 9 to 16
    When step 9: the SS sends a NOTIFY for the reg event package that asks for re-authentication, and shortens the expiration time to 60 seconds, with full state in its XML body
    And step 10: the UE responds to the NOTIFY with 200 OK
    And step 11: the UE sends a REGISTER for reregistration
    And step 12: the SS responds with a valid 401 Unauthorized that holds a new Digest-MD5 challenge
    And step 13: the UE sends a REGISTER for authentication
    And step 14: the SS responds to the REGISTER with 200 OK
    And step 15: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 16: the UE responds to the NOTIFY with 200 OK

    # Observable result of step 10
    Then the 200 OK of step 10 matches generic_200-NOTIFY

    # Observable result of step 11, with TS24229-5.1-278
    And the REGISTER of step 11 matches generic_re_REGISTER
    And the REGISTER of step 11 shows that the UE took the expiration time of its public user identity from the expires attribute of the contact that it registered

    # Observable result of step 13, with TS24229-5.1-199
    And the REGISTER of step 13 matches generic_Auth_REGISTER
    And the REGISTER of step 13 has the right contents in:
      | Header |
      | Via    |

    # Further checks of our own
    And the 200 OK of step 16 matches generic_200-NOTIFY
