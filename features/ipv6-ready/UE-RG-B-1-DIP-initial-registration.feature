@case:UE-RG-B-1-DIP @ipv6-ready @ts24.229:5.1.1.2.1 @ts24.229:5.1.1.2.3 @ts24.229:5.1.1.3 @ts24.229:5.1.1.5.4
Feature: UE-RG-B-1-DIP Initial registration and subscription under SIP Digest

  Follows test UE-RG-B-1-DIP of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: The UE sends a right first REGISTER to the default port of SIP. [TS24229-5.1-9, TS24229-5.1-31, TS24229-5.1-32,
    TS24229-5.1-33, TS24229-5.1-37, TS24229-5.1-40, TS24229-5.1-41, TS24229-5.1-42, TS24229-5.1-93, TS24229-5.1-98,
    TS24229-5.1-99, TS24229-5.1-100]
  - TP2: The UE answers the challenge, and so registers. [TS24229-5.1-256, TS24229-5.1-257, TS24229-5.1-258,
    TS24229-5.1-259]
  - TP3: The UE subscribes to the reg event package, and answers the first NOTIFY. [TS24229-5.1-123, TS24229-5.1-126,
    TS24229-5.1-127, TS24229-5.1-260, TS24229-5.1-398, TS24229-5.1-404, RFC3261-8.2-39]

  **References and requirements**

  TS 24.229 5.1.1.2.1, 5.1.1.2.3, 5.1.1.3 and 5.1.1.5.4, TS 33.203 Annex N, and RFC 3680. The source lists no
  requirement for running the test.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-1-AKA.

  **Readings**

  - Where the source says that the NUT receives a message, the step says that the SS sends it. What passes between the
    CSCFs is not sent, and the lab provides the router, DNS and DHCP.
  - The message examples show one possible run. Tags, branches, the Call-ID, nonces, the date and the UE's Contact URI
    differ from run to run. The UE may give its address in place of a name.
  - The UE is judged by IPv6 Ready's own observable results, not by Annex A of TS 34.229-1. What they mark as SHOULD
    gives a warning, unless the reference tester counts it as an error.
  - The source uses UDP throughout. The SS also serves a UE that uses TCP, and then leaves out the results that concern
    UDP.
  - The SS waits 32 seconds for a message that is due at once, as the reference tester does.
  - The 401 has the algorithm MD5 and qop "auth", and no opaque. Each 200 OK for REGISTER has Authentication-Info with
    rspauth, and no nextnonce.
  - The reference tester compares the UE's ports with one that it is configured with. The SS wants Via and Contact to
    agree with each other or with the source port, and later requests to repeat the port of the first Contact. A port
    that is left out is 5060.
  - TS24229-5.1-260 has the UE verify rspauth. The source sends only a right one, and is content if the SUBSCRIBE
    follows. A UE that never reads rspauth passes too. OWN-15 shows the requirement, with a wrong one.

  Scenario: The UE registers and subscribes over IPv6 with SIP Digest
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with SIP Digest
    And the SS and its checks follow the IPv6 Ready suite
    And the SS listens on the SIP default port 5060, for both UDP and TCP

    # Message examples: the messages of the SS
    And the 200 OK of step 4 will follow the message example, with:
      | Header           | Part    | Value                               |
      | Contact          | expires | 600000                              |
      | Path             | value   | <sip:term@p.a1.under.test.com;lr>   |
      | Service-Route    | value   | <sip:orig@s.a1.under.test.com;lr>   |
      | P-Associated-URI | value   | the registered public user identity |
    And the body of the NOTIFY of step 7 will be:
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

    # Procedure: messages 1 to 8
    When step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new Digest-MD5 challenge
    And step 3: the UE sends a REGISTER for authentication
    And step 4: the SS responds to the REGISTER with 200 OK
    And step 5: the UE sends a SUBSCRIBE for the reg event package
    And step 6: the SS responds to the SUBSCRIBE with 200 OK
    And step 7: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 8: the UE responds to the NOTIFY with 200 OK

    # Observable results, with TS24229-5.1-260 at step 5
    Then the REGISTER of step 1 matches generic_REGISTER
    And the REGISTER of step 3 matches generic_Auth_REGISTER
    And the SUBSCRIBE of step 5 matches generic_SUBSCRIBE
    And the 200 OK of step 8 matches generic_200-NOTIFY
