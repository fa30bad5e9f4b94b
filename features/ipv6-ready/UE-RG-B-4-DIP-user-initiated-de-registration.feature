@case:UE-RG-B-4-DIP @ipv6-ready @ts24.229:5.1.1.6.1 @ts24.229:5.1.1.6.3
Feature: UE-RG-B-4-DIP User-initiated de-registration under SIP Digest

  Follows test UE-RG-B-4-DIP of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: The UE de-registers with a right REGISTER when its user asks for it. [TS24229-5.1-296, TS24229-5.1-297,
    TS24229-5.1-298, TS24229-5.1-301, TS24229-5.1-326, TS24229-5.1-327, TS24229-5.1-328]
  - TP2: It answers the challenge to that REGISTER, and then removes the registration. [TS24229-5.1-257,
    TS24229-5.1-328, TS24229-5.1-310]

  **References and requirements**

  TS 24.229 5.1.1.6.1 and 5.1.1.6.3, and RFC 3261. The source lists no requirement for running the test.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-1-AKA.

  **Readings**

  - The readings of UE-RG-B-1-DIP hold here too. Messages 1 to 8 have no observable result here, and a fault in them
    gives INCONC.
  - The source gives the user's action no number. Here it is step 8A. The UE must stay switched on, or it is silent for
    that reason alone.
  - The 200 OK of step 12 has neither Path nor Service-Route.
  - The reference tester sends the NOTIFY of step 13 at once. The SS first waits 3 seconds, in which a UE that has lost
    the 200 OK repeats its REGISTER.
  - At step 14 the reference tester lets a status of 300 or more go on, but logs any response as a failure. We follow
    the profile, which allows it.
  - The reference tester refuses a Contact of *, which the profile allows. We follow the profile.
  - The reference tester repeats the first nonce in step 10. The SS sends a new one, as the example does.

  Scenario: The UE de-registers over IPv6, and keeps nothing of the registration with SIP Digest
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with SIP Digest
    And the SS and its checks follow the IPv6 Ready suite

    # Message examples: the messages of the SS
    And the 200 OK of step 12 will follow the message example, with:
      | Header           | Part    | Value |
      | Contact          | expires | 0     |
      | P-Associated-URI | value   | empty |
    And the NOTIFY of step 13 will follow the message example, with:
      | Header             | Part           | Value      |
      | Subscription-State | substate-value | terminated |
      | Subscription-State | reason         | noresource |
    And the body of the NOTIFY of step 13 will be:
      """xml
      <?xml version="1.0"?>
      <reginfo xmlns="urn:ietf:params:xml:ns:reginfo" version="1" state="full">
        <registration aor="{PublicUserIdentity1}" id="a7" state="terminated">
          <contact id="76" state="terminated" event="unregistered">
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
    And step 8A: the user makes the UE de-register

    # Procedure: messages 9 to 13
    When step 9: the UE sends a REGISTER that asks for 0 seconds
    And step 10: the SS responds with a valid 401 Unauthorized that holds a new Digest-MD5 challenge
    And step 11: the UE sends a REGISTER for authentication
    And step 12: the SS responds to the REGISTER with 200 OK
    And step 13: though the registration has ended, the SS sends a NOTIFY with full state, in which the registration and the contact are terminated with the event unregistered

    # Message 14, with the observable result TS24229-5.1-310
    And step 14: the UE leaves the NOTIFY unanswered for 32 seconds, or responds with a status of 300 or more

    # Observable result of step 9
    Then the REGISTER of step 9 matches generic_de_REGISTER

    # Observable result of step 11, which asks for 0 seconds again, with TS24229-5.1-328
    And the REGISTER of step 11 matches generic_Auth_REGISTER
    And the REGISTER of step 11 has the right contents in:
      | Header  |
      | Contact |
      | Expires |
