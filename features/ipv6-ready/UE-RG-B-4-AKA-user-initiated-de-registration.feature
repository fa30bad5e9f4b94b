@case:UE-RG-B-4-AKA @ipv6-ready @ts24.229:5.1.1.6.1 @ts24.229:5.1.1.6.2
Feature: UE-RG-B-4-AKA User-initiated de-registration

  Follows test UE-RG-B-4-AKA of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: The UE de-registers with a right REGISTER when its user asks for it. [TS24229-5.1-290, TS24229-5.1-296,
    TS24229-5.1-297, TS24229-5.1-298, TS24229-5.1-301, TS24229-5.1-316, TS24229-5.1-318, TS24229-5.1-320,
    TS24229-5.1-322]
  - TP2: It then removes the registration, deletes its security associations, and counts its subscription as cancelled.
    [TS24229-5.1-310, TS24229-5.1-311, TS24229-5.1-312]

  **References and requirements**

  TS 24.229 5.1.1.1, 5.1.1.6.1 and 5.1.1.6.2, and RFC 3261 10.2.2. The source lists no requirement for running the test.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-1-AKA.

  **Readings**

  - The readings of UE-RG-B-1-AKA hold here too. Messages 1 to 8 have no observable result here, and a fault in them
    gives INCONC.
  - The source gives the user's action no number. Here it is step 8A. The UE must stay switched on, or it is silent for
    that reason alone.
  - The 200 OK of step 10 has neither Path nor Service-Route.
  - The reference tester sends the NOTIFY of step 11 at once. The SS first waits 3 seconds, in which a UE that has lost
    the 200 OK repeats its REGISTER.
  - At step 14 the reference tester lets a status of 300 or more go on, but logs any response as a failure. We follow
    the profile, which allows it.
  - The reference tester refuses a Contact of *, which the profile allows. We follow the profile.
  - The reference tester sends message 13 from port 5060 to port 5060. The SS sends it to the unprotected port that the
    first REGISTER named, and puts that port into the Request-URI.
  - A deleted security association shows only with real ESP, so the case does not apply to any other bench.
  - Message 11 goes over the security associations of the registration that has ended.

  Scenario: The UE de-registers over IPv6, and keeps nothing of the registration
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with IMS security
    And the SS and its checks follow the IPv6 Ready suite
    And the security associations use real ESP

    # Message examples: the messages of the SS
    And the 200 OK of step 10 will follow the message example, with:
      | Header           | Part    | Value |
      | Contact          | expires | 0     |
      | P-Associated-URI | value   | empty |
    And the NOTIFY of step 11 will follow the message example, with:
      | Header             | Part           | Value      |
      | Subscription-State | substate-value | terminated |
      | Subscription-State | reason         | noresource |
    And the body of the NOTIFY of step 11 will be:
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
    And the NOTIFY of step 13 will follow the message example, with:
      | Header             | Part           | Value      |
      | Subscription-State | substate-value | terminated |
      | Subscription-State | reason         | noresource |
    And the body of the NOTIFY of step 13 will be:
      """xml
      <?xml version="1.0"?>
      <reginfo xmlns="urn:ietf:params:xml:ns:reginfo" version="2" state="full">
        <registration aor="{PublicUserIdentity1}" id="a7" state="terminated">
          <contact id="76" state="terminated" event="unregistered">
            <uri>{Contact of the REGISTER}</uri>
          </contact>
        </registration>
      </reginfo>
      """

    # Procedure: messages 1 to 8, as in UE-RG-B-1-AKA
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 3: the UE sends a REGISTER for authentication
    And step 4: the SS responds with 200 OK over the new security associations
    And step 5: the UE sends a SUBSCRIBE for the reg event package
    And step 6: the SS responds to the SUBSCRIBE with 200 OK
    And step 7: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 8: the UE responds to the NOTIFY with 200 OK
    And step 8A: the user makes the UE de-register

    # Procedure: messages 9 to 11
    When step 9: the UE sends a REGISTER that asks for 0 seconds
    And step 10: the SS responds to the REGISTER with 200 OK
    And step 11: though the registration has ended, the SS sends a NOTIFY with full state, in which the registration and the contact are terminated with the event unregistered

    # Message 12, with the observable results TS24229-5.1-310 and TS24229-5.1-311
    And step 12: the UE leaves the NOTIFY unanswered for 32 seconds, or returns an ICMP error

    # Messages 13 and 14, with the observable result TS24229-5.1-312
    And step 13: without security associations, the SS sends a NOTIFY with full state, in which the registration and the contact are terminated with the event unregistered
    And step 14: the UE leaves the NOTIFY unanswered for 32 seconds, or responds with a status of 300 or more

    # Observable result of step 9
    Then the REGISTER of step 9 matches generic_de_REGISTER

    # Further checks: the security associations, from the generic observable results
    And the REGISTER of step 9 came over the existing security associations
