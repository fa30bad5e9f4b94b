@case:UE-RG-B-3-AKA @ipv6-ready @ts24.229:5.1.1.4.1 @ts24.229:5.1.1.4.2 @ts24.229:5.1.1.5A
Feature: UE-RG-B-3-AKA Network-initiated re-authentication

  Follows test UE-RG-B-3-AKA of the IPv6 Ready Logo programme's IMS UE suite.

  **Target**

  The IMS User Equipment. The source calls it UEa1, or the node under test (NUT), and here it is the UE. The SS plays
  P-CSCFa1 and, behind it, I-CSCFa1 and S-CSCFa1.

  **Purpose**

  - TP1: The UE properly receives a NOTIFY of the reg event package, and answers a re-authentication that the network
    initiates on that dialog. [TS24229-5.1-278, TS24229-5.1-153]
  - TP2: The UE properly authenticates when its REGISTER for reregistration gets a 401 (Unauthorized).
    [TS24229-5.1-225, TS24229-5.1-229, TS24229-5.1-189]

  **References and requirements**

  TS 24.229 5.1.1.4.1, 5.1.1.4.2 and 5.1.1.5A, and TS 33.203 6.1.4. The source lists no requirement for running the test.

  **Parameters, addresses and topology**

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

  - The list of steps has 15 and 16, but the diagram stops at 14. We run all 16. The source shows no message 15, so the
    SS reports the full state of the renewed registration. The response of step 16 may come on either set of security
    associations.
  - The source names no security associations in its steps. Its examples show them by their ports: a REGISTER for
    authentication and its 200 OK use the new ones.
  - Where the source says that the NUT receives a message, the step says that the SS sends it. What passes between the
    CSCFs is not sent, and the lab provides the router, DNS and DHCP.
  - Messages 1 to 8 are those of UE-RG-B-1-AKA, and have no observable result here. A fault in them gives INCONC.
  - The message examples show one possible run. Tags, branches, the Call-ID, nonces, SPIs, the date, the SS's client
    ports and the UE's Contact URI differ from run to run. The UE may give its address in place of a name.
  - The examples of messages 10, 11 and 13 lack qop and P-Access-Network-Info. So the UE is judged by IPv6 Ready's own
    observable results, not by Annex A of TS 34.229-1.
  - The body of message 9 gives the Contact URI without its port. The SS gives the URI as the UE registered it.
  - The source names no time for step 11. It is due at half of the 60 seconds, and may be 10 % late. A UE that
    ignores message 9, but re-registers early for another reason, passes as well, and the procedure cannot tell. So the SS
    lets the registration stand for 6.6 seconds before step 9, and a REGISTER more than 10 % early draws a warning.
  - Step 11: IPv6 Ready wants the last response repeated in Authorization. A valid new one is accepted too.

  Scenario: The UE re-authenticates over IPv6 after its registration is shortened
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6 by SOLICIT, ADVERTISE, REQUEST and REPLY
    And the UE is switched off, and will register with IMS security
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
    And the 401 Unauthorized of step 12 will follow the message example, with:
      | Header           | Part   | Value                              |
      | WWW-Authenticate | nonce  | new                                |
      | Security-Server  | spi-c  | new                                |
      | Security-Server  | spi-s  | new                                |
      | Security-Server  | port-c | new                                |
      | Security-Server  | port-s | as in the previous Security-Server |
    And the 200 OK of step 14 will follow the message example, with:
      | Header           | Part    | Value                               |
      | Contact          | expires | 600000                              |
      | Path             | value   | <sip:term@p.a1.under.test.com;lr>   |
      | Service-Route    | value   | <sip:orig@s.a1.under.test.com;lr>   |
      | P-Associated-URI | value   | the registered public user identity |

    # Procedure: messages 1 to 8, as in UE-RG-B-1-AKA
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 3: the UE sends a REGISTER for authentication
    And step 4: the SS responds with 200 OK over the new security associations
    And step 5: the UE sends a SUBSCRIBE for the reg event package
    And step 6: the SS responds to the SUBSCRIBE with 200 OK
    And step 7: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 8: the UE responds to the NOTIFY with 200 OK

    # Procedure: messages 9 to 16
    When step 9: the SS sends a NOTIFY for the reg event package that asks for re-authentication, and shortens the expiration time to 60 seconds, with full state in its XML body
    And step 10: the UE responds to the NOTIFY with 200 OK
    And step 11: the UE sends a REGISTER for reregistration
    And step 12: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 13: the UE sends a REGISTER for authentication
    And step 14: the SS responds with 200 OK over the new security associations
    And step 15: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 16: the UE responds to the NOTIFY with 200 OK

    # Observable result *1
    Then the 200 OK of step 10 matches generic_200-NOTIFY

    # Observable result *2, with TS24229-5.1-278
    And the REGISTER of step 11 matches generic_re_REGISTER
    And the REGISTER of step 11 shows that the UE took the expiration time of its public user identity from the expires attribute of the contact that it registered

    # Observable result *3, with TS24229-5.1-189
    And the REGISTER of step 13 matches generic_Auth_REGISTER
    And over UDP, Via in the REGISTER of step 13 holds the protected server port of the UE

    # Further checks: the security associations, from the generic observable results of *2 and *3
    And the REGISTER of step 11 came over the existing security associations
    And the REGISTER of step 13 came over the new security associations

    # Further checks of our own
    And the 200 OK of step 10 came over the existing security associations
    And the 200 OK of step 16 came over the old or the new security associations
    And the 200 OK of step 16 matches generic_200-NOTIFY
