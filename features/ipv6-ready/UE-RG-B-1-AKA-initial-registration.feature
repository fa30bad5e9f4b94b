@case:UE-RG-B-1-AKA @ipv6-ready @ts24.229:5.1.1.2.1 @ts24.229:5.1.1.2.2 @ts24.229:5.1.1.3 @ts24.229:5.1.1.5.1
Feature: UE-RG-B-1-AKA Initial registration and subscription

  Follows test UE-RG-B-1-AKA of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: The UE sends a right first REGISTER to the default port of SIP. [TS24229-5.1-31, TS24229-5.1-32,
    TS24229-5.1-33, TS24229-5.1-37, TS24229-5.1-40, TS24229-5.1-41, TS24229-5.1-42, TS24229-5.1-69, TS24229-5.1-76]
  - TP2: The UE answers the challenge, and so registers. [TS24229-5.1-225, TS24229-5.1-226, TS24229-5.1-229,
    TS24229-5.1-234]
  - TP3: The UE subscribes to the reg event package, and answers the first NOTIFY. [TS24229-5.1-123, TS24229-5.1-126,
    TS24229-5.1-127, TS24229-5.1-398, TS24229-5.1-404, RFC3261-8.2-39]

  **References and requirements**

  TS 24.229 5.1.1.1, 5.1.1.2.1, 5.1.1.2.2, 5.1.1.3 and 5.1.1.5.1, TS 33.203 6, and RFC 3680 4.6 and 7. The source lists
  no requirement for running the test.

  **Parameters, addresses and topology**

  The target is the IMS User Equipment, which the source calls UEa1, or the node under test (NUT). The SS plays P-CSCFa1
  and, behind it, I-CSCFa1 and S-CSCFa1.

  The UE is on one link with the router R1. Beyond R1, one link holds all the other nodes. The reference UE and the
  example lab use the values below, but for the Contact URI, in which they give the UE's address. For a real UE,
  its bench file gives the addresses and identities.

  | Item                  | Name or value                         | Address                  |
  | --------------------- | ------------------------------------- | ------------------------ |
  | UEa1                  |                                       | 3ffe:501:ffff:1000::1000 |
  | Public user identity  | sip:UEa1_public_1@under.test.com      |                          |
  | Private user identity | UEa1_private@under.test.com           |                          |
  | Contact URI           | sip:UEa1_public_1@node.under.test.com |                          |
  | Home network domain   | sip:under.test.com                    |                          |
  | Router R1             |                                       | 3ffe:501:ffff:1000::1    |
  | P-CSCFa1              | sip:p.a1.under.test.com               | 3ffe:501:ffff:100::10    |
  | I-CSCFa1              |                                       | 3ffe:501:ffff:100::20    |
  | S-CSCFa1              | sip:s.a1.under.test.com               | 3ffe:501:ffff:100::30    |
  | DNS                   |                                       | 3ffe:501:ffff:100::40    |
  | DHCP                  |                                       | 3ffe:501:ffff:100::50    |

  **Readings**

  - Where the source says that the NUT receives a message, the step says that the SS sends it. What passes between the
    CSCFs is not sent, and the lab provides the router, DNS and DHCP.
  - The message examples show one possible run. Tags, branches, the Call-ID, nonces, SPIs, the SS's client ports, the
    date and the UE's Contact URI differ from run to run. The UE may give its address in place of a name.
  - The UE is judged by IPv6 Ready's own observable results, not by Annex A of TS 34.229-1. What they mark as SHOULD
    gives a warning, unless the reference tester counts it as an error.
  - The source uses UDP throughout. The SS also serves a UE that uses TCP, and then leaves out the results that concern
    UDP.
  - The SS waits 32 seconds for a message that is due at once, as the reference tester does.
  - The source names no security associations in its steps. Its examples show them by their ports: all from message 3 on
    is protected.
  - The 401 has neither qop nor opaque. It offers one mechanism: HMAC-SHA-1-96 without encryption, if the UE has that.

  Scenario: The UE registers and subscribes over IPv6
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with IMS security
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
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 3: the UE sends a REGISTER for authentication
    And step 4: the SS responds with 200 OK over the new security associations
    And step 5: the UE sends a SUBSCRIBE for the reg event package
    And step 6: the SS responds to the SUBSCRIBE with 200 OK
    And step 7: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 8: the UE responds to the NOTIFY with 200 OK

    # Observable results
    Then the REGISTER of step 1 matches generic_REGISTER
    And the REGISTER of step 3 matches generic_Auth_REGISTER
    And the SUBSCRIBE of step 5 matches generic_SUBSCRIBE
    And the 200 OK of step 8 matches generic_200-NOTIFY

    # Further checks: the security associations, from the generic observable results
    And the REGISTER of step 1 came without security associations
    And the REGISTER of step 3 came over the new security associations
    And the SUBSCRIBE of step 5 came over the newly established security associations

    # Further checks of our own
    And the 200 OK of step 8 came over the existing security associations
